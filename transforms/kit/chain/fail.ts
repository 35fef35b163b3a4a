import { printAssert } from '../assert.js';
import { hasEffects, type Call } from '../ast.js';
import { INSPECTED, isTakenForAssertion } from '../caught.js';
import { offerAssertion } from '../sites.js';
import type { SourceFile } from '../source-file.js';

/** `fail(message)`, or the older `fail(actual, expected, message)`, which newer Nodes no longer take. */
export function offerFail(file: SourceFile, library: string, call: Call): boolean {
  const { arguments: given } = call;
  const message = given.length === 1 ? given[0] : given[2];
  const isLiteral = (node: Call['arguments'][number]): boolean =>
    node === message ? node.type !== 'SpreadElement' : node.type.endsWith('Literal') && !hasEffects(node);
  const isText = !message || !file.isTypeScript || file.isKind(message, 'string', 'error', 'any');
  const statements = [printAssert(file, 'fail', message ? [message] : [])];
  const isMistaken = isTakenForAssertion(file, call, message !== undefined);
  return offerAssertion(file, {
    node: call,
    rule: `${library}/fail`,
    candidates: given.every(isLiteral) && isText && !isMistaken ? [{ fidelity: 'exact', statements }] : [],
    reason: isMistaken ? INSPECTED : "node:assert's `fail` takes only a message",
  });
}
