import type { Mock, MockTracker } from 'node:test';
import { WatchedFunction } from './watch-function.js';
import { unlessRefused, type Callable, type Watcher } from './watch-observer.js';

const FIELDS = { method: 'value', getter: 'get', setter: 'set' } as const;
export type SpyKind = keyof typeof FIELDS;

interface Spy {
  watcher: Watcher;
  object: object;
  key: PropertyKey;
  field: (typeof FIELDS)[SpyKind];
  original: unknown;
  isInherited: boolean;
  isActive: boolean;
}

/** Those of all files, as they share one `mock`. */
const spies: Spy[] = [];
const owners = new WeakMap<object, Watcher>();
const TWICE = 'the method was spied on again while it was a spy';

function descriptorOf(object: unknown, key: PropertyKey): PropertyDescriptor | undefined {
  for (let host = Object(object); host; host = Object.getPrototypeOf(host)) {
    if (Object.hasOwn(host, key)) return Object.getOwnPropertyDescriptor(host, key);
  }
  return undefined;
}

const currentOf = ({ object, key, field }: Pick<Spy, 'object' | 'key' | 'field'>): unknown =>
  descriptorOf(object, key)?.[field];
const isAt = (a: Spy, b: Spy): boolean => a.object === b.object && a.key === b.key && a.field === b.field;

/** Node puts the original back each time, where the old libraries do so once. */
function restore(batch: Spy[]): void {
  for (const spy of batch) {
    // Of the spies on one method, the last decides what is left.
    if (spy.isActive || currentOf(spy) === spy.original || batch.findLast((each) => isAt(each, spy)) !== spy) continue;
    spy.watcher.object('restoring it again overwrote what had been put in its place');
  }
  for (const spy of batch) spy.isActive = false;
}

export const restoreSpies = (): void => restore(spies);

export function forgetSpies(): void {
  spies.length = 0;
}

/** A restored method that was inherited stays behind as the object's own, and hides what the prototype gets later. */
export function checkLeftovers(): void {
  for (const spy of spies) {
    if (!spy.isInherited || spy.isActive) continue;
    if (currentOf({ ...spy, object: Object.getPrototypeOf(spy.object) }) === spy.original) continue;
    spy.watcher.object('restoring it left a copy of an inherited method, and the prototype changed later');
  }
}

function checkFirst(watcher: Watcher, original: unknown): void {
  const owner = owners.get(original as object);
  const marks = ['_isMockFunction', 'isSinonProxy'];
  owner?.object(TWICE);
  if (owner || marks.some((mark) => Object.hasOwn(Object(original), mark))) watcher.object(TWICE);
}

export function register({ standIn, watcher }: WatchedFunction): Callable {
  owners.set(standIn, watcher);
  return standIn;
}

export function watchSpy(watcher: Watcher, mock: MockTracker, kind: SpyKind, args: unknown[]): Callable {
  const [object, key] = args as [object, PropertyKey];
  const field = FIELDS[kind];
  const original = currentOf({ object, key, field });
  const isInherited =
    !Object.hasOwn(Object(object), key) ||
    spies.some((each) => each.isInherited && each.object === object && each.key === key);
  checkFirst(watcher, original);
  if (args.length > 2 && typeof args[2] !== 'function') watcher.object('its implementation was not a function');
  const native = unlessRefused(watcher, () => Reflect.apply(mock[kind], mock, args) as Mock<Callable>);
  const spy: Spy = { watcher, object, key, field, original, isInherited, isActive: true };
  const standIn = register(new WatchedFunction(watcher, native, original, { onRestore: () => restore([spy]) }));
  Reflect.defineProperty(object, key, { [field]: standIn });
  // Only a copy that nothing covers can hide anything.
  for (const earlier of spies) if (isAt(earlier, spy)) earlier.isInherited = false;
  spies.push(spy);
  checkLeftovers();
  return standIn;
}
