import { callOf, isMember, memberOf, parentOf, propertyName, unwrap, withWrappers } from '../kit/ast.js';
import type { Call, Node } from '../kit/ast.js';
import { RUNTIME } from '../kit/options.js';
import { perFile } from '../kit/per-file.js';
import type { SourceFile } from '../kit/source-file.js';

export const JEST_GLOBALS = '@jest/globals';

export const SUITE_NAMES = ['describe', 'fdescribe', 'xdescribe'];
export const TEST_NAMES = ['it', 'test', 'fit', 'xit', 'xtest'];
export const HOOK_NAMES = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'];
/** What Jest provides, and the runtime exports under the same names. */
export const JEST_NAMES = [...SUITE_NAMES, ...TEST_NAMES, ...HOOK_NAMES, 'expect', 'jest'];

export function isAssigned(node: Node): boolean {
  const parent = parentOf(node);
  return parent?.type === 'AssignmentExpression' && parent.left === node;
}

/** `object.name`, as a value or as a type. */
function access(object: Node, name: string): Node[] {
  const parent = parentOf(object);
  if (parent?.type === 'TSQualifiedName') return parent.right.name === name ? [parent] : [];
  const member = memberOf(withWrappers(object));
  return member && propertyName(member) === name ? [member] : [];
}

const importedBindings = perFile((file) => ({
  [JEST_GLOBALS]: file.bindingsFrom(JEST_GLOBALS),
  [RUNTIME]: file.bindingsFrom(RUNTIME),
}));

function importedReferences(file: SourceFile, module: typeof JEST_GLOBALS | typeof RUNTIME, name: string): Node[] {
  return importedBindings(file)[module].flatMap((binding) => {
    const path = file.originOfBinding(binding)?.path ?? [];
    if (path.length === 0) return binding.references.flatMap((reference) => access(reference, name));
    return path.length === 1 && path[0] === name ? binding.references : [];
  });
}

/** The uses of a name as a global, also as `globalThis.name`. */
export function globalReferences(file: SourceFile, name: string): Node[] {
  const objects = [...file.globals('globalThis'), ...file.globals('global')];
  return [...file.globals(name), ...objects.flatMap((object) => access(object, name))];
}

/** A global that the file assigns is its own; one that a helper probes for may be absent where the helper also runs. */
export function isLeftAlone(file: SourceFile, name: string): boolean {
  return globalReferences(file, name).some(isAssigned) || (file.options.role === 'helper' && file.probesGlobal(name));
}

const knownReferences = perFile(() => new Map<string, Node[]>());

/**
 * The expressions that mean Jest's `name`, global or from `@jest/globals`, in source order: identifiers under any
 * local name, and members such as `globals.expect`. What already comes from the runtime is not among them.
 */
export function jestReferences(file: SourceFile, name: string): Node[] {
  const known = knownReferences(file);
  let references = known.get(name);
  if (!references) {
    const globals = isLeftAlone(file, name) ? [] : globalReferences(file, name);
    const fromMeta = name === 'jest' ? file.nodes('MetaProperty').flatMap((meta) => access(meta, name)) : [];
    references = [...globals, ...fromMeta, ...importedReferences(file, JEST_GLOBALS, name)];
    known.set(
      name,
      references.sort((a, b) => (a.start ?? 0) - (b.start ?? 0)),
    );
  }
  return references;
}

/** Every use of the name, those that are migrated or left alone too: for facts, not for rewrites. */
export function everyReference(file: SourceFile, name: string): Node[] {
  const imported = [...importedReferences(file, JEST_GLOBALS, name), ...importedReferences(file, RUNTIME, name)];
  return [...globalReferences(file, name), ...imported];
}

/** Every `name.member` expression, such as `expect.assertions`. */
export const everyMember = (file: SourceFile, name: string, member: string): Node[] =>
  everyReference(file, name).flatMap((reference) => access(reference, member));

/** `['it', 'skip']` for an expression that means Jest's or the runtime's `it.skip`, through any constant alias. */
export function jestPathOf(file: SourceFile, node: Node): string[] | undefined {
  const origin = file.originOf(node);
  const isJests = origin && (!origin.module || origin.module === JEST_GLOBALS || origin.module === RUNTIME);
  return isJests && JEST_NAMES.includes(origin.path[0] ?? '') ? origin.path : undefined;
}

/** The name with which a callee such as `it.each(table)` or `describe.skip` starts. */
export function rootNameOf(file: SourceFile, callee: Node): string | undefined {
  const node = unwrap(callee);
  const name = jestPathOf(file, node)?.[0];
  if (name) return name;
  if (isMember(node)) return rootNameOf(file, node.object);
  if (node.type === 'CallExpression') return rootNameOf(file, node.callee);
  return node.type === 'TaggedTemplateExpression' ? rootNameOf(file, node.tag) : undefined;
}

/** The call of this expression, also through `!` or a cast. */
export const callThrough = (callee: Node): Call | undefined => callOf(withWrappers(callee));
