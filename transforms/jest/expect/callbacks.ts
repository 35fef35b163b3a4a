import { closest, isFunction, parentOf, withWrappers, type Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import { rootNameOf } from '../api.js';

/** Whether the node is an argument of a call of one of these names. */
export function isPassedTo(file: SourceFile, node: Node, names: string[]): boolean {
  const argument = withWrappers(node);
  const call = parentOf(argument);
  if (call?.type !== 'CallExpression' || call.callee === argument) return false;
  return names.includes(rootNameOf(file, call.callee) ?? '');
}

export const enclosingCallback = (file: SourceFile, node: Node, names: string[]): Node | undefined =>
  closest(node, (outer) => isFunction(outer) && isPassedTo(file, outer, names));
