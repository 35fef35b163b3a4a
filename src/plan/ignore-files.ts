import path from 'node:path';
import ignore from 'ignore';
import { lineEndAt } from '../../transforms/kit/style.js';
import { isIgnoredByGit } from '../project/git.js';
import { projectFolders } from '../project/packages.js';
import { relativePath } from '../project/paths.js';
import type { Tree } from '../project/tree.js';

/** By the project's .gitignore files, which also count before `git init`, or by git's other lists. */
export function isIgnored(tree: Tree, file: string, suffix: '' | '/' = ''): boolean {
  const byFile = projectFolders(path.dirname(file)).some((folder) => {
    const rules = tree.original(path.join(folder, '.gitignore'));
    return (
      rules !== undefined &&
      ignore()
        .add(rules)
        .ignores(relativePath(folder, file) + suffix)
    );
  });
  return byFile || isIgnoredByGit(file + suffix);
}

/** Makes sure that a new file, which lies in `directory` or a folder that is not ignored, gets committed. */
export function keepInGit(
  tree: Tree,
  directory: string,
  file: string,
  pattern: string = relativePath(directory, file),
): void {
  if (!isIgnored(tree, file)) return;
  const list = path.join(directory, '.gitignore');
  const text = tree.read(list) ?? '';
  const rule = `!/${pattern}`;
  if (text.split(/\r?\n/).includes(rule)) return;
  const lineEnd = lineEndAt(text, text.length);
  tree.write(list, /[^\n]$/.test(text) ? text + lineEnd + rule : text + rule + lineEnd);
}
