import { behavioursOf, hasSpy, type Group, type Use } from '../../doubles/model.js';
import { indexAfter, isConsumed, isWritten, printAllArguments, writeField } from '../../doubles/record.js';
import { writeStatements } from '../../doubles/statements.js';
import { EMPTY_FUNCTION } from '../../doubles/values.js';
import { callOf, linksAfter, memberOf, parentOf, propertyName, type Member, type Node } from '../../kit/ast.js';
import { asObject, type Code } from '../../kit/code.js';
import type { SourceFile } from '../../kit/source-file.js';
import { isSetter, readBehaviours } from './behaviours.js';

type Read = Pick<Use, 'write' | 'obstacle' | 'readsValues'>;

const UNTRANSLATED = /^(mockName|getMockName|getMockImplementation|withImplementation|whenCalledWith|_isMockFunction)$/;
const NO_FORM: Read = { obstacle: 'its record is read in a way that has no native form' };

/** `expect(list).toHaveLength(n)`, which does not look at the items. */
function isOnlyCounted(list: Node): boolean {
  const call = parentOf(list);
  return call?.type === 'CallExpression' && linksAfter(call).at(-1)?.name === 'toHaveLength';
}

/** Node records no result for a call that threw, where Jest has the error. */
function acceptsUndefined(result: Node): boolean {
  const call = parentOf(result);
  const [link] = call?.type === 'CallExpression' ? linksAfter(call) : [];
  const [expected] = link?.call?.arguments ?? [];
  if (expected?.type === 'Identifier' && expected.name === 'undefined') return true;
  return /^(not|toBeUndefined|toBeFalsy)$/.test(link?.name ?? '');
}

function readRecord(file: SourceFile, record: Member): Read {
  const list = memberOf(record);
  if (!list || record.optional || list.optional || isWritten(list)) return NO_FORM;
  const name = propertyName(list);
  const item = indexAfter(list);
  const field = (node: Node, at: Code, key: string): Read =>
    isWritten(node) ? NO_FORM : { readsValues: true, write: (target) => writeField(file, node, target, at, key) };
  if (name === 'lastCall') return field(list, 'last', 'arguments');
  if (name === 'contexts' && item) return field(item.node, item.index, 'this');
  if (name === 'results' && item) {
    const value = memberOf(item.node);
    if (!value || propertyName(value) !== 'value' || value.optional || acceptsUndefined(value)) return NO_FORM;
    return {
      readsValues: true,
      write: (target) => file.replace(value, [target, '.mock.calls[', item.index, '].result']),
      ...(file.isTypeScript && NO_FORM),
    };
  }
  if (name !== 'calls' || !isConsumed(list)) return NO_FORM;
  if (item) return field(item.node, item.index, 'arguments');
  if (propertyName(memberOf(list)) === 'length' || isOnlyCounted(list)) {
    return { write: (target) => file.replace(list, [target, '.mock.calls']) };
  }
  return { readsValues: true, write: (target) => file.replace(list, printAllArguments(file, target)) };
}

export const printClear = (target: Code): Code[] => [[target, '.mock.resetCalls()']];

export function printReset(target: Code, group: Group): Code[] {
  const doesSomething = hasSpy(group) || behavioursOf(group).length > 0;
  const forget = [target, `.mock.mockImplementation(${EMPTY_FUNCTION})`];
  return [...printClear(target), ...(doesSomething ? [forget] : [])];
}

const UNDOERS = new Map<string, { kind: Use['kind']; print(target: Code, group: Group): Code[] }>([
  ['mockClear', { kind: 'clear', print: printClear }],
  ['mockReset', { kind: 'reset', print: printReset }],
  [
    'mockRestore',
    // On a mock that is no spy, Jest's restore is a reset.
    {
      kind: 'restore',
      print: (target, group) => (hasSpy(group) ? [[target, '.mock.restore()']] : printReset(target, group)),
    },
  ],
]);

function readUse(file: SourceFile, member: Member, chained: Set<Node>): Use | undefined {
  const name = propertyName(member) ?? '';
  const subject = member.object;
  const call = callOf(member);
  const undoer = UNDOERS.get(name);
  if (name === 'mock') {
    const isRecord = /^(calls|lastCall|results|contexts|instances|invocationCallOrder)$/.test(
      propertyName(memberOf(member)) ?? '',
    );
    return isRecord ? { kind: 'read', subject, node: member, ...readRecord(file, member) } : undefined;
  }
  if (!undoer && !isSetter(name) && !UNTRANSLATED.test(name)) return undefined;
  // `fn.mock.mockImplementation` is node:test's.
  if (propertyName(subject) === 'mock' && /^mockImplementation/.test(name) && file.bindingsFrom('test').length > 0)
    return undefined;
  const optionalCall = parentOf(member);
  if (undoer && member.optional && optionalCall?.type === 'OptionalCallExpression' && !optionalCall.optional) {
    const write: Use['write'] = (_, group) =>
      writeStatements(file, optionalCall, undoer.print([group.name ?? asObject(subject), '?'], group));
    return { kind: undoer.kind, subject, node: optionalCall, write };
  }
  if (!call || UNTRANSLATED.test(name)) {
    return { kind: 'read', subject, node: member, obstacle: 'one of its methods has no native form' };
  }
  if (undoer) {
    const write: Use['write'] = (target, group) => writeStatements(file, call, undoer.print(target, group));
    return { kind: undoer.kind, subject, node: call, write };
  }
  if (chained.has(subject)) return undefined;
  return { kind: 'setup', subject, ...readBehaviours(file, subject, linksAfter(subject)) };
}

/** Every use of a mock's own API, but for the behaviours that are chained to a creation or to another behaviour. */
export function usesOf(file: SourceFile, creations: Node[]): Use[] {
  const members = [...file.nodes('MemberExpression'), ...file.nodes('OptionalMemberExpression')];
  const setters = members.filter((member) => isSetter(propertyName(member)));
  const chained = new Set<Node>([...creations, ...setters.flatMap((member) => callOf(member) ?? [])]);
  return members.flatMap((member) => readUse(file, member, chained) ?? []);
}
