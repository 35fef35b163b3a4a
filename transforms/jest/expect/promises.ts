import { printObject } from '../../kit/assert.js';
import { isFunction, parentOf, startOf, type Node } from '../../kit/ast.js';
import type { Code } from '../../kit/code.js';
import { corner, form, freeName, printCallback, say, stricter, type Check, type Form } from '../../kit/chain/form.js';
import { nodesIn } from '../../kit/chain/offer.js';
import { OBJECTS, Value } from '../../kit/chain/value.js';
import { PRIMITIVES } from '../../kit/kinds.js';
import type { TypeFact } from '../../kit/options.js';
import type { SourceFile } from '../../kit/source-file.js';
import { startsLine } from '../../kit/style.js';
import { cornersOfDeep } from './equality.js';
import { byClass, plainErrorOf, promiseOf, rejectsWith, tested } from './errors.js';
import { fieldsOf, keysOf } from './properties.js';
import { canWait } from './timing.js';

/** A matcher's forms for a value that is at hand. */
export type FormsOf = (check: Check) => Form[];

export interface NestedForm extends Form {
  /** How many blocks deeper it puts the matcher's arguments. */
  depth?: number;
}

const ANY: TypeFact = { kinds: ['any'], isUnion: false };

/** The type of what the promise gives, which is looked up only if a form asks. */
function resolvedType(promise: Value): TypeFact {
  let known: TypeFact | undefined;
  const fact = (): TypeFact => (known ??= promise.fact?.awaited?.() ?? ANY);
  return new Proxy(ANY, { get: (_, key: keyof TypeFact) => fact()[key] });
}

const argumentsCanWait = ({ file, subject, args }: Check): boolean =>
  args.every(({ node }) => node && subject.node && canWait(file, node, subject.node));

const parameterFor = ({ file, args }: Check, wanted: string): string =>
  freeName(
    file,
    wanted,
    args.map(({ node }) => node),
  );

/** A callback's block. It lies one level deeper where the call has an argument to a line. */
function printBody({ style }: SourceFile, statements: Code[], isDeeper: boolean = false): Code {
  const lineBreak = isDeeper ? `\n${style.indent}` : '\n';
  return ['{', statements.map((each) => [lineBreak + style.indent, each, style.semicolon]), `${lineBreak}}`];
}

/** `await promise` in the subject's place. Only for a known promise, since `await` takes any value. */
export function awaitedInPlace(check: Check, call: Node, formsOf: FormsOf): Form[] {
  const { file, subject } = check;
  if (parentOf(call)?.type !== 'AwaitExpression' || !argumentsCanWait(check) || !subject.is('promise')) return [];
  const inner: Code = ['await ', subject.operand];
  const wrapped: Code = ['(', inner, ')'];
  const value = Value.written(file, wrapped, undefined, file.isTypeScript ? resolvedType(subject) : undefined);
  // As a first argument it needs no parentheses.
  const isArgument = ([first, next = ',']: Code[]): boolean =>
    first === wrapped && typeof next === 'string' && next.startsWith(',');
  const unwrapped = (part: Code): Code => {
    if (!Array.isArray(part) || part === wrapped) return part;
    return isArgument(part) ? [inner, ...part.slice(1).map(unwrapped)] : part.map(unwrapped);
  };
  return formsOf({ ...check, subject: value })
    .filter(({ statements }) => statements.length === 1)
    .filter(({ statements }) => nodesIn(statements).filter((node) => node === subject.node).length === 1)
    .map((each) => ({ ...each, statements: each.statements.map(unwrapped) }));
}

/** `promise.then((value) => …)`, which refuses what is not a promise, as Jest does. */
export function onceResolved(check: Check, formsOf: FormsOf): Form[] {
  const { file, subject } = check;
  if (
    !subject.mayBe('promise', 'instance', 'object') ||
    subject.bare?.type === 'ObjectExpression' ||
    !argumentsCanWait(check)
  )
    return [];
  const name = parameterFor(check, 'value');
  const isTyped = file.isTypeScript && subject.declaredKinds.every((kind) => kind === 'promise');
  const value = Value.written(
    file,
    name,
    undefined,
    isTyped ? resolvedType(subject) : file.isTypeScript ? ANY : undefined,
  );
  const then = subject.member('then').code;
  const forms = formsOf({ ...check, subject: value }).map((each): Form => {
    const body = each.statements.length === 1 ? each.statements : printBody(file, each.statements);
    return { ...each, statements: [[then, '(', printCallback(file, name, isTyped ? undefined : 'any', body), ')']] };
  });
  return subject.is('promise') ? forms : stricter(forms);
}

/** The matcher's own forms, in the callback that `assert.rejects` gives the reason to. */
export function onceRejected(check: Check, formsOf: FormsOf): NestedForm[] {
  const { file, subject } = check;
  if (!argumentsCanWait(check)) return [];
  const name = parameterFor(check, 'error');
  // As in printCall, an argument that spans lines holds the call on one line unless it starts its own.
  const isOwnLine = ({ node }: Value): boolean => !!node && startsLine(file.text, startOf(node));
  const isPinned = (value: Value): boolean =>
    !!value.node && file.textOf(value.node).includes('\n') && !isOwnLine(value);
  const isBroken = isOwnLine(subject) && !check.args.some(isPinned);
  const reason = Value.written(file, name, undefined, file.isTypeScript ? ANY : undefined);
  return formsOf({ ...check, subject: reason }).flatMap(({ statements, corners }) => {
    const code = printCallback(file, name, 'any', printBody(file, [...statements, 'return true'], isBroken));
    return rejectsWith(check, [{ code, corners }]).map((each) => ({ ...each, depth: isBroken ? 2 : 1 }));
  });
}

export const resolvesWithoutError = (check: Check): Form[] =>
  check.negated && check.args.length === 0 && !isFunction(check.subject.bare)
    ? [form(false, say(check, 'doesNotReject', promiseOf(check)), { invoked: check.subject.node })]
    : [];

export function rejectsWithSame(check: Check, expected: Value): Form[] {
  if (expected.number === 0) return [];
  const corners = corner('zero', expected, expected.number === undefined && expected.mayBe('number'));
  const predicates = tested(check, expected, (error) => [`${error} === `, expected.operand]);
  return rejectsWith(
    check,
    predicates.map((each) => ({ ...each, corners })),
  );
}

export function rejectsWithEqual(check: Check, expected: Value): Form[] {
  if (expected.is(...PRIMITIVES)) return cornersOfDeep(check.file, expected) ? rejectsWithSame(check, expected) : [];
  return plainErrorOf(check.file, expected) ? rejectsWith(check, [{ code: expected.code }]) : [];
}

export const rejectsWithInstance = (check: Check, type: Value): Form[] =>
  rejectsWith(check, byClass(check, type, false));

export function rejectsWithFields(check: Check, expected: Value): Form[] {
  const { file } = check;
  const values = fieldsOf(file, expected.node)?.map(([, node]) => Value.of(file, node));
  const opaque = cornersOfDeep(file, expected);
  if (!values || !opaque || values.some((value) => value.is('regexp'))) return [];
  const mayHoldPattern = values.some((value) => value.mayBe('regexp'));
  return rejectsWith(check, [
    { code: expected.code, corners: [...opaque, ...corner('patternField', expected, mayHoldPattern)] },
  ]);
}

export function rejectsWithProperty(check: Check, path: Value, expected: Value): Form[] {
  const { file, args } = check;
  const [key = '', ...deeper] = keysOf(file, path) ?? [];
  const isSimple = args.length === 2 && deeper.length === 0 && /^[a-z]\w*$/i.test(key) && !expected.mayBe(...OBJECTS);
  return isSimple && cornersOfDeep(file, expected)
    ? rejectsWith(check, [{ code: printObject(file, { [key]: expected.code }) }])
    : [];
}
