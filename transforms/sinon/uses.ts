// The uses of a spy's own properties and methods.
import type { Flow } from '../doubles/flow.js';
import { behavioursOf, type Group, type Use } from '../doubles/model.js';
import { indexAfter, isConsumed, isWritten, printAllArguments, writeField } from '../doubles/record.js';
import { writeStatements } from '../doubles/statements.js';
import { EMPTY_FUNCTION } from '../doubles/values.js';
import { callOf, isParenthesized, linksAfter, memberOf, parentOf, propertyName, startOf } from '../kit/ast.js';
import type { Member, Node } from '../kit/ast.js';
import type { Code } from '../kit/code.js';
import type { SourceFile } from '../kit/source-file.js';
import type { SpyAssertions } from './assertions.js';
import { readBehaviours, startsBehaviour } from './behaviours.js';
import type { Claim } from './claims.js';
import { COMPARISONS, isCounting, isExact, printCallAt, printCondition, printCount, subjectOf } from './questions.js';
import type { Question } from './questions.js';

/** The names that only a spy is likely to have. */
export const SPY_NAMES =
  /^((always|never|not)?[cC]alled([A-Z]\w*)?|callCount|(first|second|third|last)Call|getCalls?|(return|this)Values|(always)?[tT]hrew|withArgs|on(First|Second|Third)?Call|calls(Fake|Arg\w*)|call(Through|Arg\w*)|yields?[A-Z]\w*|yields|returns\w*|reset(History|Behavior)|restore|wrappedMethod|isSinonProxy)$/;
/** Other things have these too, so they count only on what can be traced to a mock. */
const COMMON_NAMES = /^(args|reset|throws|resolves|rejects|returned|exceptions|(first|last)Arg|callback|yield)$/;

type Read = Pick<Use, 'write' | 'obstacle' | 'readsValues'>;

const NO_FORM: Read = { obstacle: 'its record is read in a way that has no native form' };
const FIELDS = new Map(
  Object.entries({
    args: 'arguments',
    returnValue: 'result',
    thisValue: 'this',
    exception: 'error',
    firstArg: 'arguments[0]',
  }),
);
const LISTS = new Map(
  Object.entries({ args: 'arguments', returnValues: 'result', thisValues: 'this', exceptions: 'error' }),
);

export interface Context {
  file: SourceFile;
  flow: Flow;
  assertions: SpyAssertions;
  claims: ReadonlyMap<Node, Claim>;
  /** The member expressions that belong to something else, such as an assertion's chain. */
  taken: Set<Node>;
}

const replacing = (file: SourceFile, node: Node, print: (target: Code) => Code, readsValues?: boolean): Read =>
  isWritten(node) ? NO_FORM : { readsValues, write: (target) => file.replace(node, print(target)) };

function readList(file: SourceFile, list: Member, field: string): Read {
  const item = indexAfter(list);
  if (isWritten(list) || !isConsumed(list)) return NO_FORM;
  if (item) return { readsValues: true, write: (target) => writeField(file, item.node, target, item.index, field) };
  if (propertyName(memberOf(list)) === 'length') return replacing(file, list, (target) => [target, '.mock.calls']);
  return field === 'arguments' ? replacing(file, list, (target) => printAllArguments(file, target), true) : NO_FORM;
}

/** An assertion's transform may put its operand anywhere, so only a few places take an operation bare. */
function takesOperation(file: SourceFile, node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === 'CallExpression') return /^assert/.test(file.originOf(parent.callee)?.module ?? '');
  const isLoose =
    /^(If|While|Return)Statement$|^(VariableDeclarator|ArrowFunctionExpression|ObjectProperty|ArrayExpression)$/;
  return (
    isLoose.test(parent?.type ?? '') ||
    (parent?.type === 'LogicalExpression' && parent.operator !== '??' && !isParenthesized(parent))
  );
}

/** A question that is asserted, or else one whose answer is used as a value. */
function ask({ file, assertions, claims }: Context, node: Node, question: Question): Use {
  const claim = claims.get(node);
  if (claim) return assertions.use(claim, [{ ...question, negated: claim.negated }]);
  const print = (target: Code): Code => {
    const { code, isOperation } = printCondition(file, question, target);
    return isOperation && !takesOperation(file, node) ? ['(', code, ')'] : code;
  };
  const obstacle = assertions.obstacleOf(question) ?? (isExact(file, question) ? undefined : NO_FORM.obstacle);
  return { kind: 'read', subject: question.mock, node, ...(obstacle ? { obstacle } : replacing(file, node, print)) };
}

/** `spy.firstCall.name`, or the same after `getCall(n)`. */
function readCall(context: Context, record: Node): Use | undefined {
  const { mock, at } = subjectOf(record);
  const member = memberOf(record);
  if (at === undefined || !member || member.optional) return undefined;
  const [name, call] = [propertyName(member) ?? '', callOf(member)];
  context.taken.add(member);
  if (call && COMPARISONS.has(name))
    return ask(context, call, { mock, at, name, args: call.arguments, negated: false });
  const field = FIELDS.get(name);
  const print = (target: Code): Code => [printCallAt(context.file, target, at), `.${field}`];
  return {
    kind: 'read',
    subject: mock,
    node: member,
    ...(field ? replacing(context.file, member, print, true) : NO_FORM),
  };
}

const forget = (target: Code): Code => [target, `.mock.mockImplementation(${EMPTY_FUNCTION})`];
const clear = (target: Code): Code => [target, '.mock.resetCalls()'];
const hasBehaviour = (group: Group): boolean => behavioursOf(group).some(({ isEmpty }) => !isEmpty);

export const UNDOERS = new Map<string, { kind: Use['kind']; print(target: Code, group: Group): Code[] }>([
  ['restore', { kind: 'restore', print: (target) => [[target, '.mock.restore()']] }],
  ['resetHistory', { kind: 'clear', print: (target) => [clear(target)] }],
  ['resetBehavior', { kind: 'reset', print: (target) => [forget(target)] }],
  [
    'reset',
    { kind: 'reset', print: (target, group) => [clear(target), ...(hasBehaviour(group) ? [forget(target)] : [])] },
  ],
]);

function readUse(context: Context, member: Member, name: string): Use {
  const { file, taken } = context;
  const { object: subject } = member;
  const call = callOf(member);
  const read = (found: Read): Use => ({ kind: 'read', subject, node: member, ...found });
  if (member.type === 'OptionalMemberExpression') return read(NO_FORM);
  if (name === 'callCount') return read(replacing(file, member, printCount));
  if (isCounting(name) && !call) return ask(context, member, { mock: subject, name, args: [], negated: false });
  if (call && COMPARISONS.has(name))
    return ask(context, call, { mock: subject, name, args: call.arguments, negated: false });
  const field = LISTS.get(name);
  if (field) return read(readList(file, member, field));
  const undoer = UNDOERS.get(name);
  if (call && undoer) {
    return {
      kind: undoer.kind,
      subject,
      node: call,
      write: (target, group) => writeStatements(file, call, undoer.print(target, group)),
    };
  }
  const links = startsBehaviour(name) ? linksAfter(subject) : [];
  const { behaviours, node } = readBehaviours(file, subject, links);
  if (behaviours.length === 0)
    return readCall(context, call ?? member) ?? read({ obstacle: 'one of its members has no native form' });
  for (const link of links) taken.add(link.member);
  return { kind: 'setup', subject, node, behaviours };
}

export function usesOf(context: Context): Use[] {
  const { file, flow, taken } = context;
  const members = [...file.nodes('MemberExpression'), ...file.nodes('OptionalMemberExpression')];
  const uses: Use[] = [];
  // From the start of each chain on, so that a use can take the links that follow it.
  for (const member of members.toSorted((a, b) => startOf(a.property) - startOf(b.property))) {
    const name = propertyName(member) ?? '';
    if (taken.has(member)) continue;
    const isUse =
      SPY_NAMES.test(name) || (COMMON_NAMES.test(name) && flow.sourcesOf(member.object).creations.length > 0);
    if (isUse) uses.push(readUse(context, member, name));
  }
  for (const { id, init } of file.nodes('VariableDeclarator')) {
    const isTakenApart = init && id.type === 'ObjectPattern' && flow.sourcesOf(init).creations.length > 0;
    if (isTakenApart) uses.push({ kind: 'read', subject: init, node: init, ...NO_FORM });
  }
  return uses;
}

/** Whether a spy's property is named where no use shows it: in a pattern, or in a text such as `'save.callCount'`. */
export function namesSpyProperty(file: SourceFile): boolean {
  const isRecord = (name: string): boolean =>
    /^(called[A-Z]\w*|notCalled|callCount|(first|second|third|last)Call)$/.test(name);
  const isKey = (node: Node): boolean =>
    /[pP]roperty/.test(propertyName((parentOf(node) as { callee?: Node }).callee) ?? '');
  return (
    file
      .nodes('StringLiteral')
      .some((node) => isKey(node) && node.value.split('.').some((key) => key === 'called' || isRecord(key))) ||
    file.nodes('ObjectProperty').some((property) => isRecord(propertyName(property) ?? ''))
  );
}
