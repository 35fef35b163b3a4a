import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../refusal.js';
import { isInside, relativePath } from './paths.js';

/** The test files that the paths name. A path that exists is taken as it is spelled, whatever its characters. */
export async function selectByPaths(cwd: string, paths: string[], testFiles: string[]): Promise<Set<string>> {
  if (paths.length === 0) return new Set(testFiles);
  const selected = new Set<string>();
  for (const given of paths) {
    const absolute = path.resolve(cwd, given);
    let matches: string[];
    if (fs.existsSync(absolute)) {
      const real = fs.realpathSync.native(absolute);
      matches = testFiles.filter((file) => isInside(real, file) || isInside(absolute, file));
    } else {
      const isMatch = (await import('picomatch')).default(relativePath(cwd, absolute), { dot: true });
      matches = testFiles.filter((file) => isMatch(relativePath(cwd, file)));
    }
    if (matches.length === 0) throw new Refusal(`${given} matches no test file that Jest or Mocha runs.`);
    for (const file of matches) selected.add(file);
  }
  return selected;
}
