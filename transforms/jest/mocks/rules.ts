import type { RuleDescription } from '../../kit/transform.js';
import { SETTERS } from './behaviours.js';
import { CALL_MATCHERS } from './matchers.js';
import { MAX_LISTED } from './sweeps.js';

const stricter = (name: string, from: string, to: string, note?: string): RuleDescription => ({
  rule: `jest/${name}`,
  from,
  to,
  fidelity: 'stricter',
  note,
});
const WHOLE = 'When all uses of the mock have a native form, and it stays out of helpers and mocked modules';
const AT_ONCE = 'For a literal or a constant, as Jest evaluates the value at once';
const BY_NAME = `For each mock that it affects, up to ${MAX_LISTED}. One that cannot be named there stays Jest-style`;

export const mockRules: RuleDescription[] = [
  stricter('fn', 'jest.fn(x)', 'mock.fn(x)', WHOLE),
  stricter(
    'spyOn',
    "jest.spyOn(object, 'name')",
    "mock.method(object, 'name')",
    `${WHOLE}. Accessors use mock.getter and mock.setter`,
  ),
  ...[...SETTERS].map(([name, { to }]) =>
    stricter(
      name,
      `fn.${name}(${to.includes('x') ? 'x' : ''})`,
      `fn.mock.mockImplementation(${to})`,
      name.endsWith('Value') ? AT_ONCE : undefined,
    ),
  ),
  stricter(
    'mockImplementationOnce',
    'fn.mockImplementationOnce(x)',
    'fn.mock.mockImplementationOnce(x, index)',
    'Likewise the other Once forms',
  ),
  stricter(
    'mock.calls',
    'fn.mock.calls[0]',
    'fn.mock.calls[0].arguments',
    'Likewise lastCall, results[i].value and contexts[i]',
  ),
  stricter('mockClear', 'fn.mockClear()', 'fn.mock.resetCalls()'),
  stricter('mockReset', 'fn.mockReset()', 'fn.mock.resetCalls(); fn.mock.mockImplementation(() => {})'),
  stricter('mockRestore', 'spy.mockRestore()', 'spy.mock.restore()', 'Unless its calls are read afterwards'),
  stricter(
    'restoreAllMocks',
    'jest.restoreAllMocks()',
    'mock.restoreAll()',
    'Both, while spies of both kinds are left',
  ),
  stricter('clearAllMocks', 'jest.clearAllMocks()', 'fn.mock.resetCalls()', BY_NAME),
  stricter(
    'resetAllMocks',
    'jest.resetAllMocks()',
    'fn.mock.resetCalls(); fn.mock.mockImplementation(() => {})',
    BY_NAME,
  ),
  { rule: 'jest/replaceProperty', from: "jest.replaceProperty(object, 'name', x)", fidelity: 'runtime' },
  ...[...CALL_MATCHERS].map(([name, { given, to, isExact, note }]): RuleDescription => ({
    rule: `jest/${name}`,
    from: `expect(fn).${name}(${given})`,
    to,
    fidelity: isExact ? 'exact' : 'stricter',
    note: ['Also on Jest-style mocks', note].filter(Boolean).join('. '),
  })),
];
