import { contains, isMember, propertyName, unwrap, type FunctionNode, type Node } from '../ast.js';
import type { SourceFile } from '../source-file.js';
import type { Functions } from './functions.js';

function isNothing(file: SourceFile, functions: Functions, wrapped: Node): boolean {
  const node = wrapped.type === 'AwaitExpression' ? wrapped.argument : wrapped;
  if (node.type === 'UnaryExpression') return node.operator === 'void';
  if (node.type === 'NewExpression') return /^new Promise<void>/.test(file.textOf(node));
  if (file.sites.some((site) => site.kind === 'assertion' && site.fidelity !== 'runtime' && contains(site, node)))
    return true;
  if (node.type === 'CallExpression') {
    const callee = unwrap(node.callee);
    if (/^assert\b/.test(file.originOf(callee)?.module ?? '') || file.bindingOf(callee)?.kind === 'param') return true;
    const own = functions.resolve(callee);
    if (own) return functions.returnedValues(own).length === 0;
    const handlers = node.arguments.map((argument) => functions.resolve(argument));
    const areQuiet = handlers.length > 0 && handlers.every((each) => each && returnsNothing(file, functions, each));
    if (isMember(callee) && propertyName(callee) === 'then' && areQuiet) return true;
    if (isMember(callee) && propertyName(callee) === 'forEach') return true;
    if (isMember(callee) && propertyName(callee) === 'catch' && areQuiet)
      return isNothing(file, functions, callee.object);
  }
  return node.type === 'Identifier' && node.name === 'undefined';
}

/** Whether the function's type is sure to fit node:test's, which admits only `void` and `Promise<void>`. */
export function returnsNothing(file: SourceFile, functions: Functions, fn: FunctionNode): boolean {
  if (fn.returnType) return /^:\s*(Promise<)?(void|any|undefined)>?$/.test(file.textOf(fn.returnType));
  return functions.returnedValues(fn).every((value) => isNothing(file, functions, value));
}
