import { createRequire } from 'node:module';
import path from 'node:path';
import type { Config } from '../../runtime/src/config/schema.js';
import { applyFlags, parseFlags } from '../../runtime/src/launcher/flags.js';
import { isTypeScriptPath } from '../../transforms/kit/parse.js';
import { nearestFile } from '../../transforms/kit/type-facts.js';
import { readJson } from '../project/json-edit.js';
import { readManifest } from '../project/packages.js';
import { isFile } from '../project/paths.js';
import { wordsOf } from '../project/shell.js';
import type { Suite } from '../project/suite.js';
import type { Tree } from '../project/tree.js';

interface TsConfig {
  extends?: string | string[];
  compilerOptions?: { esModuleInterop?: boolean; isolatedModules?: boolean; module?: string };
}

function resolveBase(from: string, name: string): string | undefined {
  for (const candidate of [name, `${name}.json`, `${name}/tsconfig.json`]) {
    try {
      const file = createRequire(from).resolve(candidate);
      if (file.endsWith('.json') && isFile(file)) return file;
    } catch {
      // Try the next spelling; before an install there may be none.
    }
  }
  return undefined;
}

function compilerOptionsOf(tree: Tree, file: string, seen: string[] = []): TsConfig['compilerOptions'] {
  const { extends: bases = [], compilerOptions } = (seen.includes(file) ? {} : readJson<TsConfig>(tree, file)) ?? {};
  const inherited = [bases].flat().map((name) => {
    const base = resolveBase(file, name);
    // Shared bases turn interop on, nearly without exception.
    return base ? compilerOptionsOf(tree, base, [...seen, file]) : { esModuleInterop: true };
  });
  return Object.assign({}, ...inherited, compilerOptions) as TsConfig['compilerOptions'];
}

function hasInterop(tree: Tree, folder: string): boolean {
  const tsconfig = nearestFile(folder, 'tsconfig.json');
  if (!tsconfig) return true;
  const { esModuleInterop, isolatedModules = false, module = '' } = compilerOptionsOf(tree, tsconfig) ?? {};
  // These imply interop, but ts-jest puts CommonJS in their place unless modules are isolated.
  return esModuleInterop ?? (isolatedModules && /^(node\w+|preserve)$/i.test(module));
}

/** How a file's surroundings say its imports must be written. Cached by folder. */
export function createModuleFacts(
  tree: Tree,
): (file: string) => { moduleType: 'module' | 'commonjs'; defaultImports: boolean } {
  const types = new Map<string, 'module' | 'commonjs'>();
  const interop = new Map<string, boolean>();
  return (file) => {
    const folder = path.dirname(file);
    if (!types.has(folder)) {
      const manifest = nearestFile(folder, 'package.json');
      types.set(
        folder,
        manifest && readManifest(tree, path.dirname(manifest)).type === 'module' ? 'module' : 'commonjs',
      );
    }
    if (isTypeScriptPath(file) && !interop.has(folder)) interop.set(folder, hasInterop(tree, folder));
    return {
      moduleType: types.get(folder) ?? 'commonjs',
      defaultImports: !isTypeScriptPath(file) || (interop.get(folder) ?? true),
    };
  };
}

/** A suite's configuration as its script's flags change it. */
export function effectiveConfig(suite: Suite): Config {
  const flags = parseFlags(wordsOf(suite.launcherArgs.join(' ')).map(({ value }) => value));
  return applyFlags({ rootDir: '.', ...suite.config }, flags);
}
