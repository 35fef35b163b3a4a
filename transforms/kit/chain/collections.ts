import { stringValue, type Node } from '../ast.js';
import { join, type Code } from '../code.js';
import { PRIMITIVES } from '../kinds.js';
import { printString } from '../print.js';
import type { SourceFile } from '../source-file.js';
import { deepCorners, isNaNLiteral, mayBeNaN } from './equality.js';
import { both, corner, form, freeName, printCallback, say, sayEqual, sayHolds, stricter } from './form.js';
import type { Check, Form } from './form.js';
import { isArray } from './types.js';
import { OBJECTS, Value } from './value.js';

export const keysOf = ({ file, subject }: Check): Value =>
  Value.written(file, ['Object.keys(', subject.codeAs(...OBJECTS, 'string'), ')'], 'array');

/** How many items a string, an array, a Map or a Set has. */
export const countOf = (subject: Value): Value =>
  subject.is('map', 'set') ? subject.member('size').provenTo('number') : subject.member('length');

export function isEmpty(check: Check): Form[] {
  const { file, subject, negated } = check;
  if (subject.is('array', 'string') || subject.is('map', 'set')) {
    return [form(true, sayEqual(check, countOf(subject).code, '0'))];
  }
  if (negated) return [form(false, sayEqual(check, [keysOf(check).code, '.length'], '0'))];
  return [
    subject.mayBe('array') && say(check, 'deepStrictEqual', subject.code, '[]'),
    subject.mayBe('string') && say(check, 'strictEqual', subject.code, printString('', file.style)),
    subject.mayBe('object') && say(check, 'deepStrictEqual', subject.code, '{}'),
  ].flatMap((statement) => (statement ? [form(false, statement)] : []));
}

/** The argument of `includes`. Only for a string does TypeScript's view of the receiver say what it accepts. */
function soughtIn(file: SourceFile, receiver: Value, item: Value): Code {
  if (!file.isTypeScript) return item.code;
  if (receiver.declaredKinds.includes('string')) return item.codeAs('string');
  return item.declaredKinds.some((kind) => kind === 'unknown' || kind === 'undefined') ? item.codeAs() : item.code;
}

/** `includes`, which finds NaN and takes a hole for undefined where `indexOf` does not. */
export function includes(check: Check, item: Value): Form[] {
  const { file, subject, negated } = check;
  if (subject.is('set')) {
    return [form(true, sayHolds(check, [subject.member('has').code, '(', soughtIn(file, subject, item), ')']))];
  }
  if (!subject.mayBe('array', 'string') || isNaNLiteral(item) || item.is('undefined')) return [];
  const isText = subject.is('string');
  const corners = [...corner('nan', item, mayBeNaN(item)), ...corner('undefined', item, item.mayBe('undefined'))];
  const isExact = isText ? item.is('string') : subject.is('array') && corners.length === 0;
  const call = [subject.member('includes').code, '(', soughtIn(file, subject, item), ')'];
  return [form(isExact, sayHolds(check, call), { corners: negated || isText ? [] : corners })];
}

export function includesDeeply(check: Check, item: Value): Form[] {
  const { file, subject, negated } = check;
  const corners = deepCorners(item);
  if (negated || !corners || !subject.mayBe('array')) return [];
  const name = freeName(file, 'item', [item.node]);
  const test = [file.use('node:util', 'isDeepStrictEqual'), `(${name}, `, item.code, ')'];
  const call = [subject.member('some').code, '(', printCallback(file, name, 'unknown', test), ')'];
  return [form(false, sayHolds(check, call), { corners, deferred: [item] })];
}

/** The items of an array literal with no hole and no spread. */
export function itemsOf(file: SourceFile, { bare }: Value): Value[] | undefined {
  if (bare?.type !== 'ArrayExpression') return undefined;
  const items = bare.elements.filter((each): each is NonNullable<typeof each> => each !== null);
  const isPlain = items.length === bare.elements.length && items.every((each) => each.type !== 'SpreadElement');
  return isPlain ? items.map((each) => Value.of(file, each)) : undefined;
}

const isPlainItem = (item: Value): boolean => item.is(...PRIMITIVES) && !item.mayBe('undefined') && !mayBeNaN(item);

/** What comparing the list's items by identity needs checked; nothing at all if it is known to be unsound. */
function itemCorners(file: SourceFile, list: Value, allowsObjects: boolean): Form['corners'] | undefined {
  const items = itemsOf(file, list);
  if (items?.every(isPlainItem)) return [];
  const isOdd = (item: Value): boolean =>
    isNaNLiteral(item) || item.is('undefined') || (!allowsObjects && item.is(...OBJECTS));
  if (!list.mayBe('array') || items?.some(isOdd)) return undefined;
  return [...corner('blankItem', list), ...corner('objectItem', list, !allowsObjects)];
}

function sorted(file: SourceFile, list: Value): Code {
  // A TypeScript project's `lib` may be too old to declare `toSorted`.
  if (!file.isTypeScript) return [list.member('toSorted').code, '()'];
  return [list.objectAs('array'), list.bare?.type === 'ArrayExpression' ? '.sort()' : '.slice().sort()'];
}

/** The same items in any order, or in this one. */
export function hasMembers(check: Check, list: Value, { deep, ordered }: { deep: boolean; ordered: boolean }): Form[] {
  const { file, subject, negated } = check;
  const inner = deep ? deepCorners(list) : itemCorners(file, list, false);
  if (negated || !inner) return [];
  const corners = [...inner, ...corner('blankItem', list, deep && !list.is('array'))];
  const inOrder = form(false, say(check, 'deepStrictEqual', subject.code, list.code), { corners });
  if (ordered || deep) return [inOrder];
  return [form(false, say(check, 'deepStrictEqual', sorted(file, subject), sorted(file, list)), { corners })];
}

/** Every item of the list, and perhaps others. */
export function includesMembers(check: Check, list: Value): Form[] {
  const { file, subject, negated } = check;
  const corners = itemCorners(file, list, true);
  if (negated || !corners) return [];
  const name = freeName(file, 'item', [subject.root]);
  const test = printCallback(file, name, 'any', [subject.member('includes').code, `(${name})`]);
  const [only, second] = itemsOf(file, list) ?? [];
  const every =
    only?.text !== undefined && !second
      ? form(false, sayHolds(check, [subject.member('includes').code, '(', only.code, ')']), { corners })
      : form(false, sayHolds(check, [list.objectAs('array'), '.every(', test, ')']), { corners, deferred: [subject] });
  // A string has `includes` too.
  return subject.is('array') ? [every] : both(isArray(check), [every]);
}

export function isOneOf(check: Check, list: Value): Form[] {
  const { file, subject, negated } = check;
  const corners = itemCorners(file, list, true);
  if (!corners) return [];
  const isAlike = (kind: 'string' | 'number'): boolean =>
    subject.declaredKinds.every((own) => own === kind) && itemsOf(file, list)?.every((item) => item.is(kind)) === true;
  const sought = !file.isTypeScript || isAlike('string') || isAlike('number') ? subject.code : subject.codeAs();
  const mayHoldNull = itemsOf(file, list)?.some((item) => item.mayBe('null', 'undefined')) ?? true;
  const passesOn = negated ? 'undefined' : mayHoldNull ? 'null' : undefined;
  return [form(true, sayHolds(check, [list.objectAs('array'), '.includes(', sought, ')']), { corners, passesOn })];
}

/** The names, if all are distinct string literals. */
export function literalKeys(nodes: (Node | undefined)[]): string[] | undefined {
  const keys = nodes.flatMap((node) => stringValue(node) ?? []);
  return keys.length > 0 && new Set(keys).size === nodes.length ? keys : undefined;
}

/** These enumerable keys and no others. */
export function hasOnlyKeys(check: Check, keys: string[]): Form[] {
  const { file, subject, negated } = check;
  if (negated || subject.is('map', 'set')) return [];
  const names = keys.toSorted().map((key) => printString(key, file.style));
  const actual = [keysOf(check).code, keys.length > 1 ? '.sort()' : ''];
  return [form(false, say(check, 'deepStrictEqual', actual, ['[', join(names, ', '), ']']))];
}

export const includesKey = (check: Check, key: string): Form[] =>
  stricter(includes({ ...check, subject: keysOf(check) }, Value.ofText(check.file, key)));

/** A pattern on a string. The libraries convert or search other values, where node:assert refuses them. */
export function matches(check: Check, pattern: Value): Form[] {
  const { subject, negated } = check;
  if (!pattern.mayBe('regexp')) return [];
  const statement = say(check, negated ? 'doesNotMatch' : 'match', subject.codeAs('string'), pattern.codeAs('regexp'));
  return [form(subject.is('string') && pattern.is('regexp'), statement)];
}
