// What `sh` makes of an unquoted glob: `**` is `*`, braces are text, and the order is that of the bytes.
import fs from 'node:fs';
import path from 'node:path';
import picomatch from 'picomatch';

/** The same pattern for a matcher to which `**` means any depth. */
export const asShellReads = (pattern: string): string => pattern.replace(/\*{2,}/g, '*');

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

/** Files and folders. With none, the shell passes the pattern on as it is. */
export function expandInShell(directory: string, pattern: string): string[] {
  const parts = asShellReads(pattern).split('/');
  const matches = parts.reduce(
    (prefixes, part, at) => {
      const end = at < parts.length - 1 ? '/' : '';
      if (!/[*?[]/.test(part)) return prefixes.map((prefix) => prefix + part + end);
      const isMatch = picomatch(part.replace(/[{}()|]/g, '\\$&'), { posix: true, noextglob: true, nonegate: true });
      return prefixes.flatMap((prefix) =>
        namesIn(path.resolve(directory, prefix))
          .filter((name) => isMatch(name))
          .map((name) => prefix + name + end),
      );
    },
    [''],
  );
  return matches
    .filter((match) => fs.existsSync(path.resolve(directory, match) + (match.endsWith('/') ? '/' : '')))
    .sort();
}
