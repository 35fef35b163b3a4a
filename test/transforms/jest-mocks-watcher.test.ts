import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { ModuleMocker } from 'jest-mock';
import { describe, expect, test } from 'vitest';
import { watchedMock } from '../../src/verify/probe/watch-mock.js';

const require = createRequire(import.meta.url);
const noop = () => {};
const store = () => ({ read: () => 'real' });

/** What the watcher objects to when the action runs. An action may throw, as a test may. */
function objections(action: (mock) => unknown, original?) {
  const heard = new Set<string>();
  const mock = watchedMock({ reached: noop, object: (reason) => heard.add(reason) }, original);
  try {
    action(mock);
  } catch (error) {
    if (heard.size === 0) throw error;
  } finally {
    mock.timers.reset();
    mock.reset();
  }
  return [...heard].join('; ');
}

const withClock = (action: (timers) => unknown, original?) =>
  objections(({ timers }) => (timers.enable({ now: 1000 }), action(timers)), original);

test('a double is reached when it is made, and not before', () => {
  let count = 0;
  const mock = watchedMock({ reached: () => count++, object: noop });
  mock.like({ library: 'sinon' }).restoreAll();
  expect(count).toBe(0);
  mock.fn();
  expect(count).toBe(1);
  mock.reset();
});

describe('mocks', () => {
  test('work as those of node:test, with no objection to everyday use', () => {
    const heard = objections((mock) => {
      const object = store();
      const { read } = object;
      const spy = mock.method(object, 'read');
      spy.mock.mockImplementationOnce(() => 'first', 0);
      spy.mock.mockImplementationOnce(() => 'second', 1);
      expect([object.read(), object.read.call(object, 1), object.read()]).toEqual(['first', 'second', 'real']);
      expect(object.read === spy).toBe(true);
      expect(spy.mock.calls[1].arguments).toEqual([1]);
      spy.mock.resetCalls();
      expect(spy.mock.callCount()).toBe(0);
      mock.restoreAll();
      mock.method(object, 'read');
      mock.restoreAll();
      expect(object.read).toBe(read);
      expect(mock.fn((a, b) => a + b).length).toBe(2);
    });
    expect(heard).toBe('');
  });

  const again = (f) => (f(), f());
  test.each<[string, (mock) => unknown, RegExp]>([
    ['new on an arrow', (mock) => new (mock.fn(() => ({})))(), /with new/],
    ['a property that is set', (mock) => (mock.method(store(), 'read').extra = 1), /property was set/],
    ["the original's property", (mock) => mock.fn(Object.assign(() => {}, { extra: 1 })).extra, /from the original/],
    ['the length of a later implementation', (mock) => mock.fn(mock.chained((a) => a)).length, /length/],
    ["Jest's methods", (mock) => mock.fn().mockClear, /old library/],
    ["Jest's record", (mock) => mock.fn().mock.results, /old library/],
    ['a call read as a list', (mock, f = mock.fn()) => (f(1), f.mock.calls[0][0]), /old library/],
    ['recursion', (mock, f = mock.fn((n) => n && f(n - 1))) => f(1), /called itself/],
    ['a read during a call', (mock, f = mock.fn(() => f.mock.callCount())) => f(), /during a call/],
    [
      'throw undefined',
      (mock) =>
        mock.fn(() => {
          throw undefined;
        })(),
      /threw undefined/,
    ],
    ['a value that is built twice', (mock) => again(mock.fn(mock.rebuilding(() => []))), /anew/],
    [
      'a once that replaces another',
      (mock, f = mock.fn()) => again(() => f.mock.mockImplementationOnce(noop)),
      /queue/,
    ],
    [
      'a clear with a once waiting',
      (mock, f = mock.fn()) => (f(), f.mock.mockImplementationOnce(noop), f.mock.resetCalls()),
      /cleared/,
    ],
    [
      'a once that outlives a restore',
      (mock, f = mock.method(store(), 'read')) => (f.mock.mockImplementationOnce(noop), f.mock.restore(), f()),
      /after it was restored/,
    ],
    ['a second spy', (mock, o = store()) => again(() => mock.method(o, 'read')), /again/],
    ["a spy on Jest's", (mock) => mock.method({ f: new ModuleMocker(globalThis).fn() }, 'f'), /again/],
    [
      'a method behind a getter',
      (mock) =>
        mock.method(
          {
            get f() {
              return noop;
            },
          },
          'f',
        ),
      /refused/,
    ],
    ['an undefined implementation', (mock) => mock.method(store(), 'read', undefined), /not a function/],
    [
      'a call after a restore',
      (mock, f = mock.method(store(), 'read')) => (f.mock.restore(), f()),
      /after it was restored/,
    ],
    [
      'a read after a restore',
      (mock, f = mock.method(store(), 'read')) => (f(), f.mock.restore(), f.mock.calls),
      /after it was restored/,
    ],
    [
      'a plain mock that restoreAll reverts',
      (mock, f = mock.fn()) => (f.mock.mockImplementation(noop), mock.restoreAll(), f()),
      /undid/,
    ],
    [
      'an assignment that restoreAll overwrites',
      (mock, o = store()) => (mock.method(o, 'read'), mock.restoreAll(), (o.read = noop), mock.restoreAll()),
      /overwrote/,
    ],
    [
      'a prototype hidden by a restored spy',
      (mock, base = store()) => (
        mock.method(Object.create(base), 'read'),
        mock.restoreAll(),
        mock.method(base, 'read')
      ),
      /inherited/,
    ],
    [
      "a spy that Node's loader calls",
      (mock) => (mock.method(require('node:fs'), 'readFileSync'), require('../../runtime/tsconfig.json')),
      /Node itself/,
    ],
  ])('object to %s', (_, action, reason) => expect(objections(action)).toMatch(reason));

  test("are compared with Sinon's where they replace those", () => {
    const sinon = (action) => objections((mock) => action(mock.like({ library: 'sinon' })));
    expect(sinon((mock, f = mock.method(store(), 'read')) => (f(), f.mock.restore(), f.mock.calls))).toBe('');
    expect(sinon((mock) => mock.fn().mock.mockImplementationOnce(noop, 3))).toBe('');
    expect(sinon((mock) => mock.fn().calledOnce)).toMatch(/old library/);
    expect(sinon((mock, f = mock.fn()) => (f.mock.mockImplementationOnce(noop, 0), f(), f.mock.resetCalls()))).toMatch(
      /cleared/,
    );
  });
});

describe('the clock', () => {
  test('works as that of node:test, with no objection to everyday use, and leaves nothing behind', () => {
    const globals = () => [
      setTimeout,
      clearTimeout,
      Date,
      Date.now,
      process.nextTick,
      performance.now,
      process.hrtime.bigint,
    ];
    const before = globals();
    const seen: unknown[] = [];
    const heard = withClock((timers) => {
      clearTimeout(setTimeout(() => seen.push('cleared'), 5).unref());
      setTimeout((word) => seen.push(word, Date.now()), 10, 'due');
      timers.tick(10);
      timers.setTime(5000);
      setTimeout(() => seen.push(new Date().getTime()), 20);
      timers.runAll();
    });
    expect(heard).toBe('');
    expect(seen).toEqual(['due', 1010, 5020]);
    expect(globals()).toEqual(before);
  });

  const realTimer = setTimeout(noop, 0);
  test.each<[string, (timers) => unknown, RegExp]>([
    ['a timer set by a timer', (timers) => (setTimeout(() => setTimeout(noop, 1), 1), timers.tick(5)), /another timer/],
    [
      'an immediate set by a timer',
      (timers) => (setTimeout(() => setImmediate(noop), 5), timers.tick(5)),
      /another timer/,
    ],
    [
      'a later round of an interval that ties with a timer',
      (timers) => (setInterval(noop, 5), setTimeout(noop, 10), timers.tick(10)),
      /order/,
    ],
    ['an interval of zero', (timers) => (setInterval(noop, 0), timers.tick(5)), /delay/],
    ['the time read in a timer', (timers) => (setTimeout(() => new Date(), 1), timers.tick(5)), /read the time/],
    [
      'a timer that runAll skips',
      (timers) => ([10, 50, 20].map((ms) => setTimeout(noop, ms)), timers.runAll()),
      /other timers/,
    ],
    ['an interval under runAll', (timers) => (setInterval(noop, 5), timers.runAll()), /other timers/],
    [
      'an interval that clears itself',
      (timers, t = setInterval(() => clearInterval(t), 5)) => timers.tick(5),
      /interval/,
    ],
    ['a timer that throws', (timers) => (setTimeout(() => JSON.parse(''), 1), timers.tick(1)), /refused/],
    ['a timer with no delay', () => setTimeout(noop), /delay/],
    ['setting the time past a timer', (timers) => (setTimeout(noop, 5), timers.setTime(9000)), /time was set/],
    ['enabling twice', (timers) => timers.enable(), /refused/],
    ['advancing while off', (timers) => (timers.reset(), timers.tick(1)), /refused/],
    ['refresh', () => setTimeout(noop, 5).refresh(), /handle/],
    ['a handle as a number', () => Number(setTimeout(noop, 5)), /handle/],
    ['clearing a real timer', () => clearTimeout(realTimer), /had not set/],
    ['promisify', () => promisify(setTimeout), /promisified/],
    ['a subclass of Date', () => new (class extends Date {})(), /subclass/],
    ['nextTick', () => process.nextTick(noop), /nextTick/],
    ['queueMicrotask', () => queueMicrotask(noop), /queueMicrotask/],
    ['performance.now', () => performance.now(), /performance/],
    ['hrtime', () => process.hrtime.bigint(), /hrtime/],
    ['a format with no date', () => new Intl.DateTimeFormat().format(), /Intl/],
    ['node:timers', () => void require('node:timers/promises').setTimeout(1), /node:timers/],
  ])('objects to %s', (_, action, reason) => expect(withClock(action)).toMatch(reason));

  test('does not object to what the old clock left real too, or to what Node does for itself', () => {
    expect(withClock(() => process.nextTick(noop), { library: 'sinon', spared: ['nextTick'] })).toBe('');
    expect(withClock(() => new (require('node:stream').PassThrough)().end('a'))).toBe('');
  });
});
