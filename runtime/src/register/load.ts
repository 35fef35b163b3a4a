import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { resolvePath } from '../config/projects.js';

/** A module's exports; a promise only where `import()` is needed. */
export type Loaded = { exports: unknown } | Promise<{ exports: unknown }>;

const NEEDS_IMPORT = new Set(['ERR_REQUIRE_ESM', 'ERR_REQUIRE_ASYNC_MODULE']);
const LOADER_FLAG = /(^|\s)--(import|loader|experimental-loader)[=\s]/;
const { readFileSync, existsSync } = fs;
const hasLoader = LOADER_FLAG.test(`${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`);

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? '';

function isInModulePackage(file: string): boolean {
  for (let folder = path.dirname(file); ; folder = path.dirname(folder)) {
    const manifest = path.join(folder, 'package.json');
    if (existsSync(manifest)) return /"type"\s*:\s*"module"/.test(readFileSync(manifest, 'utf8'));
    if (folder === path.dirname(folder)) return false;
  }
}

/** `require` is much the faster, but it passes by the hooks of ES module loaders. */
function prefersImport(file: string): boolean {
  if (hasLoader || !path.isAbsolute(file)) return true;
  const extension = path.extname(file);
  return (
    extension !== '.cjs' && (!(extension in require.extensions) || isInModulePackage(file) || extension === '.mjs')
  );
}

/** A file of the configuration: a path, with or without its extension, or else a package. */
export function resolveModule(name: string, rootDir: string): string {
  const { resolve } = createRequire(path.join(rootDir, 'package.json'));
  const file = resolvePath(rootDir, name);
  const isLocal = existsSync(file) && fs.statSync(file).isFile();
  for (const candidate of isLocal || existsSync(`${file}.js`) ? [file] : [name, file]) {
    try {
      return resolve(candidate);
    } catch (error) {
      // The package offers itself to `import` only.
      if (codeOf(error) === 'ERR_PACKAGE_PATH_NOT_EXPORTED') return name;
      if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  throw new Error(`Cannot find "${name}", which the configuration names, from ${rootDir}.`);
}

export function loadModule(file: string, needsImport = prefersImport(file)): Loaded {
  const required = (): { exports: unknown } => ({ exports: require(file) });
  const imported = async (): Promise<{ exports: unknown }> => ({
    exports: await import(path.isAbsolute(file) ? pathToFileURL(file).href : file),
  });
  if (needsImport) {
    return imported().catch((error: unknown) => {
      if (codeOf(error) === 'ERR_UNKNOWN_FILE_EXTENSION') return required();
      throw error;
    });
  }
  try {
    return required();
  } catch (error) {
    if (NEEDS_IMPORT.has(codeOf(error))) return imported();
    throw error;
  }
}
