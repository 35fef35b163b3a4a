// A file's suites, tests and hooks, and what other files need to know of them.
import { memberOf, parentOf, propertyName, startOf, type Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import { Functions } from '../../kit/structure/functions.js';
import { LEAKS, NEEDS_GLOBALS } from '../../kit/structure/traits.js';
import { globalReferences, isAssigned, isLeftAlone, jestReferences } from '../api.js';
import { usageOf } from '../mocks/calls.js';
import { shareTrait } from '../traits.js';
import { findDeclarations, isEachHook, isHook, isLoose, mayBe, NAMES, UNKNOWN } from './declarations.js';
import type { Declaration, Reference, Role } from './declarations.js';

export interface Outline {
  file: SourceFile;
  functions: Functions;
  references: Reference[];
  declarations: Declaration[];
  byCall: ReadonlyMap<Node, Declaration>;
  /** Those whose suite the text does not show. */
  loose: Declaration[];
  /** The suites that have a beforeEach or an afterEach. `undefined` stands for the root, or for any suite. */
  withEachHooks: ReadonlySet<Declaration | undefined>;
  /** Uses of a global that the suite replaces. They stay global, so that they still go through the replacement. */
  replaced: Node[];
  /** These hold for the process, whether this file or another that runs with it is the cause. */
  has: Record<'focus' | 'retries' | 'timeout' | 'concurrency' | 'patches', boolean>;
}

const declaresTrait = (role: Role): string => `jest:declares-${role}`;
const replacesTrait = (name: string): string => `jest:replaces-${name}`;
const MODIFIERS = /^(only|skip|todo|each|failing|concurrent)$/;
/** The file needs the runtime to know which test is running. */
export const KNOWS_TEST = 'jest:knows-test';

/** False for one file on its own, which cannot count on a configuration or on the launcher. */
export const isInProject = (file: SourceFile): boolean => file.options.config.from === 'jest';

/** Whether a helper, a setup file or a package may declare one of these in this file's process. */
export function isDeclaredElsewhere(file: SourceFile, ...roles: Role[]): boolean {
  return (
    file.options.config.injectGlobals === true ||
    roles.some(
      (role) => file.hasTrait('imports', declaresTrait(role)) || file.hasTrait('importers', declaresTrait(role)),
    )
  );
}

function findReferences(file: SourceFile): Pick<Outline, 'references' | 'replaced'> {
  const [references, replaced]: [Reference[], Node[]] = [[], []];
  for (const [name, meaning] of Object.entries(NAMES)) {
    const globals = new Set(globalReferences(file, name));
    const isReplaced = shareTrait(file, replacesTrait(name), [...globals].some(isAssigned));
    if (globals.size > 0 && (isReplaced || isLeftAlone(file, name))) file.traits.add(NEEDS_GLOBALS);
    for (const node of jestReferences(file, name)) {
      const modifiers = new Set(meaning.implies ? [meaning.implies] : []);
      if (isReplaced && globals.has(node)) replaced.push(node);
      else references.push({ ...meaning, name, node, modifiers, declarations: [], escapes: false });
    }
  }
  return { references: references.sort((a, b) => startOf(a.node) - startOf(b.node)), replaced };
}

function readsOnly(file: SourceFile): boolean {
  const readers = /\bonly\b/.test(file.text)
    ? [...file.nodes('MemberExpression'), ...file.nodes('ObjectProperty')]
    : [];
  const isRead = (node: Node): boolean => node.type !== 'ObjectProperty' || parentOf(node)?.type === 'ObjectPattern';
  return readers.some((node) => propertyName(node) === 'only' && isRead(node));
}

/** Once a test function is out of sight, any `.only` in the process may be its own. */
function hasFocus(file: SourceFile, references: Reference[], replaced: Node[]): boolean {
  const escapes = replaced.length > 0 || references.some((each) => each.escapes && !isHook(each.role));
  const suspicions = [
    shareTrait(file, 'jest:lends-tests', escapes),
    shareTrait(file, 'jest:reads-only', readsOnly(file)),
  ];
  return (
    suspicions.every(Boolean) || references.some(({ modifiers }) => modifiers.has('only') || modifiers.has(UNKNOWN))
  );
}

/** `it.skip = …` */
function isPatched({ node }: Reference): boolean {
  const member = memberOf(node);
  return member !== undefined && isAssigned(member) && MODIFIERS.test(propertyName(member) ?? '');
}

/** `const { retryTimes } = jest` */
function isTakenFromJest(file: SourceFile, name: string): boolean {
  return (
    usageOf(file).isOpaque && file.bindings.some((each) => file.originOfBinding(each)?.path.join() === `jest,${name}`)
  );
}

export function readOutline(file: SourceFile): Outline {
  const functions = new Functions(file);
  const { references, replaced } = findReferences(file);
  const declarations = findDeclarations(file, functions, references);
  const loose = declarations.filter(isLoose);
  for (const { role } of references) file.traits.add(declaresTrait(role));
  // A function may be called at the top of a file, where the hook would outlast that file.
  if (loose.some(({ role, parent }) => isHook(role) && !parent)) file.traits.add(LEAKS);
  if (references.some(({ role, escapes }) => isHook(role) && escapes)) file.traits.add(LEAKS);
  if (/Snapshot\b|\bgetState\b/.test(file.text)) file.traits.add(KNOWS_TEST);
  const calls = (name: string): boolean => usageOf(file).names.has(name) || isTakenFromJest(file, name);
  const has = {
    focus: shareTrait(file, 'jest:focus', hasFocus(file, references, replaced)),
    retries: shareTrait(file, 'jest:retries', calls('retryTimes')),
    timeout: shareTrait(file, 'jest:timeout', calls('setTimeout')),
    concurrency: shareTrait(
      file,
      'jest:concurrency',
      declarations.some((each) => mayBe(each, 'concurrent')),
    ),
    patches: shareTrait(file, 'jest:patches', references.some(isPatched)),
  };
  const byCall = new Map(declarations.map((each) => [each.call, each]));
  const eachHooks = declarations.filter(({ role }) => isEachHook(role));
  const withEachHooks = new Set(eachHooks.map((hook) => (isLoose(hook) ? undefined : hook.parent)));
  if (references.some(({ role, escapes }) => escapes && isEachHook(role))) withEachHooks.add(undefined);
  return { file, functions, references, declarations, byCall, loose, withEachHooks, replaced, has };
}
