// The function of a suite, a test or a hook: `done`, `this` and what it returns.
import {
  callOf,
  contains,
  endOf,
  isParenthesized,
  memberOf,
  parentOf,
  propertyName,
  startOf,
  unwrap,
} from '../../kit/ast.js';
import type { FunctionNode, Node, Range } from '../../kit/ast.js';
import { syntacticKind } from '../../kit/kinds.js';
import { perFile } from '../../kit/per-file.js';
import type { SourceFile } from '../../kit/source-file.js';
import { parametersOf, thisParameter } from '../../kit/structure/functions.js';
import { contextName, signatureObstacle, writeParameters } from '../../kit/structure/parameters.js';
import { returnsNothing } from '../../kit/structure/returned.js';
import { rootNameOf } from '../api.js';
import { inlineFunction, isAlways, isEachHook, isExported, isHook, lineage, type Declaration } from './declarations.js';
import type { Outline } from './outline.js';
import { allOf, AS_IT_IS, type Plan } from './plan.js';

/** What node:test's context, which is `this` there, has of its own on some version. */
const CONTEXT_MEMBERS =
  /^(after|afterEach|assert|attempt|before|beforeEach|diagnostic|error|filePath|fullName|log|mock|name|passed|plan|runOnly|signal|skip|tags|test|todo|waitFor|workerId)$/;
const FITS_TEST = /^(Promise<)?(void|any|undefined|never)>?$/;

function thisObstacle({ file, functions }: Outline, declaration: Declaration, fn: FunctionNode): string | undefined {
  const uses = functions.usesOfThis(fn);
  if (uses.length === 0 && !thisParameter(fn)) return undefined;
  const isOwnKey = (use: Node): boolean => !CONTEXT_MEMBERS.test(propertyName(memberOf(use)) ?? 'test');
  const isShared = declaration.role === 'test' || isEachHook(declaration.role);
  const neverRuns = lineage(declaration).some((each) => each.role === 'suite' && isAlways(each, 'skip'));
  const isSame = !file.isTypeScript && (neverRuns || (isShared && uses.every(isOwnKey)));
  return isSame ? undefined : 'node:test gives its function another `this`';
}

/** Jest fails a function that returns what it cannot wait for. */
function returnObstacle(
  { file, functions }: Outline,
  { role }: Declaration,
  fn: FunctionNode,
  hasDone: boolean,
): string | undefined {
  if (role === 'suite' && fn.async) return 'Jest refuses an asynchronous suite';
  if (fn.async || (isHook(role) && !hasDone)) return undefined;
  const allowed = role === 'test' && !hasDone ? ['undefined', 'promise', 'object', 'instance'] : ['undefined'];
  const isRefused = (value: Node): boolean => !allowed.includes(syntacticKind(file, value) ?? 'undefined');
  return functions.returnedValues(fn).some(isRefused) ? 'Jest refuses the value that its function returns' : undefined;
}

function fitsTypes({ file, functions, byCall }: Outline, fn: FunctionNode): boolean {
  if (returnsNothing(file, functions, fn)) return true;
  const fits = (value: Node): boolean => {
    const node = value.type === 'AwaitExpression' ? value.argument : value;
    const isMatcher = node.type === 'CallExpression' && rootNameOf(file, node.callee) === 'expect';
    return isMatcher || byCall.has(node) || FITS_TEST.test(file.typeOf(value)?.text?.() ?? '');
  };
  return !fn.returnType && functions.returnedValues(fn).every(fits);
}

/** node:test's types admit only `void` and `Promise<void>`, so a test awaits its last call instead of returning it. */
function planAwait({ file, functions }: Outline, fn: FunctionNode): Plan | undefined {
  const [value, ...others] = functions.returnedValues(fn);
  const isAwaited = value?.type === 'AwaitExpression';
  if (!value || others.length > 0 || fn.returnType || isParenthesized(value)) return undefined;
  const last = fn.body.type === 'BlockStatement' ? fn.body.body.at(-1) : undefined;
  if (!(isAwaited || /^(Call|New)Expression$/.test(value.type)) || (last && last !== parentOf(value))) return undefined;
  const keyword = isAwaited ? '' : 'await ';
  const { indent, semicolon } = file.style;
  const start = file.text.lastIndexOf('=>', startOf(value)) + 2;
  const gap = file.text.slice(start, startOf(value));
  if (!last && (gap.trim() !== '' || (!gap.includes('\n') && spansLinesInString(file, value)))) return undefined;
  return () => {
    if (!fn.async) file.insert(startOf(fn), 'async ');
    if (last) return file.replace({ start: startOf(last), end: startOf(value) }, keyword);
    if (!gap.includes('\n')) file.indent(value);
    file.replace({ start, end: endOf(value) }, [` {\n${indent}${keyword}`, value, `${semicolon}\n}`]);
  };
}

const longStrings = perFile((file) =>
  [...file.nodes('TemplateElement'), ...file.nodes('StringLiteral')].filter(
    ({ loc }) => loc?.start.line !== loc?.end.line,
  ),
);

/** Indenting such a range would change a string. */
export const spansLinesInString = (file: SourceFile, range: Node | Range): boolean =>
  longStrings(file).some((string) => contains(range, string));

/** node:test's `done` takes one argument and has no `fail`. */
function doneObstacle(file: SourceFile, done: Node): string | undefined {
  const uses = file.bindingOf(done)?.references ?? [];
  const isOdd = (use: Node): boolean =>
    propertyName(memberOf(use)) === 'fail' || (file.isTypeScript && (callOf(use)?.arguments.length ?? 0) > 1);
  return uses.some(isOdd) ? "node:test's done cannot be used in this way" : undefined;
}

function planDone({ file, functions }: Outline, fn: FunctionNode): Plan {
  return () => writeParameters(file, fn, contextName(file, functions, fn, false));
}

/** All but the parameters. */
export function planFunction(
  outline: Outline,
  declaration: Declaration,
  fn: FunctionNode,
  done: Node | undefined,
): Plan {
  const { file } = outline;
  const { role } = declaration;
  const obstacle =
    (done && role === 'suite' ? "node:test passes an argument to a suite's function" : undefined) ??
    thisObstacle(outline, declaration, fn) ??
    returnObstacle(outline, declaration, fn, done !== undefined) ??
    (done && doneObstacle(file, done));
  if (obstacle) return obstacle;
  if (!file.isTypeScript || isHook(role) || fitsTypes(outline, fn)) return AS_IT_IS;
  const isAwaitable = role === 'test' && !done && fn === inlineFunction(declaration);
  return (
    (isAwaitable ? planAwait(outline, fn) : undefined) ?? "node:test's types reject the value that its function returns"
  );
}

/** The function that takes `done`, if it is written elsewhere: all its declarations must then go the same way. */
export function sharedFunction({ functions }: Outline, declaration: Declaration): FunctionNode | undefined {
  const fn = declaration.body && !inlineFunction(declaration) ? functions.resolve(declaration.body) : undefined;
  return fn && parametersOf(fn).length > 0 ? fn : undefined;
}

export function planBody(outline: Outline, declaration: Declaration, body: Node): Plan {
  const { file, functions, byCall } = outline;
  const own = functions.resolve(body);
  const candidates = own ? [own] : functions.resolveFactory(body);
  if (!candidates) return 'its function is defined elsewhere, and may take done';
  const plan = allOf(
    ...candidates.map(
      (fn) => signatureObstacle(functions, fn) ?? planFunction(outline, declaration, fn, parametersOf(fn)[0]),
    ),
  );
  if (candidates.every((fn) => parametersOf(fn).length === 0)) return plan;
  if (own === inlineFunction(declaration) && own) return allOf(plan, planDone(outline, own));
  // A function with a name can only change if nothing else calls it.
  const binding = own && file.bindingOf(unwrap(body));
  const users = binding?.references.map((use) => [use, byCall.get(parentOf(use) as Node)] as const) ?? [];
  const isPrivate = users.every(([use, user]) => user?.body === use && !user.table);
  if (!own || !binding || !isPrivate || isExported(binding) || file.isTypeScript) {
    return 'its function takes done, and is also used elsewhere';
  }
  return users[0]?.[1] === declaration ? allOf(plan, planDone(outline, own)) : plan;
}
