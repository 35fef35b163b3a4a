// What the forms of several matchers need to know of an operand.
import { propertyName, type Node } from '../../kit/ast.js';
import type { Code } from '../../kit/code.js';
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

/** A member of the subject, for a check that fails on undefined unless it is negated. */
export const reach = ({ subject, negated }: Check, key: string | Value): Value =>
  negated ? subject.member(key) : subject.optionalMember(key);

/** The condition, after the check of the subject's type that Jest makes. */
export const guarded = ({ file, subject }: Check, type: 'number' | 'string', condition: Code): Code => [
  ['typeof ', subject.operand, ` === ${printString(type, file.style)} && `],
  condition,
];
