import { printObject } from '../../kit/assert.js';
import { isFunction, isMember, type Node } from '../../kit/ast.js';
import type { Code } from '../../kit/code.js';
import { corner, form, freeName, printCallback, say, type Check, type Form } from '../../kit/chain/form.js';
import type { Failure } from '../../kit/chain/errors.js';
import type { Value } from '../../kit/chain/value.js';
import { printPattern } from '../../kit/print.js';
import type { SourceFile } from '../../kit/source-file.js';
import { holdsAsymmetric } from './asymmetric.js';
import { valueOf } from '../functions.js';
import { globalName, jestVersion, lastName, sourceOf } from './operands.js';
import { isStateful } from './text.js';
import { canWait } from './timing.js';

/** One way to say what the error must be: the second argument of `assert.throws`. */
export interface Predicate {
  code: Code;
  isExact?: boolean;
  corners?: Form['corners'];
}

const BUILT_IN_ERROR = /^(Type|Range|Syntax|Reference|Eval|URI|Aggregate)?Error$/;

function extendsError(file: SourceFile, node: Node | null | undefined, depth: number = 0): boolean {
  if (!node || depth > 9) return false;
  const source = valueOf(file, node);
  const declaration = file.bindingOf(source)?.declaration ?? source;
  if (declaration.type !== 'ClassDeclaration' && declaration.type !== 'ClassExpression') {
    return BUILT_IN_ERROR.test(globalName(file, source));
  }
  return extendsError(file, declaration.superClass, depth + 1);
}

/** `(error) => test`, if the expected value is the same by then. */
export function tested({ file, subject }: Check, expected: Value, test: (error: string) => Code): Predicate[] {
  if (!expected.node || !subject.node || !canWait(file, expected.node, subject.node)) return [];
  const name = freeName(file, 'error', [expected.node]);
  const body = test(name);
  // The parameter is `unknown`, which will do unless the test reads from it unchecked.
  const isRead = [body].flat(9)[0] === `${name}.message.includes(`;
  return [{ code: printCallback(file, name, isRead ? 'any' : 'unknown', body) }];
}

const withCorners = (predicates: Predicate[], corners: Form['corners']): Predicate[] =>
  predicates.map((each) => ({ ...each, corners }));

function byMessage(check: Check, failure: Failure, expected: Value): Predicate[] {
  const { file } = check;
  const { text, node } = expected;
  const remembers = !expected.is('string') && isStateful(file, expected);
  if (remembers) return [];
  const stateful = corner('statefulPattern', expected, remembers === undefined);
  const message = text === undefined ? expected.code : printPattern(text, node && file.textOf(node));
  // A reason that is no error fails `rejects.toThrow`, whatever message it has.
  const fields = printObject(file, failure === 'rejects' ? { name: '/Error/', message } : { message });
  const isError = (error: string): Code => (failure === 'rejects' ? `${error} instanceof Error && ` : []);
  const byFields = { code: fields, corners: stateful };
  if (failure === 'throws' && (text !== undefined || expected.is('regexp'))) return [byFields];
  if (expected.is('regexp')) {
    const test = (error: string): Code => [isError(error), expected.objectAs('regexp'), `.test(${error}.message)`];
    return [byFields, ...withCorners(tested(check, expected, test), stateful)];
  }
  // A text that is known only at run time cannot be made a pattern, so the field asks for the whole message.
  const test = (error: string): Code => [isError(error), `${error}.message.includes(`, expected.codeAs('string'), ')'];
  return [
    byFields,
    ...withCorners(tested(check, expected, test), corner('notString', expected, !expected.is('string'))),
  ];
}

/** node:assert calls a class that does not extend Error as if it were a test, so such a class gets a real test. */
export function byClass(check: Check, type: Value, needsError: boolean): Predicate[] {
  const { file } = check;
  if (extendsError(file, type.node)) return [{ code: type.code, isExact: true }];
  const isClass = type.is('function');
  const test = tested(check, type, (error) => [`${error} instanceof `, type.operandAs('function')]).map((each) => ({
    ...each,
    isExact: isClass,
    corners: corner('makesNoErrors', type, needsError),
  }));
  const direct = { code: type.code, corners: corner('notErrorClass', type) };
  // Given a string, node:assert would take any error. Without a run, only the name says that it is none.
  const holder = isMember(type.bare) ? lastName(type.bare.object) : '';
  const isNamedAsError = /(Error|Exception)$/.test(lastName(type.bare)) && !/message|msg|text|code/i.test(holder);
  return isClass || isNamedAsError ? [direct, ...test] : test.length > 0 ? [...test, direct] : [];
}

/** `new Error(message)` and its built-in kin. */
export function plainErrorOf(file: SourceFile, value: Value): { name: string; message?: Node } | undefined {
  const source = sourceOf(file, value);
  if (source?.type !== 'NewExpression' && source?.type !== 'CallExpression') return undefined;
  const name = globalName(file, source.callee);
  const isPlain = BUILT_IN_ERROR.test(name) && source.arguments.length < 2;
  return isPlain ? { name, message: source.arguments[0] } : undefined;
}

function byInstance(check: Check, failure: Failure, expected: Value): Predicate[] {
  const { file } = check;
  const plain = plainErrorOf(file, expected);
  const source = sourceOf(file, expected);
  const isFresh = source === expected.bare && (source?.type === 'NewExpression' || plain !== undefined);
  const notError = corner('notError', expected, !plain && !expected.is('error'));
  const same = isFresh
    ? []
    : withCorners(
        tested(check, expected, (error) => [`${error} === `, expected.operand]),
        notError,
      );
  if (source && /\bcause\b/.test(file.textOf(source))) return same;
  const corners = [
    ...notError,
    ...corner('causedError', expected, !(plain && isFresh)),
    ...corner('unnamedError', expected, !(plain && isFresh) && jestVersion(file) >= 30),
  ];
  const direct = { code: expected.code, corners };
  if (!plain) return isFresh ? [direct] : [...same, direct];
  const isAnyClass = failure === 'throws' && isFresh && (plain.name === 'Error' || jestVersion(file) < 30);
  const message = isAnyClass && plain.message?.type === 'StringLiteral' ? plain.message : undefined;
  return [direct, ...same, ...(message ? [{ code: printObject(file, { message }) }] : [])];
}

/** The argument may be a text, a pattern, a class or an error. Where that is unknown, the run picks. */
function predicatesFor(check: Check, failure: Failure, expected: Value): Predicate[] {
  const { file } = check;
  const ofClass = (): Predicate[] => byClass(check, expected, failure === 'rejects');
  if (holdsAsymmetric(file, expected.node)) return [];
  if (extendsError(file, expected.node)) return ofClass();
  const isMade = plainErrorOf(file, expected) || sourceOf(file, expected)?.type === 'NewExpression';
  if (expected.is('string', 'regexp') || expected.bare?.type === 'BinaryExpression')
    return byMessage(check, failure, expected);
  if (isMade || expected.is('error', 'instance')) return byInstance(check, failure, expected);
  if (expected.is('function')) return ofClass();
  if (!expected.mayBe('string', 'regexp', 'function')) return [];
  const messages = byMessage(check, failure, expected);
  const classes = ofClass();
  if (/^[A-Z].*[a-z]/.test(lastName(expected.bare))) return [...classes, ...messages];
  return [...messages, ...classes, ...byInstance(check, failure, expected)];
}

/** The function, which TypeScript has to take for one without parameters. */
function blockOf({ file, subject }: Check): Code {
  const { bare } = subject;
  if (!file.isTypeScript || (isFunction(bare) && bare.params.length === 0)) return subject.code;
  const needsArguments = subject.declaredKinds.every((kind) => kind === 'function') && !subject.fact?.isThunk?.();
  return needsArguments ? [subject.operand, ' as () => unknown'] : subject.codeAs('function');
}

/** `assert.rejects(subject, predicate)` for each. */
export const rejectsWith = (check: Check, predicates: Predicate[]): Form[] =>
  predicates.map(({ code, corners = [] }) =>
    form(false, say(check, 'rejects', promiseOf(check), code), { corners, invoked: check.subject.node }),
  );

export const promiseOf = ({ subject }: Check): Code =>
  isFunction(subject.bare) && subject.bare.async ? subject.code : subject.codeAs('promise', 'function');

export function rejectsWithError(check: Check, expected: Value): Form[] {
  if (check.negated) return [];
  return rejectsWith(check, check.args.length === 0 ? [{ code: 'Error' }] : predicatesFor(check, 'rejects', expected));
}

export function throws(check: Check, expected: Value): Form[] {
  const { file, subject, args, negated } = check;
  const invoked = subject.node;
  const method = negated ? 'doesNotThrow' : 'throws';
  if (args.length === 0) return [form(true, say(check, method, blockOf(check)), { invoked })];
  if (!negated) {
    return predicatesFor(check, 'throws', expected).map(({ code, isExact = false, corners = [] }) =>
      form(isExact, say(check, method, blockOf(check), code), { corners, invoked }),
    );
  }
  if (holdsAsymmetric(file, expected.node)) return [];
  // Any error fails the native form. What was expected stays only to keep its names in use.
  const isLiteral = expected.text !== undefined || expected.bare?.type === 'RegExpLiteral';
  const kept = isLiteral || globalName(file, expected.node) ? [] : [expected.code];
  return [form(false, say(check, method, blockOf(check), ...kept), { invoked })];
}
