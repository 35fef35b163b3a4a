import { forEachChild, isFunction, unwrap, type Node } from '../../kit/ast.js';
import { constantValue } from '../../kit/origin.js';
import type { SourceFile } from '../../kit/source-file.js';
import { jestPathOf } from '../api.js';

const known = new WeakMap<Node, boolean>();

/** Whether the syntax shows an asymmetric matcher in the value, also behind constants. The run finds the others. */
export function holdsAsymmetric(file: SourceFile, node: Node | undefined): boolean {
  if (!node || isFunction(node)) return false;
  let found = known.get(node);
  if (found !== undefined) return found;
  // Set first, so that a constant which names itself ends.
  known.set(node, false);
  found = node.type === 'CallExpression' && jestPathOf(file, node.callee)?.[0] === 'expect';
  found ||= holdsAsymmetric(file, constantValue(file.bindingOf(node)));
  forEachChild(node, (child) => (found ||= holdsAsymmetric(file, child)));
  known.set(node, found);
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
