import { expect, it } from 'vitest';
import { makeProject, NODE, run } from '../support/project.js';
import { configFile, expectSameAsJest, expectVerdictsAsNamed, runOnRuntime } from './support.js';

const counting = `
test('the right count', () => { expect.assertions(1); expect(1).toBe(1); });
test('too few FAILS', () => { expect.assertions(2); expect(1).toBe(1); });
test('none FAILS', () => { expect.hasAssertions(); });
describe('with hooks', () => {
  beforeEach(() => expect(1).toBe(1));
  afterEach(() => expect(1).toBe(1));
  test('counts theirs', () => expect.assertions(2));
});
describe('the state', () => {
  test('names the test', () => {
    expect(expect.getState()).toMatchObject({ currentTestName: 'the state names the test', testPath: __filename });
  });
});
expect.extend({
  toBeEven(n) { return { pass: n % 2 === 0, message: () => this.utils.printReceived(n) + this.utils.diff('a', 'b') }; },
  async toArrive(promise) { return { pass: await promise, message: () => 'no' }; },
  toNote() { this.dontThrow(); return { pass: false, message: () => 'noted' }; },
});
test('a custom matcher', () => expect([2, 3]).toEqual([expect.toBeEven(), expect.not.toBeEven()]));
test('a custom matcher FAILS', () => expect(3).toBeEven());
test('an async matcher FAILS', () => expect(Promise.resolve(false)).toArrive());
test('a matcher that does not throw FAILS', () => expect(1).toNote());
test('toThrow with an AggregateError FAILS', () => expect(() => { throw new AggregateError([new Error('a')]); }).toThrow('b'));
`;

const mocks = `
const fs = require('fs');
test('the first expect, with fs mocked', () => {
  const read = jest.spyOn(fs, 'readFileSync').mockReturnValue('{');
  expect(() => expect({ a: 1 }).toEqual({ a: 2 })).toThrow(/"a".*2/);
  expect(read).not.toHaveBeenCalled();
  read.mockRestore();
});
test('restoreAllMocks', () => {
  const object = { value: 1, method: () => 'real' }, plain = jest.fn(() => 'kept');
  jest.spyOn(object, 'method').mockReturnValue('fake');
  jest.replaceProperty(object, 'value', 2);
  expect(jest.restoreAllMocks()).toBe(jest);
  expect([object.value, object.method(), plain()]).toEqual([1, 'real', 'kept']);
});
test('helpers', () => {
  const { fn } = jest, mock = fn();
  expect([jest.isMockFunction(mock), jest.isMockFunction(null), jest.mocked(mock)]).toEqual([true, false, mock]);
  expect(Number.isInteger(jest.getSeed())).toBe(true);
});
`;

it('counts assertions, takes custom matchers and makes mocks as Jest does', async () => {
  const { output } = await expectSameAsJest({ 'counting.test.js': counting, 'mocks.test.js': mocks });
  expect(output).toContain('Expected two assertions to be called but received one assertion call');
});

it("does the same inside node:test's own tests", async () => {
  const native = ['describe', 'test', 'beforeEach', 'afterEach'];
  expectVerdictsAsNamed(await runOnRuntime({ 'counting.test.js': counting }, native));
});

it.each([29, 30])("takes node:test's mocks and the old aliases, after Jest %i", async (fromVersion) => {
  const text = `
    const twice = require('node:test').mock.fn((n) => { if (!n) throw new Error('no'); return n * 2; });
    try { twice(0); } catch {}
    twice(1); twice(2);
    const cases = [
      ['toHaveBeenCalled toBeCalled', []],
      ['toHaveBeenCalledTimes toBeCalledTimes', [3], [2]],
      ['toHaveBeenCalledWith toBeCalledWith', [1], [3]],
      ['toHaveBeenLastCalledWith lastCalledWith', [2], [1]],
      ['toHaveBeenNthCalledWith nthCalledWith', [2, 1], [1, 1]],
      ['toHaveReturned toReturn', []],
      ['toHaveReturnedTimes toReturnTimes', [2], [3]],
      ['toHaveReturnedWith toReturnWith', [2], [undefined]],
      ['toHaveLastReturnedWith lastReturnedWith', [4], [2]],
      ['toHaveNthReturnedWith nthReturnedWith', [2, 2], [1, 2]],
    ];
    for (const [names, right, wrong] of cases) for (const name of names.split(' ')) {
      test(name, () => expect(twice)[name](...right));
      test(name + ' FAILS', () => (wrong ? expect(twice)[name](...wrong) : expect(twice).not[name]()));
    }
    test('toThrowError', () => expect(() => twice(0)).toThrowError('no'));
    test('rejects.toThrowError', () => expect(Promise.reject(new Error('no'))).rejects.toThrowError('no'));
    test('rejects.toThrowError FAILS', () => expect(Promise.reject('no')).rejects.toThrowError());
    describe('concurrent tests count apart', () => {
      test.concurrent.each([1, 2])('%i', async () => { expect.assertions(1); await null; expect(1).toBe(1); });
    });`;
  expectVerdictsAsNamed(await runOnRuntime({ 'a.test.js': text, ...configFile({ fromVersion }) }));
});

it('keeps the verdicts and titles of the Jest version that the project came from', async () => {
  const text = `
    test('bytes', () => expect(Buffer.from([1])).toEqual(new Uint8Array([1])));
    test('error class', () => expect(() => { throw new Error('a'); }).toThrow(new TypeError('a')));
    test('cause', () => expect(() => { throw new Error('a', { cause: new Error('b') }); }).toThrow(new Error('a')));
    test.each([1])('row %$', () => {});`;
  const after = async (fromVersion) =>
    (await runOnRuntime({ 'a.test.js': text, ...configFile({ fromVersion }) })).verdicts;
  expect(await after(27)).toEqual({ bytes: 'fail', 'error class': 'pass', cause: 'pass', 'row %$': 'pass' });
  expect(await after(29)).toEqual({ bytes: 'fail', 'error class': 'pass', cause: 'fail', 'row %$': 'pass' });
  expect(await after(30)).toEqual({ bytes: 'pass', 'error class': 'fail', cause: 'fail', 'row 1': 'pass' });
});

it("runs jest-dom's matchers", async () => {
  const text = `
    expect.extend({ ...require('@testing-library/jest-dom/matchers') });
    const { body } = new (require('jsdom').JSDOM)('<p>text</p>').window.document;
    test('text', () => expect(body).toHaveTextContent('text'));
    test('FAILS', () => expect(body).toBeEmptyDOMElement());`;
  const result = await runOnRuntime({ 'a.test.js': text });
  expectVerdictsAsNamed(result);
  expect(result.output).toContain('<p>text</p>');
});

it('loads only the parts that are used, and starts no test run in a plain script', async () => {
  const script = `
    const { expect } = require('to-node-test-runtime');
    const parts = () => Object.keys(require.cache).map((file) => require('path').basename(file, '.js')).join(' ');
    console.log(parts());
    expect({ a: 1 }).toEqual({ a: 1 });
    console.log(parts());`;
  const { stdout } = await run(makeProject({ 'script.js': script }), NODE, ['script.js']);
  const [before, after, ...rest] = stdout.trim().split('\n');
  expect(before).not.toMatch(/expect|mocks|clock|snapshots|tables|vendor/);
  expect(after).toBe(`${before} expect`);
  expect(rest).toEqual([]);
});
