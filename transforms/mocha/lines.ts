import { endOf, startOf, type Range } from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';

/** The start of each line in the range that has code or a comment, and is not part of a string. */
function linesIn(file: SourceFile, { start, end }: Range): { at: number; indent: string }[] {
  const strings = [...file.nodes('TemplateElement'), ...file.nodes('StringLiteral')].filter(
    (node) => node.loc?.start.line !== node.loc?.end.line,
  );
  return [...file.text.slice(start, end).matchAll(/\n([ \t]*)(?=\S)/g)]
    .map(({ index, 1: indent = '' }) => ({ at: start + index + 1, indent }))
    .filter(({ at }) => !strings.some((node) => startOf(node) < at && at <= endOf(node)));
}

export function indentLines(file: SourceFile, range: Range): void {
  for (const { at, indent } of linesIn(file, range)) file.insert(at + indent.length, file.style.indent);
}

export function outdentLines(file: SourceFile, range: Range, unit: string): void {
  for (const { at, indent } of linesIn(file, range)) {
    if (unit && indent.startsWith(unit)) file.replace({ start: at, end: at + unit.length }, '');
  }
}

/** The head of a new function without parameters, in the style that the file has. */
export const functionHead = (file: SourceFile): string =>
  file.nodes('ArrowFunctionExpression').length > 0 || file.nodes('FunctionExpression').length === 0
    ? '() => {'
    : 'function () {';
