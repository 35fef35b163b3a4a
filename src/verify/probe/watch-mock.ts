import type { Mock, MockTracker } from 'node:test';
import type { Original } from '../../../transforms/doubles/watching.js';
import { watchedTimers } from './watch-clock.js';
import { chained, WatchedFunction } from './watch-function.js';
import { unlessRefused, type Callable, type Observer, type Watcher } from './watch-observer.js';
import { checkLeftovers, forgetSpies, register, restoreSpies, watchSpy, type SpyKind } from './watch-spies.js';

export type { Observer };

/** node:test's `mock`, as far as rewrites use it, and what only a trial's text calls. */
export interface WatchedMock extends Record<'fn' | SpyKind, Callable> {
  timers: ReturnType<typeof watchedTimers>;
  restoreAll(): void;
  reset(): void;
  like(original: Original): WatchedMock;
  /** For a double that is made by `mock` itself. */
  reach(): true;
  /** Marks an implementation that builds on each call what the original built once. */
  rebuilding(implementation: Callable): Callable;
  /** Marks an implementation that the original got only after it was made. */
  chained(implementation: Callable): Callable;
}

// Loading node:test any earlier would look like a test run to the runtime.
const native = (): MockTracker => process.getBuiltinModule('node:test').mock;

/** The mocks that are no spies, of all files. */
const functions: WatchedFunction[] = [];

function restoreAll(): void {
  checkLeftovers();
  restoreSpies();
  for (const each of functions) each.revert();
  native().restoreAll();
}

/** The trial run's `mock`: it does what Node's does, and objects where the double that it replaces would not. */
export function watchedMock(observer: Observer, original: Original = { library: 'jest' }): WatchedMock {
  const watcher: Watcher = { ...original, reached: () => observer.reached(), object: (why) => observer.object(why) };
  const timers = watchedTimers(watcher, () => native().timers);
  const spy =
    (kind: SpyKind): Callable =>
    (...args) => (watcher.reached(), watchSpy(watcher, native(), kind, args));
  return {
    fn(given) {
      watcher.reached();
      if (given !== undefined && typeof given !== 'function') watcher.object('its implementation was not a function');
      const made: Mock<Callable> = unlessRefused(watcher, () => native().fn(given as Callable));
      const watched = new WatchedFunction(watcher, made, given);
      functions.push(watched);
      return register(watched);
    },
    method: spy('method'),
    getter: spy('getter'),
    setter: spy('setter'),
    timers,
    restoreAll,
    reset() {
      restoreAll();
      timers.reset();
      native().reset();
      forgetSpies();
      functions.length = 0;
    },
    like: (other) => watchedMock(observer, other),
    reach: () => (watcher.reached(), true),
    rebuilding(implementation) {
      let calls = 0;
      return () => {
        if (++calls > 1) watcher.object('it was called again, and would have built its value anew');
        return implementation();
      };
    },
    chained(implementation) {
      if (typeof implementation === 'function') chained.add(implementation);
      return implementation;
    },
  };
}
