// One row for each of Jest's matchers about values. Those about calls are in ../mocks.
import { truthy } from '../../kit/chain/equality.js';
import type { Check, Form } from '../../kit/chain/form.js';
import type { Matcher } from '../../kit/chain/matcher.js';
import type { Operator } from '../../kit/chain/numbers.js';
import { instanceOf } from '../../kit/chain/types.js';
import { Value } from '../../kit/chain/value.js';
import type { Kind } from '../../kit/kinds.js';
import { contains, containsEqual, hasLength } from './collections.js';
import { equals, equalsInFields, isSame } from './equality.js';
import { rejectsWithError, throws } from './errors.js';
import { compares, isCloseTo } from './numbers.js';
import { rejectsWithEqual, rejectsWithFields, rejectsWithInstance, rejectsWithProperty } from './promises.js';
import { rejectsWithSame, resolvesWithoutError } from './promises.js';
import { hasPath, matchesObject } from './properties.js';
import { matches } from './text.js';

export interface JestMatcher extends Matcher {
  arity: [number, number];
  /** Shorter forms for `.rejects` without `.not`, tried before the callback that any matcher can have. */
  rejects?: Matcher['forms'];
  /** Set where the matcher means something else after `.resolves` and `.rejects`. These are then its only forms. */
  settled?: Record<'resolves' | 'rejects', Matcher['forms']>;
}

const opposite = (check: Check): Check => ({ ...check, negated: !check.negated });

const isConstant =
  (text: string, kind: Kind) =>
  (check: Check): Form[] =>
    isSame(check, Value.written(check.file, text, kind));

const exactly = (name: string, to: string, forms: Matcher['forms']): JestMatcher => ({
  names: [name],
  arity: [0, 0],
  from: `expect(x).${name}()`,
  to,
  fidelity: 'exact',
  forms,
});

const comparison = (name: string, operator: Operator): JestMatcher => ({
  names: [name],
  arity: [1, 1],
  from: `expect(x).${name}(n)`,
  to: `assert.ok(x ${operator} n)`,
  fidelity: 'exact',
  note: "For a known number. Otherwise stricter, after `typeof x === 'number'`; a length, size or index that null cannot satisfy goes without. Corners: `n` is no number; such a length is a numeric string.",
  forms: compares(operator),
});

const OPAQUE =
  'the expected value holds URLSearchParams, Headers, FormData, another iterable, a promise, a weak collection, a DOM node or an invalid Date';
const DEEP = `Exact, as \`strictEqual\`, for a primitive, and only then native under \`.not\`. A lone \`expect.any\`, \`anything\`, \`stringContaining\`, \`stringMatching\` or \`objectContaining\` becomes the check that it stands for. Corner: ${OPAQUE}.`;

export const MATCHERS: JestMatcher[] = [
  {
    names: ['toBe'],
    arity: [1, 1],
    from: 'expect(x).toBe(y)',
    to: 'assert.strictEqual(x, y)',
    fidelity: 'exact',
    note: 'What looks like a DOM node is compared inside `assert.ok`, since node:assert takes very long to print one.',
    forms: isSame,
    rejects: rejectsWithSame,
  },
  {
    names: ['toEqual'],
    arity: [1, 1],
    from: 'expect(x).toEqual(y)',
    to: 'assert.deepStrictEqual(x, y)',
    fidelity: 'stricter',
    note: `${DEEP} Where the run shows another class or none, \`{ ...x }\` is compared with the literal, with the corner that \`x\` is an array, an error or another built-in object with just those fields.`,
    forms: equalsInFields,
    rejects: rejectsWithEqual,
  },
  {
    names: ['toStrictEqual'],
    arity: [1, 1],
    from: 'expect(x).toStrictEqual(y)',
    to: 'assert.deepStrictEqual(x, y)',
    fidelity: 'stricter',
    note: DEEP,
    forms: equals,
  },
  exactly('toBeNull', 'assert.strictEqual(x, null)', isConstant('null', 'null')),
  exactly('toBeUndefined', 'assert.strictEqual(x, undefined)', isConstant('undefined', 'undefined')),
  exactly('toBeDefined', 'assert.notStrictEqual(x, undefined)', (check) =>
    isConstant('undefined', 'undefined')(opposite(check)),
  ),
  exactly('toBeNaN', 'assert.strictEqual(x, NaN)', isConstant('NaN', 'number')),
  exactly('toBeTruthy', 'assert.ok(x)', truthy),
  exactly('toBeFalsy', 'assert.ok(!x)', (check) => truthy(opposite(check))),
  {
    names: ['toBeInstanceOf'],
    arity: [1, 1],
    from: 'expect(x).toBeInstanceOf(Class)',
    to: 'assert.ok(x instanceof Class)',
    fidelity: 'exact',
    forms: (check, type) => instanceOf(check, type.operand),
    rejects: rejectsWithInstance,
  },
  comparison('toBeGreaterThan', '>'),
  comparison('toBeGreaterThanOrEqual', '>='),
  comparison('toBeLessThan', '<'),
  comparison('toBeLessThanOrEqual', '<='),
  {
    names: ['toBeCloseTo'],
    arity: [1, 2],
    from: 'expect(x).toBeCloseTo(n)',
    to: 'assert.ok(Math.abs(x - n) < 0.005)',
    fidelity: 'stricter',
    note: "After `typeof x === 'number'` unless that is known. Exact for a known number and a literal. Corner: `n` is no number.",
    forms: isCloseTo,
  },
  {
    names: ['toHaveLength'],
    arity: [1, 1],
    from: 'expect(x).toHaveLength(2)',
    to: 'assert.strictEqual(x.length, 2)',
    fidelity: 'exact',
    note: 'Stricter for a length that is not a literal. `.not` needs a known array or string, or the length 0. Corners: the expected length is not a whole number; under `.not`, the actual one is a numeric string.',
    forms: hasLength,
  },
  {
    names: ['toContain'],
    arity: [1, 1],
    from: 'expect(x).toContain(y)',
    to: 'assert.ok(x.includes(y))',
    fidelity: 'stricter',
    note: 'Exact for a known string, array or Set. Other collections are copied into an array. Corners: `y` is NaN, or a number that a string spells out; `x` is a Buffer or a string that holds `y` as text, or under `.not` a string that does not.',
    forms: contains,
  },
  {
    names: ['toContainEqual'],
    arity: [1, 1],
    from: 'expect(x).toContainEqual(y)',
    to: 'assert.ok(x.some((item) => isDeepStrictEqual(item, y)))',
    fidelity: 'stricter',
    note: `Not under \`.not\`. Corner: ${OPAQUE}.`,
    forms: containsEqual,
  },
  {
    names: ['toMatch'],
    arity: [1, 1],
    from: 'expect(x).toMatch(/y/)',
    to: 'assert.match(x, /y/)',
    fidelity: 'exact',
    note: 'A string literal becomes a pattern, and another string is sought with `includes`. Stricter where the run has to tell which it is. Corners: the pattern has the g or y flag; the text is no string.',
    forms: matches,
  },
  {
    names: ['toHaveProperty'],
    arity: [1, 2],
    from: "expect(x).toHaveProperty('a.b', y)",
    to: 'assert.strictEqual(x.a.b, y)',
    fidelity: 'stricter',
    note: `Without a value, \`assert.ok('b' in x.a)\`. Corners: a key that is no literal holds a path; ${OPAQUE}; under \`.not\`, \`x\` is a proxy that denies having the property, or a primitive whose property has another value.`,
    forms: hasPath,
    rejects: rejectsWithProperty,
  },
  {
    names: ['toMatchObject'],
    arity: [1, 1],
    from: 'expect(x).toMatchObject({ a: 1 })',
    to: 'assert.partialDeepStrictEqual(x, { a: 1 })',
    fidelity: 'stricter',
    note: `For a literal of primitives, in JavaScript, from Node 22.17. Otherwise one statement for each field of a literal, up to six. Corners: a field is undefined; ${OPAQUE}; \`x\` is a function that has the fields.`,
    forms: matchesObject,
    rejects: rejectsWithFields,
  },
  {
    names: ['toThrow', 'toThrowError'],
    arity: [0, 1],
    from: "expect(fn).toThrow('no')",
    to: 'assert.throws(fn, { message: /no/ })',
    fidelity: 'stricter',
    note: 'Exact with no argument or a known error class. Under `.not` any error fails. Corners: the class does not extend Error; the pattern has the g or y flag; the expected error has a cause or lacks the name of its class; the thrown error has the expected name and message, and a cause besides.',
    forms: throws,
    settled: { resolves: resolvesWithoutError, rejects: rejectsWithError },
  },
];
