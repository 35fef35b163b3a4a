import { callOf, enclosingFunction, isFunction, memberOf, parentOf, propertyName, withWrappers } from '../ast.js';
import type { Call, Node } from '../ast.js';
import type { SourceFile } from '../source-file.js';

/** These wait for a callback's promise, or ignore its result. */
const RUNNERS = /^([xf]?it|x?test|x?specify|(before|after)(Each|All)?|setup|teardown|suite(Setup|Teardown))$/;
const IGNORERS = /^(forEach|each|on|once|end|expect|addEventListener|subscribe|set(Timeout|Immediate)|nextTick)$/;
const FORWARDERS = /^(then|catch|finally|map)$/;

function isRunner(file: SourceFile, callee: Node): boolean {
  const name = file.originOf(callee)?.path.find((each) => each !== 'only' && each !== 'skip');
  return RUNNERS.test(name ?? '');
}

const calleeName = ({ callee }: Call): string =>
  (callee.type === 'Identifier' ? callee.name : propertyName(callee)) ?? '';

function isResultUnused(file: SourceFile, callback: Node, depth: number): boolean {
  const parent = parentOf(callback);
  if (parent?.type === 'CallExpression' && parent.callee !== callback) {
    if (isRunner(file, parent.callee) || IGNORERS.test(calleeName(parent))) return true;
    return FORWARDERS.test(calleeName(parent)) && isUnused(file, parent, depth);
  }
  const name =
    callback.type === 'FunctionDeclaration' ? callback.id : parent?.type === 'VariableDeclarator' && parent.id;
  const references = (name && file.bindingOf(name)?.references) || [];
  const isUnusedAt = (reference: Node): boolean => {
    const call = callOf(reference);
    return call ? isUnused(file, call, depth) : isResultUnused(file, reference, depth + 1);
  };
  return depth < 4 && references.length > 0 && references.every(isUnusedAt);
}

/** A promise's value goes unread if the next handler takes no parameter. */
function isUnreadBy(file: SourceFile, promise: Node, depth: number): boolean {
  const member = memberOf(promise);
  const call = member && callOf(member);
  if (!call) return false;
  const [handler] = call.arguments;
  if (propertyName(member) === 'then') return isFunction(handler) && handler.params.length === 0;
  return /^(catch|finally)$/.test(propertyName(member) ?? '') && isUnused(file, call, depth);
}

/** Whether nothing reads the expression's value. A library's assertion gives an object, and a native one nothing. */
export function isUnused(file: SourceFile, expression: Node, depth: number = 0): boolean {
  const node = withWrappers(expression);
  const parent = parentOf(node);
  switch (parent?.type) {
    case 'ExpressionStatement':
      return true;
    case 'UnaryExpression':
      return parent.operator === 'void';
    case 'AwaitExpression':
      return isUnused(file, parent, depth);
    case 'SequenceExpression':
      return parent.expressions.at(-1) !== node || isUnused(file, parent, depth);
    case 'LogicalExpression':
      return parent.right === node && isUnused(file, parent, depth);
    case 'ConditionalExpression':
      return parent.test !== node && isUnused(file, parent, depth);
    case 'ArrowFunctionExpression':
      return parent.body === node && isResultUnused(file, parent, depth + 1);
    case 'ReturnStatement':
      return isResultUnused(file, enclosingFunction(parent) ?? parent, depth + 1);
    case 'ArrayExpression':
      return isGathered(file, parent, depth);
    case 'CallExpression':
      return isGathered(file, node, depth);
    default:
      return isUnreadBy(file, node, depth);
  }
}

function isGathered(file: SourceFile, list: Node, depth: number): boolean {
  const call = parentOf(list);
  if (call?.type !== 'CallExpression') return false;
  return file.originOf(call.callee)?.path.join('.') === 'Promise.all' && isUnused(file, call, depth);
}
