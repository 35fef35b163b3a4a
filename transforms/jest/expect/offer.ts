import { hasEffects, parentOf, type Node } from '../../kit/ast.js';
import type { Check } from '../../kit/chain/form.js';
import { asCandidate, isConstant, keepsEffects } from '../../kit/chain/offer.js';
import { NO_FLAGS } from '../../kit/chain/reading.js';
import { Value } from '../../kit/chain/value.js';
import { offerAssertion, weigh, type Assertion } from '../../kit/sites.js';
import type { SourceFile } from '../../kit/source-file.js';
import { holdsAsymmetric, readAsymmetric } from './asymmetric.js';
import { mustStayOnRuntime, type Expectation } from './expectation.js';
import { MATCHERS, type JestMatcher } from './matchers.js';
import { MOCK_MATCHERS, SNAPSHOT_MATCHERS } from './names.js';
import { awaitedInPlace, onceRejected, onceResolved, type FormsOf, type NestedForm } from './promises.js';
import { isInert } from './timing.js';

const BY_NAME = new Map(MATCHERS.map((row) => [row.names[0], row]));

export function leave(file: SourceFile, node: Node, name: string, reason: string): void {
  offerAssertion(file, { node, rule: `jest/${name}`, candidates: [], reason });
}

/** The forms, and the expression that they replace. */
function formsOf(row: JestMatcher, check: Check, { promise, call }: Expectation): { node: Node; forms: NestedForm[] } {
  const missing = Value.written(check.file, 'undefined', 'undefined');
  const [first = missing, second = missing] = check.args;
  const atHand: FormsOf = (given) => row.forms(given, first, second);
  if (!promise) return { node: call, forms: atHand(check) };
  if (row.settled) return { node: call, forms: row.settled[promise](check, first, second) };
  if (promise === 'rejects') {
    const short = check.negated ? [] : (row.rejects?.(check, first, second) ?? []);
    return { node: call, forms: [...short, ...onceRejected(check, atHand)] };
  }
  const inPlace = awaitedInPlace(check, call, atHand);
  if (inPlace.length > 0) return { node: parentOf(call) ?? call, forms: inPlace };
  return { node: call, forms: onceResolved(check, atHand) };
}

function whyNoForm(file: SourceFile, { args, not, promise }: Expectation): string {
  if (args.some((arg) => holdsAsymmetric(file, arg))) return 'it uses an asymmetric matcher';
  if (promise && args.some(hasEffects)) return 'a native form would evaluate the expected value too late';
  return not
    ? 'under .not, the native form would pass on some value where it fails'
    : 'every native form would pass on some value where it fails';
}

function obstacleTo(
  file: SourceFile,
  expectation: Expectation,
  { arity: [least, most] }: JestMatcher,
): string | undefined {
  const { subject, args, promise, call, head } = expectation;
  if (args.length < least || args.length > most) return 'the matcher is given too few or too many arguments';
  if (head.typeParameters ?? call.typeParameters) return 'it has type arguments';
  if (readAsymmetric(file, subject)) return 'it uses an asymmetric matcher';
  if (promise && parentOf(call)?.type === 'ExpressionStatement') {
    file.report(
      'manual',
      call,
      `jest/${promise}`,
      'nothing waits for this assertion, so its test can end before it fails',
    );
    return 'nothing waits for it';
  }
  return mustStayOnRuntime(file, expectation);
}

function indentArguments(file: SourceFile, args: Node[], depth: number): void {
  // Spaces added to a template or a continued string would change it.
  for (const arg of args.filter((each) => !/`|\\\r?\n/.test(file.textOf(each)))) {
    for (let level = 0; level < depth; level++) file.indent(arg);
  }
}

/** Rewrites the assertion if it can, and counts it either way. */
export function offerExpectation(file: SourceFile, expectation: Expectation): void {
  const { matcher, subject, args, call, not, promise } = expectation;
  const row = BY_NAME.get(matcher);
  if (SNAPSHOT_MATCHERS.has(matcher)) return leave(file, call, matcher, "node:test does not read Jest's snapshots");
  if (MOCK_MATCHERS.has(matcher)) return leave(file, call, matcher, 'it has no native form');
  if (!row) return leave(file, call, 'extend', 'it uses a custom matcher');
  const obstacle = obstacleTo(file, expectation, row);
  if (obstacle || !subject) return leave(file, call, matcher, obstacle ?? 'it has no subject');

  const values = args.map((arg) => Value.of(file, arg));
  const check: Check = { file, subject: Value.of(file, subject), args: values, negated: not, flags: NO_FLAGS };
  const { node, forms } = formsOf(row, check, expectation);
  if (forms.length === 0) return leave(file, call, matcher, whyNoForm(file, expectation));
  const operands = [subject, ...args].filter((each) => !isConstant(each));
  // What only makes a value may be taken apart.
  const ordered = operands.filter((each) => each === subject || !hasEffects(each) || !isInert(file, each));
  const sound = forms.filter((each) => keepsEffects(each, ordered, []));
  if (sound.length === 0) {
    return leave(file, call, matcher, 'a native form would evaluate an operand with effects twice or out of turn');
  }
  const assertion: Assertion = {
    node,
    rule: `jest/${matcher}`,
    candidates: sound.map(asCandidate),
    operands,
    invoked: promise || sound.some(({ invoked }) => invoked) ? [subject] : [],
    isAsync: promise !== undefined,
  };
  offerAssertion(file, assertion);
  const [chosen = -1] = weigh(file, assertion).open[0] ?? [];
  if (!file.options.trial) indentArguments(file, args, sound[chosen]?.depth ?? 0);
}
