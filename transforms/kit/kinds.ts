import { isFunction, propertyName, unwrap, type Node } from './ast.js';
import { constantValue } from './origin.js';
import type { SourceFile } from './source-file.js';

/** `object` is an object literal or a type without a class; `instance` is any other class's; `any` is TypeScript's. */
export type Kind =
  | 'number'
  | 'bigint'
  | 'string'
  | 'boolean'
  | 'symbol'
  | 'null'
  | 'undefined'
  | 'array'
  | 'function'
  | 'regexp'
  | 'promise'
  | 'set'
  | 'map'
  | 'date'
  | 'error'
  | 'object'
  | 'instance'
  | 'any'
  | 'unknown';

export const PRIMITIVES: Kind[] = ['number', 'bigint', 'string', 'boolean', 'symbol', 'null', 'undefined'];

export const BUILT_IN_KINDS: ReadonlyMap<string, Kind> = new Map([
  ['Array', 'array'],
  ['RegExp', 'regexp'],
  ['Promise', 'promise'],
  ['Set', 'set'],
  ['Map', 'map'],
  ['Date', 'date'],
  ...['', 'Type', 'Range', 'Syntax', 'Reference', 'Eval', 'URI'].map((name): [string, Kind] => [
    `${name}Error`,
    'error',
  ]),
]);

const BY_NODE_TYPE: Partial<Record<Node['type'], Kind>> = {
  NumericLiteral: 'number',
  BigIntLiteral: 'bigint',
  StringLiteral: 'string',
  TemplateLiteral: 'string',
  BooleanLiteral: 'boolean',
  NullLiteral: 'null',
  RegExpLiteral: 'regexp',
  ArrayExpression: 'array',
  ObjectExpression: 'object',
  ArrowFunctionExpression: 'function',
  FunctionExpression: 'function',
  ClassExpression: 'function',
};

const GLOBAL_CALLS: [RegExp, Kind][] = [
  [/^(Number|parseInt|parseFloat|Math\.\w+|Date\.(now|parse|UTC)|performance\.now)$/, 'number'],
  [/^(String|encodeURI(Component)?|decodeURI(Component)?)$/, 'string'],
  [/^(Boolean|Array\.isArray|Number\.is\w+|Object\.(is|hasOwn))$/, 'boolean'],
  [/^(Array\.(from|of)|Object\.(keys|values|entries|getOwnPropertyNames))$/, 'array'],
  [/^Promise\.(resolve|reject|all|allSettled|race|any)$/, 'promise'],
  [/^Symbol(\.for)?$/, 'symbol'],
  [/^RegExp$/, 'regexp'],
];
const STRING_TO_STRING = /^(trim\w*|to(Lower|Upper)Case|slice|substring|replace(All)?|repeat|pad(Start|End)|concat)$/;
const ARRAY_TO_ARRAY = /^(map|filter|slice|concat|sort|reverse|flat(Map)?)$/;
const COMPARISON = /^([=!]==?|[<>]=?|in|instanceof)$/;

function kindOfCall(file: SourceFile, callee: Node, depth: number): Kind | undefined {
  const origin = file.originOf(callee);
  const name = origin && !origin.module ? origin.path.join('.') : '';
  const known = GLOBAL_CALLS.find(([pattern]) => pattern.test(name));
  if (known) return known[1];
  if (callee.type === 'Identifier') {
    const binding = file.bindingOf(callee);
    const target =
      binding?.kind === 'function' && !binding.writes.length ? binding.declaration : constantValue(binding);
    return isFunction(target) && target.async && !target.generator ? 'promise' : undefined;
  }
  if (callee.type !== 'MemberExpression') return undefined;
  const [receiver, method] = [syntacticKind(file, callee.object, depth), propertyName(callee) ?? ''];
  if (receiver === 'string') return STRING_TO_STRING.test(method) ? 'string' : method === 'split' ? 'array' : undefined;
  if (receiver === 'array') return ARRAY_TO_ARRAY.test(method) ? 'array' : method === 'join' ? 'string' : undefined;
  return receiver === 'promise' && /^(then|catch|finally)$/.test(method) ? 'promise' : undefined;
}

/** What the syntax alone proves, following names that are never reassigned. */
export function syntacticKind(file: SourceFile, wrapped: Node, depth: number = 0): Kind | undefined {
  const node = unwrap(wrapped);
  const kindOf = (inner: Node): Kind | undefined => (depth < 50 ? syntacticKind(file, inner, depth + 1) : undefined);
  switch (node.type) {
    case 'Identifier': {
      const binding = file.bindingOf(node);
      if (!binding)
        return node.name === 'undefined' ? 'undefined' : /^(NaN|Infinity)$/.test(node.name) ? 'number' : undefined;
      if (binding.writes.length > 0) return undefined;
      if (binding.kind === 'function' || binding.declaration.type === 'ClassDeclaration') return 'function';
      const value = constantValue(binding);
      return value && kindOf(value);
    }
    case 'UnaryExpression': {
      const kinds: Record<string, Kind> = { '!': 'boolean', typeof: 'string', void: 'undefined', '+': 'number' };
      return (
        kinds[node.operator] ?? (node.operator === '-' && kindOf(node.argument) === 'number' ? 'number' : undefined)
      );
    }
    case 'BinaryExpression': {
      if (COMPARISON.test(node.operator)) return 'boolean';
      const sides = [kindOf(node.right), kindOf(node.left)];
      if (node.operator !== '+') return sides.includes('number') ? 'number' : undefined;
      return sides.includes('string') ? 'string' : sides.every((kind) => kind === 'number') ? 'number' : undefined;
    }
    case 'ConditionalExpression': {
      const kind = kindOf(node.consequent);
      return kind === kindOf(node.alternate) ? kind : undefined;
    }
    case 'NewExpression': {
      const origin = file.originOf(node.callee);
      return origin && !origin.module ? BUILT_IN_KINDS.get(origin.path.join('.')) : undefined;
    }
    case 'MemberExpression':
      return propertyName(node) === 'length' && /^(array|string)$/.test(kindOf(node.object) ?? '')
        ? 'number'
        : undefined;
    case 'CallExpression':
      return depth < 50 ? kindOfCall(file, node.callee, depth + 1) : undefined;
    default:
      return BY_NODE_TYPE[node.type];
  }
}
