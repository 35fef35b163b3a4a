// What can be told about a configuration module without running it.
import { parse } from '@babel/parser';
import type * as t from '@babel/types';

export type Program = t.Program;

/** Undefined when the text does not parse. */
export function parseModule(file: string, text: string): Program | undefined {
  try {
    const plugins = /\.[cm]?ts$/.test(file) ? (['typescript'] as const) : [];
    return parse(text, { sourceType: 'unambiguous', allowReturnOutsideFunction: true, plugins: [...plugins] }).program;
  } catch {
    return undefined;
  }
}

export function walk(node: t.Node, visit: (node: t.Node, parent: t.Node) => void): void {
  for (const [key, value] of Object.entries(node)) {
    if (key.endsWith('Comments')) continue;
    for (const child of (Array.isArray(value) ? value : [value]) as (t.Node | null | undefined)[]) {
      if (typeof child?.type !== 'string') continue;
      visit(child, node);
      walk(child, visit);
    }
  }
}

export function keyOf(property: t.Node): string | undefined {
  if (property.type !== 'ObjectProperty' && property.type !== 'ObjectMethod') return undefined;
  const { key, computed } = property;
  if (key.type === 'StringLiteral' || key.type === 'NumericLiteral') return String(key.value);
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** `a.b.c` for such a chain of names. */
export function dottedName(node: t.Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression' || node.computed) return undefined;
  const object = dottedName(node.object);
  return object && `${object}.${dottedName(node.property)}`;
}

function exportOf(statement: t.Statement): t.Node | undefined {
  if (statement.type === 'ExportDefaultDeclaration') return statement.declaration;
  if (statement.type === 'TSExportAssignment') return statement.expression;
  if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression')
    return undefined;
  return dottedName(statement.expression.left) === 'module.exports' ? statement.expression.right : undefined;
}

/** Looks through type assertions, `defineConfig()` and the names of top-level variables. */
export function resolveNode(program: Program, node: t.Node, seen = new Set<t.Node>()): t.Node {
  if (seen.has(node)) return node;
  seen.add(node);
  let inner: t.Node | null | undefined;
  if (node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression' || node.type === 'TSTypeAssertion') {
    inner = node.expression;
  } else if (node.type === 'CallExpression' && node.arguments.length === 1) {
    if (dottedName(node.callee) === 'defineConfig') inner = node.arguments[0];
  } else if (node.type === 'Identifier') {
    inner = program.body
      .flatMap((statement) => (statement.type === 'VariableDeclaration' ? statement.declarations : []))
      .find(({ id }) => dottedName(id) === node.name)?.init;
  }
  return inner ? resolveNode(program, inner, seen) : node;
}

export function exportedNode(program: Program): t.Node | undefined {
  const node = program.body.map(exportOf).findLast(Boolean);
  return node && resolveNode(program, node);
}

const NOT_LITERAL = Symbol('not a literal');

function literalOf(program: Program, wrapped: t.Node | null | undefined, depth = 0): unknown {
  if (!wrapped || depth > 50) throw NOT_LITERAL;
  const node = resolveNode(program, wrapped);
  const inner = (child: t.Node | null): unknown => literalOf(program, child, depth + 1);
  switch (node.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return node.value;
    case 'NullLiteral':
      return null;
    case 'RegExpLiteral':
      return new RegExp(node.pattern, node.flags);
    case 'TemplateLiteral':
      if (node.expressions.length === 0) return node.quasis[0]?.value.cooked;
      break;
    case 'UnaryExpression':
      if (node.operator === '-' && node.argument.type === 'NumericLiteral') return -node.argument.value;
      break;
    case 'ArrayExpression':
      return node.elements.map(inner);
    case 'ObjectExpression':
      return Object.fromEntries(
        node.properties.map((property) => {
          const key = keyOf(property);
          if (key === undefined || property.type !== 'ObjectProperty') throw NOT_LITERAL;
          return [key, inner(property.value)];
        }),
      );
  }
  throw NOT_LITERAL;
}

/** The export of a module that holds nothing but literals. */
export function literalExport(program: Program): { value: unknown } | undefined {
  try {
    for (const statement of program.body) {
      if (statement.type === 'VariableDeclaration')
        statement.declarations.forEach(({ init }) => literalOf(program, init));
      else if (statement.type === 'ImportDeclaration') {
        const isInert = statement.importKind === 'type' || /^(jest|@jest\/types)$/.test(statement.source.value);
        if (!isInert) return undefined;
      } else if (!exportOf(statement) && statement.type !== 'EmptyStatement') return undefined;
    }
    return { value: literalOf(program, exportedNode(program)) };
  } catch (error) {
    if (error === NOT_LITERAL) return undefined;
    throw error;
  }
}

function rootOf(node: t.Node): t.Node {
  return node.type === 'MemberExpression' ? rootOf(node.object) : node;
}

const isVariable = (node: t.Node): boolean =>
  node.type === 'MemberExpression' && dottedName(node.object) === 'process.env';

/** Lines of the top-level statements that do more than build the export or set a variable of the environment. */
export function sideEffectLines(program: Program): number[] {
  const own = new Set(['module', 'exports']);
  for (const statement of program.body) {
    for (const { id, init } of statement.type === 'VariableDeclaration' ? statement.declarations : []) {
      if (id.type === 'Identifier' && init?.type !== 'CallExpression') own.add(id.name);
    }
  }
  const isOwn = (node: t.Node): boolean => own.has(dottedName(rootOf(node)) ?? '');
  const hasEffect = (statement: t.Statement | null | undefined): boolean => {
    if (statement?.type === 'ImportDeclaration') return statement.specifiers.length === 0;
    if (statement?.type === 'BlockStatement') return statement.body.some(hasEffect);
    if (statement?.type === 'IfStatement') return hasEffect(statement.consequent) || hasEffect(statement.alternate);
    if (statement?.type !== 'ExpressionStatement') return false;
    const { expression } = statement;
    if (expression.type === 'AssignmentExpression') return !isOwn(expression.left) && !isVariable(expression.left);
    if (expression.type === 'UnaryExpression') return !isOwn(expression.argument);
    return expression.type !== 'CallExpression' || !isOwn(expression.callee);
  };
  return program.body.filter(hasEffect).map((statement) => statement.loc?.start.line ?? 1);
}

/** Lines that read `process.env`. */
export function environmentLines(program: Program): number[] {
  const lines = new Set<number>();
  const assigned = new Set<t.Node>();
  walk(program, (node, parent) => {
    if (node.type === 'AssignmentExpression' && node.operator === '=') assigned.add(node.left);
    if (dottedName(node) === 'process.env' && !assigned.has(parent)) lines.add(node.loc?.start.line ?? 1);
  });
  return [...lines];
}
