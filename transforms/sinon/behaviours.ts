import type { Behaviour } from '../doubles/model.js';
import { arrowOf, freeParameter } from '../doubles/statements.js';
import { permanenceOf, returningThis, running, yielding } from '../doubles/values.js';
import { numberValue, parentOf, stringValue, unwrap, type Link, type Node } from '../kit/ast.js';
import { join, type Code } from '../kit/code.js';
import { printString } from '../kit/print.js';
import type { SourceFile } from '../kit/source-file.js';

export type Action = Omit<Behaviour, 'name' | 'turn'>;

export interface Setter {
  /** For the manual: the arguments, and the implementation. */
  given: string;
  to: string;
  read(file: SourceFile, args: Node[]): Action;
}

const refused = (obstacle: string): Action => ({ implementation: '', obstacle });

/** Whether it is an error, where Sinon would make one from a string or call a function for one. */
function isError(file: SourceFile, wrapped: Node, depth: number = 0): boolean {
  const node = unwrap(wrapped);
  if (node.type === 'NewExpression') return /(Error|Exception)$/.test(file.textOf(node.callee));
  const binding = file.bindingOf(node);
  if (binding?.declaration.type !== 'VariableDeclarator' || depth > 4) return file.isKind(node, 'error');
  const values = binding.writes
    .map(parentOf)
    .map((each) => (each?.type === 'AssignmentExpression' ? each.right : undefined));
  if (binding.declaration.init || values.length === 0) values.push(binding.declaration.init ?? undefined);
  return values.every((value) => value && isError(file, value, depth + 1)) || file.isKind(node, 'error');
}

/** A stub takes a text for the error's name, and a fake for its message. */
export function failing(
  file: SourceFile,
  outcome: 'throw' | 'reject',
  [error]: Node[],
  owner: 'stub' | 'fake',
): Action {
  if (error && isError(file, error)) return yielding(file, outcome, error);
  if (error && (owner === 'stub' || stringValue(error) === undefined))
    return refused('Sinon may make the error itself');
  const made = ['new Error(', error ?? (owner === 'stub' ? printString('Error', file.style) : ''), ')'];
  const { indent, semicolon } = file.style;
  const body = outcome === 'reject' ? ['Promise.reject(', made, ')'] : [`{\n${indent}throw `, made, `${semicolon}\n}`];
  return { implementation: ['() => ', body], isRebuilt: true };
}

/** A function of its arguments, in which the values are evaluated on each call. */
export function overArguments(file: SourceFile, values: Node[], body: (args: string) => Code): Action {
  const permanences = values.map((value) => permanenceOf(file, value));
  if (permanences.includes(undefined)) return refused('the value would be evaluated later, on each call');
  const name = freeParameter(file, 'args', values);
  const implementation = [`(...${name}${file.isTypeScript ? ': any[]' : ''}) => `, body(name)];
  return { implementation, isRebuilt: permanences.includes('equal') };
}

function withArgument(file: SourceFile, [index, ...values]: Node[], body: (argument: string) => Code): Action {
  const at = numberValue(index) ?? -1;
  if (!Number.isInteger(at) || at < 0) return refused('the index of the argument is computed');
  return overArguments(file, values, (args) => body(`${args}[${at}]`));
}

const calling = (callback: string, values: Node[]): Code => [callback, '(', join(values, ', '), ')'];

export const SETTERS = new Map<string, Setter>(
  Object.entries({
    returns: { given: 'x', to: '() => x', read: (file, [value]) => yielding(file, 'return', value) },
    resolves: { given: 'x', to: '() => Promise.resolve(x)', read: (file, [value]) => yielding(file, 'resolve', value) },
    rejects: {
      given: 'error',
      to: '() => Promise.reject(error)',
      read: (file, args) => failing(file, 'reject', args, 'stub'),
    },
    throws: {
      given: 'error',
      to: '() => { throw error; }',
      read: (file, args) => failing(file, 'throw', args, 'stub'),
    },
    callsFake: { given: 'fn', to: 'fn', read: (file, [given]) => running(file, given) },
    returnsThis: { given: '', to: 'function () { return this; }', read: returningThis },
    returnsArg: {
      given: '0',
      to: '(...args) => args[0]',
      read: (file, args) => withArgument(file, args, (argument) => argument),
    },
    callsArg: {
      given: '1',
      to: '(...args) => args[1]()',
      read: (file, args) => withArgument(file, args, (callback) => calling(callback, [])),
    },
    callsArgWith: {
      given: '1, x',
      to: '(...args) => args[1](x)',
      read: (file, args) => withArgument(file, args, (callback) => calling(callback, args.slice(1))),
    },
    yields: {
      given: 'x',
      to: "(...args) => args.find((arg) => typeof arg === 'function')(x)",
      read(file, values) {
        const isFunction = `${arrowOf(file, 'arg')}typeof arg === ${printString('function', file.style)}`;
        return overArguments(file, values, (args) => calling(`${args}.find(${isFunction})`, values));
      },
    },
  } satisfies Record<string, Setter>),
);

const TURNS = ['onFirstCall', 'onSecondCall', 'onThirdCall'];

function turnOf({ name = '', call }: Link): number | undefined {
  const turn = name === 'onCall' ? (numberValue(call?.arguments[0]) ?? -1) : TURNS.indexOf(name);
  return call && Number.isInteger(turn) && turn >= 0 ? turn : undefined;
}

export const startsBehaviour = (name: string = ''): boolean =>
  SETTERS.has(name) || name === 'onCall' || TURNS.includes(name);

/** The behaviours with which a chain starts, and where they end. */
export function readBehaviours(file: SourceFile, head: Node, links: Link[]): { behaviours: Behaviour[]; node: Node } {
  const behaviours: Behaviour[] = [];
  let node = head;
  let turn: number | undefined;
  for (const link of links) {
    const { name = '', call } = link;
    const setter = SETTERS.get(name);
    if (!setter && turn === undefined && (turn = turnOf(link)) !== undefined) continue;
    if (!setter || !call) break;
    const isSpread = call.arguments.some(({ type }) => type === 'SpreadElement');
    const action = isSpread ? refused('its arguments are spread') : setter.read(file, call.arguments);
    behaviours.push({ name, turn: turn ?? 'always', ...action });
    [node, turn] = [call, undefined];
  }
  return { behaviours, node };
}

/** Sinon adds some behaviours to earlier ones, and ranks others, where a native implementation replaces the last. */
export function mayCombine(behaviours: Behaviour[]): boolean {
  return [...new Set(behaviours.map(({ turn }) => turn))].some((turn) => {
    const names = new Set(
      behaviours.filter((each) => each.turn === turn && SETTERS.has(each.name)).map(({ name }) => name),
    );
    const isReplaced = (name: string): boolean => /^(returns|resolves|rejects|throws|callsFake)$/.test(name);
    return names.size > 1 && (![...names].every(isReplaced) || (names.has('throws') && names.has('callsFake')));
  });
}
