import { expect, test } from 'vitest';
import { holds } from '../../transforms/kit/corners.js';
import { pass, rules } from '../../transforms/should/index.js';
import { FAILURES, expectSound, faultsOf, isOddForGetter, PAIRS, withNegations } from '../support/agreement.js';
import { transform } from '../support/fixtures.js';

Error.stackTraceLimit = 0;

const header = "const should = require('should');";
const subject = { passes: [pass], modules: {}, header };

const CHAINS = withNegations([
  ...['equal(b)', 'equal(0)', 'eql(0)', 'eql(1)', 'eql(Number(b))', 'be.ok()', 'be.true()', 'be.false()', 'be.NaN()']
    .concat(['be.empty()', 'be.a.String()', 'be.a.Number()', 'be.a.Boolean()', 'be.a.Function()', 'be.an.Error()'])
    .concat(['be.a.Date()', 'be.an.Array()', 'be.a.Promise()', "have.type('object')", "have.class('Map')"])
    .concat(['be.instanceOf(Error)', 'be.instanceOf(String)', 'be.instanceOf(Object)', 'be.above(0)', 'be.below(b)'])
    .concat(['be.aboveOrEqual(0)', 'be.belowOrEqual(1)', 'be.within(0, 1)', 'be.approximately(b, 1)'])
    .concat(["have.property('a')", "have.property('a', 0)", "have.ownProperty('a')", 'have.length(2)'])
    .concat(["startWith('a')", "endWith('b')", "containEql('a')", 'containEql(0)', 'match(/a|n/)'])
    .concat(["equalOneOf('a', 0)", 'equalOneOf(b)'])
    .map((links) => `[not.]${links}`),
  ...['eql(b)', 'be.an.Object()', "have.property('a', b)", "have.property('a').which.is.not.ok()", 'have.length(b)'],
  ...['have.properties({ a: b })', "have.properties('a', 'b')", "have.propertyByPath('a', 'length').above(0)"],
  ...['have.size(2)', "have.keys('a', 'b')", "have.only.keys('a')", 'containEql(b)', 'containEql({ a: b })'],
  ...['containDeep(b)', "containDeep(['a'])", 'containDeep({ a: b })', 'containDeepOrdered(b)', 'match(b)'],
  ...['match({ a: b })', 'be.oneOf(b)', 'not.equal(1).and.be.ok()', 'be.an.Array().and.containEql(b)'],
]);

const CALLS = [
  ...CHAINS.map((links) => `should(a).${links}`),
  ...withNegations(['should(a).[not.]be.null()', 'should(a).[not.]be.undefined()', 'should.[not.]exist(a)']),
  ...['ok(a)', 'ifError(a)', 'equal(a, b)', 'notEqual(a, b)', 'strictEqual(a, b)', 'notStrictEqual(a, b)']
    .concat('deepEqual(a, b)')
    .map((call) => `should.${call}`),
  'should(String(a)).startWith(String(b))',
  'should(Array.from(a)).containEql(String(b))',
  'should(() => { if (b) throw a; }).not.throw()',
  ...withNegations([
    'await should(b ? Promise.reject(a) : Promise.resolve(a)).[not.]be.rejected()',
    'await should(b ? Promise.reject(a) : Promise.resolve(a)).[not.]be.fulfilled()',
    'await Promise.resolve(a).should.[not.]eventually.equal(b)',
    'await Promise.resolve(a).should.be.fulfilledWith(b)',
  ]),
];

const FAILING = ['', 'b', "'a'", '/^a/', 'TypeError', 'LegacyError', '{ code: 1, message: /a/ }'].flatMap((args) => [
  `(() => { throw a; }).should.throw(${args})`,
  `await Promise.reject(a).should.be.rejectedWith(${args})`,
]);

const holdsObjects = (value: unknown) =>
  (value instanceof Set || value instanceof Map) && [...value.keys()].some((key) => typeof key === 'object');

/** The corners that the manual lists for `containEql`, `eql` and `containDeep`. */
const listedFor = (assertion: string) => (a: unknown, b: unknown) =>
  (assertion.includes('containEql') && (ArrayBuffer.isView(a) || a instanceof String)) ||
  (assertion.includes('containDeep') && holds(b, (each) => each instanceof Map)) ||
  holds(a, holdsObjects);

const ALL_PAIRS = [
  ...PAIRS,
  [() => Promise.resolve(), () => 1],
  [() => ['b', 'a'], () => 'a'],
  [() => ({ a: 'b', b: 1 }), () => 'b'],
];

test.each(CALLS)('%s', async (assertion) => {
  await expectSound(subject, assertion, ALL_PAIRS, listedFor(assertion));
});

test.each(CHAINS)('a.should.%s', async (links) => {
  const pairs = ALL_PAIRS.filter((_, at) => at < 121 || at % 3 === 0 || at >= PAIRS.length);
  const faults = await faultsOf(
    subject,
    `a.should.${links}`,
    pairs,
    (a, b) => listedFor(links)(a, b) || isOddForGetter(a),
  );
  expect(faults.filter((fault) => fault !== 'no value passes')).toEqual([]);
});

test.each(FAILING)('%s', async (assertion) => {
  await expectSound(subject, assertion, FAILURES);
});

test('every rule is among these', () => {
  const source = `${header}\nasync function f() {${[...CALLS, ...FAILING].join(';')}}`;
  const seen = new Set(transform(source, [pass]).sites.map(({ rule }) => rule));
  const unseen = rules.filter(({ rule, to }) => to && !seen.has(rule));
  expect(unseen.map(({ rule }) => rule)).toEqual(['should/propertyByPath', 'should/getter']);
});
