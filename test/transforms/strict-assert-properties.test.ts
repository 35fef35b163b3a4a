import assert from 'node:assert';
import { expect, test } from 'vitest';
import { pass, rules } from '../../transforms/strict-assert/index.js';
import { expectSound, PAIRS } from '../support/agreement.js';
import { transform } from '../support/fixtures.js';

Error.stackTraceLimit = 0;

const header = "const assert = require('assert');";
const CALLS = rules.flatMap(({ rule }) => {
  const name = rule.replace('strict-assert/', '');
  const typed = ['String(a), String(b)', '!a, !b', 'Number(a), 1'];
  return [...(name.startsWith('not') ? [] : ['a, b']), ...typed].map((args) => `assert.${name}(${args})`);
});

test.each(CALLS)('%s', async (call) => {
  const subject = { passes: [pass], modules: { assert }, header };
  expect(transform(`${header}${call}`, [pass]).text).toMatch(/[sS]trictEqual/);
  await expectSound(subject, call, call.includes('(a, b)') ? PAIRS : PAIRS.slice(0, 121));
});

test.each([
  ['a negation, which would get weaker', 'assert.notDeepEqual(a, b);'],
  ['a comparison with null, which means either', 'assert.equal(a, null);'],
  ['another assert', 'other.equal(a, b);'],
])('leaves %s', (_, call) => {
  expect(transform(header + call, [pass]).text).toBe(header + call);
});

test('makes only exact changes when asked', () => {
  const { text } = transform(`${header}assert.equal(a, 1); assert.equal(typeof a, 'number');`, [pass], { exact: true });
  expect(text).toBe(`${header}assert.equal(a, 1); assert.strictEqual(typeof a, 'number');`);
});
