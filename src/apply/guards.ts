import fs from 'node:fs';
import path from 'node:path';
import { uncommittedFiles } from '../project/git.js';
import { isInside, realPath, relativePath } from '../project/paths.js';
import type { FileChange } from '../project/tree.js';
import { Refusal } from '../refusal.js';
import { readIfThere } from './write-file.js';

const listed = (root: string, files: string[]): string =>
  [
    ...files.slice(0, 20).map((file) => relativePath(root, file)),
    ...(files.length > 20 ? [`and ${files.length - 20} more`] : []),
  ]
    .map((line) => `\n  ${line}`)
    .join('');

function isReadOnly(file: string): boolean {
  if (!fs.existsSync(file)) return false;
  try {
    fs.accessSync(file, fs.constants.W_OK);
    // The superuser may write anything, but the mode still says what the owner wants.
    return (fs.statSync(file).mode & 0o222) === 0;
  } catch {
    return true;
  }
}

/** Refuses files that must not be written. Each is checked once, before its first write. */
export function createGuard(root: string, force: boolean): (changes: FileChange[]) => void {
  const uncommitted = force ? new Set<string>() : uncommittedFiles(root);
  if (!uncommitted)
    throw new Refusal(`${root} is not in a git repository, so nothing could be undone. Use --force to go on.`);
  const checked = new Set<string>();
  return (changes) => {
    const fresh = changes.filter(({ file }) => !checked.has(file));
    const refuse = (test: (change: FileChange) => boolean, message: string): void => {
      const files = fresh.filter(test).map(({ file }) => file);
      if (files.length > 0) throw new Refusal(`${message}${listed(root, files)}`);
    };
    const isStale = ({ file, before }: FileChange): boolean => {
      const current = readIfThere(file);
      return current && before ? !current.equals(before) : current !== before;
    };
    refuse(
      ({ file }) => !isInside(root, realPath(file)),
      'These files lead outside the project, where nothing is written:',
    );
    refuse(
      ({ file }) => uncommitted.has(file),
      'These files have uncommitted changes. Commit or stash them, or use --force:',
    );
    refuse(
      ({ file }) => isReadOnly(file) || isReadOnly(path.dirname(file)),
      'These files, or their folders, are read-only:',
    );
    refuse(isStale, 'These files have changed since the plan was made:');
    for (const { file } of fresh) checked.add(file);
  };
}
