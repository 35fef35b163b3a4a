// The one place that reads node:test's own tree. Its public API cannot name a test's ancestors, skip a test that
// is already declared (Jest's `.only` comes later in the file), or hold a root hook back until the file has loaded.
import { createHook, executionAsyncResource, type AsyncResource } from 'node:async_hooks';
import * as nodeTest from 'node:test';
import { callFromUser } from '../declare/index.js';

export type HookKind = 'before' | 'after' | 'beforeEach' | 'afterEach';
export type NativeHook = (context: nodeTest.TestContext) => unknown;

/** A test, a suite or the root. */
export interface TreeNode extends AsyncResource {
  name: string;
  readonly root: TreeNode;
  readonly parent: TreeNode | null;
  readonly subtests: TreeNode[];
  readonly reportedType?: string;
  readonly signal: AbortSignal;
  readonly skipped: boolean;
  readonly isTodo?: boolean;
  readonly error: Error | null;
  readonly hooks: Record<HookKind, object[]>;
  startTime: bigint | null;
  fn: () => void;
  skip(): void;
  runHook(kind: HookKind, args: { ctx: nodeTest.TestContext; args: unknown[] }): Promise<void>;
  computeInheritedHooks?: () => void;
}

/** The runtime enforces Jest's limits itself. */
export const NO_LIMIT = { timeout: Infinity };

let knownRoot: TreeNode | undefined;
const nodesBySignal = new WeakMap<AbortSignal, TreeNode>();

export const isSuite = (node: Partial<TreeNode>): boolean => node.reportedType === 'suite';

/** A hook is an async resource, and knows where it belongs. */
function findRoot(): TreeNode {
  const resources: { parentTest?: TreeNode }[] = [];
  const spy = createHook({ init: (_id, _type, _trigger, resource) => void resources.push(resource) }).enable();
  nodeTest.before(() => {}, NO_LIMIT);
  spy.disable();
  const found = resources.find(({ parentTest }) => parentTest)?.parentTest?.root;
  if (!found) throw new Error(`This to-node-test-runtime does not work with node:test of Node ${process.version}.`);
  return found;
}

export const root = (): TreeNode => (knownRoot ??= findRoot());

/** The suite whose body is running, or the root. */
export function currentSuite(): TreeNode {
  const scope = executionAsyncResource() as TreeNode;
  return isSuite(scope) ? scope : root();
}

export function* descendants(node: TreeNode): Generator<TreeNode> {
  for (const child of node.subtests) {
    yield child;
    yield* descendants(child);
  }
}

/** From the node itself up to the root. */
export function* lineage(node: TreeNode): Generator<TreeNode> {
  for (let at: TreeNode | null = node; at; at = at.parent) yield at;
}

/** The titles from the top down, joined as Jest does. */
export function fullName(node: TreeNode): string {
  return node.parent?.parent ? `${fullName(node.parent)} ${node.name}` : node.name;
}

export function nodeOf(context: nodeTest.TestContext): TreeNode {
  if (!nodesBySignal.has(context.signal)) for (const node of descendants(root())) nodesBySignal.set(node.signal, node);
  return nodesBySignal.get(context.signal) as TreeNode;
}

export function hasTestToRun(suite: TreeNode): boolean {
  return suite.subtests.some((child) => !child.skipped && (!isSuite(child) || hasTestToRun(child)));
}

export function skip(test: TreeNode): void {
  test.skip();
  test.fn = () => {};
}

/** Declares a test or a suite, located at the user's line. */
export function addChild(kind: 'it' | 'describe', title: string, options: object, body: NativeHook): TreeNode {
  const parent = currentSuite();
  callFromUser(nodeTest[kind], [title, options, body]);
  const node = parent.subtests.at(-1) as TreeNode;
  // node:test replaces an empty title.
  node.name = title;
  return node;
}

/** Node 20 copies a suite's hooks into a nested one when that is declared, and so misses those written below it. */
function handDown(suite: TreeNode, kind: 'beforeEach' | 'afterEach', hook: object): void {
  const position = suite.hooks[kind].indexOf(hook);
  const fromEnd = suite.hooks[kind].length - 1 - position;
  for (const { hooks } of [...descendants(suite)].filter(isSuite)) {
    hooks[kind].splice(kind === 'beforeEach' ? position : hooks[kind].length - fromEnd, 0, hook);
  }
}

function attachHook(suite: TreeNode, kind: HookKind, declare: () => void): void {
  const { startTime } = suite;
  const earlier = new Set(suite.hooks[kind]);
  // While the root looks unstarted, its `before` hooks wait for the first test and run in turn, like a suite's.
  suite.startTime = null;
  try {
    suite.runInAsyncScope(declare);
  } finally {
    suite.startTime = startTime;
  }
  if (suite.computeInheritedHooks || kind === 'before' || kind === 'after') return;
  handDown(suite, kind, suite.hooks[kind].find((each) => !earlier.has(each)) as object);
}

/** Declares a hook, located at the user's line. */
export function addHook(suite: TreeNode, kind: HookKind, hook: NativeHook): void {
  attachHook(suite, kind, () => callFromUser(nodeTest[kind], [hook, NO_LIMIT]));
}

/** A root hook of the runtime's. It is located in no test file, and so outlives each of them. */
export function addOwnHook(kind: HookKind, hook: NativeHook): void {
  attachHook(root(), kind, () => nodeTest[kind](hook as () => void, NO_LIMIT));
}

/** Runs a test's each-hooks once more, node:test's own among them. */
export function rerunHooks(test: TreeNode, kind: HookKind, context: nodeTest.TestContext): Promise<void> | undefined {
  return test.parent?.runHook(kind, { ctx: context, args: [context] });
}
