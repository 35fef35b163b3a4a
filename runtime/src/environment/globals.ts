// Makes Node's global object the window. Under Jest the window was the global object.
import vm from 'node:vm';

export type DomWindow = Record<PropertyKey, unknown> & {
  document: object;
  close(): void;
  addEventListener(type: string, listener: (event: { error?: unknown }) => void, options?: unknown): void;
  removeEventListener(type: string, listener: unknown, options?: unknown): void;
};

/** Code tests for these to pick a polyfill or a code path, so those that the window lacks must go. */
const NODE_WEB_GLOBALS = [
  ...['setImmediate', 'clearImmediate', 'structuredClone', 'fetch', 'Request', 'Response', 'Headers', 'EventSource'],
  ...['MessageChannel', 'MessagePort', 'BroadcastChannel', 'TextEncoder', 'TextDecoder', 'URLPattern'],
  ...['TextEncoderStream', 'TextDecoderStream', 'CompressionStream', 'DecompressionStream'],
  ...['ReadableStream', 'ReadableStreamDefaultReader', 'ReadableStreamDefaultController', 'ReadableStreamBYOBReader'],
  ...['ReadableStreamBYOBRequest', 'ReadableByteStreamController', 'ByteLengthQueuingStrategy', 'CountQueuingStrategy'],
  ...['WritableStream', 'WritableStreamDefaultWriter', 'WritableStreamDefaultController'],
  ...['TransformStream', 'TransformStreamDefaultController', 'CryptoKey', 'SubtleCrypto'],
  ...['PerformanceEntry', 'PerformanceMark', 'PerformanceMeasure', 'PerformanceObserver'],
  ...['PerformanceObserverEntryList', 'PerformanceResourceTiming'],
];

/** One of the objects that jsdom keeps under a symbol. */
function hiddenIn(wrapper: object, name: string): Record<string, unknown> | undefined {
  const key = Object.getOwnPropertySymbols(wrapper).find((symbol) => symbol.description === name);
  return key && (wrapper as Record<symbol, Record<string, unknown>>)[key];
}

function forwarded(window: DomWindow, key: PropertyKey, own: PropertyDescriptor): PropertyDescriptor {
  const isPrivateState = typeof key === 'string' && key.startsWith('_');
  if ('value' in own && !isPrivateState) return own;
  const get = (): unknown => window[key];
  // Jest's global object ignored a write to what is read-only, even in strict mode.
  const set = (value: unknown): void => void Reflect.set(window, key, value);
  const { enumerable, configurable } = own;
  return {
    get,
    set,
    enumerable: enumerable && !isPrivateState,
    configurable,
  };
}

/**
 * The window shares Node's realm, so that its errors and arrays are the tests' kind. jsdom would run scripts
 * only in a realm of its own, so they are switched on afterwards and sent here.
 */
export function runScriptsHere(window: DomWindow): void {
  window._runScripts = 'dangerously';
  const { runInContext } = vm;
  vm.runInContext = (code, context, options): unknown =>
    context === window || context === globalThis
      ? vm.runInThisContext(code, options)
      : runInContext(code, context, options);
}

export function exposeWindow(window: DomWindow): void {
  // From here on jsdom itself names the global object wherever it means the window, as in `event.target`.
  window._globalProxy = window._top = window._parent = globalThis;
  const document = hiddenIn(window.document, 'impl');
  if (document) document._defaultView = globalThis;
  const namesOfElements = hiddenIn(window, 'named property tracker');
  if (namesOfElements) namesOfElements.object = namesOfElements.objectProxy = globalThis;

  for (const name of NODE_WEB_GLOBALS) Reflect.deleteProperty(globalThis, name);
  // What a bare realm has stays Node's, `console` included.
  const language = new Set(vm.runInNewContext('Reflect.ownKeys(this)') as PropertyKey[]);
  for (const key of Reflect.ownKeys(window)) {
    const own = Object.getOwnPropertyDescriptor(window, key);
    if (!own || language.has(key)) continue;
    // Redefining one of Node's lazy globals would load it first.
    Reflect.deleteProperty(globalThis, key);
    Reflect.defineProperty(globalThis, key, forwarded(window, key, own));
  }
  Reflect.deleteProperty(globalThis, Symbol.toStringTag);
  Object.setPrototypeOf(globalThis, Object.getPrototypeOf(window) as object);
}
