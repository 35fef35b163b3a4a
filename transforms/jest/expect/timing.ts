// Jest evaluates the expected value before it calls or awaits the subject. Some native forms do so afterwards.
import { enclosingFunction, endOf, forEachChild, hasEffects, isFunction, isMember, startOf } from '../../kit/ast.js';
import { unwrap, type Node } from '../../kit/ast.js';
import type { Binding } from '../../kit/scope.js';
import type { SourceFile } from '../../kit/source-file.js';
import { HOOK_NAMES } from '../api.js';
import { readAsymmetric } from './asymmetric.js';
import { isPassedTo } from './callbacks.js';
import { globalName } from './operands.js';

const PLAIN_CLASSES = /^(\w*Error|Map|Set|RegExp|URL|Uint8Array)$/;

/** Whether evaluating it does nothing but make a value. */
export function isInert(file: SourceFile, wrapped: Node | null): boolean {
  if (!wrapped || !hasEffects(wrapped)) return true;
  const node = unwrap(wrapped);
  const every = (nodes: (Node | null)[]): boolean => nodes.every((each) => isInert(file, each));
  switch (node.type) {
    case 'ArrayExpression':
      return every(node.elements);
    case 'ObjectExpression':
      return every(node.properties);
    case 'ObjectProperty':
      return every([node.key, node.value]);
    case 'SpreadElement':
      return every([node.argument]);
    case 'NewExpression': {
      const name = globalName(file, node.callee);
      return (PLAIN_CLASSES.test(name) || (name === 'Date' && node.arguments.length > 0)) && every(node.arguments);
    }
    case 'CallExpression':
      return (globalName(file, node.callee) === 'Buffer.from' || !!readAsymmetric(file, node)) && every(node.arguments);
    default:
      return false;
  }
}

function visitNames(
  file: SourceFile,
  node: Node,
  visit: (binding: Binding, isRead: boolean) => void,
  isRead = false,
): void {
  const binding = file.bindingOf(node);
  if (binding) visit(binding, isRead);
  forEachChild(node, (child) =>
    visitNames(file, child, visit, isRead || isMember(node) || node.type === 'SpreadElement'),
  );
}

/** Whether the operand has the same value once the subject has run. */
export function canWait(file: SourceFile, operand: Node, subject: Node): boolean {
  if (isFunction(operand)) return true;
  const touched = new Set<Binding>();
  visitNames(file, subject, (binding) => touched.add(binding));
  const isOver = (write: Node): boolean => {
    const writer = enclosingFunction(write);
    if (writer === enclosingFunction(operand)) return endOf(write) < startOf(subject);
    return !writer || isPassedTo(file, writer, HOOK_NAMES);
  };
  let isSame = isInert(file, operand);
  visitNames(file, operand, (binding, isRead) => {
    isSame &&= binding.writes.every(isOver) && !(isRead && touched.has(binding));
  });
  return isSame;
}
