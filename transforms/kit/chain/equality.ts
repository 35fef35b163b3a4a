import { narrowingMatters } from '../assert.js';
import { unwrap, type Node } from '../ast.js';
import type { Code } from '../code.js';
import { PRIMITIVES } from '../kinds.js';
import { holdsNode, looksLikeNode } from './dom.js';
import { corner, form, say, sayEqual, sayGuard, sayHolds, type Check, type Form } from './form.js';
import { OBJECTS, type Value } from './value.js';

export const isNaNLiteral = ({ bare }: Value): boolean =>
  (bare?.type === 'Identifier' && bare.name === 'NaN') ||
  (bare?.type === 'MemberExpression' && bare.property.type === 'Identifier' && bare.property.name === 'NaN');

export const mayBeNaN = (value: Value): boolean => value.number === undefined && value.mayBe('number');
const mayBeZero = (value: Value): boolean => !value.number && !isNaNLiteral(value) && value.mayBe('number');

/** On which missing subject a comparison with this value passes. */
function passesOn({ negated }: Check, expected: Value): Form['passesOn'] {
  if (negated) return expected.is('undefined') ? 'null' : 'undefined';
  if (expected.is('null')) return 'null';
  if (expected.is('undefined')) return 'undefined';
  return expected.mayBe('null', 'undefined') ? expected : undefined;
}

/** `strictEqual`, or the same in a form that does not print the operands where one may be a DOM node. */
export function saySame(check: Check, expected: Value): Code {
  const { file, subject, negated } = check;
  const plain = (): Code => sayEqual(check, subject.code, expected.code);
  if (!looksLikeNode(file, subject) && !looksLikeNode(file, expected)) return plain();
  if (expected.is('null', 'undefined')) {
    return negated ? plain() : sayGuard(check, [subject.operand, ' === ', expected.operand]);
  }
  return expected.is(...PRIMITIVES) ? plain() : sayHolds(check, ['Object.is(', subject.code, ', ', expected.code, ')']);
}

/** `Object.is`. */
export const sameValue = (check: Check, expected: Value): Form[] => [
  form(true, saySame(check, expected), { passesOn: passesOn(check, expected) }),
];

/** `===`, which differs from `strictEqual` on NaN and on the sign of zero. */
export function identical(check: Check, expected: Value): Form[] {
  const { file, subject, negated } = check;
  const differs = (value: Value): boolean => mayBeNaN(value) || mayBeZero(value);
  if (!differs(expected) || !differs(subject)) return sameValue(check, expected);
  const details = { passesOn: passesOn(check, expected) };
  const [left, right] = [subject.operandAs('number'), expected.operandAs('number')];
  const mustNotNarrow = [subject, expected].some(({ root }) => root && narrowingMatters(file, root));
  const comparison: Code = [left, negated ? ' !== ' : ' === ', right];
  const exact = mustNotNarrow ? say(check, 'strictEqual', comparison, 'true') : say(check, 'ok', comparison);
  const isNode = expected.number === undefined && [subject, expected].some((each) => looksLikeNode(file, each));
  if (isNode || (negated ? expected.number === 0 : isNaNLiteral(expected))) return [form(true, exact, details)];
  const corners = negated ? corner('zero', expected) : corner('nan', expected, mayBeNaN(expected) && mayBeNaN(subject));
  return [
    form(false, sayEqual(check, subject.code, expected.code), { ...details, corners }),
    form(true, exact, details),
  ];
}

/** `==`. node:assert's differs only in taking NaN for NaN. */
export function looselyEqual(check: Check, expected: Value): Form[] {
  const { subject, negated } = check;
  const differs = mayBeNaN(expected) && mayBeNaN(subject);
  if (isNaNLiteral(expected) && !negated) return [];
  const statement = say(check, negated ? 'notEqual' : 'equal', subject.code, expected.code);
  return [form(!differs, statement, { corners: corner('nan', expected, differs && !negated), passesOn: 'undefined' })];
}

const OPAQUE_CLASSES = /^(URLSearchParams|Headers|FormData|Promise|WeakMap|WeakSet)$/;

/** Whether the syntax shows a value that node:assert cannot look into: true, false, or undefined if it does not say. */
function showsOpaque(wrapped: Node | null | undefined): boolean | undefined {
  const node = wrapped && unwrap(wrapped);
  if (!node || node.type.endsWith('Literal') || node.type === 'UnaryExpression') return false;
  if (node.type === 'NewExpression') {
    return (node.callee.type === 'Identifier' && OPAQUE_CLASSES.test(node.callee.name)) || undefined;
  }
  if (node.type === 'ObjectProperty') return showsOpaque(node.value);
  if (node.type !== 'ArrayExpression' && node.type !== 'ObjectExpression') return undefined;
  const parts = (node.type === 'ArrayExpression' ? node.elements : node.properties).map(showsOpaque);
  return parts.includes(true) || (parts.includes(undefined) ? undefined : false);
}

/** What a deep comparison with this value needs checked; nothing at all if it is known to be unsound. */
export function deepCorners(expected: Value): Form['corners'] | undefined {
  const isOpaque = expected.is('promise') || showsOpaque(expected.node);
  return isOpaque ? undefined : corner('opaque', expected, isOpaque === undefined && !expected.is(...PRIMITIVES));
}

/** A library's deep equality, which ignores some of what `deepStrictEqual` compares. */
export function deeplyEqual(check: Check, expected: Value, zeros: 'signed' | 'alike'): Form[] {
  const { file, subject, negated } = check;
  if (expected.is(...PRIMITIVES) || subject.is(...PRIMITIVES)) {
    if (zeros === 'signed' || !mayBeZero(expected) || !mayBeZero(subject)) return sameValue(check, expected);
    if (expected.number === 0) return identical(check, expected);
    const corners = corner('zero', expected, negated);
    return sameValue(check, expected).map((each) => ({ ...each, isExact: false, corners }));
  }
  const corners = deepCorners(expected);
  if (negated || !corners || holdsNode(file, expected.node ?? null)) return [];
  const statement = say(check, 'deepStrictEqual', subject.code, expected.code);
  return [form(false, statement, { corners, passesOn: passesOn(check, expected) })];
}

export function truthy(check: Check): Form[] {
  const { subject, negated } = check;
  const details = { passesOn: negated ? ('undefined' as const) : undefined };
  const plain = sayHolds(check, negated ? subject.operand : subject.code);
  // Narrowing to what is truthy does no harm unless it leaves nothing.
  const isHarmless = (): boolean => (negated ? subject.is('any') : subject.mayBe(...OBJECTS, 'string'));
  const narrows = subject.root && narrowingMatters(check.file, subject.root) && !isHarmless();
  return [form(true, narrows ? sayGuard(check, ['Boolean(', subject.code, ')']) : plain, details)];
}

/** Neither null nor undefined. */
export function exists(check: Check): Form[] {
  const { subject, negated, message } = check;
  if (!negated) return [form(true, say(check, 'notEqual', subject.code, 'null'))];
  if (looksLikeNode(check.file, subject)) {
    const isMissing = sayGuard({ ...check, negated: false }, [subject.operand, ' == null']);
    return [form(true, isMissing, { passesOn: 'undefined' })];
  }
  const { bare } = subject;
  const isError = bare?.type === 'Identifier' && /^(e|err|error)\d*$|Err(or)?$/.test(bare.name);
  const rethrows = isError && !message && !narrowingMatters(check.file, bare);
  const statement = rethrows ? say(check, 'ifError', subject.code) : say(check, 'equal', subject.code, 'null');
  return [form(true, statement, { passesOn: 'undefined' })];
}
