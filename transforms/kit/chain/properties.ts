import { hasEffects, propertyName, type Node } from '../ast.js';
import type { Code } from '../code.js';
import { all, corner, form, sayGuard, sayHolds, stricter, withPresence, type Check, type Form } from './form.js';
import { OBJECTS, Value } from './value.js';

/** How a rule compares one value with the expected one. */
export type Comparison = (check: Check, expected: Value) => Form[];

export const keyCorners = (key: Value): Form['corners'] => corner('notKey', key, !key.is('string', 'number', 'symbol'));

/** `in`, which throws on a primitive where the libraries box it. */
export function hasProperty(check: Check, key: Value): Form[] {
  const { subject } = check;
  const name = key.operandAs('string', 'number', 'symbol');
  const object: Code = subject.is('string') ? ['Object(', subject.code, ')'] : subject.operandAs(...OBJECTS);
  const isExact = subject.is(...OBJECTS, 'string');
  return [form(isExact, sayGuard(check, [name, ' in ', object]), { corners: keyCorners(key) })];
}

export function hasOwnProperty(check: Check, key: Value): Form[] {
  const { file, subject } = check;
  // A TypeScript project's `lib` may be too old to declare `Object.hasOwn`.
  const test = file.isTypeScript ? 'Object.prototype.hasOwnProperty.call' : 'Object.hasOwn';
  return [form(true, sayHolds(check, [test, '(', subject.code, ', ', key.code, ')']), { corners: keyCorners(key) })];
}

/** The same check, about a property of its subject. */
export const moveTo = (check: Check, key: string | Value): Check => ({ ...check, subject: check.subject.member(key) });

export function hasValue(check: Check, key: Value, expected: Value, compare: Comparison): Form[] {
  const forms = withPresence(hasProperty(check, key), compare(moveTo(check, key), expected));
  const corners = keyCorners(key);
  return corners.length > 0 ? stricter(forms, corners) : forms;
}

/** The fields of an object literal that can be taken apart. */
export function fieldsOf({ bare }: Value): [string, Node][] | undefined {
  if (bare?.type !== 'ObjectExpression' || bare.properties.length === 0 || hasEffects(bare)) return undefined;
  const fields = new Map<string, Node>();
  for (const property of bare.properties) {
    const key = propertyName(property);
    if (property.type !== 'ObjectProperty' || key === undefined || key === '__proto__') return undefined;
    if (fields.has(key)) return undefined;
    fields.set(key, property.value);
  }
  return [...fields];
}

/** Strings and collections have these too, and the libraries look for an item in those, not for a property. */
const isBuiltInKey = (key: string): boolean => /^(length|size|\d+)$/.test(key);
const MOST_FIELDS = 8;

/** Each field of the expected literal, as a statement of its own. */
export function hasFields(check: Check, expected: Value, compare: Comparison): Form[] {
  const { file, negated } = check;
  const fields = fieldsOf(expected);
  if (negated || !fields || fields.length > MOST_FIELDS || fields.some(([key]) => isBuiltInKey(key))) return [];
  const forms = all(
    fields.map(([key, node]) => hasValue(check, Value.ofText(file, key), Value.of(file, node), compare)),
  );
  // The trial run can hand over only the whole literal, since a shorthand field has no place for another value.
  return forms.map((each) => ({
    ...each,
    isExact: false,
    corners: each.corners.flatMap(({ corner: name }) => corner(name === 'opaque' ? name : 'blankField', expected)),
  }));
}
