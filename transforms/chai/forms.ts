import { isMember, propertyName } from '../kit/ast.js';
import { countOf, hasMembers, hasOnlyKeys, includes, includesDeeply } from '../kit/chain/collections.js';
import { includesKey, includesMembers, isOneOf, itemsOf } from '../kit/chain/collections.js';
import { literalKeys } from '../kit/chain/collections.js';
import { deeplyEqual, identical, sameValue } from '../kit/chain/equality.js';
import { expectationsOf, fails, ofClassWithMessage, succeeds, type Failure } from '../kit/chain/errors.js';
import { all, both, corner, stricter, type Check, type Form } from '../kit/chain/form.js';
import { compares, isClose, OPPOSITE, type Bound } from '../kit/chain/numbers.js';
import { hasFields, hasOwnProperty, hasProperty, hasValue, moveTo } from '../kit/chain/properties.js';
import { hasTag, hasTypeof, instanceOf, isArray, TYPEOF_KINDS } from '../kit/chain/types.js';
import { Value } from '../kit/chain/value.js';
import { PRIMITIVES, type Kind } from '../kit/kinds.js';

export const eql = (check: Check, expected: Value): Form[] => deeplyEqual(check, expected, 'signed');

export const equal = (check: Check, expected: Value): Form[] =>
  check.flags.has('deep') ? eql(check, expected) : identical(check, expected);

const CLASSES = ['Error', 'Date', 'RegExp', 'Promise', 'Map', 'Set', 'WeakMap', 'WeakSet', 'ArrayBuffer', 'Uint8Array'];
const capitalize = (name: string): string =>
  name === 'bigint' ? 'BigInt' : name.charAt(0).toUpperCase() + name.slice(1);

export const kindNamed = (type: string | undefined): Kind | undefined =>
  [...TYPEOF_KINDS, 'array' as const].find((kind) => kind === type?.toLowerCase());

/** Chai names a type as `Object.prototype.toString` does, so a boxed string is a string and an array is no object. */
export function isOfType(check: Check, named: string | undefined): Form[] {
  const { file, negated } = check;
  const type = named?.toLowerCase();
  if (type === 'null' || type === 'undefined') return sameValue(check, Value.written(file, type, type));
  if (type === 'array') return isArray(check);
  if (type === 'object' || type === 'arguments') return hasTag(check, capitalize(type));
  const kind = kindNamed(type);
  if (kind === 'function') return hasTypeof(check, Value.ofText(file, kind));
  if (kind) {
    const byTypeof = hasTypeof(check, Value.ofText(file, kind));
    if (check.subject.is(...PRIMITIVES)) return byTypeof;
    return [...stricter(byTypeof), ...hasTag(check, capitalize(kind))];
  }
  const tag = CLASSES.find((name) => name.toLowerCase() === type);
  if (!tag) return [];
  return [...(negated ? [] : stricter(instanceOf(check, tag))), ...hasTag(check, tag)];
}

const affirmed = (check: Check): Check => ({ ...check, negated: false });

/** Chai refuses a subject of another type, where an operator would convert it. */
function ofKind(check: Check, kind: 'number' | 'string', forms: (check: Check) => Form[]): Form[] {
  const { file, subject } = check;
  if (subject.is(kind)) return forms(check);
  if (!subject.mayBe(kind)) return [];
  const typed = stricter(hasTypeof(affirmed(check), Value.ofText(file, kind)));
  return both(typed, forms({ ...check, subject: subject.provenTo(kind) }));
}

function withNumbers(values: Value[], forms: Form[]): Form[] {
  if (!values.every((value) => value.mayBe('number'))) return [];
  const corners = values.flatMap((value) => corner('notNumeric', value, !value.is('number')));
  return corners.length > 0 ? stricter(forms, corners) : forms;
}

export function bounded(check: Check, bounds: Bound[]): Form[] {
  const { subject, negated } = check;
  const limits = bounds.map(([, limit]) => limit);
  if (!check.flags.has('length')) {
    if ([subject, ...limits].every((value) => value.is('date'))) return compares(check, bounds);
    // A length is a number by every convention, unless it is missing.
    const isLength =
      !subject.is('number') && isMember(subject.bare) && /^(length|size)$/.test(propertyName(subject.bare) ?? '');
    const plain = isLength ? stricter(compares(check, bounds)).filter(({ passesOn }) => !passesOn) : [];
    return withNumbers(limits, plain.length > 0 ? plain : ofKind(check, 'number', (typed) => compares(typed, bounds)));
  }
  const count = { ...check, subject: countOf(subject) };
  const known = (forms: Form[]): Form[] => withNumbers(limits, forms).map((each) => ({ ...each, passesOn: undefined }));
  if (count.subject.is('number')) return known(compares(count, bounds));
  const [only, second] = bounds;
  if (!negated) return known(stricter(compares(count, bounds)));
  // The opposite operator fails on a missing length, as Chai does.
  return only && !second ? known(stricter(compares(affirmed(count), [[OPPOSITE[only[0]], only[1]]]))) : [];
}

export const closeTo = (check: Check, expected: Value, delta: Value): Form[] =>
  withNumbers(
    [expected, delta],
    ofKind(check, 'number', (typed) => isClose(typed, expected, delta)),
  );

export function hasLength(check: Check, length: Value): Form[] {
  const { subject, negated } = check;
  const isCounted = subject.is('array', 'string') || subject.is('map', 'set');
  const isExact = isCounted && length.is('number') && !Object.is(length.number, -0);
  if (negated && !(isExact && length.number !== undefined)) return [];
  const forms = sameValue({ ...check, subject: countOf(subject) }, length).map((each) => ({
    ...each,
    passesOn: undefined,
  }));
  if (isExact && length.number !== undefined) return forms;
  return stricter(forms, corner('undefined', length, !isCounted && length.mayBe('undefined')));
}

export function include(check: Check, item: Value): Form[] {
  const { subject, flags } = check;
  if (flags.has('nested') || flags.has('own')) return [];
  const isList = subject.is('array', 'string', 'set', 'map');
  const fields = isList ? [] : hasFields(check, item, equal);
  if (!flags.has('deep')) return item.bare?.type === 'ObjectExpression' ? fields : includes(check, item);
  // Deeply, zero has a sign.
  const isPlain = item.is('string', 'boolean', 'null') || Boolean(item.number);
  if (isPlain) return includes(check, item);
  return subject.is('object') ? fields : [...includesDeeply(check, item), ...fields];
}

export const hasString = (check: Check, text: Value): Form[] =>
  ofKind(check, 'string', (typed) => includes(typed, text));

/** The keys of `a.b[0]`, if it is written without escapes. */
function pathOf({ file, flags }: Check, key: Value): Value[] | undefined {
  if (!flags.has('nested')) return [key];
  if (flags.has('own') || !/^[\w$-]+(\.[\w$-]+|\[(0|[1-9]\d*)\])*$/.test(key.text ?? '')) return undefined;
  const names = key.text?.match(/[\w$-]+/g) ?? [];
  if (names.some((name) => /^(constructor|prototype|__proto__)$/.test(name))) return undefined;
  return names.map((name) => Value.ofText(file, name));
}

export const propertyOf = (check: Check, key: Value): Value | undefined =>
  pathOf(check, key)?.reduce((value, name) => value.member(name), check.subject);

export function property(check: Check, path: Value, expected: Value): Form[] {
  const keys = pathOf(check, path);
  const key = keys?.pop();
  if (!keys || !key || (check.negated && keys.length > 0)) return [];
  const owner = keys.reduce((inner, name) => moveTo(inner, name), check);
  const isOwn = check.flags.has('own');
  let forms = isOwn ? hasOwnProperty(owner, key) : hasProperty(owner, key);
  if (check.args.length > 1 && check.negated) {
    // The property may also be absent, which only a missing expected value tells from a different one.
    const differs = equal(moveTo(owner, key), expected).map((each) => ({ ...each, passesOn: undefined }));
    forms = key.text === undefined ? [] : stricter(differs);
  } else if (check.args.length > 1) {
    forms = isOwn ? both(forms, equal(moveTo(owner, key), expected)) : hasValue(owner, key, expected, equal);
  }
  // Chai does not follow a path through an empty string or a zero.
  return keys.length > 0 ? stricter(forms) : forms;
}

export function keys(check: Check): Form[] {
  const { file, args, flags, negated, subject } = check;
  const list = args.length === 1 && args[0] ? itemsOf(file, args[0]) : undefined;
  const names = literalKeys((list ?? args).map(({ bare }) => bare));
  if (!names || negated || subject.is('map', 'set') || (flags.has('any') && names.length > 1)) return [];
  const isPart = flags.has('contains') || flags.has('any');
  return isPart ? all(names.map((name) => includesKey(check, name))) : hasOnlyKeys(check, names);
}

export function members(check: Check, list: Value): Form[] {
  const [deep, ordered] = [check.flags.has('deep'), check.flags.has('ordered')];
  if (!check.flags.has('contains')) return hasMembers(check, list, { deep, ordered });
  if (!deep) return ordered ? [] : includesMembers(check, list);
  const [only, second] = itemsOf(check.file, list) ?? [];
  if (ordered || !only || second || !check.subject.is('array')) return [];
  return includesDeeply(check, only).filter(({ corners }) => corners.length === 0);
}

export const oneOf = (check: Check, list: Value): Form[] =>
  check.flags.has('contains') || check.flags.has('deep') ? [] : isOneOf(check, list);

export function failsWith(check: Check, failure: Failure): Form[] {
  const [first, second] = check.args;
  if (check.negated) return succeeds(check, failure);
  if (!first) return fails(check, failure);
  // After a text or a pattern, Chai ignores the second argument.
  if (!second || (first.is('string', 'regexp') && second.text !== undefined)) {
    return fails(check, failure, expectationsOf(check, first, 'part'));
  }
  if (first.bare?.type === 'NullLiteral' && second.is('string', 'regexp')) {
    return fails(check, failure, expectationsOf(check, second, 'part'));
  }
  const isPair = first.mayBe('function') && second.mayBe('string', 'regexp');
  return isPair ? fails(check, failure, ofClassWithMessage(check, first, second)) : [];
}
