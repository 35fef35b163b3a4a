// One suite, test or hook as plain node:test.
import { endOf, isFunction, linksAfter, parentOf, startOf, statementOf, stringValue, unwrap } from '../kit/ast.js';
import type { FunctionNode, Node } from '../kit/ast.js';
import type { Code } from '../kit/code.js';
import type { SourceFile } from '../kit/source-file.js';
import { DEFAULT_TIMEOUT, NEEDS_LAUNCHER } from '../kit/structure/traits.js';
import { startsLine } from '../kit/style.js';
import { readContextUse, readSettings, type ContextUse } from './context-uses.js';
import type { Declaration } from './declarations.js';
import { parametersOf, thisParameter, type Functions } from '../kit/structure/functions.js';
import { isHook, type Role } from './names.js';
import { contextName, signatureObstacle, writeParameters } from '../kit/structure/parameters.js';
import { returnsNothing } from '../kit/structure/returned.js';
import { mayHaveHook } from './traits.js';

export type Rewrite = () => void;

export interface Planning {
  file: SourceFile;
  functions: Functions;
  /** The role of each expression that is passed as a declaration's function. */
  roles: Map<Node, Role>;
  /** Functions with a name, whose parameters several declarations would rewrite. */
  written: Set<Node>;
}

const UNSEEN = 'its function is defined elsewhere, and may use `this` or `done`';
const DISCARDS =
  /^(ExpressionStatement|ArrowFunctionExpression|ReturnStatement|(Unary|Logical|Conditional)Expression)$/;

function callObstacle({ role, call, title, modifiers, parent }: Declaration): string | undefined {
  if (modifiers.includes('only')) return 'node:test heeds .only only under a flag, and then in every file';
  if (modifiers.some((name) => name !== 'skip' || isHook(role)))
    return 'its function is reached through a member that node:test lacks';
  if (call.arguments.length > 2 || call.arguments.some(({ type }) => type === 'SpreadElement')) {
    return 'node:test would read its arguments differently';
  }
  if (parent && parent.role !== 'suite') return 'it is declared while the tests run';
  if (isHook(role)) return title && stringValue(title) === undefined ? 'its name is computed' : undefined;
  return !title || stringValue(title) === '' ? 'node:test replaces an empty title' : undefined;
}

function writeTimeout(file: SourceFile, { role, body }: Declaration, timeout: Code | undefined): void {
  if (!timeout && role === 'test') file.traits.add(DEFAULT_TIMEOUT);
  if (!timeout || !body) return;
  // Only the launcher fails a function that keeps the thread busy past its limit.
  if (timeout !== 'Infinity') file.traits.add(NEEDS_LAUNCHER);
  const { braceSpace } = file.style;
  const options = [`{${braceSpace}timeout: `, timeout, `${braceSpace}}`];
  const gap = startsLine(file.text, startOf(body)) ? ',\n' : ', ';
  if (role === 'test') file.insert(startOf(body), [options, gap]);
  else file.insert(endOf(body), [', ', options]);
}

/** node:test would take the name for the function. It stays as a comment. */
function writeHookName(file: SourceFile, { call, title, body }: Declaration): void {
  if (!title || !body) return;
  const name = file
    .textOf(title)
    .slice(1, -1)
    .replace(/\s+/g, ' ')
    .replace(/\\(['"`])/g, '$1');
  const statement = statementOf(call);
  const isOwnLine = statement && startsLine(file.text, startOf(statement));
  const comment = isOwnLine ? `// ${name}\n` : `/* ${name.replaceAll('*/', '* /')} */ `;
  if (name.trim()) file.insert(startOf(isOwnLine ? statement : call), comment);
  file.replace({ start: startOf(title), end: startOf(body) }, '');
}

function planPending({ file }: Planning, { role, call, references, modifiers }: Declaration): Rewrite | string {
  if (modifiers.includes('skip') && references.length === 1) return () => {};
  if (role !== 'test' || references[0]?.node !== call.callee) return 'it has no function';
  // node:test runs the each-hooks around a todo.
  const mark = mayHaveHook(file, 'beforeEach') || mayHaveHook(file, 'afterEach') ? '.skip' : '.todo';
  return () => file.insert(endOf(call.callee), mark);
}

function functionObstacle({ file, functions }: Planning, role: Role, fn: FunctionNode): string | undefined {
  if (role === 'suite' && (fn.async || parametersOf(fn).length > 0))
    return "node:test calls a suite's function differently";
  const isTyped = file.isTypeScript && !isHook(role);
  const isVoid = (value: Node): boolean =>
    !fn.returnType && /^(Promise<)?(void|undefined)>?$/.test(file.typeOf(value)?.text?.() ?? '');
  const declaresOnly = role === 'suite' && fn.body.type === 'CallExpression' && !fn.returnType;
  if (isTyped && !declaresOnly && !returnsNothing(file, functions, fn) && !functions.returnedValues(fn).every(isVoid))
    return "node:test's types reject the value that its function returns";
  return signatureObstacle(functions, fn);
}

/** A function that is written elsewhere in the file can only change if nothing else calls it. */
function planNamed(planning: Planning, { role }: Declaration, body: Node): Rewrite | string {
  const { file, functions, roles, written } = planning;
  const named = functions.resolve(body);
  const candidates = named ? [named] : functions.resolveFactory(body);
  if (!candidates || candidates.some((fn) => functions.usesOfThis(fn).length > 0 || thisParameter(fn))) return UNSEEN;
  const obstacle = candidates.map((fn) => functionObstacle(planning, role, fn)).find(Boolean);
  const withDone = candidates.filter((fn) => parametersOf(fn).length > 0);
  if (obstacle || withDone.length === 0) return obstacle ?? (() => {});
  const binding = named && file.bindingOf(unwrap(body));
  const holder =
    binding && parentOf(binding.kind === 'function' ? binding.declaration : (parentOf(binding.declaration) as Node));
  const isPrivate = binding?.references.every((node) => roles.get(node) === role) && !holder?.type.startsWith('Export');
  if (!named || !isPrivate || file.isTypeScript) return 'its function takes done, and is also used elsewhere';
  return () => {
    if (!written.has(named)) writeParameters(file, named, contextName(file, functions, named, false));
    written.add(named);
  };
}

function planInline(planning: Planning, declaration: Declaration, fn: FunctionNode, chained?: Code): Rewrite | string {
  const { file, functions } = planning;
  const read = functions.usesOfThis(fn).map((use) => readContextUse(file, use, fn, declaration));
  const obstacle = read.find((each) => typeof each === 'string') ?? functionObstacle(planning, declaration.role, fn);
  if (obstacle) return obstacle;
  const uses = read as ContextUse[];
  return () => {
    const isUsed = uses.some(({ needsContext }) => needsContext);
    const context = isUsed || parametersOf(fn).length > 0 ? contextName(file, functions, fn, isUsed) : undefined;
    writeParameters(file, fn, context);
    for (const use of uses) use.write(context ?? '');
    writeTimeout(file, declaration, uses.findLast(({ timeout }) => timeout)?.timeout ?? chained);
  };
}

/** The edits that make it plain node:test, or the reason why that would not behave the same. */
export function planNative(planning: Planning, declaration: Declaration): Rewrite | string {
  const { file } = planning;
  const { role, call, body } = declaration;
  const links = linksAfter(call);
  const last = links.at(-1)?.node ?? call;
  const chain = callObstacle(declaration) ?? readSettings(file, links, declaration);
  if (typeof chain === 'string') return chain;
  if (!DISCARDS.test(parentOf(last)?.type ?? '')) return "it uses Mocha's own test objects";

  const fn = body && unwrap(body);
  let rewrite: Rewrite | string;
  if (!fn) rewrite = planPending(planning, declaration);
  else if (isFunction(fn)) rewrite = planInline(planning, declaration, fn, chain.timeout);
  else rewrite = planNamed(planning, declaration, fn);
  if (typeof rewrite === 'string') return rewrite;
  return () => {
    if (isHook(role)) writeHookName(file, declaration);
    rewrite();
    if (!isFunction(fn)) writeTimeout(file, declaration, chain.timeout);
    if (last !== call) file.replace({ start: endOf(call), end: endOf(last) }, '');
  };
}
