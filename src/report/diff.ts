import fs from 'node:fs';
import type { Colors } from 'picocolors/types.js';
import { isPackedRuntime } from '../plan/vendor.js';
import { repositoryOf } from '../project/git.js';
import { realPath, relativePath } from '../project/paths.js';
import type { FileChange } from '../project/tree.js';
import { hunksOf } from './hunks.js';

/** One character to a byte, so that every encoding and line end passes through. */
const bytesAsText = (bytes: Buffer | undefined): string => bytes?.toString('latin1') ?? '';

/** A path as git writes it. */
function quotePath(name: string): string {
  const bytes = bytesAsText(Buffer.from(name));
  const escaped = bytes.replace(/[^ -~]|["\\]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return escaped === bytes ? bytes : `"${escaped}"`;
}

function filePatch(base: string, { file, before: content, after }: FileChange, colors?: Colors): string[] {
  // To git, the content of a link is where it points.
  const isDeletedLink = !after && fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
  const before = isDeletedLink ? fs.readlinkSync(file, 'buffer') : content;
  const name = relativePath(base, after ? realPath(file) : file);
  const [from, to] = [quotePath(`a/${name}`), quotePath(`b/${name}`)];
  const tab = name.includes(' ') ? '\t' : '';
  const mode = before && fs.existsSync(file) && fs.statSync(file).mode & 0o100 ? '100755' : '100644';
  const header = [
    `diff --git ${from} ${to}`,
    ...(before && after ? [] : [`${before ? 'deleted' : 'new'} file mode ${isDeletedLink ? '120000' : mode}`]),
    `--- ${before ? from + tab : '/dev/null'}`,
    `+++ ${after ? to + tab : '/dev/null'}`,
  ];
  const paint = (line: string): string => {
    const color = { '+': colors?.green, '-': colors?.red, '@': colors?.cyan }[line.charAt(0)];
    return color ? color(line) : line;
  };
  return [
    ...header.map((line) => colors?.bold(line) ?? line),
    ...hunksOf(bytesAsText(before), bytesAsText(after)).map(paint),
  ];
}

/** A unified diff for `git apply`, with paths from the top of the repository. The packed runtime is left out. */
export function renderDiff(root: string, changes: FileChange[], colors?: Colors): Buffer {
  const base = repositoryOf(root) ?? root;
  const lines = changes
    .filter(({ file }) => !isPackedRuntime(file))
    .flatMap((change) => filePatch(base, change, colors));
  return Buffer.from(lines.map((line) => `${line}\n`).join(''), 'latin1');
}
