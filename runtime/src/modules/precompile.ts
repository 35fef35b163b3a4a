// Starting a compiler takes about a second, and then each file takes milliseconds. So when several test files have
// changed, the launcher compiles them and what they import, and the test processes find it all in the cache.
import path from 'node:path';
import type { ResolvedConfig } from '../config/schema.js';
import { Loader } from './loader.js';

const FEWEST_WORTH_IT = 3;
const IMPORT = /\b(from|import|require|requireActual|mock)\s*\(?\s*(['"])([^'"\n]+)\2/g;

function importsOf({ resolver }: Loader, file: string, code: string, esm: boolean): string[] {
  return [...code.matchAll(IMPORT)].flatMap(([, , , specifier = '']) => {
    try {
      return resolver.resolve(specifier, file, esm ? 'import' : 'require') ?? [];
    } catch {
      // Text that only looks like an import, or an error that is the test's to show.
      return [];
    }
  });
}

export function precompile(config: ResolvedConfig, testFiles: string[]): void {
  const loader = new Loader(config);
  const { selection, resolver } = loader;
  const isCompiled = (file: string): boolean => path.isAbsolute(file) && selection.compilerOf(file) !== undefined;
  // A transformer may keep nothing in the cache.
  const isKept = (file: string): boolean => isCompiled(file) && selection.compilerOf(file)?.compiler !== 'transformer';
  const changed = new Set(testFiles.filter((file) => isKept(file) && !loader.hasCodeOf(file)));
  if (changed.size < FEWEST_WORTH_IT) return;

  const setup = [...(config.setupFiles ?? []), ...(config.setupFilesAfterEnv ?? [])];
  const queue = new Set([...setup.flatMap((name) => resolver.fileAt(resolver.inRoot(name)) ?? []), ...changed]);
  for (const file of queue) {
    if (!isKept(file)) continue;
    const esm = selection.isEsModule(file);
    try {
      const code = loader.codeOf(file, esm, changed.has(file));
      for (const imported of importsOf(loader, file, code, esm)) queue.add(imported);
    } catch {
      // The tests that load the file report this.
    }
  }
}
