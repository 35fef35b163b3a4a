import { closest, isFunction, memberOf, propertyName } from '../../kit/ast.js';
import type { Node } from '../../kit/ast.js';
import { perFile } from '../../kit/per-file.js';
import { nameOfFunction } from '../../kit/origin.js';
import type { SourceFile } from '../../kit/source-file.js';
import { callThrough, everyMember, HOOK_NAMES, SUITE_NAMES, TEST_NAMES } from '../api.js';
import { shareTrait } from '../traits.js';
import { enclosingCallback, isPassedTo } from './callbacks.js';
import { redundantCounts } from './redundant-counts.js';

const COUNTS = 'jest:counts-assertions';
const LENDS_COUNTER = 'jest:lends-counter';

function readsCount(getState: Node): boolean {
  const call = callThrough(getState);
  return !/^(currentTestName|testPath)$/.test(propertyName(call && memberOf(call)) ?? '');
}

function counters(file: SourceFile): Node[] {
  const members = ['assertions', 'hasAssertions', 'setState', 'extractExpectedAssertionsErrors'];
  const destructured = file.bindings.filter((binding) => {
    const path = file.originOfBinding(binding)?.path ?? [];
    return path[0] === 'expect' && (path.length === 1 || members.includes(path[1] ?? ''));
  });
  const throughAlias = destructured
    .flatMap(({ references }) => references.map((reference) => memberOf(reference) ?? reference))
    .filter((node) => members.includes(file.originOf(node)?.path[1] ?? ''));
  return [
    ...members.flatMap((member) => everyMember(file, 'expect', member)),
    ...everyMember(file, 'expect', 'getState').filter(readsCount),
    ...throughAlias,
  ];
}

/** The parts of the file whose tests may run this code: a test's body, a hook's suite, or everything. */
function reach(file: SourceFile, node: Node, seen: Set<Node>): Node[] {
  const callback = isPassedTo(file, node, HOOK_NAMES)
    ? node
    : enclosingCallback(file, node, [...TEST_NAMES, ...HOOK_NAMES]);
  if (callback && isPassedTo(file, callback, TEST_NAMES)) return [callback];
  if (callback) {
    // What an afterAll asks for falls on the next test, wherever that is.
    const suite = isPassedTo(file, callback, ['afterAll']) ? undefined : closest(callback, isFunction);
    return [suite && isPassedTo(file, suite, SUITE_NAMES) ? suite : file.program];
  }
  const helper = closest(node, isFunction);
  const binding = helper && nameOfFunction(file, helper);
  if (!helper || !binding || file.options.role === 'helper') return [file.program];
  if (seen.has(helper)) return [];
  seen.add(helper);
  return binding.references.flatMap((use) => (isPassedTo(file, use, TEST_NAMES) ? [helper] : reach(file, use, seen)));
}

const countedParts = perFile((file): Set<Node> => {
  const seen = new Set<Node>();
  const needed = [...new Set(counters(file))].filter((counter) => !redundantCounts(file).has(counter));
  const parts = new Set(needed.flatMap((counter) => reach(file, counter, seen)));
  if (shareTrait(file, LENDS_COUNTER, parts.has(file.program))) parts.add(file.program);
  return parts;
});

/** Whether some test that this file has a part in may count its assertions. */
export function countsAssertions(file: SourceFile): boolean {
  if (countedParts(file).size > 0) file.traits.add(COUNTS);
  return file.traits.has(COUNTS) || (file.options.role === 'helper' && file.hasTrait('importers', COUNTS));
}

export function mayBeCounted(file: SourceFile, assertion: Node): boolean {
  if (!countsAssertions(file)) return false;
  // Whatever runs outside a test's body, in a hook or while the file loads, adds to some test's count.
  const body = enclosingCallback(file, assertion, TEST_NAMES);
  if (!body) return true;
  const parts = countedParts(file);
  if (parts.has(body) || closest(body, (outer) => parts.has(outer))) return true;
  // A test that a function declares may end up in any suite.
  const isLoose = closest(body, (outer) => isFunction(outer) && !isPassedTo(file, outer, SUITE_NAMES)) !== undefined;
  const hasCountedSuite = (): boolean => [...parts].some((part) => isPassedTo(file, part, SUITE_NAMES));
  return isLoose && (file.options.role === 'helper' || hasCountedSuite());
}
