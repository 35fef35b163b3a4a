// What the forms of several matchers need to know of an operand.
import { isParenthesized, propertyName, type Node } from '../../kit/ast.js';
import { asObject, type Code } from '../../kit/code.js';
import type { Check } from '../../kit/chain/form.js';
import type { Value } from '../../kit/chain/value.js';
import { printString } from '../../kit/print.js';
import type { SourceFile } from '../../kit/source-file.js';
import { valueOf } from '../functions.js';

/** The major version of Jest that the project has, or the newest. */
export const jestVersion = (file: SourceFile): number => Number(file.options.config.fromVersion) || 30;

/** The expression that the value is, or that its name always stands for. */
export const sourceOf = (file: SourceFile, { node }: Value): Node | undefined => node && valueOf(file, node);

export const lastName = (node: Node | undefined): string =>
  (node?.type === 'Identifier' ? node.name : propertyName(node)) ?? '';

export function globalName(file: SourceFile, node: Node | undefined): string {
  const origin = node && file.originOf(node);
  return origin && !origin.module ? origin.path.join('.') : '';
}

/** `subject.name`, or `subject?.name` where the subject may be missing and undefined fails the assertion anyway. */
export function reach({ file, subject, negated }: Check, name: string): Code {
  const { node } = subject;
  if (!node || negated) return subject.member(name).code;
  const isChain = node.type.startsWith('Optional') && !isParenthesized(node);
  const fact = file.typeOf(node);
  const isNullable = fact?.kinds.some((kind) => kind === 'null' || kind === 'undefined') && fact.property?.(name);
  const isOptional = isNullable || (isChain && (!fact || fact.kinds.includes('any')));
  return isOptional ? [isChain ? node : asObject(node), `?.${name}`] : subject.member(name).code;
}

/** The condition, after the check of the subject's type that Jest makes. */
export const guarded = ({ file, subject }: Check, type: 'number' | 'string', condition: Code): Code => [
  ['typeof ', subject.operand, ` === ${printString(type, file.style)} && `],
  condition,
];
