// What a run does beside a native clock: with what only the old clocks fake, or only Node's.
import { callerOf, type Callable, type Watcher } from './watch-observer.js';

export type Undo = () => void;

/** Node's own code, and the runtime's, never saw Jest's fakes. */
export const isNodes = (file: string): boolean => /^node:|[\\/](to-node-test-)?runtime[\\/]dist[\\/]/.test(file);

/** Puts a proxy in the place of a function, until undone. Whatever replaces the proxy in the meantime stays. */
export function intercept(host: object, key: string, handler: ProxyHandler<Callable>): Undo {
  const own = Object.getOwnPropertyDescriptor(host, key);
  const value = new Proxy(Reflect.get(host, key) as Callable, handler);
  Object.defineProperty(host, key, { value, writable: true, configurable: true, enumerable: own?.enumerable });
  return () => {
    if (Reflect.get(host, key) !== value) return;
    if (own) Object.defineProperty(host, key, own);
    else Reflect.deleteProperty(host, key);
  };
}

function onCall(host: object, key: string, hear: (caller: string, args: unknown[]) => void): Undo {
  const apply = (target: Callable, receiver: unknown, args: unknown[]): unknown => {
    hear(callerOf(apply), args);
    return Reflect.apply(target, receiver, args);
  };
  return intercept(host, key, { apply });
}

/** A date format that is given no date takes the time from the engine. */
function watchFormats(object: () => void): Undo[] {
  const { prototype } = Intl.DateTimeFormat;
  const format = Object.getOwnPropertyDescriptor(prototype, 'format') ?? {};
  Object.defineProperty(prototype, 'format', {
    get(this: Intl.DateTimeFormat) {
      const bound = format.get?.call(this) as Callable;
      return (date: unknown) => (date === undefined && object(), bound(date));
    },
  });
  return [
    () => Object.defineProperty(prototype, 'format', format),
    onCall(prototype, 'formatToParts', (_, [date]) => date === undefined && object()),
  ];
}

export function watchBystanders(watcher: Watcher, apis: string[]): Undo[] {
  const isFaked = (name: string): boolean => !watcher.spared?.includes(name);
  const leftReal = (name: string): void => watcher.object(`the run used ${name}, which Node's clock leaves real`);
  const real: [string, object, string, string][] = [
    ['nextTick', process, 'nextTick', 'process.nextTick'],
    ['queueMicrotask', globalThis, 'queueMicrotask', 'queueMicrotask'],
    ['performance', performance, 'now', 'performance.now'],
    ['performance', performance, 'mark', 'performance.mark'],
    ['hrtime', process.hrtime, 'bigint', 'process.hrtime'],
    ['hrtime', process, 'hrtime', 'process.hrtime'],
  ];
  const modules = [process.getBuiltinModule('node:timers'), process.getBuiltinModule('node:timers/promises')];
  const alsoFaked = (): void => watcher.object("the run used node:timers, which Node's clock fakes too");
  return [
    ...real
      .filter(([option]) => isFaked(option))
      .map(([, host, key, name]) => onCall(host, key, (caller) => isNodes(caller) || leftReal(name))),
    ...(isFaked('Intl') && apis.includes('Date') ? watchFormats(() => leftReal('Intl.DateTimeFormat')) : []),
    ...modules.flatMap((host) => apis.filter((api) => api in host).map((api) => onCall(host, api, alsoFaked))),
  ];
}
