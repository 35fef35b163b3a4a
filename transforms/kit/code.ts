import { contains, endOf, startOf, type Node, type Range } from './ast.js';

/** A name from a module. The file imports it only if the code that holds it ends up in the output. */
export interface Imported {
  module: string;
  /** `default` for the module itself. */
  name: string;
  /** The local name to use where it is free. */
  local: string;
  /** An existing import of `node:assert/strict` will not do. */
  isLoose?: boolean;
  /** It is a type, so its import must not reach the compiled file. */
  isType?: boolean;
}

/**
 * New code. A node or a range stands for the file's own text there, with the edits inside it applied.
 * A line break in a string becomes the file's own, followed by the indentation of the edited line.
 */
export type Code = string | Node | Range | Imported | Code[];

export const isImported = (part: Code): part is Imported =>
  typeof part === 'object' && 'module' in part && 'local' in part;

export function code(strings: TemplateStringsArray, ...parts: Code[]): Code {
  return strings.flatMap((text, at) => (at < parts.length ? [text, parts[at] ?? ''] : [text]));
}

export const join = (parts: Code[], separator: string): Code =>
  parts.flatMap((part, at) => (at === 0 ? [part] : [separator, part]));

const TIGHT = new Set([
  'Identifier',
  'ThisExpression',
  'MemberExpression',
  'CallExpression',
  'ArrayExpression',
  'ObjectExpression',
  'StringLiteral',
  'RegExpLiteral',
  'BooleanLiteral',
  'NullLiteral',
  'TemplateLiteral',
  'TaggedTemplateExpression',
  'TSNonNullExpression',
  'MetaProperty',
  // Its parentheses are added when it is printed.
  'SequenceExpression',
]);
const UNARY = /^(Unary|Await|Update|New|OptionalMember|OptionalCall)Expression$|^(Numeric|BigInt)Literal$/;

/** The expression, fit to have `.name`, `[key]` or `(…)` follow it. */
export function asObject(node: Node): Code {
  const isTight = TIGHT.has(node.type) || (node.type === 'NewExpression' && node.arguments.length > 0);
  return isTight ? node : ['(', node, ')'];
}

/** The expression, fit to stand beside any unary or binary operator but `**`. */
export const asOperand = (node: Node): Code =>
  TIGHT.has(node.type) || UNARY.test(node.type) ? node : ['(', node, ')'];

/** The same code with each of the given nodes replaced, also where a range of it holds one. */
export function substitute(part: Code, nodes: Node[], replacement: (at: number) => Code): Code {
  if (typeof part === 'string' || isImported(part)) return part;
  if (Array.isArray(part)) return part.map((each) => substitute(each, nodes, replacement));
  const inside = nodes.filter((node) => contains(part, node)).sort((a, b) => startOf(a) - startOf(b));
  if (inside.length === 0) return part;
  const pieces: Code[] = [];
  let start = startOf(part);
  for (const node of inside) {
    pieces.push({ start, end: startOf(node) }, replacement(nodes.indexOf(node)));
    start = endOf(node);
  }
  return [...pieces, { start, end: endOf(part) }];
}
