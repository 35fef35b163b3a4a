import fs from 'node:fs';
import path from 'node:path';

/** Relative, with forward slashes. */
export const relativePath = (from: string, file: string): string => path.relative(from, file).replaceAll(path.sep, '/');

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative !== '..' && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

/** Where a write to this path would land, whether or not the file exists yet. */
export function realPath(file: string): string {
  if (fs.existsSync(file)) return fs.realpathSync.native(file);
  return path.join(realPath(path.dirname(file)), path.basename(file));
}

export const isFile = (file: string): boolean => {
  try {
    return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    // A path that leads through a file.
    return false;
  }
};
