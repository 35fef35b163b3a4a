// Makes the suites, tests and hooks of plain node:test keep Mocha's rules too: they share a process with the adapter's.
import type { TestContext } from 'node:test';
import { sharedPrototype, type HookKind } from '../register/harness.js';
import { beginTest, execute, nativeHook, passageOf } from './execute.js';
import { skipSuite } from './failures.js';
import { declaredTests, Hook, suiteOf, testOf, type Body } from './model.js';
import { holdsTests, isTest, ownHooks, root, type Node } from './node.js';
import { isLaunched } from './standalone.js';

type Calling = Pick<Node, 'fn' | 'timeout'>;

/** node:test would make one for each test, and its stack trace costs more than a short test does. */
const ENDED = new DOMException('The test has ended', 'AbortError');
const hookCallings = new WeakMap<Node, { plain: Calling; adapted: Calling }>();

/** The function as Mocha would call it, though it still gets node:test's context. */
function asBody({ fn }: Calling, context: () => TestContext): Body {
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

function callingsOf(node: Node, kind: HookKind, suite: Node): { plain: Calling; adapted: Calling } {
  const plain = { fn: node.fn, timeout: node.timeout };
  const body = asBody(plain, () => node.getRunArgs().ctx);
  const hook = new Hook(kind, plain.fn.name, body, suiteOf(suite));
  hook._timeout = plain.timeout ?? 0;
  return { plain, adapted: { fn: nativeHook(hook) as Node['fn'], timeout: null } };
}

/** For each run, as an each-hook also runs around subtests, of which Mocha knows nothing. */
function adaptHook(node: Node, kind: HookKind, suite: Node): void {
  // On its own, node:test calls this one before any test is declared.
  if (kind === 'before' && suite === root() && !isLaunched()) return;
  const callings = hookCallings.get(node) ?? callingsOf(node, kind, suite);
  hookCallings.set(node, callings);
  const isForSubtest = kind.endsWith('Each') && !passageOf(node.getRunArgs().ctx);
  Object.assign(node, isForSubtest ? callings.plain : callings.adapted);
}

function adapt(node: Node): void {
  const { hookType, parentTest, abortController } = node;
  if (hookType && parentTest && holdsTests(parentTest) && !ownHooks.has(node.fn)) adaptHook(node, hookType, parentTest);
  if (!isTest(node)) return;
  abortController.abort = abortController.abort.bind(abortController, ENDED);
  if (node.skipped || node.isTodo) return;
  beginTest(node);
  if (!declaredTests.has(node)) adaptTest(node);
}

export function adaptPlainDeclarations(): void {
  const shared = sharedPrototype(root()) as Node;
  const { run, createSubtest } = shared;
  shared.run = function (this: Node, ...args: []) {
    adapt(this);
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
