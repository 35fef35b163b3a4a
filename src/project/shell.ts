import { parse } from 'shell-quote';
import type { Word } from './suite.js';

export interface PlacedWord extends Word {
  start: number;
  end: number;
}

// shell-quote gives each word's value but not its place, which an edit needs.
const TOKEN =
  /(\d*[<>]+&?\s*[^\s;&|()]*|#.*)|([;&|()\n]+)|(?:\$\([^)]*\)|`[^`]*`|\\.|'[^']*'|"(?:\\.|[^"\\])*"|[^\s;&|()<>])+/g;

const KEYWORD = /^(if|then|elif|else|while|until|do|[{!])$/;

function toWord(raw: string, start: number): PlacedWord {
  const runsCommand = /\$\(|`/.test(raw.replace(/\\.|^'[^']*'$/g, ''));
  const [entry] = runsCommand ? [raw] : parse(raw, process.env);
  const value = typeof entry === 'object' ? ('pattern' in entry ? entry.pattern : raw) : (entry ?? '');
  const unquoted = raw.replace(/\\.|'[^']*'|"(?:\\.|[^"\\])*"/g, '');
  return { value, raw, isShellGlob: /[*?[]/.test(unquoted), start, end: start + raw.length };
}

/** The simple commands of a script, each as its words. Redirections, comments and keywords are left out. */
export function splitCommands(script: string): PlacedWord[][] {
  const commands: PlacedWord[][] = [[]];
  for (const { 0: raw, 1: aside, 2: operator, index } of script.matchAll(TOKEN)) {
    if (operator) commands.push([]);
    else if (!aside && !(KEYWORD.test(raw) && commands.at(-1)?.length === 0)) commands.at(-1)?.push(toWord(raw, index));
  }
  return commands.filter((words) => words.length > 0);
}

export const rawOf = (words: PlacedWord[]): string[] => words.map(({ raw }) => raw);
export const wordsOf = (line: string): PlacedWord[] => splitCommands(line).flat();

/** Text as one argument of a script: in double quotes, which are all that Windows' cmd knows. */
export function quote(text: string): string {
  return /^[\w@+=:,./-]+$/.test(text) ? text : `"${text.replace(/["`]|\$(?![\]&)|/]|$)|\\(?=["`$\\]|$)/g, '\\$&')}"`;
}

/** A word of the user's own, with double quotes for single ones where sh reads both alike. */
export const withDoubleQuotes = (raw: string): string =>
  raw.replace(/\\.|"(?:\\.|[^"\\])*"|'([^']*)'/g, (whole, text?: string) =>
    text !== undefined && [text, `"${text}"`].includes(quote(text)) ? `"${text}"` : whole,
  );

/** One argument for the shell of this machine. */
export function quoteArgument(value: string): string {
  if (/^[\w@=:,./+-]+$/.test(value)) return value;
  return process.platform === 'win32' ? `"${value.replaceAll('"', '\\"')}"` : `'${value.replaceAll("'", "'\\''")}'`;
}
