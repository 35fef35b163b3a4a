// The uses of Mocha's `this`, and of the chained forms, that node:test has an equal for.
import { closest, enclosingFunction, endOf, hasEffects, isInBlock, linksAfter, numberValue } from '../kit/ast.js';
import { parentOf, startOf, statementOf, unwrap, type FunctionNode, type Link, type Node } from '../kit/ast.js';
import type { Code } from '../kit/code.js';
import { constantValue } from '../kit/origin.js';
import type { SourceFile } from '../kit/source-file.js';
import type { Declaration } from './declarations.js';
import { parametersOf } from '../kit/structure/functions.js';
import { leanOnLauncher } from './layout.js';
import { mayHaveHook } from './traits.js';

/** The native form of one use. */
export interface ContextUse {
  timeout?: Code;
  needsContext?: boolean;
  write(context: string): void;
}

const LONGEST_TIMER = 2 ** 31 - 1;
const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '*': (a, b) => a * b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '/': (a, b) => a / b,
};

/** The number, if it is known and can already be computed where the test is declared. */
function constantNumber(file: SourceFile, wrapped: Node, before: number): number {
  const node = unwrap(wrapped);
  if (node.type === 'BinaryExpression') {
    const [left = NaN, right = NaN] = [node.left, node.right].map((side) => constantNumber(file, side, before));
    return ARITHMETIC[node.operator]?.(left, right) ?? NaN;
  }
  const value = node.type === 'Identifier' ? constantValue(file.bindingOf(node)) : undefined;
  if (value) return endOf(value) < before ? constantNumber(file, value, startOf(value)) : NaN;
  return numberValue(node) ?? NaN;
}

/** Reads `.timeout(n)` and `.slow(n)` links. node:test marks no test as slow, so the second means nothing. */
export function readSettings(file: SourceFile, links: Link[], declaration: Declaration): { timeout?: Code } | string {
  let timeout: Code | undefined;
  for (const { name, call } of links) {
    const [value, extra] = call?.arguments ?? [];
    if (name === 'retries') return 'node:test has no retries';
    if (!value || extra || (name !== 'timeout' && name !== 'slow')) return "it uses Mocha's own test objects";
    if (name === 'slow' && hasEffects(value)) return 'its threshold for slow is computed';
    if (name === 'slow') continue;
    if (declaration.role === 'suite') return "a suite's timeout is for each test in Mocha, and for all in node:test";
    const limit = constantNumber(file, value, startOf(declaration.call));
    if (Number.isNaN(limit)) return 'its timeout is not a known number';
    timeout = limit > 0 && limit < LONGEST_TIMER ? value : 'Infinity';
  }
  return { timeout };
}

function settingsUse(file: SourceFile, links: Link[], fn: FunctionNode, declaration: Declaration): ContextUse | string {
  const settings = readSettings(file, links, declaration);
  if (typeof settings === 'string') return settings;
  const statement = statementOf(links.at(-1)?.node ?? fn);
  const siblings = fn.body.type === 'BlockStatement' ? fn.body.body : [];
  const isSetting = (each: Node): boolean => /^this\s*\.(timeout|slow)\b/.test(file.textOf(each));
  const isLeading =
    statement && siblings.includes(statement) && siblings.slice(0, siblings.indexOf(statement)).every(isSetting);
  if (!statement || (settings.timeout && !isLeading)) return 'it changes its timeout while it runs';
  return { ...settings, write: () => file.remove(statement) };
}

function skipUse(file: SourceFile, { call }: Link, fn: FunctionNode, { role }: Declaration): ContextUse | string {
  if (role !== 'test') return 'node:test cannot skip tests from a hook';
  const statement = call && parentOf(call);
  const isStatement = statement?.type === 'ExpressionStatement' || statement?.type === 'ReturnStatement';
  if (
    !call ||
    !isStatement ||
    closest(call, (node) => node === fn || node.type === 'TryStatement') !== fn ||
    enclosingFunction(call) !== fn
  ) {
    return "node:test's skip does not stop the function";
  }
  if (!file.targets(24) && mayHaveHook(file, 'afterEach') && !leanOnLauncher(file))
    return 'before Node 24, a test that skips itself gets no afterEach';
  const [done] = parametersOf(fn);
  const { semicolon, indent } = file.style;
  const write = (context: string): void => {
    const range = { start: startOf(statement), end: endOf(call) };
    if (done?.type !== 'Identifier') return file.replace(range, `return ${context}.skip()`);
    const [first, second] = [`${context}.skip()${semicolon}`, `return ${done.name}()`];
    if (isInBlock(statement)) file.replace(range, `${first}\n${second}`);
    else file.replace(statement, `{\n${indent}${first}\n${indent}${second}${semicolon}\n}`);
  };
  return { needsContext: true, write };
}

function titleUse(file: SourceFile, [owner, title]: Link[], { role }: Declaration): ContextUse | string {
  const isOwnTest = owner?.name === 'test' ? role === 'test' : role === 'beforeEach' || role === 'afterEach';
  const holder = title && parentOf(title.member);
  const isAssigned = holder?.type === 'AssignmentExpression' && holder.left === title?.member;
  if (!isOwnTest || title?.name !== 'title' || isAssigned) return "it uses Mocha's own test objects";
  return { needsContext: true, write: (context) => file.replace(title.member, `${context}.name`) };
}

/** The native form of one `this` in the function of a declaration, or why there is none. */
export function readContextUse(
  file: SourceFile,
  use: Node,
  fn: FunctionNode,
  declaration: Declaration,
): ContextUse | string {
  const links = linksAfter(use);
  const [first] = links;
  switch (first?.name) {
    case 'timeout':
    case 'slow':
    case 'retries':
      return settingsUse(file, links, fn, declaration);
    case 'skip':
      return skipUse(file, first, fn, declaration);
    case 'test':
    case 'currentTest':
      return titleUse(file, links, declaration);
    default:
      return 'it shares state through `this`';
  }
}
