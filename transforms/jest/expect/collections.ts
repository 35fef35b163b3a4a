import type { Code } from '../../kit/code.js';
import { includesDeeply } from '../../kit/chain/collections.js';
import { isNaNLiteral, mayBeNaN } from '../../kit/chain/equality.js';
import { corner, form, say, sayEqual, sayHolds, type Check, type Form } from '../../kit/chain/form.js';
import { OBJECTS, type Value } from '../../kit/chain/value.js';
import { cornersOfDeep } from './equality.js';
import { jestVersion, lastName, reach } from './operands.js';

export function hasLength(check: Check, length: Value): Form[] {
  const { subject, negated } = check;
  const isCount = Number.isSafeInteger(length.number) && length.bare?.type === 'NumericLiteral';
  if (!isCount && (length.number !== undefined || !length.mayBe('number'))) return [];
  const corners = corner('notCount', length, !isCount);
  if (negated && !subject.is('array', 'string')) {
    // What has no length at all must fail.
    const positive = say(check, 'ok', [subject.member('length').code, ' > 0']);
    return length.number === 0 ? [form(false, positive)] : [];
  }
  if (negated && !isCount)
    return [form(false, say(check, 'ok', [reach(check, 'length').code, ' !== ', length.operand]), { corners })];
  const actual = length.is('number') ? reach(check, 'length') : subject.member('length');
  return [form(isCount, sayEqual({ ...check, subject: actual }, actual.code, length.code), { corners })];
}

/** The item, with the cast that TypeScript needs where the collection is not declared to hold it. */
function sought({ file, subject }: Check, item: Value): Code {
  if (!file.isTypeScript || subject.declaredKinds.includes('any') || item.declaredKinds.includes('any'))
    return item.code;
  const present = subject.declaredKinds.filter((kind) => kind !== 'null' && kind !== 'undefined');
  if (present.every((kind) => kind === 'string')) return item.codeAs('string');
  const held = subject.fact?.itemText?.()?.split(' | ');
  const own = [item.fact?.text?.(), JSON.stringify(item.text ?? item.number)];
  const fits = !held || held.some((type) => type === 'any' || type === 'unknown' || own.includes(type));
  return fits || own[0] === held.join(' | ') ? item.code : [item.operand, ' as never'];
}

/** The subject's items, read as this version of Jest reads them. */
function itemsOf({ file, subject }: Check): Code {
  if (file.isTypeScript) return ['Array.from<unknown>(', subject.codeAs('array', 'set', 'map', 'instance'), ')'];
  return jestVersion(file) >= 30 ? ['[...', subject.code, ']'] : ['Array.from(', subject.code, ')'];
}

export function contains(check: Check, item: Value): Form[] {
  const { subject, negated } = check;
  if (isNaNLiteral(item) && !negated) return [];
  const call = (method: string): Code => sayHolds(check, [reach(check, method).code, '(', sought(check, item), ')']);
  const isText = item.is('string');
  if (subject.is('string')) {
    return item.mayBe('string') ? [form(true, call('includes'), { corners: corner('notString', item, !isText) })] : [];
  }
  // `includes` and `has` find NaN, and Jest does not.
  const isFindable = !mayBeNaN(item);
  const corners = corner('nan', item, !isFindable && !negated);
  if (subject.is('set')) return [form(isFindable, call('has'), { corners })];
  if (subject.is('array')) return [form(isFindable, call('includes'), { corners })];
  if (negated) return [form(false, call('includes'))];

  const { bare } = subject;
  const isCall = bare?.type === 'CallExpression';
  const isIterator = isCall && bare.arguments.length === 0 && /^(keys|values)$/.test(lastName(bare.callee));
  const isExact = isFindable && !item.mayBe('string') && !check.file.isTypeScript;
  const copied = form(isExact, sayHolds(check, [itemsOf(check), '.includes(', item.code, ')']), { corners });
  if (!item.mayBe('string', ...OBJECTS) || (isIterator && isExact)) return [copied];
  if (isIterator) return [];
  const direct = form(false, call('includes'), { corners: corner('spelledOut', item, !item.is('string', ...OBJECTS)) });
  // A call may give an iterator, which the trial run could read only once.
  return isCall && !isExact ? [direct] : [direct, copied];
}

export function containsEqual(check: Check, item: Value): Form[] {
  if (item.is('string') && check.subject.is('array', 'set')) return contains(check, item);
  return cornersOfDeep(check.file, item) ? includesDeeply(check, item) : [];
}
