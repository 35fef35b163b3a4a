// Babel lets a factory use a plain constant of its block, by hoisting that too.
import type { AnyNode, VariableDeclarator } from 'acorn';
import { boundNames, childrenOf, walk } from './tree.js';

/** Whether evaluating it earlier can make no difference. */
function isPure(node: AnyNode): boolean {
  switch (node.type) {
    case 'Literal':
    case 'TemplateElement':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return true;
    case 'Identifier':
      return ['undefined', 'NaN', 'Infinity'].includes(node.name);
    case 'Property':
    case 'MethodDefinition':
      return !node.computed && isPure(node.value);
    case 'PropertyDefinition':
      return !node.computed && (!node.static || !node.value || isPure(node.value));
    case 'ClassExpression':
      return !node.superClass && node.body.body.every(isPure);
    case 'ArrayExpression':
    case 'ObjectExpression':
    case 'TemplateLiteral':
    case 'UnaryExpression':
    case 'BinaryExpression':
      return childrenOf(node).every(isPure);
    default:
      return false;
  }
}

function namesIn(roots: AnyNode[], pick: (node: AnyNode) => string[]): Set<string> {
  const names = new Set<string>();
  for (const root of roots) walk(root, (node) => pick(node).forEach((name) => names.add(name)));
  return names;
}

function assignedBy(node: AnyNode): string[] {
  if (node.type === 'UpdateExpression') return boundNames(node.argument);
  return node.type === 'AssignmentExpression' ? boundNames(node.left) : [];
}

/** A name that starts with `mock` is its author's promise that it is read late, and stays where it is. */
export function constantsUsedBy(calls: AnyNode[], statements: AnyNode[]): VariableDeclarator[] {
  const used = namesIn(calls, (node) => (node.type === 'Identifier' ? [node.name] : []));
  const assigned = namesIn(statements, assignedBy);
  return statements
    .flatMap((node) => (node.type === 'VariableDeclaration' ? node.declarations : []))
    .filter(({ id, init }) => {
      if (id.type !== 'Identifier' || !init) return false;
      return used.has(id.name) && !assigned.has(id.name) && !/^mock/i.test(id.name) && isPure(init);
    });
}
