// Adds to and removes from a bracketed, comma-separated list in JSON or JavaScript, in the layout that it has.
import { lineStart, startsLine } from '../../transforms/kit/style.js';

export interface Range {
  start: number;
  end: number;
}

/** Its range includes the brackets. */
export interface List extends Range {
  items: Range[];
}

export interface Layout {
  eol: string;
  /** One level of indentation. */
  unit: string;
  indentAt: (offset: number) => string;
}

const TRIVIA = /(?:\s+|\/\/[^\r\n]*|\/\*[^]*?\*\/)*/y;
const REST_OF_LINE = /(?:[ \t]*\/\*[^\r\n]*?\*\/)*[ \t]*(?:\/\/[^\r\n]*)?(?=\r?\n)/y;

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;
const splice = (text: string, start: number, end: number, inserted = ''): string =>
  text.slice(0, start) + inserted + text.slice(end);

function endOf(pattern: RegExp, text: string, offset: number): number | undefined {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function commaAfter(text: string, item: Range): number | undefined {
  const next = endOf(TRIVIA, text, item.end) ?? item.end;
  return text[next] === ',' ? next : undefined;
}

export function layoutOf(text: string): Layout {
  return {
    eol: /\r?\n/.exec(text)?.[0] ?? '\n',
    unit: /^([ \t]+)[^\s*/]/m.exec(text)?.[1] ?? '  ',
    indentAt: (offset) => /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0] ?? '',
  };
}

function spaceBetween(text: string, list: List): string {
  const [first, second] = list.items;
  const isTight = first && second ? first.end + 1 === second.start : !/\s/.test(text.trim()) && text.includes('":');
  return isTight ? '' : ' ';
}

/** `item` may span lines, joined by `\n` and indented from column 0. `inline` decides only for an empty list. */
export function appendItem(text: string, list: List, item: string, inline = false): string {
  const { eol, unit, indentAt } = layoutOf(text);
  const onNewLine = (indent: string): string => `\n${item}`.replaceAll('\n', eol + indent);
  const last = list.items.at(-1);
  if (!last) {
    const from = list.start + 1 + text.slice(list.start + 1, list.end - 1).trimEnd().length;
    const indent = indentAt(list.start);
    const pad = text[list.start] === '{' ? ' ' : '';
    const isInline = inline && from === list.start + 1;
    return splice(text, from, list.end - 1, isInline ? pad + item + pad : onNewLine(indent + unit) + eol + indent);
  }
  if (!text.slice(list.start, last.start).includes('\n')) {
    const inserted = item.replaceAll('\n', eol + indentAt(last.start));
    return splice(text, last.end, last.end, `,${spaceBetween(text, list)}${inserted}`);
  }
  const comma = commaAfter(text, last);
  const after = comma === undefined ? last.end : comma + 1;
  const at = endOf(REST_OF_LINE, text, after) ?? after;
  const added = splice(text, at, at, onNewLine(indentAt(last.start)) + (comma === undefined ? '' : ','));
  return comma === undefined ? splice(added, last.end, last.end, ',') : added;
}

/** Puts `item` before the one at `index`, and above the comments that belong to that one. */
export function insertItem(text: string, list: List, index: number, item: string): string {
  const next = list.items[index];
  if (!next) return appendItem(text, list, item);
  if (!startsLine(text, next.start)) return splice(text, next.start, next.start, `${item},${spaceBetween(text, list)}`);
  const { eol, indentAt } = layoutOf(text);
  const previous = list.items[index - 1];
  const after = (previous ? (commaAfter(text, previous) ?? previous.end) : list.start) + 1;
  const at = endOf(REST_OF_LINE, text, after) ?? after;
  return splice(text, at, at, `\n${item},`.replaceAll('\n', eol + indentAt(next.start)));
}

/** The comments around the item stay. */
export function removeItem(text: string, list: List, index: number): string {
  const item = list.items[index];
  if (!item) return text;
  const previous = list.items[index - 1];
  const comma = commaAfter(text, item);
  const hasOwnComma = comma !== undefined && text.slice(item.end, comma).trim() === '';
  const end = hasOwnComma ? comma + 1 : item.end;
  const lineEnd = startsLine(text, item.start) ? endOf(REST_OF_LINE, text, end) : undefined;

  let cut: Range;
  if (lineEnd !== undefined && text.slice(end, lineEnd).trim())
    cut = { start: item.start, end: endOf(/[ \t]*/y, text, end) ?? end };
  else if (lineEnd !== undefined) cut = { start: lineStart(text, item.start), end: text.indexOf('\n', lineEnd) + 1 };
  else if (hasOwnComma && index < list.items.length - 1 && !/^[ \t]*\r?\n/.test(text.slice(end)))
    cut = { start: item.start, end: endOf(/[ \t]*/y, text, end) ?? end };
  else cut = { start: text.slice(0, item.start).replace(/[ \t]+$/, '').length, end };

  const spare = comma === undefined ? previous && commaAfter(text, previous) : hasOwnComma ? undefined : comma;
  const cuts = spare === undefined ? [cut] : [cut, { start: spare, end: spare + 1 }];
  const result = cuts
    .sort((a, b) => b.start - a.start)
    .reduce((rest, each) => splice(rest, each.start, each.end), text);
  const close = list.end - 1 - (text.length - result.length);
  return result.slice(list.start + 1, close).trim() === '' ? splice(result, list.start + 1, close) : result;
}
