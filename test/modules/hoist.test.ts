import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hoistMocks } from '../../runtime/src/module-syntax/index.js';

/** What the code logs, and the first argument of each `jest.mock`, in order. */
function trace(code: string, compiler = 'babel') {
  const events: unknown[] = [];
  const jest = { mock: (name, factory) => (events.push(name, ...(factory ? [factory()] : [])), jest) };
  new Function('log', 'require', hoistMocks(code, compiler, false))(
    (value) => events.push(value),
    () => ({ jest }),
  );
  return events;
}

const IMPORT = "const { jest } = require('to-node-test-runtime')";

test('calls go first in their order, and no line moves', () => {
  const statement = fc.constantFrom(
    { text: 'log(#)', isMock: false },
    { text: 'if (true) log(#)', isMock: false },
    { text: 'var a# = 1,\n  b# = log(#)', isMock: false },
    { text: 'jest.mock(#)', isMock: true },
    { text: 'jest\n  // comment\n  .mock(#)', isMock: true },
  );
  const ending = fc.constantFrom('\n', ';', ';\r\n', ' // note\n');
  fc.assert(
    fc.property(fc.array(statement), ending, fc.nat(), (statements, end, place) => {
      const texts = statements.map(({ text }, n) => text.replaceAll('#', String(n)));
      texts.splice(place % (texts.length + 1), 0, "const {\n  jest, // why\n} = require('to-node-test-runtime')");
      const code = texts.join(end);
      const numbers = (isMock) => statements.flatMap((each, n) => (each.isMock === isMock ? [n] : []));
      expect(trace(code)).toEqual([...numbers(true), ...numbers(false)]);
      const lines = (text) => text.split('\n').map((line) => line.match(/(log|mock)\(\d+\)/g));
      expect(lines(hoistMocks(code, 'babel', false))).toEqual(lines(code));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test.each([
  ['another name', "log(1); const { jest: j } = require('to-node-test-runtime'); j.mock(2)", [2, 1]],
  ['a namespace', "log(1); var r = require('to-node-test-runtime'), j = r.jest; r.jest.mock(2); j.mock(3)", [2, 3, 1]],
  ['one constant of several', `${IMPORT}; const a = log(1), b = (5), c = log(3); jest.mock(2, () => b)`, [2, 5, 1, 3]],
  ['a parameter named jest', `${IMPORT}; (function (jest) { log(1); jest.mock(2); })(jest)`, [1, 2]],
  ['a computed name', `${IMPORT}; const name = log(1) + 1; jest.mock(name)`, [1, 2]],
  ['a call under a condition', `${IMPORT}; log(1); if (true) jest.mock(2)`, [1, 2]],
  ['an await', `${IMPORT}; (async () => { log(1); jest.mock(await 2, null); })()`, [1]],
])('%s', (_, code, expected) => {
  expect(trace(code)).toEqual(expected);
});

test("TypeScript's helpers are ready for a factory", () => {
  const code = `"use strict"; var __assign = (this && this.__assign) || Object.assign; log(1);
    const r = require("to-node-test-runtime"); r.jest.mock(2, () => __assign({ a: 1 }));`;
  expect(trace(code, 'typescript')).toEqual([2, { a: 1 }, 1]);
});
