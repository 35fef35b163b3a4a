import { contains, enclosingFunction, isFunction, linksAfter, memberOf, numberValue, parentOf } from '../../kit/ast.js';
import { endOf, startOf, statementOf, type Node } from '../../kit/ast.js';
import { perFile } from '../../kit/per-file.js';
import type { SourceFile } from '../../kit/source-file.js';
import { callThrough, everyReference, jestReferences, TEST_NAMES } from '../api.js';
import { isPassedTo, enclosingCallback } from './callbacks.js';
import { isBuiltIn } from './names.js';

const ASSERTS = 'jest:asserts';

/** The statement that runs this `expect` to its end, if that is all that the statement does. */
function assertingStatement(reference: Node): Node | undefined {
  const head = callThrough(reference);
  const links = head ? linksAfter(head) : [];
  const last = links.at(-1);
  if (!last?.call || !isBuiltIn(last.name ?? '')) return undefined;
  const parent = parentOf(last.call);
  if (parent?.type === 'ReturnStatement') return parent;
  if (parent?.type === 'AwaitExpression') return statementOf(parent);
  return /^(resolves|rejects)$/.test(links[0]?.name ?? '') ? undefined : statementOf(last.call);
}

const headsOf = perFile((file) => everyReference(file, 'expect').filter(callThrough));

/** Whether a hook or a helper could add to a test's count. */
const assertsElsewhere = perFile(
  (file) =>
    file.hasTrait('imports', ASSERTS) || headsOf(file).some((head) => !enclosingCallback(file, head, TEST_NAMES)),
);

function isRedundant(file: SourceFile, body: Node, count: number | 'some'): boolean {
  const test = parentOf(body);
  if (!isFunction(test) || test.generator || !isPassedTo(file, test, TEST_NAMES)) return false;
  const inside = (nodes: Node[]): Node[] => nodes.filter((node) => contains(body, node));
  const exit = inside(file.nodes('ReturnStatement')).find((node) => enclosingFunction(node) === test);
  const heads = inside(headsOf(file));
  const certain = heads.map(assertingStatement).filter((statement) => {
    return statement && parentOf(statement) === body && startOf(statement) < endOf(exit ?? body);
  });
  if (count === 'some') return certain.length > 0;
  // Whatever is handed `expect` can add to the count.
  const isLent = inside(everyReference(file, 'expect')).some((each) => !callThrough(each) && !memberOf(each));
  return !isLent && certain.length === count && heads.length === count && count > 0 && !assertsElsewhere(file);
}

/**
 * The uses of `expect.assertions` and `expect.hasAssertions` that cannot fail, each with its statement: the test
 * has no way to its end but through the assertions that they ask for.
 */
export const redundantCounts = perFile((file): Map<Node, Node> => {
  if (file.options.role === 'helper' && headsOf(file).length > 0) file.traits.add(ASSERTS);
  const found = new Map<Node, Node>();
  if (file.prefersRuntime || file.options.role === 'helper') return found;
  for (const reference of jestReferences(file, 'expect')) {
    const [link] = linksAfter(reference);
    const statement = link?.call && statementOf(link.call);
    const body = statement && parentOf(statement);
    if (!link?.call || !statement || body?.type !== 'BlockStatement') continue;
    const [given] = link.call.arguments;
    const count = link.name === 'assertions' ? numberValue(given) : link.name === 'hasAssertions' && !given && 'some';
    if (count && isRedundant(file, body, count)) found.set(link.member, statement);
  }
  return found;
});
