import { endOf, isMember, memberOf, parentOf, propertyName, startOf, withWrappers, type Node } from '../kit/ast.js';
import { printAssert } from '../kit/assert.js';
import { join, type Code } from '../kit/code.js';
import { PRIMITIVES, syntacticKind } from '../kit/kinds.js';
import type { SourceFile } from '../kit/source-file.js';
import { arrowOf, freeParameter } from './statements.js';

/** A call by its index, or by an expression for it, or the last. */
export type Position = Code | 'last';

/** A field of one recorded call of a native mock. `mayLack` gives `undefined` where there is no such call. */
export const printField = (target: Code, at: Position, field: string, mayLack: boolean): Code => [
  target,
  at === 'last' ? '.mock.calls.at(-1)' : ['.mock.calls[', at, ']'],
  mayLack ? '?.' : '.',
  field,
];

export const printAllArguments = (file: SourceFile, target: Code, cut: string = ''): Code => [
  target,
  `.mock.calls.map(${arrowOf(file, 'call')}call.arguments${cut})`,
];

/** An array literal of the arguments. Where each had a line of its own, it keeps it. */
export function printList(file: SourceFile, args: Node[]): Code {
  const [first] = args;
  const call = first && parentOf(first);
  const inline = ['[', join(args, ', '), ']'];
  if (!first || call?.type !== 'CallExpression' || args.at(-1) !== call.arguments.at(-1)) return inline;
  const from = endOf(call.arguments[(call.arguments as Node[]).indexOf(first) - 1] ?? call.callee);
  const isBroken = /^[(,][^]*\n/.test(file.text.slice(from, startOf(first)));
  return isBroken ? ['[', { start: from + 1, end: endOf(call) - 1 }, ']'] : inline;
}

/** `assert.ok(list.some((call) => isDeepStrictEqual(…)))`, or its opposite. */
export function printSome(
  file: SourceFile,
  { list, pick, expected, within, not }: { list: Code; pick: string; expected: Code; within: Node[]; not?: boolean },
): Code {
  const name = freeParameter(file, 'call', within);
  const isEqual = [file.use('node:util', 'isDeepStrictEqual'), `(${name}${pick}, `, expected, ')'];
  return printAssert(file, 'ok', [[not ? '!' : '', list, `.some(${arrowOf(file, name)}`, isEqual, ')']]);
}

/** On these values every library's deep equality agrees with Node's. */
export const arePrimitives = (file: SourceFile, args: Node[]): boolean =>
  args.every((arg) => arg.type !== 'SpreadElement' && PRIMITIVES.includes(syntacticKind(file, arg) ?? 'unknown'));

/** The expressions among the arguments that a trial run has to evaluate. */
export const operandsOf = (args: Node[]): Node[] =>
  args
    .map((arg) => (arg.type === 'SpreadElement' ? arg.argument : arg))
    .filter(({ type }) => !/^(String|Numeric|Boolean|Null|BigInt)Literal$/.test(type));

const MUTATORS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/;

export function isWritten(node: Node): boolean {
  const parent = parentOf(withWrappers(node));
  if (parent?.type === 'AssignmentExpression') return parent.left === withWrappers(node);
  return parent?.type === 'UpdateExpression' || (parent?.type === 'UnaryExpression' && parent.operator === 'delete');
}

/** Whether a list of calls is used up where it stands. Node's is a copy, which no later call extends. */
export function isConsumed(list: Node): boolean {
  const node = withWrappers(list);
  const parent = parentOf(node);
  const member = memberOf(node);
  if (member) return !MUTATORS.test(propertyName(member) ?? '') && !isWritten(member);
  if (parent?.type === 'VariableDeclarator') return parent.id.type === 'ArrayPattern';
  return /^(CallExpression|SpreadElement|ForOfStatement)$/.test(parent?.type ?? '');
}

/** Whether the code would fail anyway if this value were `undefined`. */
export function isDereferenced(value: Node): boolean {
  const node = withWrappers(value);
  const parent = parentOf(node);
  if (isMember(parent)) return parent.object === node && !parent.optional;
  return parent?.type === 'SpreadElement' || (parent?.type === 'VariableDeclarator' && parent.id.type !== 'Identifier');
}

/** The `[index]` after a list, with the index. */
export function indexAfter(list: Node): { node: Node; index: Node } | undefined {
  const member = memberOf(list);
  const isIndex = member?.computed && !member.optional && propertyName(member) === undefined;
  return member && isIndex ? { node: member, index: member.property } : undefined;
}

/** Replaces a read of one call's field. In TypeScript it takes the `!` after it along, which belongs to the call. */
export function writeField(file: SourceFile, node: Node, target: Code, at: Position, field: string): void {
  const parent = parentOf(node);
  if (parent?.type === 'TSNonNullExpression') {
    const call = at === 'last' ? '.mock.calls.at(-1)' : ['.mock.calls[', at, ']'];
    return file.replace(parent, [target, call, `!.${field}`]);
  }
  const isSure = isDereferenced(node);
  const mark = isSure && file.isTypeScript && at === 'last';
  file.replace(node, mark ? [target, `.mock.calls.at(-1)!.${field}`] : printField(target, at, field, !isSure));
}
