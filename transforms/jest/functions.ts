import { unwrap, type Node } from '../kit/ast.js';
import { constantValue } from '../kit/origin.js';
import type { SourceFile } from '../kit/source-file.js';

/** The expression itself, or the one that its name always stands for. */
export function valueOf(file: SourceFile, wrapped: Node, depth: number = 0): Node {
  const node = unwrap(wrapped);
  const binding = node.type === 'Identifier' ? file.bindingOf(node) : undefined;
  if (binding?.kind === 'function' && binding.writes.length === 0) return binding.declaration;
  const value = constantValue(binding);
  return value && depth < 20 ? valueOf(file, value, depth + 1) : node;
}
