// Brings declared tests in line with the old runner, between their loading and their start.
import type { ResolvedConfig } from '../config/schema.js';
import { isSuite, type EventStream, type TestNode } from '../register/harness.js';

/** The test or suite does not run, nor do its hooks, and nothing is reported of it. */
export function hide(node: TestNode): void {
  const Stream = node.reporter.constructor as new () => EventStream;
  node.reporter = Object.assign(new Stream(), { push: () => true });
  node.skipped = true;
  node.fn = () => {};
  node.subtests = [];
  node.hooks.before = [];
  node.hooks.after = [];
}

export function hideUnstarted(nodes: TestNode[]): void {
  for (const node of nodes) {
    if (node.startTime === null) hide(node);
    else hideUnstarted(node.subtests);
  }
}

export const flatten = (nodes: TestNode[]): TestNode[] => nodes.flatMap((node) => [node, ...flatten(node.subtests)]);

/** Waits for asynchronous `describe` bodies. One that throws fails the load, as in both old runners. */
export async function built(nodes: TestNode[]): Promise<void> {
  for (const suite of nodes.filter(isSuite)) {
    await suite.buildSuite;
    if (suite.error) throw suite.error.cause ?? suite.error;
    await built(suite.subtests);
  }
}

function fullName(node: TestNode): string {
  return node.parent?.parent ? `${fullName(node.parent)} ${node.name}` : node.name;
}

/** Hides the tests that are not wanted, and the suites that then have none. Says whether any is left. */
function keepOnly(nodes: TestNode[], isWanted: (test: TestNode) => boolean): boolean {
  const kept = nodes.filter((node) => {
    const isKept = node.subtests.length > 0 ? keepOnly(node.subtests, isWanted) : isWanted(node);
    if (!isKept) hide(node);
    return isKept;
  });
  return kept.length > 0;
}

/** Jest ignores case; Mocha does not, but reads `/text/i` as a literal expression. */
export function grepExpression({ from, grep = '' }: ResolvedConfig): RegExp {
  if (from === 'jest') return new RegExp(grep, 'i');
  const [, source = grep, flags = ''] = /^\/(.*)\/([gimsuy]*)$/s.exec(grep) ?? [];
  return new RegExp(source, flags.replace('g', ''));
}

/** Says whether any test is left. */
export function applyGrep(nodes: TestNode[], config: ResolvedConfig): boolean {
  if (!config.grep) return nodes.length > 0;
  const expression = grepExpression(config);
  return keepOnly(nodes, (test) => fullName(test).search(expression) >= 0 !== Boolean(config.invert));
}

/** Wherever `.only` stands among siblings, or inside them, the others go. */
export function applyOnly(nodes: TestNode[], marked: Set<TestNode>): void {
  const leading = new Set(nodes.filter((node) => flatten([node]).some((each) => marked.has(each))));
  if (leading.size === 0) return;
  for (const node of nodes) {
    node.diagnostics = node.diagnostics.filter((message) => !message.includes('--test-only'));
    if (leading.has(node)) applyOnly(node.subtests, marked);
    else hide(node);
  }
}

/** Node 20 gives a suite only the each-hooks that stand above it. */
export function inheritLaterHooks(nodes: TestNode[]): void {
  for (const suite of nodes.filter(isSuite)) {
    const { parent, hooks } = suite;
    if (!parent || suite.computeInheritedHooks) return;
    const isOwn = (hook: TestNode): boolean => hook.parentTest === suite;
    hooks.beforeEach = [...parent.hooks.beforeEach, ...hooks.beforeEach.filter(isOwn)];
    hooks.afterEach = [...hooks.afterEach.filter(isOwn), ...parent.hooks.afterEach];
    inheritLaterHooks(suite.subtests);
  }
}

/** Mocha runs the tests of a suite, and those at the root of all files, before any nested suite. */
export function runTestsBeforeSuites(root: TestNode, gate: TestNode): void {
  const rank = (node: TestNode): number => (node === gate ? 0 : isSuite(node) ? 2 : 1);
  const reorder = (parent: TestNode): void => {
    parent.subtests.sort((a, b) => rank(a) - rank(b));
    parent.subtests.forEach((node, index) => {
      node[node.childNumber === undefined ? 'testNumber' : 'childNumber'] = index + 1;
      reorder(node);
    });
  };
  reorder(root);

  // Node 20 has queued the top level by now; later versions are about to.
  const sortQueue = (): unknown => root.pendingSubtests.sort((a, b) => rank(a.test) - rank(b.test));
  const { addPendingSubtest } = root;
  sortQueue();
  root.addPendingSubtest = (pending) => {
    addPendingSubtest.call(root, pending);
    if (!isSuite(pending.test)) sortQueue();
  };
}
