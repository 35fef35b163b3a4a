import { memberOf, parentOf, propertyName, type Node } from '../kit/ast.js';
import { RUNTIME } from '../kit/options.js';
import type { SourceFile } from '../kit/source-file.js';

export const ADAPTER = `${RUNTIME}/mocha`;

export type HookRole = 'before' | 'after' | 'beforeEach' | 'afterEach';
export type Role = 'suite' | 'test' | HookRole;
export type Interface = 'bdd' | 'tdd' | 'qunit' | 'exports';

export interface Name {
  name: string;
  role: Role;
  /** What node:test calls it. */
  native: string;
  isSkip?: boolean;
  /** The interfaces that make it a global. */
  interfaces: Interface[];
}

export const NAMES: Name[] = [
  { name: 'describe', role: 'suite', native: 'describe', interfaces: ['bdd'] },
  { name: 'context', role: 'suite', native: 'describe', interfaces: ['bdd'] },
  { name: 'xdescribe', role: 'suite', native: 'describe', isSkip: true, interfaces: ['bdd'] },
  { name: 'xcontext', role: 'suite', native: 'describe', isSkip: true, interfaces: ['bdd'] },
  { name: 'suite', role: 'suite', native: 'suite', interfaces: ['tdd', 'qunit'] },
  { name: 'it', role: 'test', native: 'it', interfaces: ['bdd'] },
  { name: 'specify', role: 'test', native: 'it', interfaces: ['bdd'] },
  { name: 'xit', role: 'test', native: 'it', isSkip: true, interfaces: ['bdd'] },
  { name: 'xspecify', role: 'test', native: 'it', isSkip: true, interfaces: ['bdd'] },
  { name: 'test', role: 'test', native: 'test', interfaces: ['tdd', 'qunit'] },
  { name: 'before', role: 'before', native: 'before', interfaces: ['bdd', 'qunit'] },
  { name: 'after', role: 'after', native: 'after', interfaces: ['bdd', 'qunit'] },
  { name: 'beforeEach', role: 'beforeEach', native: 'beforeEach', interfaces: ['bdd', 'qunit'] },
  { name: 'afterEach', role: 'afterEach', native: 'afterEach', interfaces: ['bdd', 'qunit'] },
  { name: 'suiteSetup', role: 'before', native: 'before', interfaces: ['tdd'] },
  { name: 'suiteTeardown', role: 'after', native: 'after', interfaces: ['tdd'] },
  { name: 'setup', role: 'beforeEach', native: 'beforeEach', interfaces: ['tdd'] },
  { name: 'teardown', role: 'afterEach', native: 'afterEach', interfaces: ['tdd'] },
];

export const isHook = (role: Role): role is HookRole => role !== 'suite' && role !== 'test';

/** False for one file on its own, of which nothing says that the launcher will run it. */
export const isInProject = (file: SourceFile): boolean => file.options.config.from === 'mocha';

/** Undefined where nothing is known, and the names of every interface count. */
export const interfaceOf = (file: SourceFile): Interface | undefined =>
  (file.options.config.ui as Interface | undefined) ?? (isInProject(file) ? 'bdd' : undefined);

export interface Reference extends Name {
  /** `it`, or `mocha.it`. */
  node: Node;
  isGlobal: boolean;
}

/** The expressions that stand for one of the exports of `mocha`, by its name. */
export function importedUses(file: SourceFile): [string | undefined, Node][] {
  if (!/['"]mocha['"]/.test(file.text)) return [];
  const loads = file.nodes('CallExpression').filter((call) => file.originOf(call)?.module === 'mocha');
  const uses = [...loads, ...file.bindingsFrom('mocha').flatMap(({ references }) => references)];
  return uses.flatMap((use): [string | undefined, Node][] => {
    const path = file.originOf(use)?.path ?? [];
    const parent = parentOf(use);
    const node = path.length > 0 ? use : (memberOf(use) ?? (parent?.type === 'TSQualifiedName' ? parent : use));
    const holder = parentOf(node);
    // `const { it } = mocha` only makes another name for it, whose own uses are listed.
    const isImport = holder?.type === 'VariableDeclarator' && (node === use ? path.length === 0 : true);
    if (isImport || holder?.type === 'ExpressionStatement' || path.length > 1) return [];
    return [[path[0] ?? (node.type === 'TSQualifiedName' ? node.right.name : propertyName(node)), node]];
  });
}

export function findReferences(file: SourceFile): Reference[] {
  const ui = interfaceOf(file);
  const imported = importedUses(file);
  return NAMES.flatMap((name) => {
    const isGuarded = file.options.role === 'helper' && file.probesGlobal(name.name);
    const globals = (!ui || name.interfaces.includes(ui)) && !isGuarded ? file.globals(name.name) : [];
    return [
      ...globals.map((node) => ({ ...name, node, isGlobal: true })),
      ...imported.filter(([key]) => key === name.name).map(([, node]) => ({ ...name, node, isGlobal: false })),
    ];
  });
}
