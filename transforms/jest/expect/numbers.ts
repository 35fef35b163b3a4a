import { hasEffects, isMember, type Node } from '../../kit/ast.js';
import type { Code } from '../../kit/code.js';
import { sameValue } from '../../kit/chain/equality.js';
import { corner, form, say, type Check, type Form } from '../../kit/chain/form.js';
import { OPPOSITE, type Operator } from '../../kit/chain/numbers.js';
import type { Value } from '../../kit/chain/value.js';
import type { SourceFile } from '../../kit/source-file.js';
import { globalName, guarded, lastName, sourceOf } from './operands.js';

const isArithmetic = (node: Node | undefined): boolean =>
  (node?.type === 'BinaryExpression' && /^([-*/%&|^]|\*\*|<<|>>>?)$/.test(node.operator)) ||
  (node?.type === 'UnaryExpression' && /^[-~]$/.test(node.operator));

const isNumeric = (file: SourceFile, value: Value): boolean =>
  isArithmetic(sourceOf(file, value)) || value.is('number', 'bigint');

/** The value beside a comparison, which binds less tightly than a sum or a product. */
function side(value: Value): Code {
  const { node } = value;
  return node?.type === 'BinaryExpression' && /^[-+*/%]$/.test(node.operator)
    ? node
    : value.operandAs('number', 'bigint');
}

/** Lengths, sizes, indexes and times are numbers by every convention. */
function isMeasure(node: Node | undefined): boolean {
  if (node?.type === 'CallExpression') return /^(indexOf|lastIndexOf|findIndex|getTime)$/.test(lastName(node.callee));
  return isMember(node) && /^(length|byteLength|size)$/.test(lastName(node));
}

/** The operators take null for zero. */
function refusesZero(operator: Operator, { number }: Value): boolean {
  if (number === undefined) return false;
  return !{ '>': 0 > number, '>=': 0 >= number, '<': 0 < number, '<=': 0 <= number }[operator];
}

export const compares =
  (operator: Operator) =>
  (check: Check, limit: Value): Form[] => {
    const { file, subject, negated } = check;
    if (!limit.mayBe('number', 'bigint')) return [];
    const corners = corner('notNumeric', limit, !isNumeric(file, limit));
    const right = side(limit);
    const test = (sign: Operator): Code => [side(subject), ` ${sign} `, right];
    if (isNumeric(file, subject)) {
      return [form(true, say(check, 'ok', negated ? ['!(', test(operator), ')'] : test(operator)), { corners })];
    }
    const sign = negated ? OPPOSITE[operator] : operator;
    const isNullSafe = refusesZero(sign, limit);
    const checked = guarded(check, 'number', [subject.operand, ` ${sign} `, right]);
    if (subject.is('number', 'undefined', 'null')) {
      const isOnce = subject.root && hasEffects(subject.root) && (isNullSafe || !subject.mayBe('null'));
      return [form(!negated, say(check, 'ok', isOnce ? test(sign) : checked), { corners })];
    }
    const condition = isNullSafe && isMeasure(sourceOf(file, subject)) ? test(sign) : checked;
    return [form(false, say(check, 'ok', condition), { corners })];
  };

function toleranceOf(digits: Value | undefined): Code {
  const count = digits ? digits.number : 2;
  if (count !== undefined && Number.isInteger(count)) return String(Number(`5e${-count - 1}`));
  return ['10 ** -(', digits?.codeAs('number') ?? '', ') / 2'];
}

export function isCloseTo(check: Check, expected: Value): Form[] {
  const { file, subject, negated } = check;
  const digits = check.args[1];
  if (!negated && globalName(file, expected.node) === 'Infinity') return sameValue(check, expected);
  if (!expected.mayBe('number')) return [];
  const isNumber = subject.is('number');
  const actual = isNumber ? subject.operandAs('number') : subject.operand;
  const distance = ['Math.abs(', actual, expected.number === 0 ? [] : [' - ', expected.operandAs('number')], ')'];
  const test = [distance, negated ? ' >= ' : ' < ', toleranceOf(digits)];
  // NaN is close to nothing, and two infinities have no distance.
  const isExact = isNumber && !negated && Number.isFinite(expected.number) && (!digits || digits.number !== undefined);
  const isPlain = isNumber || isArithmetic(sourceOf(file, subject));
  const corners = corner('notNumeric', expected, !expected.is('number'));
  return [form(isExact, say(check, 'ok', isPlain ? test : guarded(check, 'number', test)), { corners })];
}
