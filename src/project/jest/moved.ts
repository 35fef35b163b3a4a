// The entries of testPathIgnorePatterns that keep Jest away from migrated files.
import path from 'node:path';
import { toPosix } from '../../../runtime/src/launcher/patterns.js';
import { escapeRegExp } from '../packages.js';
import { isInside } from '../paths.js';

/** Spells by their codes the characters that sh or cmd would act on inside double quotes. */
const forShell = (pattern: string): string =>
  pattern.replace(/\\[$\\^]|["`%!]/g, (text) => `\\x${text.charCodeAt(text.length - 1).toString(16)}`);

/** A pattern for one file and none of `others`. Without `rootDir`, it matches the end of the path. */
export function patternFor(file: string, others: string[], rootDir: string | undefined, isFlag = false): string {
  const spell = (text: string): string =>
    isFlag ? forShell(escapeRegExp(toPosix(text))) : escapeRegExp(toPosix(text));
  // Jest puts rootDir into the pattern unescaped.
  if (rootDir && isInside(rootDir, file) && !/[$()*+?[\\\]^{|}]/.test(toPosix(rootDir))) {
    return `<rootDir>/${spell(path.relative(rootDir, file))}$`;
  }
  const parts = toPosix(file).split('/');
  const tails = parts.map((_, index) => `/${parts.slice(-index - 1).join('/')}`);
  const shortest = rootDir && isInside(rootDir, file) ? path.relative(rootDir, file).length + 1 : 0;
  const isUnique = (tail: string): boolean =>
    tail.length >= shortest && !others.some((other) => other !== file && toPosix(other).endsWith(tail));
  return `${spell(tails.find(isUnique) ?? file)}$`;
}

/** The end of a path that a pattern from `patternFor` spells out. */
function tailOf(pattern: string): string | undefined {
  const [, literal] = /^(?:<rootDir>)?(\/(?:\\.|[^\\^$.*+?()[\]{}|])+)\$$/s.exec(pattern) ?? [];
  return literal?.replace(/\\x(\w\w)|\\(.)/gs, (_, code?: string, plain?: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : (plain ?? ''),
  );
}

/** Tells whether a pattern is one that was written for one of these files. */
export function writtenFor(files: string[], rootDir: string): (pattern: string) => boolean {
  const paths = new Set(files.map(toPosix));
  return (pattern) => {
    const tail = tailOf(pattern);
    if (tail === undefined) return false;
    return pattern.startsWith('<rootDir>')
      ? paths.has(toPosix(rootDir) + tail)
      : [...paths].some((file) => file.endsWith(tail));
  };
}
