import { arePrimitives, printField, printList, printSome, type Position } from '../../doubles/record.js';
import { arrowOf } from '../../doubles/statements.js';
import { printAssert, printObject } from '../../kit/assert.js';
import { hasEffects, numberValue, propertyName, type Node } from '../../kit/ast.js';
import { asOperand, type Code } from '../../kit/code.js';
import { printString } from '../../kit/print.js';
import type { Candidate } from '../../kit/sites.js';
import type { SourceFile } from '../../kit/source-file.js';

/** One use of a call matcher. */
export interface Check {
  file: SourceFile;
  /** The mock, fit to have `.mock` follow it. */
  target: Code;
  isNative: boolean;
  not: boolean;
  args: Node[];
  /** The call that a matcher for any call most likely means. */
  guess: number;
  /** `deepStrictEqual`, with a type argument where narrowing would harm later code. */
  deepEqual: string;
}

export interface CallMatcher {
  /** For the manual: the arguments, and the form on a native mock. */
  given: string;
  to: string;
  isExact?: boolean;
  note?: string;
  /** Its candidates, in the same order for both kinds of mock, or why there are none. */
  forms(check: Check): Candidate[] | string;
}

/** How many of the first calls are offered to the trial run by their index. */
const INDEXES = 6;
const NEGATED = 'negating a stricter comparison would make it weaker';

const exactly = (statement: Code): Candidate[] => [{ fidelity: 'exact', statements: [statement] }];
const stricter = (statement: Code): Candidate => ({ fidelity: 'stricter', statements: [statement] });

const callCount = ({ target, isNative }: Check): Code => [
  target,
  isNative ? '.mock.callCount()' : '.mock.calls.length',
];

function returnCount({ file, target, isNative }: Check): Code {
  const test = isNative
    ? `calls.filter(${arrowOf(file, 'call')}call.error === undefined)`
    : `results.filter(${arrowOf(file, 'result')}result.type === ${printString('return', file.style)})`;
  return [target, `.mock.${test}.length`];
}

const atLeastOnce =
  (count: (check: Check) => Code): CallMatcher['forms'] =>
  (check) => {
    if (check.args.length > 0) return 'the matcher takes no argument';
    const { file, not } = check;
    return exactly(
      not ? printAssert(file, 'strictEqual', [count(check), '0']) : printAssert(file, 'ok', [[count(check), ' > 0']]),
    );
  };

const times =
  (count: (check: Check) => Code): CallMatcher['forms'] =>
  (check) => {
    const { file, not, args } = check;
    const [expected] = args;
    if (!expected || args.length > 1) return 'the matcher takes one argument';
    // Jest refuses anything but a count, also under `.not`.
    const literal = numberValue(expected) ?? -1;
    if (not && !(Number.isSafeInteger(literal) && literal >= 0)) return 'the number of calls may not be a count';
    const statement = printAssert(file, not ? 'notStrictEqual' : 'strictEqual', [count(check), expected]);
    // To Jest, -0 is a count too.
    const isCount = expected.type === 'NumericLiteral' || propertyName(expected) === 'length';
    return isCount ? exactly(statement) : [stricter(statement)];
  };

/** The index of the call that Jest counts from 1. */
function indexOf(nth: Node | undefined, not: boolean): Code | undefined {
  const literal = numberValue(nth);
  if (literal !== undefined) return Number.isSafeInteger(literal) && literal > 0 ? String(literal - 1) : undefined;
  return nth && !not && nth.type !== 'SpreadElement' ? [asOperand(nth), ' - 1'] : undefined;
}

function argumentsAt({ file, target, isNative, not }: Check, at: Position): Code {
  if (isNative) return printField(target, at, 'arguments', file.isTypeScript || not);
  return [target, at === 'last' ? '.mock.lastCall' : ['.mock.calls[', at, ']']];
}

function calledAt(check: Check, at: Position, args: Node[]): Candidate[] | string {
  const { file, not } = check;
  const isExact = arePrimitives(file, args);
  if (not && !isExact) return NEGATED;
  const statement = printAssert(file, not ? 'notDeepStrictEqual' : check.deepEqual, [
    argumentsAt(check, at),
    printList(file, args),
  ]);
  return isExact ? exactly(statement) : [stricter(statement)];
}

function positions(guess: number): Position[] {
  const indexes = new Set([guess, ...Array(INDEXES).keys()]);
  return [...[...indexes].map(String), 'last'];
}

function calledWith(check: Check): Candidate[] | string {
  const { file, target, isNative, not, args, guess } = check;
  const isExact = arePrimitives(file, args);
  const expected = printList(file, args);
  const pick = isNative ? '.arguments' : '';
  const inAny = printSome(file, { list: [target, '.mock.calls'], pick, expected, within: args, not });
  // The callback evaluates the arguments once for each call.
  const any = args.some(hasEffects) ? [] : isExact ? exactly(inAny) : [stricter(inAny)];
  if (not) return isExact && any.length > 0 ? any : NEGATED;
  const inOne = (at: Position): Candidate =>
    stricter(printAssert(file, check.deepEqual, [argumentsAt(check, at), expected]));
  return [...positions(guess).map(inOne), ...any];
}

function returnedAt(check: Check, places: Position[], args: Node[]): Candidate[] | string {
  const { file, target, isNative, not } = check;
  const [value] = args;
  if (!value || args.length > 1 || value.type === 'SpreadElement') return 'the matcher takes one value';
  if (not) return NEGATED;
  // A call that threw has no result either.
  if (isNative && file.textOf(value) === 'undefined') return 'Node records no result for a call that threw';
  return places.map((at) => {
    const result = [target, at === 'last' ? '.mock.results.at(-1)' : ['.mock.results[', at, ']']];
    const sides = isNative
      ? [printField(target, at, 'result', file.isTypeScript), value]
      : [result, printObject(file, { type: printString('return', file.style), value })];
    const corners: Candidate['corners'] = isNative ? [{ corner: 'noResult', operand: value }] : [];
    return { ...stricter(printAssert(file, check.deepEqual, sides)), corners };
  });
}

const nth =
  (forms: (check: Check, at: Code, args: Node[]) => Candidate[] | string): CallMatcher['forms'] =>
  (check) => {
    const at = indexOf(check.args[0], check.not);
    const isLiteral = numberValue(check.args[0]) !== undefined;
    const found = at ? forms(check, at, check.args.slice(1)) : 'the number of the call may not be a count';
    const [operand] = check.args;
    if (typeof found === 'string' || isLiteral || !operand) return found;
    // Jest refuses a string that `- 1` would take.
    return found.map(({ statements, corners = [] }) => ({
      fidelity: 'stricter',
      statements,
      corners: [...corners, { corner: 'notNumeric', operand }],
    }));
  };

const deep = (actual: string, expected: string): string =>
  `assert.deepStrictEqual(fn.mock.calls${actual}, ${expected})`;
const ANY_CALL = 'Verification picks the index of the call';
const THROWN = 'A native mock counts `throw undefined` as a return';
const RETURNS = 'fn.mock.calls.filter((call) => call.error === undefined).length';

export const CALL_MATCHERS = new Map<string, CallMatcher>(
  Object.entries({
    toHaveBeenCalled: {
      given: '',
      to: 'assert.ok(fn.mock.callCount() > 0)',
      isExact: true,
      forms: atLeastOnce(callCount),
    },
    toHaveBeenCalledTimes: {
      given: 'n',
      to: 'assert.strictEqual(fn.mock.callCount(), n)',
      isExact: true,
      forms: times(callCount),
    },
    toHaveBeenCalledWith: { note: ANY_CALL, given: 'a, b', to: deep('[0].arguments', '[a, b]'), forms: calledWith },
    toHaveBeenLastCalledWith: {
      given: 'a, b',
      to: deep('.at(-1).arguments', '[a, b]'),
      forms: (check) => calledAt(check, 'last', check.args),
    },
    toHaveBeenNthCalledWith: { given: '2, a, b', to: deep('[1].arguments', '[a, b]'), forms: nth(calledAt) },
    toHaveReturned: {
      note: THROWN,
      given: '',
      to: `assert.ok(${RETURNS} > 0)`,
      isExact: true,
      forms: atLeastOnce(returnCount),
    },
    toHaveReturnedTimes: {
      note: THROWN,
      given: 'n',
      to: `assert.strictEqual(${RETURNS}, n)`,
      isExact: true,
      forms: times(returnCount),
    },
    toHaveReturnedWith: {
      note: ANY_CALL,
      given: 'x',
      to: deep('[0].result', 'x'),
      forms: (check) => returnedAt(check, positions(check.guess), check.args),
    },
    toHaveLastReturnedWith: {
      given: 'x',
      to: deep('.at(-1).result', 'x'),
      forms: (check) => returnedAt(check, ['last'], check.args),
    },
    toHaveNthReturnedWith: {
      given: '2, x',
      to: deep('[1].result', 'x'),
      forms: nth((check, at, args) => returnedAt(check, [at], args)),
    },
  } satisfies Record<string, CallMatcher>),
);
