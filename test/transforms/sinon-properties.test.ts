// Each question is put to a spy of the real Sinon, and its native forms to a mock of node:test's.
import chai from 'chai';
import sinonChai from 'sinon-chai';
import { expect, test } from 'vitest';
import { pass as chaiPass } from '../../transforms/chai/index.js';
import { pass } from '../../transforms/sinon/index.js';
import { COMPARISONS, COUNTS } from '../../transforms/sinon/questions.js';
import { expectSound, PAIRS, withNegations } from '../support/agreement.js';

Error.stackTraceLimit = 0;

const header = `const assert = require('node:assert'), sinon = require('sinon'), { expect } = require('chai');
  require('chai').use(require('sinon-chai'));`;
const subject = { passes: [pass, chaiPass], modules: { chai, 'sinon-chai': sinonChai }, header };

const COUNTING = withNegations([
  ...['called', 'calledOnce', 'calledTwice', 'calledThrice'].flatMap((name) => [
    `expect(spy).to.[not.]have.been.${name}`,
    `expect(spy.${name}).to.[not.]equal(false)`,
  ]),
  'expect(spy).to.[not.]have.callCount(2)',
  'expect(!spy.notCalled).to.[not.]be.true',
  'sinon.assert.notCalled(spy)',
  'sinon.assert.callCount(spy, 1)',
]);

const COMPARING = [
  ...['calledWith', 'calledWithExactly', 'calledOnceWith', 'calledOnceWithExactly', 'alwaysCalledWith']
    .concat('alwaysCalledWithExactly', 'calledOn', 'returned')
    .map((name) => `assert.ok(spy.${name}(b))`),
  'sinon.assert.calledWith(spy.lastCall, b, undefined)',
  'sinon.assert.neverCalledWith(spy, 0)',
  'sinon.assert.neverCalledWith(spy, undefined, undefined)',
  'assert.ok(!spy.calledWithExactly(NaN))',
  'assert.ok(!spy.firstCall.calledWith(0))',
  'assert.ok(!spy.returned(undefined))',
  'assert.ok(!spy.calledOnceWith(1))',
];

test.each(COUNTING)('%s', async (assertion) => {
  const counts = [0, 1, 2, 3, 4].map((count) => [() => count, () => count]);
  await expectSound(subject, `const spy = sinon.spy(); while (a--) spy(); ${assertion}`, counts);
});

test.each(COMPARING)('%s', async (assertion) => {
  // The calls vary with the pair, so that each candidate meets the call that it names.
  const pairs = PAIRS.filter((_, at) => at % 3 === 0).map(([a, b], at) => [() => [a(), at % 4], b]);
  const calls = 'const [x, n] = a; if (n === 1) spy(); spy.call(x, x); if (n === 2) spy(x, undefined);';
  const source = `const spy = sinon.spy(function (x) { 'use strict'; return x; }); ${calls} ${assertion}`;
  await expectSound(subject, source, pairs);
});

test('every question is among these', () => {
  const all = [...COUNTING, ...COMPARING].join();
  expect([...COUNTS.keys(), ...COMPARISONS.keys()].filter((name) => !new RegExp(`\\.${name}\\b`).test(all))).toEqual(
    [],
  );
});
