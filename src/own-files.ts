import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { nearestFile } from '../transforms/kit/type-facts.js';

/** A file of this package, wherever it is installed and whichever bundle this code ended up in. */
export function ownFile(name: string): string {
  const manifest = nearestFile(path.dirname(fileURLToPath(import.meta.url)), 'package.json');
  return path.join(path.dirname(manifest ?? ''), name);
}
