import type { ResolvedConfig } from '../config/schema.js';
import { fileTimeout } from '../declare/index.js';
import { isSuite, onDeclaration, sharedPrototype, type TestNode } from './harness.js';

const DEFAULTS = { jest: 5000, mocha: 2000 };
const LONGEST_TIMER = 2 ** 31 - 1;
const now = process.hrtime.bigint;

/** Mocha also fails a test that kept the thread busy past its limit; no timer can see that. */
function failOnOverrun(test: TestNode): void {
  const { runInAsyncScope } = test;
  test.runInAsyncScope = (...args) => {
    const start = now();
    const result = runInAsyncScope.apply(test, args);
    const limit = test.timeout ?? Infinity;
    if (Number(now() - start) / 1e6 > limit) {
      const cause = `test timed out after ${limit}ms`;
      const failure = { code: 'ERR_TEST_FAILURE', failureType: 'testTimeoutFailure' };
      test.fail(Object.assign(new Error(cause, { cause }), failure));
    }
    return result;
  };
}

/** `jest.setTimeout` may stand below the declaration, so the limit is looked up when it is needed. */
function followFileTimeout(node: TestNode): void {
  let limit = node.timeout;
  Object.defineProperty(node, 'timeout', {
    get: () => {
      const own = fileTimeout.read?.();
      return own ? Math.min(own, LONGEST_TIMER) : limit;
    },
    set: (value: number | null) => (limit = value),
  });
}

/** Gives each test and hook that has no limit of its own, nor one from its suite, the default one. */
export function installTimeouts(anyNode: object, config: ResolvedConfig): void {
  const configured = config.timeout ?? DEFAULTS[config.from];
  const timeout = configured > 0 && configured <= LONGEST_TIMER ? configured : undefined;

  onDeclaration(anyNode, (node, options) => {
    if (isSuite(node)) return;
    if (options.timeout === undefined) node.timeout ??= timeout ?? null;
    if (options.timeout === undefined && config.from === 'jest') followFileTimeout(node);
    if (config.from === 'mocha' && node.timeout) failOnOverrun(node);
  });

  const shared = sharedPrototype(anyNode);
  const { createHook } = shared;
  shared.createHook = function (kind, fn, options) {
    const earlier = new Set(this.hooks[kind]);
    const result = createHook.call(this, kind, fn, { ...options, timeout: options?.timeout ?? timeout });
    const hook = this.hooks[kind].find((each) => !earlier.has(each));
    if (hook && options?.timeout === undefined && config.from === 'jest') followFileTimeout(hook);
    return result;
  };
}
