// Writes inline snapshots into source files. Only a matcher's arguments are read, so the language around them,
// TypeScript, Flow or JSX, does not matter.
import fs from 'node:fs';
import { findSourceMap } from 'node:module';
import { fileURLToPath } from 'node:url';
import { tokenizer, tokTypes, type TokenType } from 'acorn';
import { asTemplate } from '../snapshots/snap-file.js';

export interface InlineEdit {
  matcher: string;
  /** The stack of the matcher's call. */
  stack: string;
  snapshot: string;
  hasProperties: boolean;
}

interface Place {
  file: string;
  line: number;
  column: number;
}

interface Range {
  start: number;
  end: number;
}

const FRAME = /^\s+at (?:async )?(?:.*? \()?((?:file:|\/|[A-Za-z]:[\\/]|\\\\).*):(\d+):(\d+)\)?$/;
const OPENERS = new Set<TokenType>([tokTypes.parenL, tokTypes.braceL, tokTypes.bracketL, tokTypes.dollarBraceL]);
const CLOSERS = new Set<TokenType>([tokTypes.parenR, tokTypes.braceR, tokTypes.bracketR]);

const asPath = (file: string): string => (file.startsWith('file:') ? fileURLToPath(file) : file);

/** The caller's place as the stack gives it and, in case that is in compiled code, where its source map leads. */
function placesOf({ stack }: InlineEdit): Place[] {
  const frames = stack.split('\n').map((line) => FRAME.exec(line));
  const [, name, line, column] = frames.find((frame) => frame && !frame[1]?.startsWith(__dirname)) ?? [];
  if (!name) return [];
  const place = { file: asPath(name), line: Number(line), column: Number(column) };
  const origin = findSourceMap(name)?.findOrigin(place.line, place.column);
  if (!origin || !('fileName' in origin)) return [place];
  return [place, { file: asPath(origin.fileName), line: origin.lineNumber, column: origin.columnNumber }];
}

/** The offset of the parenthesis that opens the matcher's arguments, if it is called at that place. */
function findCall(source: string, { line, column }: Place, matcher: string): number | undefined {
  const lines = source.split('\n');
  const lineStart = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  const lineEnd = lineStart + (lines[line - 1]?.length ?? 0);
  const call = new RegExp(`\\b${matcher}\\s*(?:<[^]*?>\\s*)?\\(`, 'g');
  call.lastIndex = lineStart + column - 1;
  const match = call.exec(source);
  return match && match.index < lineEnd ? call.lastIndex - 1 : undefined;
}

function argumentRanges(source: string, opening: number): Range[] {
  const ranges: Range[] = [];
  let current: Range | undefined;
  let depth = 0;
  for (const { type, start, end } of tokenizer(source.slice(opening), { ecmaVersion: 'latest' })) {
    if (CLOSERS.has(type) && --depth === 0) break;
    if (depth === 1 && type === tokTypes.comma) current = undefined;
    else if (current) current.end = opening + end;
    else if (depth > 0) ranges.push((current = { start: opening + start, end: opening + end }));
    if (OPENERS.has(type)) depth++;
  }
  return ranges;
}

/** The snapshot as a template literal, one step further in than the line of the call. */
function literal(snapshot: string, source: string, opening: number): string {
  const margin = /^[ \t]*/.exec(source.slice(source.lastIndexOf('\n', opening) + 1, opening))?.[0] ?? '';
  const step = margin.startsWith('\t') ? '\t' : '  ';
  const lines = snapshot.split('\n');
  // Its own first indentation would be taken for the margin when it is read back.
  const isIndentable = lines.length > 2 && /^\n+\S/.test(snapshot);
  const indented = lines.map((line, index) => (index === lines.length - 1 ? margin : line && margin + step + line));
  return asTemplate((isIndentable ? indented : lines).join(source.includes('\r\n') ? '\r\n' : '\n'));
}

function replacement(source: string, opening: number, edit: InlineEdit): Range & { text: string } {
  const text = literal(edit.snapshot, source, opening);
  const ranges = argumentRanges(source, opening);
  const existing = ranges[edit.hasProperties ? 1 : 0];
  if (existing) return { ...existing, text };
  const end = ranges[0]?.end ?? opening + 1;
  return { start: end, end, text: ranges[0] ? `, ${text}` : text };
}

/** Gives the number of snapshots written to each file. */
export function applyInlineEdits(edits: InlineEdit[]): Map<string, number> {
  const files = new Map<string, { source: string; calls: Map<number, InlineEdit> }>();
  const record = (edit: InlineEdit, place: Place): boolean => {
    if (!fs.existsSync(place.file)) return false;
    const file = files.get(place.file) ?? { source: fs.readFileSync(place.file, 'utf8'), calls: new Map() };
    const opening = findCall(file.source, place, edit.matcher);
    if (opening === undefined) return false;
    if ((file.calls.get(opening) ?? edit).snapshot !== edit.snapshot) {
      throw new Error(`${place.file}:${place.line}: one inline snapshot was given several different values.`);
    }
    files.set(place.file, file);
    file.calls.set(opening, edit);
    return true;
  };
  for (const edit of edits) {
    const places = placesOf(edit);
    if (places.some((place) => record(edit, place))) continue;
    const where = places[0] ? `${places[0].file}:${places[0].line}` : 'the stack';
    throw new Error(`${where} shows no call of ${edit.matcher}. Compiled code needs a source map.`);
  }
  for (const [path, { source, calls }] of files) {
    let text = source;
    for (const [opening, edit] of [...calls].sort(([a], [b]) => b - a)) {
      const change = replacement(source, opening, edit);
      text = text.slice(0, change.start) + change.text + text.slice(change.end);
    }
    fs.writeFileSync(path, text);
  }
  return new Map([...files].map(([path, { calls }]) => [path, calls.size]));
}
