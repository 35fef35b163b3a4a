// What a file does while it loads, which is when Jest and node:test differ in what they have already run.
import {
  forEachChild,
  isFunction,
  isMember,
  propertyName,
  startOf,
  statementOf,
  unwrap,
  type Node,
} from '../../kit/ast.js';
import { jestPathOf } from '../api.js';
import { inlineFunction, isAlways, mayBe, type Declaration } from './declarations.js';
import type { Outline } from './outline.js';

const DOES_NOTHING = /^(EmptyStatement|FunctionDeclaration|ImportDeclaration|TS(Interface|TypeAlias)Declaration)$/;

/** The statements of a suite's function, or its one expression. */
export function stepsOf(suite: Declaration): Node[] {
  const body = inlineFunction(suite)?.body;
  return body?.type === 'BlockStatement' ? body.body : body ? [body] : [];
}

export const declarationIn = ({ byCall }: Outline, step: Node): Declaration | undefined =>
  byCall.get(step.type === 'ExpressionStatement' ? step.expression : step);

/** Whether evaluating it neither reads nor changes anything. */
function isConstant(wrapped: Node | null | undefined): boolean {
  const node = wrapped && unwrap(wrapped);
  if (!node || isFunction(node)) return true;
  if (node.type === 'TemplateLiteral') return node.expressions.every(isConstant);
  if (node.type === 'ArrayExpression') return node.elements.every(isConstant);
  if (node.type === 'ObjectExpression') return node.properties.every(isConstant);
  if (node.type === 'ObjectProperty') return !node.computed && isConstant(node.value);
  if (node.type === 'UnaryExpression') return isConstant(node.argument);
  return node.type.endsWith('Literal');
}

/** Whether it is all the same if a hook runs before this step or after it. */
export function isInert(outline: Outline, step: Node): boolean {
  if (step.type === 'VariableDeclaration') return step.declarations.every(({ init }) => isConstant(init));
  const declaration = declarationIn(outline, step);
  if (!declaration) return DOES_NOTHING.test(step.type);
  const { call, role, table } = declaration;
  const rows =
    table?.type === 'CallExpression' ? table.arguments : table ? [(table as Node & { quasi: Node }).quasi] : [];
  const isPlain = declaration.ways.length === 1 && [...rows, ...call.arguments].every(isConstant);
  return isPlain && (role !== 'suite' || stepsOf(declaration).every((each) => isInert(outline, each)));
}

/** Whether a skipped suite only declares things. Jest runs its function, and node:test does not. */
export function onlyDeclares(outline: Outline, suite: Declaration): boolean {
  const { file } = outline;
  const isLocal = (step: Node): boolean => {
    const inner = declarationIn(outline, step);
    if (inner) return inner.role !== 'suite' || onlyDeclares(outline, inner);
    return step.type === 'VariableDeclaration'
      ? !/\bjest\.(?!fn\b)/.test(file.textOf(step))
      : DOES_NOTHING.test(step.type);
  };
  return inlineFunction(suite) !== undefined && stepsOf(suite).every(isLocal);
}

function mayThrow(outline: Outline, node: Node): boolean {
  const { file, byCall } = outline;
  if (isFunction(node) || jestPathOf(file, node)) return false;
  const callee = node.type === 'CallExpression' ? node.callee : undefined;
  const isLoop = isMember(callee) && propertyName(callee) === 'forEach';
  const isKnown = callee && (byCall.has(node) || jestPathOf(file, callee));
  if (isLoop && node.type === 'CallExpression') {
    const [visit] = node.arguments;
    return !isFunction(visit) || mayThrow(outline, callee.object) || mayThrow(outline, visit.body);
  }
  if (!isKnown && /^((Optional)?(Call|Member)|New|TaggedTemplate)Expression$|^(Throw|ObjectPattern)/.test(node.type))
    return true;
  let found = false;
  forEachChild(node, (child) => (found ||= mayThrow(outline, child)));
  return found;
}

/** Whether it is, or holds, a test whose failure would count. */
export const hasVerdict = (each: Declaration): boolean =>
  !mayBe(each, 'skip') && !mayBe(each, 'todo') && (each.role === 'test' || each.children.some(hasVerdict));

/** Whether a bug may make the suite's function throw before it has declared such a test. */
export function mayThrowEarly(outline: Outline, suite: Declaration): boolean {
  if (isAlways(suite, 'skip')) return false;
  const first = suite.children.find(hasVerdict);
  const end = first ? startOf(statementOf(first.call) ?? first.call) : Infinity;
  return stepsOf(suite).some((step) => startOf(step) <= end && mayThrow(outline, step));
}
