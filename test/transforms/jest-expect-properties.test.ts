// Each rule's native forms against Jest's own `expect`, on generated values.
import { createRequire } from 'node:module';
import { types } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { expectPass } from '../../transforms/jest/expect/index.js';
import { MATCHERS } from '../../transforms/jest/expect/matchers.js';
import { expectSound, FAILURES, PAIRS, withNegations, type Subject } from '../support/agreement.js';
import { CustomError } from '../support/values.js';

Error.stackTraceLimit = 0;

const always = (value: unknown) => () => value;
const pairsOf = (actual: (() => unknown)[], expected: (() => unknown)[]) =>
  actual.flatMap((a) => expected.map((b) => [a, b]));

const NUMBERS = [0, -0, 1, 1.004, 1.006, 2, NaN, Infinity, -Infinity, 1n, '1', null, undefined, true].map(always);
const NUMERIC = pairsOf([...NUMBERS, () => new Date(1), () => [1]], NUMBERS);
const TEXTUAL = pairsOf(
  [...['', 'a', 'a.c', 'abc', 'a\nb', '1', 'undefined', 1, undefined].map(always), () => ['a'], () => Buffer.from('a')],
  [...['', 'a', 'a.c', 1, undefined].map(always), () => /a.c/, () => Object.assign(/a/g, { lastIndex: 1 })],
);
const VALUES = [undefined, null, 0, -0, 1, 'a'].map(always).concat([() => [1], () => [1, 2], () => ({ b: 1, c: 1 })]);
const NESTED = pairsOf(
  VALUES.flatMap((value) => [
    () => [value()],
    () => ({ a: value() }),
    () => ({ a: { b: value() }, b: 1 }),
    () => ({ a: [value()] }),
  ]),
  [...VALUES, always('a.b')],
);
const PROMISED = [1, 2, null, new Error('a')].flatMap((value) =>
  pairsOf([always(value), async () => value], [always(1)]),
);

function isPrintable(value: unknown) {
  try {
    return typeof String(value) === 'string';
  } catch {
    return false;
  }
}

const HIDDEN_STATE = [1, 2].flatMap((n) => [
  () => new URL(`http://localhost/${n}`),
  () => new Headers({ a: `${n}` }),
  () => new Uint8Array([n]).buffer,
  () => new Error('a', { cause: n }),
  () => new DOMException(`${n}`),
  () => ({ [Symbol.for('key')]: n }),
  () => [n].values(),
]);
const UNUSUAL = pairsOf([...HIDDEN_STATE, ...HIDDEN_STATE.map((value) => () => ({ a: value() }))], HIDDEN_STATE);
const ALL = [...PAIRS, ...NESTED];
const THROWN = [
  // Jest itself fails on a thrown value that it cannot turn into text.
  ...FAILURES.filter(([thrown]) => isPrintable(thrown())),
  ...pairsOf(
    [() => ({ message: 'a' }), () => new Error('a'), () => new CustomError('a'), () => new TypeError('a'), always('a')],
    [
      always('a'),
      () => /a/,
      () => new Error('a'),
      () => new CustomError('a'),
      () => new Error('a', { cause: new Error() }),
    ],
  ),
  ...[new Error('a'), 0].map((same) => [always(same), always(same)]),
];

// The corners on the actual value that the manual lists.
const holdsText = (a: unknown) => typeof a === 'string' || Buffer.isBuffer(a);
const isPrimitive = (a: unknown) => Object(a) !== a;
const isNoRecord = (a: unknown) => Array.isArray(a) || a instanceof Error || typeof a === 'function';
const hasCause = (a) => a?.cause !== undefined;

type Case = [assertion: string, pairs: (() => unknown)[][], excuse?: Subject['excuse']];
const cases = (pairs: Case[1], links: string[], subject = 'a', excuse?: Case[2]): Case[] =>
  withNegations(links.map((each) => `expect(${subject}).${each}`)).map((each) => [each, pairs, excuse]);
const awaited = (list: Case[]): Case[] => list.map(([assertion, ...rest]) => [`await ${assertion}`, ...rest]);

const COMPARISONS = ['toBeGreaterThan', 'toBeGreaterThanOrEqual', 'toBeLessThan', 'toBeLessThanOrEqual'];
const RAISE = '() => { if (a !== 1) throw a; }';
const REJECT = 'async () => { throw a; }';
const THROWS = ['()', "('a (b)')", '(/^a/)', '(b)', '(TypeError)', '(Error)', '(LegacyError)', '(`${b}`)'];

const CASES: Case[] = [
  ...cases(PAIRS, ['[not.]toBe(b)', '[not.]toBeNull()', '[not.]toBeUndefined()', '[not.]toBeDefined()']),
  ...cases(PAIRS, ['[not.]toBeNaN()', '[not.]toBeTruthy()', '[not.]toBeFalsy()', '[not.]toBeInstanceOf(Error)']),
  ...cases(PAIRS, ['toEqual(b)', 'toStrictEqual(b)', '[not.]toEqual(0)', "[not.]toStrictEqual('a')", 'toEqual([])']),
  ...cases(PAIRS, ['[not.]toEqual(undefined)', 'toEqual({})', 'toEqual(expect.anything())']),
  ...cases(
    PAIRS,
    ['String', 'Function', 'Array', 'Error'].map((type) => `toEqual(expect.any(${type}))`),
  ),
  ...cases(TEXTUAL, ["toEqual(expect.stringContaining('a.c'))", 'toEqual(expect.stringMatching(/a/))']),
  ...cases(ALL, ['toEqual(expect.objectContaining({ a: 1 }))', 'toEqual(expect.objectContaining({ a: [1] }))']),
  ...cases(
    NUMERIC,
    COMPARISONS.flatMap((name) => [`[not.]${name}(b)`, `[not.]${name}(1)`]),
  ),
  ...cases(
    NUMERIC,
    COMPARISONS.map((name) => `[not.]${name}(1)`),
    'a - b',
  ),
  ...cases(ALL, ['toBeGreaterThan(0)', '[not.]toBeLessThan(1)'], 'a.length'),
  ...cases(NUMERIC, ['[not.]toBeCloseTo(b)', '[not.]toBeCloseTo(1, 4)', 'toBeCloseTo(1, b)', 'toBeCloseTo(Infinity)']),
  ...cases(NUMERIC, ['[not.]toBeCloseTo(1)', 'toBeCloseTo(b, 0)'], 'Number(a)'),
  ...cases(PAIRS, ['toHaveLength(2)', 'toHaveLength(b)', 'not.toHaveLength(0)']),
  ...cases(ALL, ['toHaveLength(1)', 'toContain(1)'], 'a?.a'),
  ...cases(PAIRS, ['[not.]toHaveLength(2)', 'not.toHaveLength(b)', '[not.]toContain(b)'], 'Array.from(a)'),
  ...cases(PAIRS, ['[not.]toContain(b)'], 'new Set(a)'),
  ...cases(TEXTUAL, ['[not.]toContain(b)', "[not.]toContain('a')", '[not.]toMatch(b)'], '`${a}`'),
  ...cases(
    [...PAIRS, ...TEXTUAL],
    ['[not.]toContain(b)', "[not.]toContain('a')", '[not.]toContain(1)'],
    'a',
    holdsText,
  ),
  ...cases(PAIRS, ['toContainEqual(b)', 'toContainEqual(0)']),
  ...cases(TEXTUAL, ['[not.]toMatch(b)', "[not.]toMatch('a.c')", '[not.]toMatch(/a/g)', '[not.]toMatch(`${b}`)']),
  ...cases(ALL, ["[not.]toHaveProperty('a')", "[not.]toHaveProperty('a.b')", "toHaveProperty('a[0]', b)"]),
  ...cases(ALL, ["toHaveProperty(['a', 'b'], 1)", 'toHaveProperty(b)', "toHaveProperty('a', undefined)"]),
  ...cases(ALL, ["not.toHaveProperty('a', 1)", "not.toHaveProperty('a.b', undefined)"], 'a', isPrimitive),
  ...cases(ALL, ["toHaveProperty('b', b)", 'toMatchObject({ b })'], 'a?.a'),
  ...cases(
    ALL,
    [
      '{ a: b }',
      '{ a: 0 }',
      '{ a: undefined }',
      '{ a: [1] }',
      '{ a: { b: 1 }, b: 1 }',
      '{ a: expect.any(Number) }',
    ].map((fields) => `toMatchObject(${fields})`),
  ),
  ...cases(ALL, ['toMatchObject([b])', 'toMatchObject({ a: { b: undefined } })', 'toMatchObject({ a: null })']),
  ...cases(THROWN, ["toMatchObject({ message: 'a' })"]),
  ...cases([...ALL, ...THROWN], ['toEqual({ a: b })'], 'a', isNoRecord),
  ...cases(UNUSUAL, ['toEqual(b)', 'toStrictEqual(b)', 'toMatchObject({ a: b })']),
  ...cases(
    THROWN,
    THROWS.map((args) => `[not.]toThrow${args}`),
    RAISE,
    hasCause,
  ),
  ...cases(THROWN, ["toThrow(new Error('a'))", "toThrow(new TypeError('a'))"], RAISE, hasCause),
  ...awaited([
    ...cases(
      THROWN,
      THROWS.map((args) => `rejects.toThrow${args}`),
      REJECT,
      hasCause,
    ),
    ...cases(
      THROWN,
      [
        'toBe(b)',
        'toEqual(b)',
        "toEqual(new Error('a'))",
        'toBeInstanceOf(LegacyError)',
        'not.toBeNull()',
        'toMatchObject({ message: b })',
        "toHaveProperty('code', 1)",
      ].map((each) => `rejects.${each}`),
      REJECT,
    ),
    ...cases(
      PAIRS,
      ['resolves.[not.]toBe(b)', 'resolves.toEqual(b)', 'resolves.toHaveLength(2)'],
      'Promise.resolve(a)',
    ),
    ...cases(PROMISED, ['resolves.toBe(1)', 'resolves.not.toBeNull()']),
    ...cases(
      PAIRS,
      ['resolves.not.toThrow()'],
      'Promise.resolve(a)',
      (a) => types.isNativeError(a) || a instanceof Error || typeof a === 'function',
    ),
  ]),
];

describe.each([
  [30, 'expect'],
  [29, 'expect-29'],
])('against Jest %i', (fromVersion, name) => {
  const modules = {};
  // All versions keep their matchers in one global table, which the last to be loaded fills.
  beforeAll(() => void (modules['@jest/globals'] = createRequire(import.meta.url)(name)));
  const subject: Subject = {
    passes: [expectPass],
    header: "const { expect } = require('@jest/globals');",
    modules,
    options: { config: { from: 'jest', fromVersion } },
  };
  const differs = ([assertion]: Case) =>
    fromVersion === 30 || /toContain\(|toThrow\(|Property|Equal\(b|toEqual\(expect/.test(assertion);

  test.each(CASES.filter(differs))('%s', (assertion, pairs, excuse) => expectSound(subject, assertion, pairs, excuse));
});

test('every matcher has a case', () => {
  const untested = MATCHERS.filter(({ names }) => !CASES.some(([assertion]) => assertion.includes(`.${names[0]}(`)));
  expect(untested).toEqual([]);
});
