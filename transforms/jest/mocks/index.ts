import type { Library } from '../../doubles/model.js';
import { MockPlan } from '../../doubles/plan.js';
import { isMember, linksAfter, propertyName, type Call, type Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import { jestPathOf } from '../api.js';
import { expectationsOf } from '../expect/expectation.js';
import { isBuiltIn } from '../expect/names.js';
import { importedTypes, isMockType } from '../types/index.js';
import { callAssertionsOf, offerCallAssertions } from './assertions.js';
import { isSetter } from './behaviours.js';
import { usageOf } from './calls.js';
import { creationsOf } from './creations.js';
import { CANNOT_SWEEP, Lifetimes } from './lifetimes.js';
import { CALL_MATCHERS } from './matchers.js';
import { hasForeignMocks, isMockPackage, shareFacts } from './neighbours.js';
import { Sweeps } from './sweeps.js';
import { usesOf } from './uses.js';

/** The matchers to which a mock is a function like any other. */
const BLIND_MATCHERS =
  /^(to(Be|Equal|StrictEqual|MatchObject|Contain(Equal)?|Have(Property|Length)|Throw(Error)?)|toBe(Defined|Undefined|Null|Truthy|Falsy|InstanceOf))$/;

function isCustomMatcher(file: SourceFile, call: Call): boolean {
  const name = propertyName(call.callee) ?? '';
  return /^to[A-Z]/.test(name) && !isBuiltIn(name) && expectationsOf(file).some((each) => each.call === call);
}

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
  if (isCustomMatcher(file, call)) return 'a snapshot or a custom matcher looks at the mock';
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
  for (const use of [...uses, ...assertions]) {
    const isThroughMocked =
      use.subject.type === 'CallExpression' && jestPathOf(file, use.subject.callee)?.[1] === 'mocked';
    if (isThroughMocked) use.obstacle ??= 'it is used through jest.mocked';
  }
  const lifetimes = new Lifetimes(file, creations);
  const library: Library = {
    hasForeignMocks: hasForeignMocks(file),
    passesOn: (call) => passesOn(file, call),
    refuses: (call) => refuses(file, call),
    usesAreCertain: true,
    types: [...types, ...importedTypes(file)],
    isMockType,
    obstacle: (group) => lifetimes.obstacle(group) ?? (sweeps.misses(group) ? CANNOT_SWEEP : undefined),
  };
  const plan = new MockPlan(file, creations, [...uses, ...assertions], library);
  shareFacts(file, plan.hasForeignUse);
  const sweeps = new Sweeps(file, plan);
  plan.rewrite();
  sweeps.rewrite();
  offerCallAssertions(file, plan, assertions, uses);
}
