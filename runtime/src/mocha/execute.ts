// The functions that node:test calls for the adapter's tests and hooks.
import type { TestContext } from 'node:test';
import { failRun, failSuite, failTest, stopSuite } from './failures.js';
import { invoke, nextTurn, toError } from './invoke.js';
import { findLeaks } from './leaks.js';
import { Suite, testOf, type Hook, type Test } from './model.js';
import { hasTests, isTest, noop, NO_LIMIT, skipTest, skipUnstarted, type NativeBody, type Node } from './node.js';
import { settings } from './settings.js';

/** One test on its way through its hooks and tries. */
interface Passage {
  node: Node;
  /** The suite whose `beforeEach` failed or skipped: the hooks of those inside it do not run. */
  stoppedAt?: Suite;
  /** The suite whose `afterEach` failed: its other ones do not run. */
  brokenAt?: Suite;
}

const passages = new WeakMap<AbortSignal, Passage>();
const brokenTeardowns = new WeakSet<Suite>();
let latest: Node | undefined;

export const runningTest = (): Node | undefined => (latest?.endTime === null ? latest : undefined);

/** Called as node:test starts a test, ahead of its hooks. */
export function beginTest(node: Node): void {
  latest = node;
  passages.set(node.signal, { node });
}

/** Subtests of plain node:test inherit the each-hooks too; Mocha's are only for the test around them. */
export const passageOf = (context: TestContext): Passage | undefined => passages.get(context.signal);

/** Before version 7, `this.skip()` let the other hooks of its kind run, and no `afterEach`. */
const skipsTheOldWay = (): boolean => settings().fromVersion < 7;

const isInside = (inner: Suite | undefined, outer: Suite): boolean =>
  !!inner?.parent && (inner.parent === outer || isInside(inner.parent, outer));

/** Node 20 and 22 leave out `afterEach` once a test is marked as skipped, so the mark comes last. */
function skipRunningTest(node: Node, context: TestContext, reason?: string): void {
  const isForbidden = settings().forbidPending && !reason;
  node.fn = noop;
  context.after(
    () => (isForbidden ? failTest(node, new Error('Pending test forbidden')) : node.skip(reason)),
    NO_LIMIT,
  );
}

async function runHooksBetweenTries(current: Passage, context: TestContext): Promise<void> {
  const args = { ctx: context, args: [context] };
  await current.node.parent?.runHook('afterEach', args);
  testOf(current.node)._currentRetry++;
  if (!current.brokenAt) return current.node.parent?.runHook('beforeEach', args);
  current.stoppedAt = current.brokenAt;
  skipRunningTest(current.node, context, 'an "after each" hook failed');
}

export async function execute(context: TestContext): Promise<void> {
  const current = passageOf(context) as Passage;
  const { node } = current;
  const test = testOf(node);
  while (!current.stoppedAt) {
    const error = test.isPending() ? undefined : await invoke(test, (late) => failTest(node, late));
    // An error that the test left for the next tick is still its own.
    await nextTurn();
    // Plain node:test skips with `t.skip()`.
    const { skipped, message } = node;
    node.skipped = false;
    if (test.isPending() || (skipped && !error)) {
      Object.assign(test, { pending: true, state: 'pending' });
      return skipRunningTest(node, context, message ?? undefined);
    }
    if (error && test._currentRetry < test._retries) {
      await runHooksBetweenTries(current, context);
      continue;
    }
    test.err = error ?? (node.error ? toError(node.error.cause) : findLeaks(test._allowedGlobals));
    test.state = test.err ? 'failed' : 'passed';
    if (!test.err) return;
    if (test.parent._bail) stopSuite(test.parent, 'an earlier test failed');
    throw test.err;
  }
}

async function callHook(hook: Hook, test: Test | undefined): Promise<Error | undefined> {
  hook.ctx.currentTest = test;
  hook.title = `${hook.originalTitle} ${test ? `for "${test.title}"` : `in "${hook.parent.title || '{root}'}"`}`;
  hook.pending = false;
  const error = await invoke(hook, failRun);
  delete hook.ctx.currentTest;
  if (hook._error && latest) failTest(latest, toError(hook._error));
  hook._error = undefined;
  return hook.pending ? undefined : (error ?? findLeaks());
}

async function runBefore(hook: Hook): Promise<void> {
  const suite = hook.parent;
  const node = Suite.nodeOf(suite);
  if (!hasTests(node)) return;
  const error = await callHook(hook, suite.tests[0]);
  if (!error && !hook.pending) return;
  // Until Mocha 8, the suite's other `before` hooks ran despite a skip.
  if (error || settings().fromVersion >= 8) node.hooks.before.length = 0;
  if (error) failSuite(suite, hook.title, error);
  // Mocha 5 still ran the suites inside.
  else if (settings().fromVersion < 6) node.subtests.filter(isTest).forEach((test) => skipTest(test));
  else skipUnstarted(node);
}

async function runAfter(hook: Hook): Promise<void> {
  const suite = hook.parent;
  const node = Suite.nodeOf(suite);
  if (!hasTests(node) || brokenTeardowns.has(suite)) return;
  const error = await callHook(hook, suite.tests.at(-1));
  if (!error && (!hook.pending || skipsTheOldWay())) return;
  brokenTeardowns.add(suite);
  failSuite(suite, hook.title, error ?? new Error('this.skip() is forbidden in an "after all" hook'));
}

async function runBeforeEach(hook: Hook, context: TestContext): Promise<void> {
  const current = passageOf(context);
  if (!current || current.stoppedAt) return;
  const test = testOf(current.node);
  const error = await callHook(hook, test);
  test.pending ||= hook.pending;
  if (!error && (!test.pending || skipsTheOldWay())) return;
  current.stoppedAt = hook.parent;
  if (error) failSuite(hook.parent, hook.title, error);
  else test.state = 'pending';
  skipRunningTest(current.node, context, error && `${hook.title} failed`);
}

async function runAfterEach(hook: Hook, context: TestContext): Promise<void> {
  const current = passageOf(context);
  if (!current || current.brokenAt === hook.parent) return;
  if (current.stoppedAt && isInside(hook.parent, current.stoppedAt)) return;
  const test = testOf(current.node);
  const error = test.pending && skipsTheOldWay() ? undefined : await callHook(hook, test);
  if (!error) return;
  current.brokenAt = hook.parent;
  failSuite(hook.parent, hook.title, error);
}

const RUNNERS = { before: runBefore, after: runAfter, beforeEach: runBeforeEach, afterEach: runAfterEach };

/** It never throws, so that node:test goes on to the hooks that Mocha would still run. */
export const nativeHook =
  (hook: Hook): NativeBody =>
  (context) =>
    RUNNERS[hook.kind](hook, context);
