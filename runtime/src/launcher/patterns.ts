import path from 'node:path';
import picomatch from 'picomatch';

export type Matcher = (file: string) => boolean;

export const toPosix = (file: string): string => file.replaceAll(path.sep, '/');
export const escapeRegExp = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
export const escapeGlob = (text: string): string => text.replace(/[!()*?[\\\]{}]/g, '\\$&');

/** Jest's lists of globs: the last one that speaks of a path decides, and negations alone keep all the rest. */
export function matchGlobs(globs: string[]): Matcher {
  const rules = globs.map((glob) => {
    const isMatch = picomatch(glob, { dot: true }, true);
    return { isMatch, negated: isMatch.state.negated || !!isMatch.state.negatedExtglob };
  });
  const otherwise = rules.length > 0 && rules.every((rule) => rule.negated);
  return (file) => {
    const deciding = rules.findLast(({ isMatch, negated }) => isMatch(toPosix(file)) !== negated);
    return deciding ? !deciding.negated : otherwise;
  };
}

/** Jest's lists of regular expressions for absolute paths, in which `/` is the separator on every system. */
export function matchPatterns(patterns: string[], rootDir: string): Matcher {
  const root = escapeRegExp(toPosix(rootDir));
  const expressions = patterns.map((pattern) => new RegExp(pattern.replaceAll('<rootDir>', () => root)));
  return (file) => expressions.some((expression) => expression.test(toPosix(file)) || expression.test(file));
}
