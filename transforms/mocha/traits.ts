// What one file must know of the others, as they all share a process.
import { memberOf, parentOf, propertyName, type Node } from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';
import { NEEDS_GLOBALS } from '../kit/structure/traits.js';
import { NAMES } from './names.js';

export const HAS_SUITES = 'mocha:suites';
/** A suite may hand a timeout or retries to tests that another file declares in it. */
export const SUITE_SETTINGS = 'mocha:suite-settings';
/** A file of the qunit interface goes on with the suite that the file before it opened. */
export const CONTINUES_SUITE = 'mocha:continues-suite';

export const eachHookTrait = (role: string, isRoot: boolean): string => `mocha:${isRoot ? 'root-' : ''}${role}`;
export const replacedTrait = (name: string): string => `mocha:replaces-${name}`;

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
function globalMembers(file: SourceFile): Node[] {
  const members = [...file.globals('global'), ...file.globals('globalThis')].flatMap((node) => memberOf(node) ?? []);
  return members.filter((member) => NAMES.some(({ name }) => name === propertyName(member)));
}

export function addTraits(file: SourceFile): void {
  const members = globalMembers(file);
  const replaced = [
    ...members.filter(isAssigned).map((member) => propertyName(member) ?? ''),
    ...NAMES.map(({ name }) => name).filter((name) => file.globals(name).some(isAssigned)),
  ];
  for (const name of replaced) file.traits.add(replacedTrait(name));
  // ESLint's RuleTester declares its tests through the globals.
  if (members.length + replaced.length > 0 || /\bRuleTester\b/.test(file.text)) file.traits.add(NEEDS_GLOBALS);
  for (const role of file.text.includes('mochaHooks') ? ['beforeEach', 'afterEach'] : []) {
    if (file.text.includes(role)) file.traits.add(eachHookTrait(role, true));
  }
}
