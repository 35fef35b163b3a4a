// Finds the calls that declare suites, tests and hooks, also through `cond ? it : it.skip` and names for that.
import { callOf, closest, enclosingFunction, isFunction, memberOf, parentOf, propertyName } from '../../kit/ast.js';
import { startOf, unwrap, withWrappers, type Call, type FunctionNode, type Node } from '../../kit/ast.js';
import { constantValue, nameOfFunction } from '../../kit/origin.js';
import type { Binding } from '../../kit/scope.js';
import type { SourceFile } from '../../kit/source-file.js';
import type { Functions } from '../../kit/structure/functions.js';

export type Role = 'suite' | 'test' | 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach';

export interface Name {
  role: Role;
  /** node:test's name for it. */
  native: string;
  /** What the x or f in front means. */
  implies?: 'skip' | 'only';
}

export const NAMES: Readonly<Record<string, Name>> = {
  describe: { role: 'suite', native: 'describe' },
  xdescribe: { role: 'suite', native: 'describe', implies: 'skip' },
  fdescribe: { role: 'suite', native: 'describe', implies: 'only' },
  it: { role: 'test', native: 'it' },
  xit: { role: 'test', native: 'it', implies: 'skip' },
  fit: { role: 'test', native: 'it', implies: 'only' },
  test: { role: 'test', native: 'test' },
  xtest: { role: 'test', native: 'test', implies: 'skip' },
  beforeAll: { role: 'beforeAll', native: 'before' },
  afterAll: { role: 'afterAll', native: 'after' },
  beforeEach: { role: 'beforeEach', native: 'beforeEach' },
  afterEach: { role: 'afterEach', native: 'afterEach' },
};

/** Stands among the modifiers for one that is computed. */
export const UNKNOWN = '?';

/** One use of one of the names. */
export interface Reference extends Name {
  node: Node;
  name: string;
  declarations: Declaration[];
  /** The members that are read from it on any way, such as `skip` and `each`. */
  modifiers: Set<string>;
  /** It also goes where it cannot be followed, or alternates with a function that is not Jest's. */
  escapes: boolean;
}

export interface Declaration {
  call: Call;
  role: Role;
  /** The callee is one of these, with these modifiers. */
  ways: { reference: Reference; modifiers: string[] }[];
  /** `it.each(rows)`, or the same with a template. */
  table?: Node;
  title?: Node;
  body?: Node;
  timeout?: Node;
  /** The declaration in whose function it is written. */
  parent?: Declaration;
  children: Declaration[];
}

export const isHook = (role: Role): boolean => role !== 'suite' && role !== 'test';
export const isEachHook = (role: Role): boolean => role.endsWith('Each');
export const mayBe = ({ ways }: Declaration, modifier: string): boolean =>
  ways.some(({ modifiers }) => modifiers.includes(modifier) || modifiers.includes(UNKNOWN));
export const isAlways = ({ ways }: Declaration, modifier: string): boolean =>
  ways.every(({ modifiers }) => modifiers.includes(modifier));
export const lineage = (from: Declaration | undefined): Declaration[] => (from ? [from, ...lineage(from.parent)] : []);

export function inlineFunction({ body }: Declaration): FunctionNode | undefined {
  const node = body && unwrap(body);
  return isFunction(node) ? node : undefined;
}

/** Whether a function stands between it and its suite, so that the text does not show where it is declared. */
export const isLoose = ({ call, parent }: Declaration): boolean =>
  enclosingFunction(call) !== (parent && inlineFunction(parent));

export function isExported({ declaration }: Binding): boolean {
  const statement = declaration.type === 'VariableDeclarator' ? parentOf(declaration) : declaration;
  return parentOf(statement ?? declaration)?.type.startsWith('Export') ?? false;
}

interface Step {
  /** Where the value goes next. */
  next: Node[];
  /** What else may go there. */
  rivals: Node[];
}

/** One step along the way of a value that is neither called nor has a member read. */
function stepFrom(file: SourceFile, functions: Functions, node: Node): Step | undefined {
  const parent = parentOf(node);
  if (parent?.type === 'ConditionalExpression' && parent.test !== node) {
    return { next: [parent], rivals: [parent.consequent, parent.alternate] };
  }
  if (parent?.type === 'VariableDeclarator') {
    const binding = file.bindingOf(parent.id);
    const isPrivate = binding && constantValue(binding) === node && !isExported(binding);
    return isPrivate && !('typeAnnotation' in parent.id) ? { next: binding.references, rivals: [] } : undefined;
  }
  const fn = enclosingFunction(node);
  if (!fn || fn.async || fn.returnType || !(fn.body === node || parent?.type === 'ReturnStatement')) return undefined;
  const binding = nameOfFunction(file, fn);
  if (!binding || binding.writes.length > 0 || isExported(binding)) return undefined;
  const calls = binding.references.flatMap((use) => callOf(use) ?? []);
  return calls.length === binding.references.length ? { next: calls, rivals: functions.returnedValues(fn) } : undefined;
}

function linkFamilies(declarations: Declaration[]): void {
  const byFunction = new Map<Node | undefined, Declaration>(declarations.map((each) => [inlineFunction(each), each]));
  byFunction.delete(undefined);
  for (const each of declarations) {
    each.parent = byFunction.get(closest(each.call, (outer) => byFunction.has(outer)));
    each.parent?.children.push(each);
  }
}

/** The declarations that the references lead to, in source order. */
export function findDeclarations(file: SourceFile, functions: Functions, references: Reference[]): Declaration[] {
  const byCall = new Map<Call, Declaration>();
  const reached = new Set<Node>();
  const rivalries: [Reference, Node[]][] = [];

  function declare(call: Call, reference: Reference, modifiers: string[], table?: Node): void {
    const { role } = reference;
    const [title, body, timeout] = isHook(role) ? [undefined, ...call.arguments] : call.arguments;
    const declaration = byCall.get(call) ?? { call, role, ways: [], table, title, body, timeout, children: [] };
    byCall.set(call, declaration);
    declaration.ways.push({ reference, modifiers });
    reference.declarations.push(declaration);
    if (declaration.role !== role || declaration.table !== table) reference.escapes = true;
  }

  function follow(reference: Reference, path: Node[], modifiers: string[], table?: Node): void {
    const node = withWrappers(path.at(-1) as Node);
    const [parent, member, call] = [parentOf(node), memberOf(node), callOf(node)];
    reached.add(node);
    if (member) {
      const modifier = propertyName(member) ?? UNKNOWN;
      reference.modifiers.add(modifier);
      return follow(reference, [...path, member], [...modifiers, modifier], table);
    }
    const rows = call ?? (parent?.type === 'TaggedTemplateExpression' ? parent : undefined);
    if (rows && !table && modifiers.at(-1) === 'each') return follow(reference, [...path, rows], modifiers, rows);
    if (call) return declare(call, reference, modifiers, table);
    const step = stepFrom(file, functions, node);
    if (!step || step.next.some((next) => path.includes(next))) return void (reference.escapes = true);
    rivalries.push([reference, step.rivals]);
    for (const next of step.next) follow(reference, [...path, next], modifiers, table);
  }

  for (const each of references) follow(each, [each.node], [...each.modifiers]);
  for (const [reference, rivals] of rivalries) if (!rivals.every((node) => reached.has(node))) reference.escapes = true;
  const declarations = [...byCall.values()].sort((a, b) => startOf(a.call) - startOf(b.call));
  linkFamilies(declarations);
  return declarations;
}
