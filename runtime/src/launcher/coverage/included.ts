import path from 'node:path';
import type { Coverage } from '../../config/schema.js';
import { matchGlobs, matchPatterns, toPosix, type Matcher } from '../patterns.js';

const NEVER_COVERED = /(^|\/)(node_modules|__mocks__|\.\.)\/|\.(json|node|d\.[cm]?ts)$/;

/** Whether the settings take a file into the report, be it a test or not. */
export function isIncluded({ include = [], ignorePatterns = [] }: Partial<Coverage>, rootDir: string): Matcher {
  const matches = matchGlobs(include.map((glob) => glob.replace(/^(!?)(<rootDir>|\.)\//, '$1')));
  const isIgnored = matchPatterns(ignorePatterns, rootDir);
  return (file) => {
    const relative = toPosix(path.relative(rootDir, file));
    return !NEVER_COVERED.test(relative) && !isIgnored(file) && (include.length === 0 || matches(relative));
  };
}
