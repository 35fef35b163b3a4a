import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ancestors } from './packages.js';

function git(cwd: string, args: string[]): string | undefined {
  const env = { ...process.env, GIT_OPTIONAL_LOCKS: '0' };
  const { status, stdout } = spawnSync('git', args, { cwd, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
  return status === 0 ? stdout : undefined;
}

/** The top of the repository that holds the folder. */
export const repositoryOf = (folder: string): string | undefined =>
  ancestors(folder).find((each) => fs.existsSync(path.join(each, '.git')));

export function isIgnoredByGit(file: string): boolean {
  const repository = repositoryOf(path.dirname(file));
  return repository !== undefined && git(repository, ['check-ignore', '-q', '--', file]) !== undefined;
}

/** The absolute paths below a folder that are changed, staged or untracked. Undefined outside a repository. */
export function uncommittedFiles(folder: string): Set<string> | undefined {
  const repository = repositoryOf(folder);
  const status = git(folder, [
    'status',
    '--porcelain',
    '-z',
    '--untracked-files=all',
    '--no-renames',
    '.',
    ':!node_modules',
  ]);
  if (repository === undefined || status === undefined) return undefined;
  return new Set(status.split('\0').flatMap((entry) => (entry ? [path.resolve(repository, entry.slice(3))] : [])));
}
