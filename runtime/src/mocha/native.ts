// Makes the suites, tests and hooks of plain node:test keep Mocha's rules too: they share a process with the adapter's.
import type { TestContext } from 'node:test';
import { sharedPrototype, type HookKind } from '../register/harness.js';
import { beginTest, execute, nativeHook, passageOf } from './execute.js';
import { skipSuite } from './failures.js';
import { declaredTests, Hook, suiteOf, testOf, type Body } from './model.js';
import { holdsTests, isTest, ownHooks, root, type NativeBody, type Node } from './node.js';
import { isLaunched } from './standalone.js';

/** node:test would make one for each test, and its stack trace costs more than a short test does. */
const ENDED = Object.assign(new Error('The test has ended'), { name: 'AbortError' });
const adaptedHooks = new WeakMap<Node, NativeBody>();

/** The function as Mocha would call it, though it still gets node:test's context. */
function asBody({ fn }: Node, context: () => TestContext): Body {
  return fn.length === 2 ? (done) => fn.call(context(), context(), done) : () => fn.call(context(), context());
}

function adaptTest(node: Node): void {
  const test = testOf(node);
  let context: TestContext;
  test.fn = asBody(node, () => context);
  test._timeout = node.timeout ?? 0;
  node.timeout = null;
  node.fn = (given) => execute((context = given as TestContext));
}

/** The function to call in place of a hook's own run; none where node:test's rules hold. */
function adaptHook(node: Node, kind: HookKind, suite: Node): NativeBody | undefined {
  if (ownHooks.has(node.fn)) return node.fn;
  const context = (): TestContext => node.getRunArgs().ctx;
  // An each-hook also runs around subtests, of which Mocha knows nothing.
  if (!holdsTests(suite) || (kind.endsWith('Each') && !passageOf(context()))) return undefined;
  // On its own, node:test calls this one before any test is declared.
  if (kind === 'before' && suite === root() && !isLaunched()) return undefined;
  if (!adaptedHooks.has(node)) {
    const hook = new Hook(kind, node.fn.name, asBody(node, context), suiteOf(suite));
    hook._timeout = node.timeout ?? 0;
    adaptedHooks.set(node, nativeHook(hook));
  }
  return adaptedHooks.get(node);
}

function begin(node: Node): void {
  const { abortController } = node;
  abortController.abort = abortController.abort.bind(abortController, ENDED);
  if (node.skipped || node.isTodo) return;
  beginTest(node);
  if (!declaredTests.has(node)) adaptTest(node);
}

export function adaptPlainDeclarations(): void {
  const shared = sharedPrototype(root()) as Node;
  const { run, createSubtest } = shared;
  shared.run = function (this: Node, ...args: []) {
    const { hookType, parentTest } = this;
    const hook = hookType && parentTest && adaptHook(this, hookType, parentTest);
    // It neither throws nor needs node:test's timer, so the rest of a hook's run would only take time.
    if (hook) return Promise.resolve(this.runInAsyncScope(hook, undefined, this.getRunArgs().ctx) as void);
    if (isTest(this)) begin(this);
    return run.apply(this, args);
  };
  shared.createSubtest = function (kind, name, options, fn, overrides) {
    // Mocha runs the body of a skipped suite, and lists its tests.
    const { skip, ...others } = (overrides ?? {}) as { skip?: boolean };
    const isSkippedSuite = skip && (kind as { name: string }).name === 'Suite';
    const node = createSubtest.call(this, kind, name, options, fn, isSkippedSuite ? others : overrides) as Node;
    if (isSkippedSuite) skipSuite(node);
    if (name === '') node.name = name;
    return node;
  };
}
