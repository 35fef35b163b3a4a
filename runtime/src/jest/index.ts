// The package's main entry: Jest's globals.
import { getConfig } from '../config/index.js';
import type { ResolvedConfig } from '../config/schema.js';
import {
  addOwnHook,
  afterAll,
  afterEach,
  beforeAll,
  beforeEach,
  describe,
  lazily,
  runsTests,
  test,
  watchTests,
} from '../lifecycle/index.js';
import { jest } from './object.js';

const loadExpect = lazily(() => {
  const part: typeof import('../expect/index.js') =
    getConfig().fromVersion < 30 ? require('../expect-29/index.js') : require('../expect/index.js');
  return part.expect;
});

type Expect = (...args: unknown[]) => unknown;

/** Stands for Jest's `expect`, which loads when it is first called or looked at. */
const standIn: ProxyHandler<Expect> = {
  get: (_, key) => Reflect.get(loadExpect(), key),
  set: (_, key, value) => Reflect.set(loadExpect(), key, value),
  has: (_, key) => Reflect.has(loadExpect(), key),
  ownKeys: () => Reflect.ownKeys(loadExpect()),
  getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(loadExpect(), key),
  defineProperty: (_, key, descriptor) =>
    Reflect.defineProperty(loadExpect(), key, { ...descriptor, configurable: true }),
  deleteProperty: (_, key) => Reflect.deleteProperty(loadExpect(), key),
};

let isInjected = false;
let isInWrapper = false;

/** Packages such as jest-expect-message put a wrapper in the place of the global, which the tests used to call. */
const expect: Expect = new Proxy(() => {}, {
  ...standIn,
  apply(_, self, args): unknown {
    const { expect: global } = globalThis as { expect?: Expect & { getState?: unknown } };
    const isWrapped = isInjected && !isInWrapper && global && global !== expect && global.getState;
    if (!isWrapped) return Reflect.apply(loadExpect(), self, args);
    isInWrapper = true;
    try {
      return Reflect.apply(global, self, args);
    } finally {
      isInWrapper = false;
    }
  },
});

const it = test;
const { only: fit, skip: xit } = test;
const xtest = xit;
const { only: fdescribe, skip: xdescribe } = describe;

export { afterAll, afterEach, beforeAll, beforeEach, describe, expect, fdescribe, fit, it, jest, test };
export { xdescribe, xit, xtest };

/** Applies the settings that Jest applies between `setupFiles` and `setupFilesAfterEnv`. */
export function installJest(config: ResolvedConfig): void {
  watchTests();
  if (config.injectGlobals) {
    isInjected = true;
    const hooks = { afterAll, afterEach, beforeAll, beforeEach };
    Object.assign(globalThis, hooks, { describe, fdescribe, xdescribe, test, it, fit, xit, xtest, expect, jest });
  }
  const { resetModules, clearMocks, resetMocks, restoreMocks, fakeTimers } = config;
  if (fakeTimers?.enableGlobally) jest.useFakeTimers();
  if (!resetModules && !clearMocks && !resetMocks && !restoreMocks) return;
  addOwnHook('beforeEach', () => {
    if (resetModules) jest.resetModules();
    if (clearMocks) jest.clearAllMocks();
    if (resetMocks) jest.resetAllMocks();
    // The legacy timers are mocks, and have just lost their implementations.
    if (resetMocks && fakeTimers?.enableGlobally && fakeTimers.legacyFakeTimers) jest.useFakeTimers();
    if (restoreMocks) jest.restoreAllMocks();
  });
}

// Read before a test changes the working directory or the environment.
getConfig();
// `expect` needs to know the running test even in a file whose tests are all node:test's own.
if (runsTests) watchTests();
