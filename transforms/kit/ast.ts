import type * as t from '@babel/types';

export type Node = t.Node;
export type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>;
export type FunctionNode = t.Function;
export type Call = t.CallExpression;
export type Member = t.MemberExpression | t.OptionalMemberExpression;

export interface Range {
  start: number;
  end: number;
}

/** The walk stores each node's parent on it. */
export type LinkedNode = Node & { parent?: Node };

export const parentOf = (node: Node): Node | undefined => (node as LinkedNode).parent;
export const startOf = (node: Node | Range): number => node.start ?? 0;
export const endOf = (node: Node | Range): number => node.end ?? 0;
export const rangeOf = (node: Node | Range): Range => ({ start: startOf(node), end: endOf(node) });
export const contains = (outer: Node | Range, inner: Node | Range): boolean =>
  startOf(outer) <= startOf(inner) && endOf(inner) <= endOf(outer);

const FUNCTIONS = new Set([
  'FunctionDeclaration',
  'FunctionExpression',
  'ArrowFunctionExpression',
  'ObjectMethod',
  'ClassMethod',
  'ClassPrivateMethod',
]);

export const isFunction = (node: Node | null | undefined): node is FunctionNode => FUNCTIONS.has(node?.type ?? '');

export const isMember = (node: Node | null | undefined): node is Member =>
  node?.type === 'MemberExpression' || node?.type === 'OptionalMemberExpression';

export const isParenthesized = (node: Node): boolean => node.extra?.parenthesized === true;

export function closest<Found extends Node>(node: Node, test: (node: Node) => node is Found): Found | undefined;
export function closest(node: Node, test: (node: Node) => boolean): Node | undefined;
export function closest(node: Node, test: (node: Node) => boolean): Node | undefined {
  for (let at = parentOf(node); at; at = parentOf(at)) if (test(at)) return at;
  return undefined;
}

export const enclosingFunction = (node: Node): FunctionNode | undefined => closest(node, isFunction);

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === 'string';
const NOT_CHILDREN = new Set(['parent', 'loc', 'extra', 'type', 'start', 'end', 'comments', 'errors']);

export function forEachChild(node: Node, visit: (child: Node, key: string) => void): void {
  const fields = node as unknown as Record<string, unknown>;
  for (const key in fields) {
    const value = fields[key];
    if (typeof value !== 'object' || value === null || NOT_CHILDREN.has(key)) continue;
    if (Array.isArray(value)) {
      for (const item of value) if (isNode(item)) visit(item, key);
    } else if (isNode(value)) visit(value, key);
  }
}

type TypeWrapper = NodeOf<
  'TSAsExpression' | 'TSSatisfiesExpression' | 'TSNonNullExpression' | 'TSTypeAssertion' | 'TypeCastExpression'
>;
const TYPE_WRAPPERS = /^(TS(As|Satisfies|NonNull)Expression|TSTypeAssertion|TypeCastExpression)$/;
const isTypeWrapper = (node: Node | undefined): node is TypeWrapper => TYPE_WRAPPERS.test(node?.type ?? '');

/** The expression inside `as`, `satisfies`, `!` and casts. */
export function unwrap(node: Node): Node {
  while (isTypeWrapper(node)) node = node.expression;
  return node;
}

/** The expression together with the `as`, `satisfies`, `!` and casts around it. */
export function withWrappers(node: Node): Node {
  for (let parent = parentOf(node); isTypeWrapper(parent) && parent.expression === node; parent = parentOf(node)) {
    node = parent;
  }
  return node;
}

/** The value of a string literal, or of a template with no expression in it. */
export function stringValue(node: Node | null | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0]?.value.cooked;
  return undefined;
}

export function numberValue(node: Node | null | undefined): number | undefined {
  if (node?.type === 'NumericLiteral') return node.value;
  if (node?.type !== 'UnaryExpression' || node.operator !== '-') return undefined;
  return node.argument.type === 'NumericLiteral' ? -node.argument.value : undefined;
}

/** `b` for `a.b` and `a['b']`, and for the key of a property or method. */
export function propertyName(node: Node | null | undefined): string | undefined {
  if (!node || !('computed' in node)) return undefined;
  const name = 'property' in node ? node.property : 'key' in node ? node.key : undefined;
  return !node.computed && name?.type === 'Identifier' ? name.name : stringValue(name);
}

/** The call of which this expression is the callee. */
export function callOf(callee: Node): Call | undefined {
  const parent = parentOf(callee);
  return parent?.type === 'CallExpression' && parent.callee === callee ? parent : undefined;
}

/** The member expression of which this expression is the object. */
export function memberOf(object: Node): Member | undefined {
  const parent = parentOf(object);
  return isMember(parent) && parent.object === object ? parent : undefined;
}

export interface Link {
  /** Absent for a computed name. */
  name: string | undefined;
  member: Member;
  call?: Call;
  /** The chain up to and including this link. */
  node: Node;
}

/** The `.name` and `.name(…)` links that follow an expression, in order. */
export function linksAfter(head: Node): Link[] {
  const links: Link[] = [];
  for (let member = memberOf(head); member;) {
    const call = callOf(member);
    links.push({ name: propertyName(member), member, call, node: call ?? member });
    member = memberOf(call ?? member);
  }
  return links;
}

/** False only where evaluating the expression twice, or later, is the same as once. Property reads count as pure. */
export function hasEffects(node: Node | null): boolean {
  if (!node || isFunction(node) || (node.type.endsWith('Literal') && node.type !== 'TemplateLiteral')) return false;
  if (isTypeWrapper(node)) return hasEffects(node.expression);
  switch (node.type) {
    case 'Identifier':
    case 'ThisExpression':
    case 'PrivateName':
      return false;
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return hasEffects(node.object) || hasEffects(node.property);
    case 'TemplateLiteral':
      return node.expressions.some(hasEffects);
    case 'ArrayExpression':
      return node.elements.some(hasEffects);
    case 'ObjectExpression':
      return node.properties.some(hasEffects);
    case 'ObjectProperty':
      return hasEffects(node.key) || hasEffects(node.value);
    case 'UnaryExpression':
      return node.operator === 'delete' || hasEffects(node.argument);
    case 'BinaryExpression':
    case 'LogicalExpression':
      return hasEffects(node.left) || hasEffects(node.right);
    case 'ConditionalExpression':
      return [node.test, node.consequent, node.alternate].some(hasEffects);
    default:
      return true;
  }
}

const BLOCKS = new Set(['BlockStatement', 'Program', 'SwitchCase', 'StaticBlock', 'TSModuleBlock']);

/** True for a statement that stands in a list of statements, and not as the bare body of an `if` or a loop. */
export const isInBlock = (statement: Node): boolean => BLOCKS.has(parentOf(statement)?.type ?? '');

/** The statement that consists of this expression alone. */
export function statementOf(expression: Node): t.ExpressionStatement | undefined {
  const parent = parentOf(expression);
  return parent?.type === 'ExpressionStatement' ? parent : undefined;
}
