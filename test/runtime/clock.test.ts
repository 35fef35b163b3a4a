import { expect, it } from 'vitest';
import { makeProject, runNodeTest } from '../support/project.js';
import { configFile, expectSameAsJest, expectVerdictsAsNamed } from './support.js';

const modern = `
const real = { setTimeout, Date, performance, nextTick: process.nextTick };
beforeEach(() => void jest.useFakeTimers({ now: 1000 }));
test('ticks and microtasks wait', async () => {
  const log = [];
  process.nextTick(() => log.push('tick'));
  queueMicrotask(() => log.push('microtask'));
  await require('timers/promises').setTimeout(5);
  expect(log).toEqual([]);
  jest.runAllTicks();
  expect(log).toEqual(['tick', 'microtask']);
});
test("Node's streams go on", async () => {
  const { Readable, promises, PassThrough } = require('stream');
  await promises.pipeline(Readable.from(['a']), new PassThrough().resume());
  expect(jest.getTimerCount()).toBe(0);
});
test('every clock moves', () => {
  const started = performance.now(), precise = process.hrtime.bigint();
  jest.advanceTimersByTime(50);
  expect([Date.now(), jest.now(), performance.now() - started]).toEqual([1050, 1050, 50]);
  expect(process.hrtime.bigint() - precise).toBe(50000000n);
  expect(jest.getRealSystemTime()).toBeGreaterThan(1e12);
  expect(require('fs').statSync(__filename).mtime.getTime()).toBeGreaterThan(1e12);
});
test('async forms', async () => {
  const sleep = require('util').promisify(setTimeout), log = [];
  sleep(10).then(() => sleep(10)).then(() => log.push(Date.now()));
  await jest.advanceTimersToNextTimerAsync();
  expect(log).toEqual([]);
  await jest.runAllTimersAsync();
  expect(log).toEqual([1020]);
});
test('a spy on a fake timer', () => {
  const spy = jest.spyOn(globalThis, 'setTimeout'), ring = jest.fn();
  setTimeout(ring, 5);
  jest.runOnlyPendingTimers();
  expect([spy.mock.calls.length, ring.mock.calls.length]).toEqual([1, 1]);
  spy.mockRestore();
});
test('what Testing Library looks for', () => expect(Object.hasOwn(setTimeout, 'clock')).toBe(true));
test('doNotFake and timerLimit', () => {
  jest.useFakeTimers({ doNotFake: ['Date'], timerLimit: 10 });
  expect(Date).toBe(real.Date);
  setInterval(() => {}, 1);
  expect(() => jest.runAllTimers()).toThrow('10 timers');
});
test('real timers come back', () => {
  jest.useRealTimers();
  for (const [name, value] of Object.entries(real)) expect(globalThis[name] ?? process[name]).toBe(value);
});
test('the timeout stays real FAILS', () => new Promise((resolve) => setTimeout(resolve, 1)), 30);
test('a clock that advances by itself, left on', () => {
  jest.useFakeTimers({ advanceTimers: true });
  return new Promise((resolve) => setTimeout(resolve, 30));
});
`;

const legacy = `
beforeEach(() => void jest.useFakeTimers({ legacyFakeTimers: true }));
test('legacy timers are mocks', () => {
  const ring = jest.fn();
  clearTimeout(setTimeout(ring, 5));
  setTimeout(ring, 10).unref();
  expect(setTimeout).toHaveBeenLastCalledWith(ring, 10);
  jest.advanceTimersByTime(10);
  expect(ring).toHaveBeenCalledTimes(1);
  expect(Date.now()).toBeGreaterThan(1e12);
});
test('without a system time FAILS', () => jest.setSystemTime(0));
test('reset and left on', () => void jest.resetAllMocks());
`;

it('fakes time as Jest does, and loses no report to it', async () => {
  await expectSameAsJest({ 'modern.test.js': modern, 'legacy.test.js': legacy });
});

it("applies the configuration's globals, clock and mock resets to node:test's own tests", async () => {
  const text = `
    const { test } = require('node:test');
    const object = { method: () => 'real' }, mock = jest.fn(() => 1);
    test('uses mocks', () => { jest.spyOn(object, 'method').mockReturnValue('fake'); mock(); });
    test('finds them reset', () => expect([mock.mock.calls.length, mock(), object.method()]).toEqual([0, undefined, 'real']));
    test('has the clock', () => expect(Date.now()).toBe(5));
    test("takes Jest 27's names", () => expect(jest.isMockFunction(jest.useFakeTimers('legacy') && setTimeout)).toBe(true));`;
  const settings = {
    injectGlobals: true,
    resetMocks: true,
    restoreMocks: true,
    fakeTimers: { enableGlobally: true, now: 5 },
  };
  const project = makeProject({ 'a.test.js': text, ...configFile(settings) });
  const result = await runNodeTest(project, ['--require', 'to-node-test-runtime/register', 'a.test.js']);
  expectVerdictsAsNamed(result);
  expect(Object.keys(result.verdicts)).toHaveLength(4);
});
