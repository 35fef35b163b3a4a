// What Sinon can be asked about a spy's calls, and how to ask the same of a native mock.
import { arePrimitives, printList, type Position } from '../doubles/record.js';
import { arrowOf, freeParameter } from '../doubles/statements.js';
import { printAssert } from '../kit/assert.js';
import { hasEffects, isMember, numberValue, propertyName, type Node } from '../kit/ast.js';
import { COMPARES_NODE, holdsNode } from '../kit/chain/dom.js';
import { mayChange } from '../kit/chain/offer.js';
import { asOperand, type Code } from '../kit/code.js';
import type { CornerName } from '../kit/corners.js';
import type { Candidate } from '../kit/sites.js';
import type { SourceFile } from '../kit/source-file.js';

/** A spy, or one of its calls. */
export interface Subject {
  mock: Node;
  at?: Position;
}

/** Such as `calledOnce` or `calledWith(…args)`. */
export interface Question extends Subject {
  name: string;
  args: Node[];
  negated: boolean;
}

interface Comparison {
  /** `start` is the first arguments. */
  part: 'start' | 'arguments' | 'this' | 'result';
  calls: 'some' | 'once' | 'every' | 'none';
}

const CALLS = ['firstCall', 'secondCall', 'thirdCall'];

export function subjectOf(node: Node): Subject {
  if (isMember(node) && !node.optional) {
    const name = propertyName(node) ?? '';
    if (name === 'lastCall') return { mock: node.object, at: 'last' };
    if (CALLS.includes(name)) return { mock: node.object, at: String(CALLS.indexOf(name)) };
  }
  if (node.type !== 'CallExpression' || !isMember(node.callee) || propertyName(node.callee) !== 'getCall')
    return { mock: node };
  const [index] = node.arguments;
  const at = numberValue(index);
  if (at === -1) return { mock: node.callee.object, at: 'last' };
  return index && !hasEffects(index) && (at ?? 0) >= 0 ? { mock: node.callee.object, at: index } : { mock: node };
}

/** One call's record. As with Sinon, reading from it throws if there is no such call. */
export const printCallAt = (file: SourceFile, target: Code, at: Position): Code =>
  at === 'last' ? [target, `.mock.calls.at(-1)${file.isTypeScript ? '!' : ''}`] : [target, '.mock.calls[', at, ']'];

export const printCount = (target: Code): Code => [target, '.mock.callCount()'];

/** `called` is any count but none. */
export const COUNTS = new Map(Object.entries({ notCalled: 0, calledOnce: 1, calledTwice: 2, calledThrice: 3 }));
export const isCounting = (name: string): boolean => name === 'called' || COUNTS.has(name);

export const COMPARISONS = new Map<string, Comparison>(
  Object.entries({
    calledWith: { part: 'start', calls: 'some' },
    calledWithExactly: { part: 'arguments', calls: 'some' },
    calledOnceWith: { part: 'start', calls: 'once' },
    calledOnceWithExactly: { part: 'arguments', calls: 'once' },
    alwaysCalledWith: { part: 'start', calls: 'every' },
    alwaysCalledWithExactly: { part: 'arguments', calls: 'every' },
    neverCalledWith: { part: 'start', calls: 'none' },
    calledOn: { part: 'this', calls: 'some' },
    returned: { part: 'result', calls: 'some' },
  } satisfies Record<string, Comparison>),
);

const comparisonOf = ({ name }: Question): Comparison | undefined => COMPARISONS.get(name);

/** Whether the native condition gives Sinon's answer on every value. */
export const isExact = (file: SourceFile, question: Question): boolean =>
  !comparisonOf(question) || comparisonOf(question)?.part === 'this' || arePrimitives(file, question.args);

export function questionObstacle(file: SourceFile, question: Question): string | undefined {
  const { name, args, at, negated } = question;
  const comparison = comparisonOf(question);
  if (args.some(({ type }) => type === 'SpreadElement')) return 'the arguments of one of its assertions are spread';
  const takesOne = name === 'callCount' || comparison?.part === 'this' || comparison?.part === 'result';
  const isKnown = comparison
    ? at === undefined || comparison.calls === 'some'
    : at === undefined && (name === 'callCount' || (isCounting(name) && args.length === 0));
  if (!isKnown || (takesOne && args.length !== 1)) return 'one of its assertions has no native form';
  if (comparison && args.some((arg) => holdsNode(file, arg))) return COMPARES_NODE;
  if (args.some((arg) => mayChange(arg, question.mock))) return 'an expected value may add to its calls';
  const isNegative = negated || comparison?.calls === 'none';
  if (isNegative && !isExact(file, question)) return 'negating a stricter comparison would make it weaker';
  return undefined;
}

function sidesOf(file: SourceFile, { args }: Question, { part }: Comparison, call: Code): [Code, Code] {
  if (part === 'this' || part === 'result') return [[call, `.${part}`], args];
  return [[call, part === 'start' ? `.arguments.slice(0, ${args.length})` : '.arguments'], printList(file, args)];
}

/** The question as a boolean expression, whether or not it is negated. */
export function printCondition(
  file: SourceFile,
  question: Question,
  target: Code,
): { code: Code; isOperation: boolean } {
  const { name, args, at } = question;
  const comparison = comparisonOf(question);
  const count = printCount(target);
  if (!comparison) {
    const test = name === 'called' ? ' > 0' : [' === ', args[0] ? asOperand(args[0]) : String(COUNTS.get(name))];
    return { code: [count, test], isOperation: true };
  }
  const isIdentity = comparison.part === 'this';
  const test = (call: Code): Code => {
    const [actual, expected] = sidesOf(file, question, comparison, call);
    return isIdentity
      ? [actual, ' === ', args.map(asOperand)]
      : [file.use('node:util', 'isDeepStrictEqual'), '(', actual, ', ', expected, ')'];
  };
  if (at !== undefined) return { code: test(printCallAt(file, target, at)), isOperation: isIdentity };
  const call = freeParameter(file, 'call', args);
  const over = (method: string): Code => [target, `.mock.calls.${method}(${arrowOf(file, call)}`, test(call), ')'];
  const conditions = {
    some: over('some'),
    none: ['!', over('some')],
    every: [count, ' > 0 && ', over('every')],
    once: [count, ' === 1 && ', test(printCallAt(file, target, '0'))],
  };
  return { code: conditions[comparison.calls], isOperation: comparison.calls !== 'some' };
}

/** One assertion of a question. */
export interface Asking {
  file: SourceFile;
  /** The mock, fit to have `.mock` follow it. */
  target: Code;
  message?: Node;
  /** The call that a question about any call most likely means. */
  guess: number;
  /** `<any>`, where narrowing would harm later code. */
  typeArgument: string;
}

const say = ({ file, message }: Asking, method: string, ...args: Code[]): Code =>
  printAssert(file, method, message ? [...args, message] : args);

export function sayCondition(asking: Asking, question: Question): Code {
  const { code, isOperation } = printCondition(asking.file, question, asking.target);
  return say(asking, 'ok', !question.negated ? code : isOperation ? ['!(', code, ')'] : ['!', code]);
}

function sayCount(asking: Asking, question: Question): Code {
  const { name, args, negated } = question;
  const count = printCount(asking.target);
  if (name === (negated ? 'notCalled' : 'called')) return say(asking, 'ok', [count, ' > 0']);
  const isOther = negated && name !== 'called';
  return say(asking, isOther ? 'notStrictEqual' : 'strictEqual', count, args[0] ?? String(COUNTS.get(name) ?? 0));
}

function cornersOf(file: SourceFile, args: Node[], ...names: CornerName[]): Candidate['corners'] {
  const open = args.filter((arg) => !arePrimitives(file, [arg]) || file.isKind(arg, 'undefined'));
  return open.flatMap((operand) => names.map((corner) => ({ corner, operand })));
}

const MOST_IDENTICAL = 3;

/** The ways to say that this very call matches, plainest first. */
function candidatesAt(asking: Asking, question: Question, comparison: Comparison, at: Position): Candidate[] {
  const { file, target, typeArgument } = asking;
  const { args } = question;
  const { part } = comparison;
  const call = printCallAt(file, target, at);
  const stricter = (statements: Code[], corners?: Candidate['corners']): Candidate => ({
    fidelity: 'stricter',
    statements,
    corners,
  });
  const same = (actual: Code, expected: Code): Code => say(asking, `strictEqual${typeArgument}`, actual, expected);
  const deep = (shown: Comparison['part']): Candidate[] => {
    if (args.some((arg) => file.isKind(arg, 'error', 'promise'))) return [];
    const sides = sidesOf(file, question, { ...comparison, part: shown }, call);
    return [
      stricter([say(asking, `deepStrictEqual${typeArgument}`, ...sides)], cornersOf(file, args, 'opaque', 'identity')),
    ];
  };
  const identical = stricter([same(...sidesOf(file, question, comparison, call))]);
  if (part === 'this') return [{ ...identical, corners: args.map((operand) => ({ corner: 'nan', operand })) }];
  if (part === 'result') return arePrimitives(file, args) ? [identical] : [...deep(part), identical];
  const ways = part === 'start' ? [...deep('arguments'), ...deep('start')] : deep('arguments');
  if (arePrimitives(file, args) || args.length > MOST_IDENTICAL) return ways;
  const each = args.map((arg, index) => same([call, `.arguments[${index}]`], arg));
  const length = same([call, '.arguments.length'], String(args.length));
  // An argument that is missing reads as undefined too.
  return [
    ...ways,
    part === 'start' ? stricter(each, cornersOf(file, args.slice(-1), 'undefined')) : stricter([length, ...each]),
  ];
}

/** How many of the first calls are offered to the trial run by their index. */
const INDEXES = 4;

export function candidatesOf(asking: Asking, question: Question): Candidate[] {
  const { file, target, guess } = asking;
  const { args, at, negated } = question;
  const comparison = comparisonOf(question);
  if (!comparison) return [{ fidelity: 'exact', statements: [sayCount(asking, question)] }];
  const statements = [sayCondition(asking, question)];
  const whole: Candidate = isExact(file, question)
    ? { fidelity: 'exact', statements }
    : { fidelity: 'stricter', statements, corners: cornersOf(file, args, 'opaque', 'identity') };
  // A callback evaluates the arguments once for each call.
  const general = at === undefined && args.some(hasEffects) ? [] : [whole];
  if (negated || comparison.calls === 'none' || comparison.calls === 'every') return general;
  if (comparison.calls === 'once') {
    const once = say(asking, 'strictEqual', printCount(target), '1');
    const ways = candidatesAt(asking, question, comparison, '0');
    return [...ways.map((way) => ({ ...way, statements: [once, ...way.statements] })), ...general];
  }
  const positions = at === undefined ? [...[...new Set([guess, ...Array(INDEXES).keys()])].map(String), 'last'] : [at];
  return [...positions.flatMap((position) => candidatesAt(asking, question, comparison, position)), ...general];
}
