import type { Code } from '../code.js';
import { PRIMITIVES, type Kind } from '../kinds.js';
import { printString } from '../print.js';
import { form, sayEqual, sayGuard, sayHolds, type Check, type Form } from './form.js';
import { OBJECTS, type Value } from './value.js';

const ifNegated = ({ negated }: Check): Form['passesOn'] => (negated ? 'undefined' : undefined);

/** The kinds that `typeof` names alike. */
export const TYPEOF_KINDS: Kind[] = ['string', 'number', 'boolean', 'bigint', 'symbol', 'function'];

export function hasTypeof(check: Check, type: Value): Form[] {
  const isPresent = TYPEOF_KINDS.some((kind) => kind === type.text);
  const passesOn = isPresent ? ifNegated(check) : 'undefined';
  return [form(true, sayEqual(check, ['typeof ', check.subject.operand], type.code), { passesOn })];
}

/** What `Object.prototype.toString` calls it. */
export function hasTag(check: Check, tag: string): Form[] {
  const actual: Code = ['Object.prototype.toString.call(', check.subject.code, ')'];
  const expected = printString(`[object ${tag}]`, check.file.style);
  const passesOn = /^(Null|Undefined)$/.test(tag) ? 'undefined' : ifNegated(check);
  return [form(true, sayEqual(check, actual, expected), { passesOn })];
}

export const isArray = (check: Check): Form[] => [
  form(true, sayGuard(check, ['Array.isArray(', check.subject.code, ')'], false), { passesOn: ifNegated(check) }),
];

export function instanceOf(check: Check, constructor: Code): Form[] {
  const { file, subject } = check;
  // TypeScript refuses only a left side that is primitive throughout.
  const isPrimitive = file.isTypeScript && subject.declaredKinds.every((kind) => PRIMITIVES.includes(kind));
  const left = isPrimitive ? subject.operandAs(...OBJECTS) : subject.operand;
  return [form(true, sayGuard(check, [left, ' instanceof ', constructor]), { passesOn: ifNegated(check) })];
}

/** A test such as `Object.isFrozen`. */
export const satisfies = (check: Check, test: Code): Form[] => [
  form(true, sayHolds(check, [test, '(', check.subject.code, ')']), { passesOn: 'undefined' }),
];
