// node:test passes its context first, and `done` second.
import { endOf, startOf, type FunctionNode, type Node } from '../ast.js';
import type { Code } from '../code.js';
import type { SourceFile } from '../source-file.js';
import { parametersOf, thisParameter, type Functions } from './functions.js';

/** Why the function would not behave the same when node:test calls it. */
export function signatureObstacle(functions: Functions, fn: FunctionNode): string | undefined {
  if (fn.generator) return 'its function is a generator';
  if (functions.seesMoreArguments(fn)) return 'its function would see the arguments that node:test adds';
  if (fn.async && parametersOf(fn).length > 0) return 'its function takes done and also returns a promise';
  return undefined;
}

/** TypeScript's `noUnusedParameters` also objects to one that stands before a used one. */
export function contextName(file: SourceFile, functions: Functions, fn: FunctionNode, isUsed: boolean): string {
  const names = ['t', 'ctx', 'testContext'].map((name) => (file.isTypeScript && !isUsed ? `_${name}` : name));
  return functions.freeName(fn, names) ?? `t${startOf(fn)}`;
}

function withoutRunnerType(file: SourceFile, done: Node): Code {
  const annotation = done.type === 'Identifier' ? done.typeAnnotation : undefined;
  const isRunners = annotation && /^:\s*(\w+\.|Mocha)?Done(Callback|Fn)?$/.test(file.textOf(annotation));
  return isRunners ? { start: startOf(done), end: startOf(annotation) } : done;
}

/** `context` is the parameter's name; without one, the function only loses a `this` parameter. */
export function writeParameters(file: SourceFile, fn: FunctionNode, context: string | undefined): void {
  const [done] = parametersOf(fn);
  const first = thisParameter(fn) ?? done;
  if (!first) {
    const after = 'key' in fn ? endOf(fn.key) : startOf(fn);
    const open = file.text.indexOf('(', after) + 1;
    const isBare = fn.type === 'ArrowFunctionExpression' && !file.style.arrowParens && file.text[open] === ')';
    if (context) file.replace({ start: isBare ? open - 1 : open, end: isBare ? open + 1 : open }, context);
    return;
  }
  const list = [context ?? '', done ? [', ', withoutRunnerType(file, done)] : ''];
  const hasParentheses = file.text.slice(startOf(fn), startOf(first)).includes('(');
  file.replace({ start: startOf(first), end: endOf(done ?? first) }, hasParentheses ? list : ['(', list, ')']);
}
