import fs from 'node:fs';
import path from 'node:path';
import { realPath } from '../project/paths.js';

export const temporaryFor = (file: string): string =>
  path.join(path.dirname(file), `.${path.basename(file)}.to-node-test`);

export function readIfThere(file: string): Buffer | undefined {
  return fs.existsSync(file) ? fs.readFileSync(file) : undefined;
}

function giveTo({ uid, gid }: fs.Stats, file: string): void {
  try {
    fs.chownSync(file, uid, gid);
  } catch {
    // Some mounted file systems have no owners to set.
  }
}

/** Replaces a file in one step, so that it is never half written. It keeps its mode. Without content, deletes it. */
export function putFile(file: string, content: Buffer | undefined, mode?: number): void {
  if (content === undefined) return fs.rmSync(file, { force: true });
  const target = realPath(file);
  const temporary = temporaryFor(target);
  try {
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.rmSync(temporary, { force: true });
    fs.writeFileSync(temporary, content, { flag: 'wx' });
    const old = fs.statSync(target, { throwIfNoEntry: false });
    // The superuser, as in a container, would otherwise take the file from its owner.
    if (old && process.getuid?.() === 0) giveTo(old, temporary);
    const kept = mode ?? old?.mode;
    if (kept !== undefined) fs.chmodSync(temporary, kept);
    fs.renameSync(temporary, target);
  } catch (error) {
    // A failed write does not say which file it was.
    throw Object.assign(error as Error, { path: file });
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
