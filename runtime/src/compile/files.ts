// File helpers for the loader and its caches. Several parts bundle this file, so it holds no state.
import fs from 'node:fs';
import path from 'node:path';

export const isInPackage = (file: string): boolean => file.includes(`${path.sep}node_modules${path.sep}`);

/** The folder and each one above it. */
export function foldersUp(folder: string): string[] {
  const folders = [folder];
  for (let at = folder; at !== path.dirname(at);) folders.push((at = path.dirname(at)));
  return folders;
}

export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    // A path through a file, or a name that the system refuses.
    return undefined;
  }
}

/** Changes whenever the file does, and is empty while there is none. */
export function stampOf(file: string): string {
  const stats = statOf(file);
  return stats ? `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}:${stats.ino}` : '';
}

export const readText = (file: string): string => fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '');

export function readIfPresent(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

/** A project without node_modules gets no cache: code is never run from a folder that other users can write to. */
export function cacheFolder(rootDir: string): string | undefined {
  const home = foldersUp(rootDir).find((folder) => statOf(path.join(folder, 'node_modules'))?.isDirectory());
  return home && path.join(home, 'node_modules', '.cache', 'to-node-test');
}

/** Other test processes read the file meanwhile. A cache that cannot be written only costs time. */
export function writeCacheFile(file: string, content: string | Buffer): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(draft, content);
    fs.renameSync(draft, file);
  } catch {
    if (statOf(draft)) fs.rmSync(draft, { force: true });
  }
}

/** A short file name for a text. Names may collide, so each cache file also says what it is for. */
export function shortName(text: string): string {
  let low = 0x811c9dc5;
  let high = text.length;
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = (Math.imul(high, 33) + (low >>> 13)) | 0;
  }
  return `${(high >>> 0).toString(36)}-${(low >>> 0).toString(36)}`;
}
