import { narrowingMatters, printAssert } from '../assert.js';
import { isFunction, memberOf, startOf, type Node } from '../ast.js';
import { join, type Code } from '../code.js';
import type { CornerName } from '../corners.js';
import type { Candidate } from '../sites.js';
import type { SourceFile } from '../source-file.js';
import { startsLine } from '../style.js';
import type { Value } from './value.js';

/** One link of a chain that asserts something. */
export interface Check {
  file: SourceFile;
  subject: Value;
  args: Value[];
  negated: boolean;
  /** The words before it that change its meaning, such as `deep`. */
  flags: ReadonlySet<string>;
  message?: Node;
}

export type Corners = NonNullable<Candidate['corners']>;

/** A native form of one check, or of several. */
export interface Form {
  statements: Code[];
  isExact: boolean;
  corners: Corners;
  /** Set if it can pass on a missing subject: on null alone, on undefined, or where that operand is missing too. */
  passesOn?: 'null' | 'undefined' | Value;
  /** Operands that a callback holds, which evaluates them late or often. */
  deferred: Value[];
  /** The function under test, which the form calls. */
  invoked?: Node;
}

type Details = Partial<Pick<Form, 'corners' | 'passesOn' | 'deferred' | 'invoked'>>;

export const form = (isExact: boolean, statement: Code, details: Details = {}): Form => ({
  statements: [statement],
  isExact: isExact && !details.corners?.length,
  corners: [],
  deferred: [],
  ...details,
});

/** The corner, for the trial run to check, unless it cannot apply. */
export const corner = (name: CornerName, { node }: Value, isPossible: boolean = true): Corners =>
  node && isPossible ? [{ corner: name, operand: node }] : [];

export const stricter = (forms: Form[], corners: Corners = []): Form[] =>
  forms.map((each) => ({ ...each, isExact: false, corners: [...each.corners, ...corners] }));

/** A subject that starts its statement and goes on with a call to a line. As an argument it moves one level in. */
export function isHanging(file: SourceFile, subject: Node | undefined): boolean {
  if (!subject || !memberOf(subject) || isFunction(subject) || !startsLine(file.text, startOf(subject))) return false;
  const text = file.textOf(subject);
  // Spaces added to a template or a continued string would change it.
  return /\n\s*\./.test(text) && !/`|\\\r?\n/.test(text);
}

/** `printAssert` sees to a subject that the file spells out. This is for a member of one. */
function withoutNarrowing({ file, subject }: Check, method: string, actual: Code | undefined): string {
  const { root, members } = subject;
  const narrows = /^(strict|deepStrict)Equal$/.test(method) && actual === subject.code && root && members;
  if (!narrows || !narrowingMatters(file, root, members)) return method;
  return `${method}<${subject.declaredKinds.includes('any') ? 'any' : 'unknown'}>`;
}

/** `assert.method(…args, message)`. */
export function say(check: Check, name: string, ...given: Code[]): Code {
  const { file, message, subject } = check;
  const method = withoutNarrowing(check, name, given[0]);
  const args = message ? [...given, message] : given;
  if (!isHanging(file, subject.root)) return printAssert(file, method, args);
  const { indent, trailingComma } = file.style;
  return printAssert(file, method, [[`\n${indent}`, join(args, `,\n${indent}`), trailingComma ? ',\n' : '\n']]);
}

export const sayEqual = (check: Check, actual: Code, expected: Code): Code =>
  say(check, check.negated ? 'notStrictEqual' : 'strictEqual', actual, expected);

/** Asserts a call or a member, or under `not` its opposite. */
export const sayHolds = (check: Check, condition: Code): Code =>
  say(check, 'ok', check.negated ? ['!', condition] : condition);

/** Asserts a condition from which TypeScript would narrow the subject, in a way that does not where that matters. */
export function sayGuard(check: Check, condition: Code, isOperation: boolean = true): Code {
  const { file, subject, negated } = check;
  if (subject.root && narrowingMatters(file, subject.root)) return say(check, 'strictEqual', condition, `${!negated}`);
  return sayHolds(check, negated && isOperation ? ['(', condition, ')'] : condition);
}

const MOST_FORMS = 5;

/** The first few, and the first exact one wherever it stands. */
function best(forms: Form[]): Form[] {
  const exact = forms.findIndex((each) => each.isExact);
  return forms.filter((_, at) => (exact < 0 ? at < MOST_FORMS : at === exact || at < Math.min(exact, MOST_FORMS)));
}

/** The forms that assert one thing and then another. */
export function both(first: Form[], second: Form[]): Form[] {
  return best(
    first.flatMap((a) =>
      second.map((b) => ({
        statements: [...a.statements, ...b.statements],
        isExact: a.isExact && b.isExact,
        corners: [...a.corners, ...b.corners],
        passesOn: a.passesOn && b.passesOn && (a.passesOn === 'undefined' ? b.passesOn : a.passesOn),
        deferred: [...a.deferred, ...b.deferred],
        invoked: a.invoked ?? b.invoked,
      })),
    ),
  );
}

export const all = (steps: Form[][]): Form[] => (steps.length > 0 ? steps.reduce(both) : []);

/** Forms about a property's value. That the property is there needs saying only if they would pass without it. */
export function withPresence(presence: Form[], forms: Form[]): Form[] {
  const ways = forms.flatMap((each): Form[] => {
    const { passesOn } = each;
    const alone = { ...each, passesOn: undefined };
    if (!passesOn || passesOn === 'null') return [alone];
    const spelledOut = both(presence, [alone]);
    if (passesOn === 'undefined') return spelledOut;
    if (!passesOn.mayBe('undefined')) return [alone];
    return [...stricter([alone], corner('undefined', passesOn)), ...spelledOut];
  });
  return best(ways);
}

/** A name for a callback's parameter that hides nothing which the callback uses. */
export function freeName(file: SourceFile, wanted: string, used: (Node | undefined)[]): string {
  const words = new Set(used.flatMap((node) => (node ? (file.textOf(node).match(/[\w$]+/g) ?? []) : [])));
  let name = wanted;
  for (let n = 2; words.has(name); n++) name = `${wanted}${n}`;
  return name;
}

/** `(name) => body`, with the type that TypeScript cannot always infer. */
export function printCallback(file: SourceFile, name: string, type: string | undefined, body: Code): Code {
  const parameter = file.isTypeScript && type ? `(${name}: ${type})` : file.style.arrowParens ? `(${name})` : name;
  return [`${parameter} => `, body];
}
