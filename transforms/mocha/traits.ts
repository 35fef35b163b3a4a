// What one file must know of the others, as they all share a process.
import { isMember, memberOf, parentOf, propertyName, type Node } from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';
import { NAMES } from './names.js';

/** Plain node:test behaves like Mocha here only under the launcher. */
export const NEEDS_LAUNCHER = 'needs-launcher';
export const HAS_SUITES = 'mocha:suites';
/** A suite may hand a timeout or retries to tests that another file declares in it. */
export const SUITE_SETTINGS = 'mocha:suite-settings';
/** A hook changes the test that it runs for. */
export const ALTERS_TESTS = 'mocha:alters-tests';
/** A file of the qunit interface goes on with the suite that the file before it opened. */
export const CONTINUES_SUITE = 'mocha:continues-suite';

export const eachHookTrait = (role: string, isRoot: boolean): string => `mocha:${isRoot ? 'root-' : ''}${role}`;
export const replacedTrait = (name: string): string => `mocha:replaces-${name}`;

const READS_ONLY = /^(title|fullTitle|titlePath|state|err|file|duration|isFailed|isPassed|currentRetry)$/;

/** Whether an each-hook of this kind may run around the file's tests. */
export function mayHaveHook(file: SourceFile, role: 'beforeEach' | 'afterEach'): boolean {
  const [own, root] = [eachHookTrait(role, false), eachHookTrait(role, true)];
  const isNear = file.traits.has(own) || file.traits.has(root) || file.hasTrait('imports', own);
  return isNear || file.hasTrait('importers', own) || file.hasTrait('suite', root);
}

function isAssigned(node: Node): boolean {
  const parent = parentOf(node);
  return parent?.type === 'AssignmentExpression' && parent.left === node;
}

/** `global.it`, `globalThis.describe` and the like. */
export function globalMembers(file: SourceFile): Node[] {
  const members = [...file.globals('global'), ...file.globals('globalThis')].flatMap((node) => memberOf(node) ?? []);
  return members.filter((member) => NAMES.some(({ name }) => name === propertyName(member)));
}

export function addTraits(file: SourceFile): void {
  for (const member of globalMembers(file).filter(isAssigned))
    file.traits.add(replacedTrait(propertyName(member) ?? ''));
  for (const { name } of NAMES) if (file.globals(name).some(isAssigned)) file.traits.add(replacedTrait(name));
  for (const role of file.text.includes('mochaHooks') ? ['beforeEach', 'afterEach'] : []) {
    if (file.text.includes(role)) file.traits.add(eachHookTrait(role, true));
  }
  if (!file.text.includes('currentTest')) return;
  const altersTest = (node: Node): boolean =>
    isMember(node) && propertyName(node.object) === 'currentTest' && !READS_ONLY.test(propertyName(node) ?? '');
  if ([...file.nodes('MemberExpression'), ...file.nodes('OptionalMemberExpression')].some(altersTest)) {
    file.traits.add(ALTERS_TESTS);
  }
}
