import fs from 'node:fs';
import path from 'node:path';
import { repositoryOf, uncommittedFiles } from '../project/git.js';
import { LOCK_FILES } from '../project/package-manager.js';
import { ancestors } from '../project/packages.js';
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

const isLink = (file: string): boolean => fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;

/** A link to nothing counts too: whoever writes through it makes the file that it names. */
const leadsOutside = (root: string, file: string): boolean =>
  !isInside(root, realPath(file)) || (isLink(file) && !fs.existsSync(file));

/** Refuses where the package manager would write what must not be written. */
export function guardInstall(root: string, changes: FileChange[]): void {
  const manifests = changes.map(({ file }) => file).filter((file) => path.basename(file) === 'package.json');
  const folders = new Set([root, ...manifests.map((file) => path.dirname(file))]);
  const targets = [
    ...LOCK_FILES.map((name) => path.join(root, name)),
    ...[...folders].map((folder) => path.join(folder, 'node_modules')),
  ];
  const refuse = (files: string[], cause: string): void => {
    if (files.length > 0)
      throw new Refusal(
        `An install would write these, which ${cause}. Use --no-install to go on:${listed(root, files)}`,
      );
  };
  refuse(
    targets.filter((file) => leadsOutside(root, file)),
    'lead outside the project',
  );
  refuse(targets.filter(isReadOnly), 'are read-only');
}

/** Refuses files that must not be written. Each is checked once, before its first write. */
export function createGuard(root: string, force: boolean): (changes: FileChange[]) => void {
  const uncommitted = force ? new Set<string>() : uncommittedFiles(root);
  if (!uncommitted) {
    const cause = repositoryOf(root) ? `git status fails in ${root}` : `${root} is not in a git repository`;
    throw new Refusal(`${cause}, so nothing could be undone. Use --force to go on.`);
  }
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
      // Deleting a link leaves what it points to alone.
      ({ file, after }) => leadsOutside(root, after ? file : path.dirname(file)),
      'These files lead outside the project, where nothing is written:',
    );
    refuse(
      // Git names only the folder of a submodule.
      ({ file }) => [file, ...ancestors(realPath(file))].some((each) => uncommitted.has(each)),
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
