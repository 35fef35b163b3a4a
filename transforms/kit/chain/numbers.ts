import { join, type Code } from '../code.js';
import { form, say, sayHolds, type Check, type Form } from './form.js';
import type { Value } from './value.js';

export type Operator = '>' | '>=' | '<' | '<=';
export type Bound = [Operator, Value];

export const OPPOSITE: Record<Operator, Operator> = { '>': '<=', '>=': '<', '<': '>=', '<=': '>' };

const numeric = (value: Value): Code => value.operandAs('number');

function sayComparison(check: Check, condition: Code): Code {
  return sayHolds(check, check.negated ? ['(', condition, ')'] : condition);
}

/** Comparisons take null for zero, and fail on undefined. */
function admitsZero([operator, { number }]: Bound): boolean {
  if (number === undefined) return true;
  return { '>': 0 > number, '>=': 0 >= number, '<': 0 < number, '<=': 0 <= number }[operator];
}

/** The operators themselves, with no check of types. */
export function compares(check: Check, bounds: Bound[]): Form[] {
  const parts = bounds.map(([operator, limit]) => [numeric(check.subject), ` ${operator} `, numeric(limit)]);
  const passesOn = check.negated ? 'undefined' : bounds.every(admitsZero) ? 'null' : undefined;
  return [form(true, sayComparison(check, join(parts, ' && ')), { passesOn })];
}

export function isClose(check: Check, expected: Value, delta: Value): Form[] {
  const condition = ['Math.abs(', numeric(check.subject), ' - ', numeric(expected), ') <= ', numeric(delta)];
  return [form(true, sayComparison(check, condition), { passesOn: check.negated ? 'undefined' : 'null' })];
}

/** The two operands around an operator that the original names in a string. */
export function operates(check: Check, operator: string, right: Value): Form[] {
  if (!/^([=!]==?|[<>]=?)$/.test(operator)) return [];
  const condition = [numeric(check.subject), ` ${operator} `, numeric(right)];
  return [form(true, say(check, 'ok', condition), { passesOn: 'undefined' })];
}
