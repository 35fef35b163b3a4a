import type { Library } from '../../doubles/model.js';
import { MockPlan } from '../../doubles/plan.js';
import { isMember, linksAfter, propertyName, type Call, type Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import type { RuleDescription } from '../../kit/transform.js';
import { jestPathOf } from '../api.js';
import { isMockType } from '../types/index.js';
import { callAssertionsOf, offerCallAssertions } from './assertions.js';
import { isSetter, SETTERS } from './behaviours.js';
import { usageOf } from './calls.js';
import { creationsOf } from './creations.js';
import { Lifetimes } from './lifetimes.js';
import { CALL_MATCHERS } from './matchers.js';
import { hasForeignMocks, isMockPackage, shareFacts } from './neighbours.js';
import { rewriteSweeps } from './sweeps.js';
import { usesOf } from './uses.js';

/** The matchers to which a mock is a function like any other. */
const BLIND_MATCHERS =
  /^(to(Be|Equal|StrictEqual|MatchObject|Contain(Equal)?|Have(Property|Length)|Throw(Error)?)|toBe(Defined|Undefined|Null|Truthy|Falsy|InstanceOf))$/;

function passesOn(file: SourceFile, call: Call): Node | undefined {
  const name = propertyName(call.callee);
  const givesItself = isSetter(name) || /^mock(Clear|Reset|Name)$/.test(name ?? '');
  if (givesItself && isMember(call.callee)) return call.callee.object;
  return jestPathOf(file, call.callee)?.join('.') === 'jest.mocked' ? call.arguments[0] : undefined;
}

function refuses(file: SourceFile, call: Call): string | undefined {
  const [root, name] = jestPathOf(file, call.callee) ?? [];
  if (root === 'expect' && !name) {
    const matcher = linksAfter(call).find((link) => link.call)?.name ?? '';
    const isKnown =
      BLIND_MATCHERS.test(matcher) ||
      CALL_MATCHERS.has(matcher) ||
      /^(toBeCalled|\w+CalledWith$|toReturn)/.test(matcher);
    return isKnown ? undefined : 'a snapshot or a custom matcher looks at the mock';
  }
  if (root === 'jest' && name === 'isMockFunction') return 'jest.isMockFunction looks at the mock';
  if (root === 'jest' && /^(mock|doMock|setMock|unstable_mockModule)$/.test(name ?? '') && !file.claimed.has(call)) {
    return 'it is part of a mocked module';
  }
  return isMockPackage(file.originOf(call.callee)?.module ?? '') ? "a package uses Jest's API on the mock" : undefined;
}

export function rewriteMocks(file: SourceFile): void {
  const creations = creationsOf(file);
  const assertions = callAssertionsOf(file);
  const uses = /\.\s*(mock|getMock|withImplementation|whenCalledWith|_isMock)/.test(file.text)
    ? usesOf(
        file,
        creations.map(({ call }) => call),
      )
    : [];
  const { names, types } = usageOf(file);
  if (names.size + assertions.length + uses.length === 0) return shareFacts(file, false);
  for (const use of uses) {
    const isThroughMocked =
      use.subject.type === 'CallExpression' && jestPathOf(file, use.subject.callee)?.[1] === 'mocked';
    if (isThroughMocked) use.obstacle ??= 'it is used through jest.mocked';
  }
  const lifetimes = new Lifetimes(file, creations);
  const library: Library = {
    hasForeignMocks: hasForeignMocks(file),
    passesOn: (call) => passesOn(file, call),
    refuses: (call) => refuses(file, call),
    types,
    isMockType,
    obstacle: (group) => lifetimes.obstacle(group),
  };
  const plan = new MockPlan(file, creations, [...uses, ...assertions], library);
  shareFacts(file, plan.hasForeignUse);
  plan.rewrite();
  rewriteSweeps(file, plan);
  offerCallAssertions(file, plan, assertions, uses);
}

const stricter = (name: string, from: string, to: string, note?: string): RuleDescription => ({
  rule: `jest/${name}`,
  from,
  to,
  fidelity: 'stricter',
  note,
});
const WHOLE = 'When all uses of the mock have a native form, and it stays out of helpers and mocked modules';
const AT_ONCE = 'For a literal or a constant, as Jest evaluates the value at once';
const UNTIL_LAST = 'Removed once no Jest-style mock is left. A mock that it would affect stays Jest-style';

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
  ...['clearAllMocks', 'resetAllMocks'].map((name): RuleDescription => ({
    rule: `jest/${name}`,
    from: `jest.${name}()`,
    fidelity: 'runtime',
    note: UNTIL_LAST,
  })),
  { rule: 'jest/replaceProperty', from: "jest.replaceProperty(object, 'name', x)", fidelity: 'runtime' },
  ...[...CALL_MATCHERS].map(([name, { given, to, isExact }]): RuleDescription => ({
    rule: `jest/${name}`,
    from: `expect(fn).${name}(${given})`,
    to,
    fidelity: isExact ? 'exact' : 'stricter',
    note: /^toHave(BeenCalled|Returned)With$/.test(name)
      ? 'Verification picks the index of the call. Also on Jest-style mocks'
      : 'Also on Jest-style mocks',
  })),
];
