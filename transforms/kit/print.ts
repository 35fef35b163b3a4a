import { createRequire } from 'node:module';
import type * as Recast from 'recast';
import type { Style } from './style.js';

let recast: typeof Recast | undefined;

/** Loading recast takes longer than migrating a file, so text that needs no escaping goes without it. */
const loadRecast = (): typeof Recast => (recast ??= createRequire(import.meta.url)('recast') as typeof Recast);

/** New text is ASCII, so that it fits a file in any encoding. */
const toAscii = (text: string): string =>
  text.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

export function printString(value: string, style: Style): string {
  const quote = style.quote === 'single' ? "'" : '"';
  if (/^[ !#-&(-[\]-~]*$/.test(value)) return `${quote}${value}${quote}`;
  const { print, types } = loadRecast();
  return toAscii(
    print(types.builders.stringLiteral(value), { quote: value.includes(quote) ? 'auto' : style.quote }).code,
  );
}

const CONTROL: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** The source of a regular expression that finds exactly this text. Characters that `written` holds stay as they are. */
export function printPatternSource(text: string, written: string = ''): string {
  return text
    .replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
    .replace(/ {2,}/g, (spaces) => ` {${spaces.length}}`)
    .replace(/[^ -~]/g, (character) => {
      const isPrintable = character > '\x9f' && !/[\s\uFEFF]/.test(character) && written.includes(character);
      return CONTROL[character] ?? (isPrintable ? character : toAscii(character));
    });
}

/** A regular expression literal that finds exactly this text. */
export const printPattern = (text: string, written?: string): string =>
  `/${printPatternSource(text, written) || '(?:)'}/`;
