// What must run before a hoisted call: the compiler's helpers, and the imports that stand in for Jest's globals.
import type { AnyNode, Program, VariableDeclaration } from 'acorn';
import { boundNames, nameOf } from './tree.js';

const JEST_MODULE = /^(to-node-test-runtime|@jest\/globals)$/;
const FRAMEWORK_MODULE = /^(to-node-test-runtime|@jest\/globals|node:test|node:assert(\/strict)?)$/;
const HELPER_MODULE = /^(tslib$|@babel\/runtime[^/]*\/|@swc\/helpers|regenerator-runtime)/;
const INTEROP = /^_+(interop|import(Star|Default)|toESM)|^_$/;
const TYPESCRIPT_HELPER = /^__[a-zA-Z]+$/;

export interface Preamble {
  /** The index of the first statement that hoisted calls go above. */
  length: number;
  /** Imports further down, which go up with the calls. */
  imports: VariableDeclaration[];
  /** Local names of the `jest` object. */
  jestNames: Set<string>;
  /** Local names of a module that exports it. */
  namespaces: Set<string>;
}

function calleeName(callee: AnyNode): string {
  if (callee.type === 'SequenceExpression') return calleeName(callee.expressions.at(-1)!);
  return nameOf(callee.type === 'MemberExpression' ? callee.property : callee) ?? '';
}

/** The module that an expression takes its value from: `require(m)`, a member of that, or a compiler's wrapper of it. */
function sourceOf(node: AnyNode | null | undefined, known: Map<string, string>): string | undefined {
  if (node?.type === 'Identifier') return known.get(node.name);
  // Istanbul puts its counter before the value.
  if (node?.type === 'SequenceExpression') return sourceOf(node.expressions.at(-1), known);
  if (node?.type === 'MemberExpression') return node.computed ? undefined : sourceOf(node.object, known);
  if (node?.type !== 'CallExpression' || !node.arguments[0]) return undefined;
  const [argument] = node.arguments;
  if (INTEROP.test(calleeName(node.callee))) return sourceOf(argument, known);
  const isRequire = node.callee.type === 'Identifier' && node.callee.name === 'require';
  return isRequire && argument.type === 'Literal' ? String(argument.value) : undefined;
}

export const isJestModule = (node: AnyNode): boolean => JEST_MODULE.test(sourceOf(node, new Map()) ?? '');

function isCompilerSetup(node: AnyNode, code: string): boolean {
  if (node.type === 'VariableDeclaration') {
    const isHelper = (name: string): boolean => TYPESCRIPT_HELPER.test(name) || name === '_this';
    return node.kind === 'var' && boundNames(node).every(isHelper);
  }
  if (node.type !== 'ExpressionStatement') return /^(Function|Import)Declaration$/.test(node.type);
  const start = code.slice(node.start, node.start + 50);
  return node.directive !== undefined || /^Object\.defineProperty\(exports, ["']__esModule/.test(start);
}

export function findPreamble(program: Program, code: string): Preamble {
  const end = program.body.findIndex((node) => !isCompilerSetup(node, code));
  const length = end < 0 ? program.body.length : end;
  const preamble: Preamble = { length, imports: [], jestNames: new Set(['jest']), namespaces: new Set() };
  const known = new Map<string, string>();

  for (const [index, node] of program.body.entries()) {
    if (node.type === 'ImportDeclaration' && JEST_MODULE.test(String(node.source.value))) {
      for (const specifier of node.specifiers) {
        if (specifier.type !== 'ImportSpecifier') preamble.namespaces.add(specifier.local.name);
        else if (nameOf(specifier.imported) === 'jest') preamble.jestNames.add(specifier.local.name);
      }
    }
    if (node.type !== 'VariableDeclaration') continue;
    const early = node.declarations.filter(({ id, init }) => {
      const source = sourceOf(init, known) ?? '';
      // An ES module makes its own `require`, which is not there yet at the top.
      const isEarly = program.sourceType === 'script' && (FRAMEWORK_MODULE.test(source) || HELPER_MODULE.test(source));
      if (!isEarly) return false;
      for (const name of boundNames(id)) known.set(name, source);
      if (!JEST_MODULE.test(source)) return true;
      if (id.type === 'Identifier') {
        const isJest = init?.type === 'MemberExpression' && nameOf(init.property) === 'jest';
        (isJest ? preamble.jestNames : preamble.namespaces).add(id.name);
      }
      for (const each of id.type === 'ObjectPattern' ? id.properties : []) {
        if (each.type === 'Property' && nameOf(each.key) === 'jest') preamble.jestNames.add(nameOf(each.value) ?? '');
      }
      return true;
    });
    if (early.length > 0 && index >= length) preamble.imports.push({ ...node, declarations: early });
  }
  return preamble;
}
