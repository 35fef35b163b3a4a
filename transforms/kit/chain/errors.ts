import { printObject } from '../assert.js';
import { isFunction, parentOf, propertyName, type Node } from '../ast.js';
import type { Code } from '../code.js';
import { printPattern } from '../print.js';
import { corner, form, freeName, printCallback, say, type Check, type Form } from './form.js';
import { Value } from './value.js';

/** `throws` for a function, `rejects` for a promise. */
export type Failure = 'throws' | 'rejects';

/** One way to say what the error must be: the second argument of `assert.throws`. */
export interface Expectation {
  code: Code;
  corners?: Form['corners'];
  deferred?: Value[];
}

/** Whether the library wants the message to hold the text, or to be it. */
export type TextMatch = 'part' | 'whole';

function callback({ file }: Check, used: Value[], test: (error: string) => Code): Expectation {
  const name = freeName(
    file,
    'error',
    used.map(({ node }) => node),
  );
  return { code: printCallback(file, name, 'any', test(name)), deferred: used };
}

function messageValue({ file }: Check, message: Value, match: TextMatch): Code {
  const { text, node } = message;
  return text !== undefined && match === 'part' ? printPattern(text, node && file.textOf(node)) : message.code;
}

function messageTest(error: string, message: Value): Code | undefined {
  if (message.is('regexp')) return [message.objectAs('regexp'), `.test(${error}.message)`];
  return message.mayBe('string') ? [`${error}.message.includes(`, message.code, ')'] : undefined;
}

export function withMessage(check: Check, message: Value, match: TextMatch): Expectation[] {
  const field = { code: printObject(check.file, { message: messageValue(check, message, match) }) };
  if (match === 'whole' || message.text !== undefined || message.is('regexp')) return [field];
  // A text that is known only at run time cannot be made a pattern, so the field asks for the whole message.
  return [field, callback(check, [message], (error) => messageTest(error, message) ?? 'false')];
}

function globalName({ file }: Check, { node }: Value): string | undefined {
  const origin = node && file.originOf(node);
  return origin && !origin.module ? origin.path.join('.') : undefined;
}

const isBuiltInError = (check: Check, value: Value): boolean =>
  /^(Type|Range|Syntax|Reference|Eval|URI|Aggregate)?Error$/.test(globalName(check, value) ?? '');

const isInstance = (error: string, type: Value): Code => [`${error} instanceof `, type.operandAs('function')];

/** node:assert calls a class that does not extend Error as if it were a test, so such a class gets a real test. */
export function ofClass(check: Check, type: Value): Expectation[] {
  if (isBuiltInError(check, type)) return [{ code: type.code }];
  return [
    { code: type.code, corners: corner('notErrorClass', type) },
    { ...callback(check, [type], (error) => isInstance(error, type)), corners: corner('makesNoErrors', type) },
  ];
}

export function ofClassWithMessage(check: Check, type: Value, message: Value): Expectation[] {
  const corners = corner('makesNoErrors', type, !isBuiltInError(check, type));
  const fields = { constructor: type.code, message: messageValue(check, message, 'part') };
  const exactClass = { code: printObject(check.file, fields), corners };
  if (!messageTest('', message)) return [exactClass];
  const test = (error: string): Code => [isInstance(error, type), ' && ', messageTest(error, message) ?? ''];
  const anySubclass = { ...callback(check, [type, message], test), corners };
  return globalName(check, type) === 'Error' ? [anySubclass, exactClass] : [exactClass, anySubclass];
}

export const sameError = (check: Check, instance: Value): Expectation => ({
  ...callback(check, [instance], (error) => [`${error} === `, instance.operand]),
  corners: corner('notError', instance, !instance.is('error')),
});

function isNamedAsClass({ bare }: Value): boolean {
  const name = bare?.type === 'Identifier' ? bare.name : propertyName(bare);
  return /^[A-Z].*[a-z]/.test(name ?? '');
}

/** For a lone argument, which may be a text, a pattern, a class or an error. Where that is unknown, the run picks. */
export function expectationsOf(check: Check, expected: Value, match: TextMatch): Expectation[] {
  if (expected.is('string', 'regexp')) return withMessage(check, expected, match);
  if (expected.is('function') || isBuiltInError(check, expected)) return ofClass(check, expected);
  if (expected.is('error', 'instance')) return [sameError(check, expected)];
  if (!expected.mayBe('string', 'regexp', 'function')) return [];
  if (isNamedAsClass(expected)) return ofClass(check, expected);
  return [...withMessage(check, expected, match), sameError(check, expected), ...ofClass(check, expected).slice(1)];
}

function subjectOf({ subject }: Check, failure: Failure): { code: Code; invoked: Form['invoked'] } | undefined {
  const { bare, node } = subject;
  if (failure === 'rejects') {
    return subject.is('function') ? undefined : { code: subject.codeAs('promise'), invoked: undefined };
  }
  // The trial run calls the function once for all forms, so it has to be an operand of its own.
  if (!node || (isFunction(bare) && bare.generator)) return undefined;
  return { code: isFunction(bare) ? node : subject.codeAs('function'), invoked: node };
}

/** It fails as one of the expectations says, or in any way if there are none to give. */
export function fails(check: Check, failure: Failure, expectations?: Expectation[]): Form[] {
  const subject = subjectOf(check, failure);
  if (!subject) return [];
  const { code, invoked } = subject;
  if (!expectations) {
    // A message in second place would be taken for what to expect if it were not a string.
    const anyError = check.message ? ['Error'] : [];
    return [form(false, say(check, failure, code, ...anyError), { invoked })];
  }
  return expectations.map(({ code: expected, corners = [], deferred = [] }) =>
    form(false, say(check, failure, code, expected), { corners, deferred, invoked }),
  );
}

function calleeAround(argument: Node): string {
  const call = parentOf(argument);
  return (call?.type === 'CallExpression' && propertyName(call.callee)) || '';
}

/** It does not fail at all. Arguments that excuse other errors are dropped, where that leaves no name unused. */
export function succeeds(check: Check, failure: Failure): Form[] {
  const subject = subjectOf(check, failure);
  const isUsedElsewhere = ({ node }: Value): boolean => {
    const references = (node && check.file.bindingOf(node)?.references) ?? [];
    return references.some((each) => !/^(throw\w*|rejectedWith|doesNotThrow)$/i.test(calleeAround(each)));
  };
  const isDisposable = (value: Value): boolean =>
    value.text !== undefined ||
    value.bare?.type === 'RegExpLiteral' ||
    isBuiltInError(check, value) ||
    isUsedElsewhere(value);
  if (!subject || !check.args.every(isDisposable)) return [];
  const isText = !check.message || Value.of(check.file, check.message).is('string');
  const method = failure === 'throws' ? 'doesNotThrow' : 'doesNotReject';
  return isText ? [form(false, say(check, method, subject.code), { invoked: subject.invoked })] : [];
}
