import { forEachChild, isFunction, unwrap, type Node } from '../../kit/ast.js';
import { constantValue } from '../../kit/origin.js';
import type { SourceFile } from '../../kit/source-file.js';
import { jestPathOf } from '../api.js';

/** Whether the syntax shows an asymmetric matcher in the value, also behind constants. The run finds the others. */
export function holdsAsymmetric(file: SourceFile, node: Node | undefined, seen: Set<Node> = new Set()): boolean {
  if (!node || seen.has(node) || isFunction(node)) return false;
  seen.add(node);
  if (node.type === 'CallExpression' && jestPathOf(file, node.callee)?.[0] === 'expect') return true;
  let found = holdsAsymmetric(file, constantValue(file.bindingOf(node)), seen);
  forEachChild(node, (child) => (found ||= holdsAsymmetric(file, child, seen)));
  return found;
}

/** `expect.name(...args)`. */
export function readAsymmetric(
  file: SourceFile,
  wrapped: Node | undefined,
): { name: string; args: Node[] } | undefined {
  const node = wrapped && unwrap(wrapped);
  if (node?.type !== 'CallExpression') return undefined;
  const [root, name, ...rest] = jestPathOf(file, node.callee) ?? [];
  return root === 'expect' && name && rest.length === 0 ? { name, args: node.arguments } : undefined;
}
