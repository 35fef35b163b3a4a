// The adapter's view of node:test's own tree.
import { createHook, executionAsyncResource } from 'node:async_hooks';
import * as nodeTest from 'node:test';
import { callFromUser } from '../declare/index.js';
import { isSuite, type HookKind, type TestNode } from '../register/harness.js';

export type NativeBody = (context: nodeTest.TestContext) => unknown;

/** A test, a suite, a hook or the root. */
export interface Node extends TestNode {
  root: Node;
  parent: Node | null;
  parentTest?: Node;
  subtests: Node[];
  hookType?: HookKind;
  signal: AbortSignal;
  abortController: AbortController;
  isTodo: boolean;
  /** The reason for a skip. */
  message: string | null;
  endTime: bigint | null;
  buildPhaseFinished?: boolean;
  getRunArgs(): { ctx: nodeTest.TestContext };
  skip(message?: string): void;
  runHook(kind: HookKind, args: { ctx: nodeTest.TestContext; args: unknown[] }): Promise<void>;
}

/** The adapter enforces Mocha's limits itself. */
export const NO_LIMIT = { timeout: Infinity };
export const noop = (): void => {};

let knownRoot: Node | undefined;

/** Declares a hook only to see where node:test puts it. */
function findRoot(): Node {
  let hook: Node | undefined;
  const watcher = createHook({
    init(_id, type, _trigger, resource) {
      if (type === 'Test') hook ??= (resource as Node).constructor.name === 'TestHook' ? (resource as Node) : undefined;
    },
  }).enable();
  nodeTest.before(noop);
  watcher.disable();
  const parent = hook?.parentTest;
  if (!parent) throw new Error(`This to-node-test-runtime does not work with node:test of Node ${process.version}.`);
  parent.hooks.before.pop();
  return parent.root;
}

export const root = (): Node => (knownRoot ??= findRoot());

/** The suite whose body is running, if any. */
export function buildingSuite(): Node | undefined {
  const scope = executionAsyncResource() as Node;
  return isSuite(scope) ? scope : undefined;
}

export const holdsTests = (node: Node): boolean => node === root() || isSuite(node);

/** As opposed to a suite, a hook or a subtest. */
export const isTest = (node: Node): boolean => !isSuite(node) && node.parent !== null && holdsTests(node.parent);

export const hasTests = (suite: Node): boolean => suite.subtests.some((child) => !isSuite(child) || hasTests(child));

/** Calls a function of node:test as if from the suite's body, and from the user's line. */
function callInside(suite: Node, fn: (...args: never[]) => unknown, args: unknown[]): void {
  if (suite === buildingSuite()) return void callFromUser(fn, args);
  const { buildPhaseFinished } = suite;
  suite.buildPhaseFinished = false;
  try {
    suite.runInAsyncScope(callFromUser, undefined, fn, args);
  } finally {
    suite.buildPhaseFinished = buildPhaseFinished;
  }
}

export function addChild(
  parent: Node,
  kind: 'it' | 'describe',
  title: string,
  options: object,
  body: NativeBody,
): Node {
  callInside(parent, nodeTest[kind], [title, options, body]);
  const node = parent.subtests.at(-1) as Node;
  // node:test hands down a limit despite `Infinity`.
  node.timeout = null;
  return node;
}

/** The functions of the hooks that the adapter has added. */
export const ownHooks = new WeakSet<object>();

export function addHook(suite: Node, kind: HookKind, body: NativeBody): void {
  ownHooks.add(body);
  const { startTime } = suite;
  // While the root looks unstarted, its `before` hooks wait for the first test and run in turn, like a suite's.
  suite.startTime = null;
  try {
    callInside(suite, nodeTest[kind], [body, NO_LIMIT]);
  } finally {
    suite.startTime = startTime;
  }
}

export function skipTest(node: Node, reason?: string): void {
  node.skip(reason);
  node.fn = noop;
}

/** Reports every test below the suite that has not started as skipped, and drops the hooks that only they need. */
export function skipUnstarted(suite: Node, reason?: string): void {
  for (const node of suite.subtests) {
    if (isSuite(node)) skipUnstarted(node, reason);
    if (node.startTime !== null) continue;
    node.hooks.before.length = 0;
    node.hooks.after.length = 0;
    if (!isSuite(node) && !node.skipped) skipTest(node, reason);
  }
}

/** An error in the wrapping that node:test gives its own. */
export function asFailure(cause: Error, failureType: string, message: string = cause.message): Error {
  return Object.assign(new Error(message, { cause }), { code: 'ERR_TEST_FAILURE', failureType });
}
