import { endOf, parentOf, startOf, type Node } from './ast.js';
import type { Index } from './scope.js';

export interface Style {
  quote: 'single' | 'double';
  /** `;` or nothing. */
  semicolon: string;
  /** One level. */
  indent: string;
  /** What stands inside the braces of `{ a }`: a space or nothing. */
  braceSpace: string;
  /** Whether a lone arrow parameter has parentheses. */
  arrowParens: boolean;
  /** Whether the last argument of a call that spans lines has a comma. */
  trailingComma: boolean;
  /** The keyword for a `require`. */
  declaration: 'const' | 'var';
}

/** The answer that most nodes give; those that say nothing answer undefined. */
function majority(nodes: Node[], vote: (node: Node) => boolean | undefined, fallback: boolean): boolean {
  let balance = 0;
  for (const node of nodes.slice(0, 200)) balance += { true: 1, false: -1, undefined: 0 }[`${vote(node)}`];
  return balance === 0 ? fallback : balance > 0;
}

export function detectStyle(text: string, index: Index): Style {
  const nodes = (...types: string[]): Node[] => types.flatMap((type) => index.byType.get(type)?.slice(0, 200) ?? []);
  const source = (node: Node): string => text.slice(startOf(node), endOf(node));
  // A JSX attribute follows a rule of its own, and a string that holds a quote has no choice.
  const isDouble = (node: Node): boolean | undefined =>
    parentOf(node)?.type === 'JSXAttribute' || /['"]/.test(source(node).slice(1, -1))
      ? undefined
      : text[startOf(node)] === '"';
  const hasSemicolon = (node: Node): boolean => /[^\s];$/.test(text.slice(endOf(node) - 2, endOf(node)));
  const isSpaced = (node: Node): boolean | undefined => {
    const next = /\{([^])/.exec(source(node))?.[1] ?? '}';
    return '}\r\n'.includes(next) ? undefined : next === ' ';
  };
  const hasParens = (node: Node): boolean | undefined =>
    node.type === 'ArrowFunctionExpression' && node.params.length === 1 && node.params[0]?.type === 'Identifier'
      ? text.slice(startOf(node), startOf(node.params[0])).includes('(')
      : undefined;
  const isVar = (node: Node): boolean => node.type === 'VariableDeclaration' && node.kind === 'var';
  return {
    quote: majority(nodes('DirectiveLiteral', 'StringLiteral'), isDouble, false) ? 'double' : 'single',
    semicolon: majority(nodes('ExpressionStatement', 'ImportDeclaration'), hasSemicolon, true) ? ';' : '',
    indent: /[{(]\r?\n(\t| {2,8})[^\s*]/.exec(text)?.[1] ?? '  ',
    braceSpace: majority(nodes('ImportDeclaration', 'ObjectPattern', 'ObjectExpression'), isSpaced, true) ? ' ' : '',
    arrowParens: majority(nodes('ArrowFunctionExpression'), hasParens, true),
    trailingComma: /,\r?\n\s*\)/.test(text),
    declaration: majority(nodes('VariableDeclaration'), isVar, false) ? 'var' : 'const',
  };
}

export const lineStart = (text: string, offset: number): number =>
  offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;

/** The indentation of the line that holds the offset. */
export function indentAt(text: string, offset: number): string {
  const blanks = /[ \t]*/y;
  blanks.lastIndex = lineStart(text, offset);
  return blanks.exec(text)?.[0] ?? '';
}

export const startsLine = (text: string, offset: number): boolean =>
  lineStart(text, offset) + indentAt(text, offset).length === offset;

/** The end of the line that holds the offset, as files may mix the two kinds. */
export function lineEndAt(text: string, offset: number): string {
  const next = text.indexOf('\n', offset);
  return text[(next < 0 ? text.lastIndexOf('\n') : next) - 1] === '\r' ? '\r\n' : '\n';
}
