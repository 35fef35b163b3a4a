import fs from 'node:fs';
import path from 'node:path';
import { realPath } from '../project/paths.js';

export const temporaryFor = (file: string): string =>
  path.join(path.dirname(file), `.${path.basename(file)}.to-node-test`);

export function readIfThere(file: string): Buffer | undefined {
  return fs.existsSync(file) ? fs.readFileSync(file) : undefined;
}

/** Replaces a file in one step, so that it is never half written. Without content, deletes it. */
export function putFile(file: string, content: Buffer | undefined, mode?: number): void {
  if (content === undefined) return fs.rmSync(file, { force: true });
  const target = realPath(file);
  const temporary = temporaryFor(target);
  try {
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.rmSync(temporary, { force: true });
    fs.writeFileSync(temporary, content, { flag: 'wx' });
    if (mode !== undefined) fs.chmodSync(temporary, mode);
    fs.renameSync(temporary, target);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
