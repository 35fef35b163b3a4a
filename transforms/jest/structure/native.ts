// One suite, test or hook as plain node:test.
import { printObject } from '../../kit/assert.js';
import { endOf, isFunction, parentOf, type Node } from '../../kit/ast.js';
import { planBody } from './bodies.js';
import { planConcurrent } from './concurrent.js';
import { isAlways, isHook, mayBe, type Declaration } from './declarations.js';
import { layoutObstacle, mayHaveEachHook } from './layout.js';
import type { Outline } from './outline.js';
import { allOf, AS_IT_IS, type Plan } from './plan.js';
import { planLoop } from './tables/loop.js';
import { timeoutObstacle } from './timeouts.js';
import { planTitle } from './titles.js';

const TEST_MODIFIERS = /^(skip|each|skip\.each|todo|concurrent)?$/;
const SUITE_MODIFIERS = /^(skip|each|skip\.each)?$/;
const PASSES_ON = /^((Logical|Conditional|Sequence|Await|Unary|TSAs|TSNonNull)Expression)$/;

/** Where the call's value ends up. Jest's is undefined, and node:test's a promise. */
export function receiverOf(call: Node): Node | undefined {
  let receiver = parentOf(call);
  while (receiver && PASSES_ON.test(receiver.type)) receiver = parentOf(receiver);
  return receiver;
}

function callObstacle(declaration: Declaration): string | undefined {
  const { role, call, ways, body } = declaration;
  if (mayBe(declaration, 'failing')) return 'node:test cannot expect a failure of the test alone';
  const allowed = isHook(role) ? /^$/ : role === 'suite' ? SUITE_MODIFIERS : TEST_MODIFIERS;
  if (!ways.every(({ modifiers }) => allowed.test(modifiers.join('.')))) return 'node:test lacks this variant';
  const most = mayBe(declaration, 'todo') ? 1 : isHook(role) ? 2 : 3;
  const isComplete = body !== undefined || isAlways(declaration, 'todo');
  if (!isComplete || call.arguments.length > most || call.arguments.some(({ type }) => type === 'SpreadElement')) {
    return 'node:test would read its arguments differently';
  }
  const receiver = receiverOf(call);
  const isDiscarded = /^(Expression|Return)Statement$/.test(receiver?.type ?? '') || isFunction(receiver);
  return isDiscarded ? undefined : 'its result is used';
}

function planTodo(outline: Outline, todo: Declaration, title: Node): Plan {
  const { file } = outline;
  if (planTitle(file, title) !== AS_IT_IS) return 'Jest refuses a todo whose title is not text';
  if (!mayHaveEachHook(outline, todo)) return AS_IT_IS;
  // node:test runs the each-hooks around a todo that is not also skipped.
  return () => file.insert(endOf(title), [', ', printObject(file, { skip: 'true' })]);
}

export function planNative(outline: Outline, declaration: Declaration): Plan {
  const { file } = outline;
  const { table, title, body } = declaration;
  const obstacle =
    callObstacle(declaration) ?? layoutObstacle(outline, declaration) ?? timeoutObstacle(file, declaration);
  if (obstacle) return obstacle;
  if (!body) return planTodo(outline, declaration, title as Node);
  if (table) return planLoop(outline, declaration);
  return allOf(
    mayBe(declaration, 'concurrent') ? planConcurrent(outline, declaration) : undefined,
    title && planTitle(file, title),
    planBody(outline, declaration, body),
  );
}
