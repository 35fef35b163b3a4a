import { contains, enclosingFunction, isMember, parentOf, startOf, unwrap } from '../kit/ast.js';
import type { Call, Node } from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';

/** When a piece of code runs. `load` is the top of the file or a suite's body; `unknown`, any other function. */
export interface Place {
  kind: 'load' | 'beforeAll' | 'beforeEach' | 'test' | 'afterEach' | 'afterAll' | 'unknown';
  /** The test's or hook's function. */
  body: Node;
  /** The body of the suite that it is in, or the program. */
  suite: Node;
}

const KINDS: [RegExp, Place['kind']][] = [
  [/^([fx]?describe|x?context|suite)$/, 'load'],
  [/^([fx]?it|x?test|x?specify)$/, 'test'],
  [/^(beforeEach|setup)$/, 'beforeEach'],
  [/^(afterEach|teardown)$/, 'afterEach'],
  [/^(beforeAll|before|suiteSetup)$/, 'beforeAll'],
  [/^(afterAll|after|suiteTeardown)$/, 'afterAll'],
];
const RUNNERS = /^(@jest\/globals|mocha|test|to-node-test-runtime(\/mocha)?)$/;

function runnerName(file: SourceFile, callee: Node): string | undefined {
  const node = unwrap(callee);
  if (node.type === 'CallExpression') return runnerName(file, node.callee);
  if (node.type === 'TaggedTemplateExpression') return runnerName(file, node.tag);
  const origin = file.originOf(node);
  if (origin) return !origin.module || RUNNERS.test(origin.module) ? origin.path[0] : undefined;
  return isMember(node) ? runnerName(file, node.object) : undefined;
}

/** The call of the runner's that takes this function, and what it makes of it. */
export function declarationOf(file: SourceFile, fn: Node): { call: Call; kind: Place['kind'] } | undefined {
  const call = parentOf(fn);
  if (call?.type !== 'CallExpression' || call.callee === fn) return undefined;
  const name = runnerName(file, call.callee) ?? '';
  const kind = KINDS.find(([pattern]) => pattern.test(name))?.[1];
  return kind && { call, kind };
}

export function placeOf(file: SourceFile, node: Node): Place {
  let isInFunction = false;
  for (let fn = enclosingFunction(node); fn; fn = enclosingFunction(fn)) {
    const kind = declarationOf(file, fn)?.kind;
    if (kind === 'load') return { kind: isInFunction ? 'unknown' : 'load', body: fn, suite: fn };
    if (kind) return { kind, body: fn, suite: placeOf(file, fn).suite };
    isInFunction = true;
  }
  return { kind: isInFunction ? 'unknown' : 'load', body: file.program, suite: file.program };
}

export const isPerTest = ({ kind }: Place): boolean => kind === 'test' || kind === 'beforeEach';

/** Whether any test runs both. */
export function overlap(a: Place, b: Place): boolean {
  if (a.kind === 'unknown' || b.kind === 'unknown') return true;
  const [first, second] = [a, b].map(({ kind, body, suite }) => (kind === 'test' ? body : suite)) as [Node, Node];
  return contains(first, second) || contains(second, first);
}

/** Whether, in a test that runs both, the first is certain to be over when the second starts. */
export function runsBefore(file: SourceFile, first: Node, second: Node): boolean {
  const [a, b] = [placeOf(file, first), placeOf(file, second)];
  if (a.kind === 'unknown' || b.kind === 'unknown') return false;
  if (a.body === b.body) return startOf(first) < startOf(second);
  const order = ['load', 'beforeAll', 'beforeEach', 'test', 'afterEach', 'afterAll'];
  if (a.kind !== b.kind) return order.indexOf(a.kind) < order.indexOf(b.kind);
  if (a.kind.startsWith('after')) return false;
  return a.suite === b.suite ? startOf(first) < startOf(second) : contains(a.suite, b.suite);
}
