import chai4 from 'chai';
import chaiAsPromised from 'chai-as-promised';
import * as chai6 from 'chai6';
import sinon from 'sinon';
import sinonChai from 'sinon-chai';
import { describe, expect, test } from 'vitest';
import { pass, rules } from '../../transforms/chai/index.js';
import { ASSERT_FUNCTIONS } from '../../transforms/chai/read-call.js';
import { FAILURES, expectSound, isBoxed, isOddForGetter, PAIRS, withNegations } from '../support/agreement.js';
import { transform } from '../support/fixtures.js';
import { LegacyError } from '../support/values.js';

Error.stackTraceLimit = 0;
// Suggestions for misspelt links make every link slow.
chai4.config.useProxy = false;
chai6.config.useProxy = false;

const PLAIN = withNegations([
  ...['equal(b)', 'equal(0)', 'equal(1)', "equal('a')", 'eql(0)', 'eql(NaN)', 'be.ok', 'be.true', 'be.false']
    .concat(['be.null', 'be.undefined', 'be.NaN', 'exist', 'be.empty', "be.an('array')", "be.an('object')"])
    .concat(["be.a('function')", "be.a('null')", "be.a('map')", 'be.instanceOf(Error)', 'be.above(0)', 'be.least(b)'])
    .concat(['be.below(1)', 'be.most(0)', 'be.within(0, 1)', 'be.closeTo(b, 1)', "have.property('a')"])
    .concat(["have.property('a', b)", "have.property('a', 0)", "have.own.property('a')", 'have.ownProperty(b)'])
    .concat(['have.property(b)', 'have.lengthOf.above(1)', 'have.length.most(b)', 'have.string(b)', 'match(/a|n/)'])
    .concat(["be.oneOf([0, 'a'])", 'be.oneOf(b)', 'be.finite', 'be.frozen', 'be.sealed', 'be.extensible'])
    .concat(['satisfy(Boolean)'])
    .map((links) => `expect(a).to.[not.]${links}`),
  ...['eql(b)', 'deep.equal(b)', 'have.lengthOf(2)', 'have.lengthOf(b)', "have.deep.property('a', b)"]
    .concat(["have.property('c', undefined)", "have.property('a').that.equals(b)", "have.property('a').not.ok"])
    .concat(["have.nested.property('a[0]')", "have.own.property('a', b)", 'include({ a: b })'])
    .concat(['deep.include({ a: b })', "have.keys('b', 'a')", "include.keys('a')", "have.any.keys(['a'])"])
    .concat(['have.members(b)', 'have.deep.members(b)', 'have.ordered.members(b)', 'include.members(b)'])
    .concat(["be.an('array').that.includes(b).and.has.lengthOf(2)", "be.an('array').that.is.not.empty"])
    .concat(["respondTo('map')", 'not.equal(1).and.be.ok', 'have.lengthOf(2).and.above(1)'])
    .map((links) => `expect(a).to.${links}`),
  'expect(arguments).to.be.arguments',
  'expect(Number(a)).to.[not.]be.above(Number(b))',
  'expect(String(a)).to.[not.]include(String(b))',
  'expect(String(a)).to.[not.]match(/a/)',
  'expect(Array.from(a)).to.[not.]have.lengthOf(2)',
  'expect(Array.from(a)).to.[not.]include(b)',
  'expect(new Set(a)).to.[not.]include(b)',
  'expect(new Set(a)).to.[not.]be.empty',
  'assert.equal(a, b)',
  'assert.notEqual(a, b)',
  'assert.equal(a, 1)',
  "assert.operator(a, '<=', b)",
  'assert.ifError(a)',
]);

const holdsItself = (a: unknown) => ArrayBuffer.isView(a);

/** Those with corners on the actual value, which the manual lists. */
const CORNERED = [
  ...withNegations(["expect(a).to.[not.]be.a('string')", "expect(a).to.[not.]be.a('number')"]).map((each) => [
    each,
    isBoxed,
  ]),
  ["expect(a).to.be.an('error')", (a) => a instanceof LegacyError],
  ...withNegations(['expect(a).to.[not.]include(b)', "expect(a).to.[not.]include('a')"]).map((each) => [
    each,
    holdsItself,
  ]),
  ['expect(a).to.deep.include(b)', holdsItself],
] as [string, (actual: unknown) => boolean][];

const FAILING = [
  '',
  'b',
  "'a (b)'",
  '/^a/',
  'TypeError',
  'LegacyError',
  "Error, 'a'",
  'TypeError, b',
  'b, /a/',
].flatMap((args) => [
  `expect(() => { throw a; }).to.throw(${args})`,
  `await expect(Promise.reject(a)).to.be.rejectedWith(${args})`,
]);

const WITH_PLUGINS = withNegations([
  'expect(() => { if (b) throw a; }).to.not.throw()',
  'expect(() => { if (b) throw a; }).to.not.throw(TypeError)',
  'await expect(b ? Promise.reject(a) : Promise.resolve(a)).to.[not.]be.rejected',
  'await expect(b ? Promise.reject(a) : Promise.resolve(a)).to.[not.]be.fulfilled',
  'await expect(Promise.resolve(a)).to.[not.]eventually.equal(b)',
  'await expect(Promise.resolve(a)).to.become(b)',
  'await expect(a).to.eventually.be.ok',
  ...['called', 'calledOnce', 'calledTwice', 'calledThrice', 'calledWith(b)', 'calledOnceWithExactly(b)'].map(
    (link) => `const spy = require('sinon').spy(); [a, a, a].slice(0, Number(b)).map((each) => spy(each));
      expect(spy).to.have.[not.]been.${link}`,
  ),
]);

const GETTERS = withNegations(
  ['equal(b)', 'equal(1)', 'be.ok', 'be.true', 'be.instanceOf(Error)', "have.property('a')", 'be.frozen'].map(
    (links) => `a.should.[not.]${links}`,
  ),
).concat([
  'a.should.eql(b)',
  "a.should.have.property('a').not.equal(b)",
  'should.not.exist(a)',
  'a.should.exist',
  'should.equal(a, b)',
]);

describe.each([
  ['Chai 4', chai4, PAIRS],
  ['Chai 6', chai6, PAIRS.filter((_, at) => at % 2)],
])('%s', (_, chai, pairs) => {
  const modules = { chai, 'chai-as-promised': chaiAsPromised, 'sinon-chai': sinonChai, sinon };
  const subject = { passes: [pass], modules, header: "const { assert, expect } = require('chai');" };
  const plugins = "require('chai').use(require('chai-as-promised')).use(require('sinon-chai'));";
  const withPlugins = { ...subject, header: `${subject.header}\n${plugins}` };

  test.each(PLAIN)('%s', async (assertion) => {
    await expectSound(subject, assertion, pairs);
  });

  test.each(CORNERED)('%s', async (assertion, excuse) => {
    await expectSound(subject, assertion, pairs, excuse);
  });

  test.each(GETTERS)('%s', async (assertion) => {
    const header = "const should = require('chai').should();";
    await expectSound({ ...subject, header }, assertion, pairs, isOddForGetter);
  });

  test.each(FAILING)('%s', async (assertion) => {
    await expectSound(withPlugins, assertion, FAILURES, (thrown) => !thrown);
  });

  test.each(WITH_PLUGINS)('%s', async (assertion) => {
    const counts = [2, 3].map((count) => [() => count, () => count]);
    const promised = [() => Promise.resolve(1), () => 1];
    await expectSound(withPlugins, assertion, [...pairs.slice(0, 200), ...counts, promised]);
  });
});

const ARGUMENTS: [RegExp, string][] = [
  [/[tT]hrow|Fulfilled|Rejected|[bB]ecome|operator/, ''],
  [/[tT]ypeOf/, "a, 'array'"],
  [/[iI]nstanceOf/, 'a, Array'],
  [/[mM]atch/, 'a, /a/'],
  [/PropertyVal|propertyVal/, "a, 'a', 1"],
  [/[pP]roperty/, "a, 'a'"],
  [/Keys/, "a, ['a']"],
  [/closeTo|approx/, 'a, b, 1'],
  [/notDeepEqual|[iI]nclude$/, "a, 'a'"],
  [/includeDeepMembers/, 'Array.of(a), [1]'],
  [/[eE]qual|Above|Least|Below|Most|lengthOf|Members|oneOf/, 'a, b'],
  [/./, 'a'],
];
const CALLS = [...ASSERT_FUNCTIONS.keys()].flatMap((name) => {
  const args = ARGUMENTS.find(([pattern]) => pattern.test(name))?.[1];
  return args ? [`assert.${name}(${args})`] : [];
});

test.each(CALLS)('%s means what its chain does', async (call) => {
  const subject = { passes: [pass], modules: { chai: chai4 }, header: "const { assert } = require('chai');" };
  const pairs = [...PAIRS.filter((_, at) => at % 4 === 0), [() => ({ a: 1 }), () => 1], [() => [1], () => [1]]];
  await expectSound(subject, call, pairs, (a) => isBoxed(a) || holdsItself(a));
});

test('every rule of Chai itself is among these', () => {
  const all = [...PLAIN, ...CORNERED.map(([each]) => each), ...FAILING, ...WITH_PLUGINS];
  const source = `const { assert, expect } = require('chai');\nasync function f() {${all.map((each) => `{${each}}`).join('')}}`;
  const seen = new Set(transform(source, [pass]).sites.map(({ rule }) => rule));
  const unseen = rules.filter(({ rule, from, to }) => to && !seen.has(rule) && !from.includes('spy'));
  expect(unseen.map(({ rule }) => rule)).toEqual(['chai/fail']);
});
