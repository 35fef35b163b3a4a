import { pathOf } from '../../doubles/flow.js';
import type { Use } from '../../doubles/model.js';
import type { MockPlan } from '../../doubles/plan.js';
import { operandsOf } from '../../doubles/record.js';
import { expectsTypeError, isTypedAsMock, mayBeAbsent } from '../../doubles/typing.js';
import { enclosingFunction, forEachChild, isFunction, startOf, type Node } from '../../kit/ast.js';
import { COMPARES_NODE, holdsNode } from '../../kit/chain/dom.js';
import { mayChange } from '../../kit/chain/offer.js';
import type { Code } from '../../kit/code.js';
import { RUNTIME } from '../../kit/options.js';
import { constantValue } from '../../kit/origin.js';
import { offerAssertion, type Candidate } from '../../kit/sites.js';
import type { SourceFile } from '../../kit/source-file.js';
import { jestPathOf } from '../api.js';
import { expectationsOf, mustStayOnRuntime, type Expectation } from '../expect/expectation.js';
import { CALL_MATCHERS } from './matchers.js';

export type CallAssertion = Use & { expectation: Expectation };

export function callAssertionsOf(file: SourceFile): CallAssertion[] {
  return expectationsOf(file).flatMap((expectation) => {
    const { matcher, subject, call } = expectation;
    return subject && CALL_MATCHERS.has(matcher) ? [{ kind: 'assert', subject, node: call, expectation }] : [];
  });
}

function holdsMatcher(file: SourceFile, node: Node, seen: Set<Node> = new Set()): boolean {
  if (seen.has(node) || isFunction(node)) return false;
  seen.add(node);
  if (node.type === 'CallExpression' && jestPathOf(file, node.callee)?.[0] === 'expect') return true;
  const value = constantValue(file.bindingOf(node));
  let found = value !== undefined && holdsMatcher(file, value, seen);
  forEachChild(node, (child) => (found ||= holdsMatcher(file, child, seen)));
  return found;
}

function reasonToStay(file: SourceFile, expectation: Expectation): string | undefined {
  const { subject, args, promise, call } = expectation;
  if (promise) return 'the mock comes from a promise';
  if (expectsTypeError(file, call)) return 'a type error is expected there';
  if (args.some((arg) => holdsMatcher(file, arg))) return 'it uses an asymmetric matcher';
  if (expectation.matcher.endsWith('With') && args.some((arg) => holdsNode(file, arg))) return COMPARES_NODE;
  if (subject && args.some((arg) => mayChange(arg, subject))) return 'the expected value may add to its calls';
  // A spread goes into an array literal as it is.
  return mustStayOnRuntime(file, { ...expectation, args: args.filter(({ type }) => type !== 'SpreadElement') });
}

/** In TypeScript, a Jest mock that is not typed as one has its record read through `jest.mocked`. */
function jestStyleTarget(file: SourceFile, plan: MockPlan, use: Use): Code {
  const { subject } = use;
  if (!file.isTypeScript || isTypedAsMock(file, subject)) return plan.targetOf(use);
  const given = mayBeAbsent(file, subject) ? plan.targetOf(use) : subject;
  return [file.use(RUNTIME, 'jest'), '.mocked(', given, ')'];
}

function withCorners(candidate: Candidate, operands: Node[]): Candidate {
  if (candidate.fidelity === 'exact') return candidate;
  const opaque = operands.map((operand) => ({ corner: 'opaque' as const, operand }));
  const own = candidate.corners?.filter(({ operand }) => operands.includes(operand)) ?? [];
  return { ...candidate, corners: [...own, ...opaque] };
}

/** A call matcher has a native form on either kind of mock, since both keep a record that can be read. */
export function offerCallAssertions(file: SourceFile, plan: MockPlan, assertions: CallAssertion[], reads: Use[]): void {
  const earlier = new Map<string, number>();
  const placeKey = ({ node, subject }: Use): string =>
    `${startOf(enclosingFunction(node) ?? file.program)} ${pathOf(file, subject)}`;
  const read = new Set(reads.filter(({ readsValues, obstacle }) => readsValues ?? obstacle).map(placeKey));
  for (const use of assertions) {
    const { subject, expectation } = use;
    const { matcher, call, args, not } = expectation;
    const key = `${placeKey(use)} ${matcher} ${not}`;
    const guess = earlier.get(key) ?? 0;
    earlier.set(key, guess + 1);
    const isNative = plan.groupOf(use)?.double !== undefined;
    const deepEqual = file.isTypeScript && read.has(placeKey(use)) ? 'deepStrictEqual<any>' : 'deepStrictEqual';
    const forms =
      reasonToStay(file, expectation) ??
      // Read as a Jest mock's, a native mock's record would never match.
      (not && matcher.endsWith('With') && plan.mayMeetNative(use) ? 'the mock may be of either kind' : undefined) ??
      CALL_MATCHERS.get(matcher)?.forms({
        file,
        target: isNative ? plan.targetOf(use) : jestStyleTarget(file, plan, use),
        isNative,
        not,
        args,
        guess,
        deepEqual,
      });
    const operands = operandsOf(args);
    file.claimed.add(call);
    offerAssertion(file, {
      node: call,
      rule: `jest/${matcher}`,
      operands: [subject, ...operands],
      candidates: Array.isArray(forms) ? forms.map((each) => withCorners(each, operands)) : [],
      reason: typeof forms === 'string' ? forms : undefined,
    });
  }
}
