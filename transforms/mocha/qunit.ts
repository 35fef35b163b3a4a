// In the qunit interface, `suite('name')` takes all that follows it. node:test needs that in a function.
import {
  contains,
  enclosingFunction,
  endOf,
  parentOf,
  startOf,
  statementOf,
  type Node,
  type Range,
} from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';
import type { Declaration } from './declarations.js';
import { functionHead, indentLines } from './lines.js';
import { interfaceOf } from './names.js';
import type { Rewrite } from './native.js';
import { CONTINUES_SUITE } from './traits.js';

export const isFlatSuite = ({ role, references, body, modifiers }: Declaration): boolean =>
  role === 'suite' && references[0]?.name === 'suite' && !body && !modifiers.includes('skip');

/** Gives each declaration the flat suite above it as its parent. */
export function adoptIntoFlatSuites(file: SourceFile, declarations: Declaration[]): void {
  let open: Declaration | undefined;
  for (const each of declarations) {
    if (isFlatSuite(each)) open = each;
    else each.parent ??= open;
    if (!open && interfaceOf(file) === 'qunit') file.traits.add(CONTINUES_SUITE);
  }
}

/** A comment at the end of the line belongs to it. */
function endOfLine(file: SourceFile, node: Node): number {
  const trailing = /[ \t]*\/\/[^\r\n]*/y;
  trailing.lastIndex = endOf(node);
  return trailing.test(file.text) ? trailing.lastIndex : endOf(node);
}

export function planFlatSuite(file: SourceFile, suite: Declaration, next: Declaration | undefined): Rewrite | string {
  const { call, title, modifiers } = suite;
  const statement = statementOf(call);
  if (!statement || !title || parentOf(statement) !== file.program || modifiers.length > 0) {
    return 'a suite of the qunit interface is not opened by a plain statement';
  }
  const limit = next ? startOf(next.call) : Infinity;
  const members = file.program.body.filter((each) => startOf(each) >= endOf(statement) && endOf(each) <= limit);
  const range: Range = { start: endOf(statement), end: endOfLine(file, members.at(-1) ?? statement) };
  const isShared = file.bindings.some(
    ({ identifier, references, writes }) =>
      contains(range, identifier) && ![...references, ...writes].every((node) => contains(range, node)),
  );
  const isModuleLevel = members.some(({ type }) => /^(Import|Export|TSImport|TSExport)/.test(type));
  const hasAwait = file.nodes('AwaitExpression').some((node) => contains(range, node) && !enclosingFunction(node));
  if (isShared || isModuleLevel || hasAwait)
    return 'what follows a suite of the qunit interface cannot move into a function';
  return () => {
    file.replace({ start: endOf(title), end: endOf(statement) }, `, ${functionHead(file)}`);
    // The blank line under the title would now start the block.
    const blank = /^(\r?\n)+(?=\r?\n)/.exec(file.text.slice(range.start, range.end))?.[0];
    if (blank) file.replace({ start: range.start, end: range.start + blank.length }, '');
    indentLines(file, range);
    file.insert(range.end, `\n})${file.style.semicolon}`);
  };
}
