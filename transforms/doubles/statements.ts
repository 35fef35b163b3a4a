import { closest, contains, endOf, isInBlock, isParenthesized, parentOf, startOf, statementOf } from '../kit/ast.js';
import type { Node, Range } from '../kit/ast.js';
import type { Code } from '../kit/code.js';
import type { SourceFile } from '../kit/source-file.js';
import { indentAt } from '../kit/style.js';
import { declarationOf } from './places.js';

/** The callback that has this expression as its whole body. */
function callbackOf(node: Node): Node | undefined {
  const arrow = parentOf(node);
  const isBody = arrow?.type === 'ArrowFunctionExpression' && arrow.body === node && !isParenthesized(node);
  return isBody && parentOf(arrow)?.type === 'CallExpression' ? arrow : undefined;
}

/** Whether statements can take the place of this expression, as nothing needs its value. */
export function standsAlone(file: SourceFile, node: Node): boolean {
  const statement = statementOf(node);
  if (statement) return isInBlock(statement) && !isParenthesized(node);
  const callback = callbackOf(node);
  const call = callback && parentOf(callback);
  if (!callback || call?.type !== 'CallExpression') return false;
  return declarationOf(file, callback) !== undefined || /\.forEach$/.test(file.textOf(call.callee));
}

/** The comment at the end of the line on which a link of a chain ends. */
export function remarkOn(file: SourceFile, link: Node | undefined, chain: Node): Range | undefined {
  const gap = link && /^[ \t]*(?=\/\/)/.exec(file.text.slice(endOf(link), endOf(chain)));
  const comment = gap && file.comments.find(({ start }) => start === endOf(link) + gap[0].length);
  return comment ? { start: comment.start ?? 0, end: comment.end ?? 0 } : undefined;
}

/** Statements on a line each, without the last one's end. Each of the others may have a remark after it. */
export function printLines(
  file: SourceFile,
  statements: Code[],
  remarks: (Range | undefined)[],
  indent: string = '',
): Code {
  return statements.map((each, at) => {
    const remark = remarks[at];
    return at === statements.length - 1
      ? each
      : [each, file.style.semicolon, remark ? [' ', remark] : '', `\n${indent}`];
  });
}

export function writeStatements(
  file: SourceFile,
  node: Node,
  statements: Code[],
  remarks: (Range | undefined)[] = [],
): void {
  const { semicolon, indent } = file.style;
  if (statements.length === 1 || statementOf(node)) file.replace(node, printLines(file, statements, remarks));
  else file.replace(node, [`{\n${indent}`, printLines(file, statements, remarks, indent), `${semicolon}\n}`]);
}

/** Removes expressions that stand alone, and each hook that has nothing else in it. */
export function removeAll(file: SourceFile, nodes: Node[]): void {
  const statements = new Set<Node>(nodes.flatMap((node) => statementOf(node) ?? []));
  const bodies = new Set(nodes.map((node) => parentOf(statementOf(node) ?? node)));
  for (const holder of bodies) {
    const own = holder?.type === 'BlockStatement' || holder?.type === 'Program' ? holder.body : [];
    const fn = holder?.type === 'BlockStatement' ? parentOf(holder) : holder;
    const hook = fn && declarationOf(file, fn);
    const declaration = hook && /^(before|after)/.test(hook.kind) ? statementOf(hook.call) : undefined;
    const hasComment = (node: Node): boolean =>
      file.comments.some(({ start = 0, end = 0 }) => contains(node, { start, end }));
    if (declaration && own.every((each) => statements.has(each)) && !hasComment(declaration)) file.remove(declaration);
    else if (holder?.type === 'ArrowFunctionExpression') file.replace(holder.body, '{}');
    else for (const statement of own) if (statements.has(statement)) file.remove(statement);
  }
}

/** Moves the further lines of a piece that stood deeper in a chain back to the depth of the chain's start. */
export function outdent(file: SourceFile, piece: Node, chain: Node): void {
  const { text } = file;
  const depth = indentAt(text, startOf(chain)).length;
  const surplus = indentAt(text, startOf(piece)).length - depth;
  if (surplus <= 0 || !file.textOf(piece).includes('\n')) return;
  const templates = file.nodes('TemplateLiteral').filter((each) => contains(piece, each));
  for (let at = text.indexOf('\n', startOf(piece)) + 1; at > 0 && at < endOf(piece); at = text.indexOf('\n', at) + 1) {
    const range = { start: at, end: at + surplus };
    if (indentAt(text, at).length >= surplus && !templates.some((each) => contains(each, range)))
      file.replace(range, '');
  }
}

/** The statement around a node that stands in a list of statements. */
export const statementAround = (node: Node): Node | undefined =>
  closest(node, (each) => /Statement$|Declaration$/.test(each.type) && isInBlock(each));

/** `(name) => `, in the file's style. */
export const arrowOf = (file: SourceFile, name: string): string =>
  file.style.arrowParens ? `(${name}) => ` : `${name} => `;

/** A parameter name that hides nothing that the given expressions use. */
export function freeParameter(file: SourceFile, name: string, within: Node[]): string {
  const text = within.map((node) => file.textOf(node)).join(' ');
  let free = name;
  for (let n = 2; new RegExp(`\\b${free}\\b`).test(text); n++) free = `${name}${n}`;
  return free;
}
