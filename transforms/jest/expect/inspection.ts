import { contains, isFunction, linksAfter, parentOf, propertyName, type Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import { jestPathOf } from '../api.js';
import { nameOfFunction } from '../functions.js';

const PASSES_ON = /^(done|rej(ect)?|fail|next|cb|callback)$/;

/** `throw error`, `done(error)` and the like treat every error alike. */
function isPassedOn(reference: Node): boolean {
  const parent = parentOf(reference);
  if (parent?.type !== 'CallExpression') return parent?.type === 'ThrowStatement';
  return PASSES_ON.test(parent.callee.type === 'Identifier' ? parent.callee.name : (propertyName(parent.callee) ?? ''));
}

function looksAt(file: SourceFile, parameter: Node | null | undefined): boolean {
  if (!parameter) return false;
  return !(file.bindingOf(parameter)?.references.every(isPassedOn) ?? false);
}

/** Whether a later link of a promise chain looks at what this part of it rejects with. */
function isCaughtLater(file: SourceFile, promise: Node): boolean {
  return linksAfter(promise).some(({ name, call }) => {
    const handler = name === 'catch' ? call?.arguments[0] : name === 'then' ? call?.arguments[1] : undefined;
    return isFunction(handler) && looksAt(file, handler.params[0]);
  });
}

function isInspectedBy(file: SourceFile, outer: Node, inner: Node): boolean {
  if (outer.type === 'TryStatement') return contains(outer.block, inner) && looksAt(file, outer.handler?.param);
  if (outer.type !== 'CallExpression' || outer.callee === inner) return false;
  if (jestPathOf(file, outer.callee)?.join() === 'expect') {
    const links = linksAfter(outer);
    const matcher = links.find(({ call }) => call);
    const seesError = links[0]?.name === 'rejects' || /^toThrow/.test(matcher?.name ?? '');
    return seesError && (matcher?.call?.arguments.length !== 0 || !/^toThrow(Error)?$/.test(matcher.name ?? ''));
  }
  const origin = file.originOf(outer.callee);
  if (/^assert/.test(origin?.module ?? '') && /^(throws|rejects)$/.test(origin?.path.at(-1) ?? '')) {
    return outer.arguments[0] === inner && outer.arguments.length > 1;
  }
  return isCaughtLater(file, outer);
}

/** Jest's failures and node:assert's differ in class, message and fields. */
export function isFailureInspected(file: SourceFile, assertion: Node): boolean {
  if (isCaughtLater(file, assertion)) return true;
  for (let inner = assertion, outer: Node | undefined; (outer = parentOf(inner)); inner = outer) {
    if (isInspectedBy(file, outer, inner)) return true;
    const uses = nameOfFunction(file, outer)?.references ?? [];
    if (uses.some((use) => isUseInspected(file, use))) return true;
  }
  return false;
}

const inspectedUses = new WeakMap<Node, boolean>();

function isUseInspected(file: SourceFile, use: Node): boolean {
  if (!inspectedUses.has(use)) {
    // Set first, so that recursion ends.
    inspectedUses.set(use, false);
    inspectedUses.set(use, isFailureInspected(file, use));
  }
  return inspectedUses.get(use) ?? false;
}
