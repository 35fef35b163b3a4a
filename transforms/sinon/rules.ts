import type { RuleDescription } from '../kit/transform.js';
import { SETTERS } from './behaviours.js';
import { STEPS } from './clock.js';
import { COUNTS } from './questions.js';

const stricter = (name: string, from: string, to: string, note?: string): RuleDescription => ({
  rule: `sinon/${name}`,
  from,
  to,
  fidelity: 'stricter',
  note,
});
const exact = (...row: Parameters<typeof stricter>): RuleDescription => ({ ...stricter(...row), fidelity: 'exact' });
const staying = (name: string, from: string, note: string): RuleDescription => ({
  rule: `sinon/${name}`,
  from,
  fidelity: 'runtime',
  note,
});

const WHOLE = 'When every use of the mock has a native form, and it stays out of helpers.';
const SPELLINGS =
  "Also as `sinon.assert.…`, as sinon-chai's link, and in an assertion that the answer is true or false.";
const CORNERS = 'Corners: an expected value is opaque, or holds an error or a Map with an object as a key.';
const FIRST = 'spy.mock.calls[0]';
const SOME = 'isDeepStrictEqual(call.arguments.slice(0, 1), [a])';

export const rules: RuleDescription[] = [
  stricter('spy', "sinon.spy(object, 'name'), sinon.spy(fn)", "mock.method(object, 'name'), mock.fn(fn)", WHOLE),
  stricter(
    'stub',
    "sinon.stub(object, 'name'), sinon.stub()",
    "mock.method(object, 'name', () => {}), mock.fn()",
    WHOLE,
  ),
  stricter(
    'fake',
    'sinon.fake.returns(x)',
    'mock.fn(() => x)',
    "Likewise `resolves`, `rejects`, `throws` and `yields`. `sinon.replace(object, 'name', sinon.fake(…))` becomes `mock.method`.",
  ),
  ...[...SETTERS].map(([name, { given, to }]) =>
    stricter(
      name,
      `stub.${name}(${given})`,
      `stub.mock.mockImplementation(${to})`,
      /x$|^error/.test(given) ? 'For a literal or a constant, as Sinon evaluates the value at once.' : undefined,
    ),
  ),
  stricter(
    'onCall',
    'stub.onCall(1).returns(x)',
    'stub.mock.mockImplementationOnce(() => x, 1)',
    'Also `onFirstCall`, `onSecondCall` and `onThirdCall`.',
  ),
  stricter('restore', 'spy.restore()', 'spy.mock.restore()'),
  stricter(
    'resetHistory',
    'spy.resetHistory()',
    'spy.mock.resetCalls()',
    '`resetBehavior` sets an empty implementation, and `reset` does both.',
  ),
  stricter(
    'sandbox',
    'sinon.restore(), sandbox.restore()',
    'mock.reset()',
    'Both, while mocks of both kinds are left. A sandbox goes when it is empty. A mock that would be undone too early stays on Sinon.',
  ),
  exact(
    'args',
    'spy.firstCall.args, spy.args[0]',
    `${FIRST}.arguments`,
    'Likewise `getCall`, `lastCall`, `returnValue`, `thisValue` and `exception`.',
  ),
  exact('callCount', 'spy.callCount', 'spy.mock.callCount()'),
  exact('called', 'spy.called', 'assert.ok(spy.mock.callCount() > 0)', SPELLINGS),
  ...[...COUNTS].map(([name, count]) =>
    exact(name, `spy.${name}`, `assert.strictEqual(spy.mock.callCount(), ${count})`),
  ),
  stricter(
    'calledWith',
    'spy.calledWith(a)',
    `assert.deepStrictEqual(${FIRST}.arguments, [a])`,
    `Verification picks the call, and whether further arguments are cut off. Negated only with primitives. ${SPELLINGS} ${CORNERS}`,
  ),
  stricter(
    'calledWithExactly',
    'spy.calledWithExactly(a)',
    `assert.deepStrictEqual(${FIRST}.arguments, [a])`,
    'As `calledWith`.',
  ),
  ...['calledOnceWith', 'calledOnceWithExactly'].map((name) =>
    stricter(
      name,
      `spy.${name}(a)`,
      `assert.strictEqual(spy.mock.callCount(), 1); assert.deepStrictEqual(${FIRST}.arguments, [a])`,
      'As `calledWith`.',
    ),
  ),
  stricter(
    'alwaysCalledWith',
    'spy.alwaysCalledWith(a)',
    `assert.ok(spy.mock.callCount() > 0 && spy.mock.calls.every((call) => ${SOME}))`,
    `Also \`alwaysCalledWithExactly\`. ${CORNERS}`,
  ),
  exact(
    'neverCalledWith',
    'spy.neverCalledWith(a)',
    `assert.ok(!spy.mock.calls.some((call) => ${SOME}))`,
    'With primitives.',
  ),
  stricter(
    'calledOn',
    'spy.calledOn(x)',
    `assert.strictEqual(${FIRST}.this, x)`,
    'Verification picks the call. Corner: `x` is NaN.',
  ),
  stricter('returned', 'spy.returned(x)', `assert.deepStrictEqual(${FIRST}.result, x)`, 'As `calledWith`.'),
  stricter(
    'useFakeTimers',
    'sinon.useFakeTimers(now)',
    'mock.timers.enable({ now })',
    'When every use of the clock in the file has a native form. Takes `now` and `toFake`.',
  ),
  ...[...STEPS].map(([name, { given, to }]) => stricter(`clock.${name}`, `clock.${name}(${given})`, to)),
  staying(
    'withArgs',
    'stub.withArgs(…), .value(x), .get(fn), spy.calledBefore(other), .threw(), sinon.match',
    'A mock with such a use stays on Sinon.',
  ),
  staying('mock', 'sinon.mock(object), sinon.createStubInstance(C), sinon.stub(object)', 'These stay on Sinon.'),
  staying(
    'tickAsync',
    'clock.tickAsync(ms), clock.next()',
    'A clock with such a use stays on Sinon, as does one that goes backwards.',
  ),
];
