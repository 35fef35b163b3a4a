import { countOf, hasOnlyKeys, includes, includesDeeply, includesMembers } from '../kit/chain/collections.js';
import { isOneOf, itemsOf, keysOf, literalKeys, matches } from '../kit/chain/collections.js';
import { deepCorners, deeplyEqual, sameValue } from '../kit/chain/equality.js';
import { expectationsOf, fails, succeeds, type Failure } from '../kit/chain/errors.js';
import { all, corner, form, sayHolds, stricter, type Check, type Form } from '../kit/chain/form.js';
import { fieldsOf, hasFields, hasProperty, hasValue, moveTo } from '../kit/chain/properties.js';
import { hasTypeof, instanceOf } from '../kit/chain/types.js';
import { OBJECTS, Value } from '../kit/chain/value.js';
import { join } from '../kit/code.js';
import { PRIMITIVES } from '../kit/kinds.js';

export const eql = (check: Check, expected: Value): Form[] => deeplyEqual(check, expected, 'alike');

const WRAPPERS = ['String', 'Number', 'Boolean'];

/** Should.js boxes the subject first, so a string is an instance of String, and anything at all of Object. */
export function isInstance(check: Check, type: Value): Form[] {
  const { file, subject, negated } = check;
  const constructor = type.operandAs('function', 'instance');
  const origin = type.node && file.originOf(type.node);
  const global = origin && !origin.module ? origin.path.join('.') : undefined;
  const isBoxing = global === undefined ? !type.is('function') : /^(Object|Symbol|BigInt)$/.test(global);
  const wrapper = WRAPPERS.find((name) => name === global);
  if (subject.is(...OBJECTS) || !(isBoxing || wrapper)) return instanceOf(check, constructor);
  const boxed = { ...check, subject: Value.written(file, ['Object(', subject.code, ')']) };
  const exact = instanceOf(boxed, constructor).map((each): Form => ({ ...each, passesOn: 'undefined' }));
  if (negated) return exact;
  const plain = wrapper ? hasTypeof(check, Value.ofText(file, wrapper.toLowerCase())) : instanceOf(check, constructor);
  return [...stricter(plain), ...exact];
}

export function property(check: Check, key: Value, expected: Value): Form[] {
  if (check.args.length === 1) return hasProperty(check, key);
  if (!check.negated) return stricter(hasValue(check, key, expected, eql));
  return stricter(eql(moveTo(check, key), expected)).map((each) => ({ ...each, passesOn: undefined }));
}

export function properties(check: Check, first: Value): Form[] {
  const { file, args, negated } = check;
  if (args.length === 1 && fieldsOf(first)) return hasFields(check, first, eql);
  const names = literalKeys(((args.length === 1 && itemsOf(file, first)) || args).map(({ bare }) => bare));
  if (!names || (negated && names.length > 1)) return [];
  return all(names.map((name) => hasProperty(check, Value.ofText(file, name))));
}

export function propertyByPath(check: Check): Form[] {
  const keys = [...check.args];
  const last = keys.pop();
  if (!last || check.negated) return [];
  const owner = keys.reduce((inner, key) => moveTo(inner, key), check);
  return keys.every(({ text }) => text !== undefined) ? stricter(hasProperty(owner, last)) : [];
}

export function hasLength(check: Check, length: Value): Form[] {
  const { subject, negated } = check;
  const isExact = subject.is('array', 'string') && length.number !== undefined && !Object.is(length.number, -0);
  if (negated && length.number === undefined) return [];
  const forms = (negated ? eql : sameValue)(moveTo(check, 'length'), length).map((each) => ({
    ...each,
    passesOn: undefined,
  }));
  return isExact ? forms : stricter(forms, corner('undefined', length, length.mayBe('undefined')));
}

export function hasSize(check: Check, size: Value): Form[] {
  const { subject, negated } = check;
  if (negated || size.number === undefined) return [];
  const isCollection = subject.is('map', 'set');
  // A Map has no keys of its own, whatever it holds.
  if (!isCollection && size.number === 0) return [];
  return stricter(sameValue({ ...check, subject: countOf(isCollection ? subject : keysOf(check)) }, size));
}

/** Older versions of Should.js allow no other keys. */
export function keys(check: Check): Form[] {
  const names = literalKeys(check.args.map(({ bare }) => bare));
  return names ? hasOnlyKeys(check, names) : [];
}

export function hasAffix(check: Check, method: 'startsWith' | 'endsWith', text: Value): Form[] {
  const { subject, negated } = check;
  if (negated && !text.is('string')) return [];
  const call = [subject.member(method).code, '(', text.codeAs('string'), ')'];
  return [form(subject.is('string') && text.is('string'), sayHolds(check, call))];
}

export function containEql(check: Check, item: Value): Form[] {
  const { subject, negated } = check;
  if (item.is(...PRIMITIVES)) return subject.is('set') ? stricter(includes(check, item)) : includes(check, item);
  if (negated) return [];
  const fields = subject.is('array', 'string', 'set', 'map') ? [] : hasFields(check, item, eql);
  const same = item.is(...OBJECTS) ? [] : stricter(includes(check, item));
  return [...same, ...includesDeeply(check, item), ...fields];
}

/** Whatever is equal also contains, so that is the last resort. */
export function containDeep(check: Check, part: Value, isOrdered: boolean): Form[] {
  const { file, subject, negated } = check;
  if (negated) return [];
  const items = itemsOf(file, part);
  const isFlat = !isOrdered && !items?.some((item) => item.is(...OBJECTS));
  const isDistinct = items !== undefined && literalKeys(items.map(({ bare }) => bare)) !== undefined;
  const members = isFlat ? stricter(includesMembers(check, part), corner('repeatedItem', part, !isDistinct)) : [];
  const fields = subject.is('array', 'string') ? [] : hasFields(check, part, eql);
  return [...members, ...fields, ...stricter(eql(check, part))];
}

export function match(check: Check, pattern: Value): Form[] {
  if (pattern.is('regexp')) return matches(check, pattern);
  if (check.negated || pattern.is('function')) return [];
  if (pattern.is(...PRIMITIVES)) return stricter(eql(check, pattern));
  return pattern.is('object', 'array')
    ? [...hasFields(check, pattern, match), ...stricter(eql(check, pattern))]
    : [...matches(check, pattern), ...stricter(eql(check, pattern))];
}

export function equalOneOf(check: Check, first: Value, isDeep: boolean): Form[] {
  const { file, args } = check;
  if (args.length === 1) return isDeep && check.negated ? [] : stricter(isOneOf(check, first));
  const isLiteral = ({ text, number }: Value): boolean => text !== undefined || number !== undefined;
  if (!args.every(isLiteral)) return [];
  const list = join(
    args.map(({ code }) => code),
    ', ',
  );
  const sought = file.isTypeScript ? check.subject.codeAs() : check.subject.code;
  const passesOn = check.negated ? 'undefined' : undefined;
  return [form(true, sayHolds(check, ['[', list, '].includes(', sought, ')']), { passesOn })];
}

export function failsWith(check: Check, failure: Failure): Form[] {
  const [expected, second] = check.args;
  // Negated with an argument, `rejectedWith` has a meaning of its own.
  if (check.negated) return failure === 'rejects' && expected ? [] : succeeds(check, failure);
  if (!expected) return fails(check, failure);
  if (second) return [];
  if (!fieldsOf(expected)) return fails(check, failure, expectationsOf(check, expected, 'whole'));
  const corners = deepCorners(expected);
  return corners ? fails(check, failure, [{ code: expected.code, corners }]) : [];
}
