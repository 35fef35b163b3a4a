// Ties the state of `expect` to the test that is running.
import type { Expect } from 'expect';
import { currentFile, currentRun, observers, type TestRun } from '../lifecycle/index.js';

type Counts = Record<string, unknown>;

const freshCounts = (): Counts => ({
  assertionCalls: 0,
  numPassingAsserts: 0,
  expectedAssertionsNumber: null,
  expectedAssertionsNumberError: undefined,
  isExpectingAssertions: false,
  isExpectingAssertionsError: undefined,
  suppressedErrors: [],
});

const sharedCounts = freshCounts();
const concurrentCounts = new WeakMap<TestRun, Counts>();

/** Tests that run in turn share one count, which so takes in a `beforeAll` before them, as Jest's does. */
function counts(): Counts {
  const run = currentRun();
  if (!run?.declaration?.concurrent) return sharedCounts;
  if (!concurrentCounts.has(run)) concurrentCounts.set(run, freshCounts());
  return concurrentCounts.get(run) as Counts;
}

export function connectState(expect: Expect): void {
  const state = expect.getState();
  const define = (key: string, get: () => unknown, set: (value: unknown) => void): void => {
    Object.defineProperty(state, key, { get, set, enumerable: true, configurable: true });
  };
  for (const key of Object.keys(sharedCounts)) {
    define(
      key,
      () => counts()[key],
      (value) => (counts()[key] = value),
    );
  }

  // `expect.setState` may rename the running test, which renames its snapshots.
  const names = new WeakMap<object, unknown>();
  const owner = (): object => currentRun() ?? state;
  define(
    'currentTestName',
    () => names.get(owner()) ?? currentRun()?.name,
    (name) => names.set(owner(), name),
  );
  let testPath: unknown;
  define(
    'testPath',
    () => testPath ?? (currentRun()?.file ?? currentFile()).path,
    (path) => (testPath = path),
  );

  observers.push({
    takeDeferredErrors: () => state.suppressedErrors.splice(0),
    takeFinalErrors: () => expect.extractExpectedAssertionsErrors().map(({ error }) => error),
  });
}
