// With a process for each test file, much of a run goes into finding and compiling the same packages again.
import Module from 'node:module';
import path from 'node:path';
import { cacheFolder, readIfPresent, statOf } from '../compile/files.js';
import type { ResolvedConfig } from '../config/schema.js';
import { CodeCache } from '../modules/code-cache.js';
import { NodeModule, type CommonJsModule } from '../modules/node.js';
import { withRealIo } from '../modules/real-io.js';
import { SharedAnswers } from './answers.js';

const { dirname, isAbsolute, sep } = path;

let codeCache: CodeCache | undefined;
let answers: SharedAnswers | undefined;
/** The project's own node_modules. Tests make others, and change them. */
let packages = '';

const countsBlocks = (config: ResolvedConfig): boolean => !!(config.collectCoverage || process.env.NODE_V8_COVERAGE);

export function codeCacheFor(config: ResolvedConfig): CodeCache {
  return (codeCache ??= new CodeCache(config.rootDir, countsBlocks(config)));
}

/** A name that led to an installed package leads there for the whole run, as under Jest. `rules` names how `find` looks. */
export function resolveOnce(rules: string, specifier: string, from: string, find: () => string): string {
  // These may name a file that a test writes.
  const isPath = specifier.startsWith('.') ? !from.startsWith(packages) : isAbsolute(specifier);
  if (!answers || isPath) return find();
  const key = `${rules}|${from.slice(0, from.lastIndexOf(sep)).replace(packages, '')}|${specifier}`;
  const known = answers.get(key);
  if (known) return packages + known;
  const found = find();
  if (found.startsWith(packages)) answers.add(key, found.slice(packages.length));
  return found;
}

/** A `type` that is nested in the manifest counts too, which only leaves the package's files to Node. */
function scopeOf(folder: string): 'module' | 'commonjs' {
  const file = path.join(folder, 'package.json');
  const manifest = statOf(file) && readIfPresent(file);
  if (manifest) return /"type"\s*:\s*"module"/.test(manifest.toString()) ? 'module' : 'commonjs';
  return path.basename(folder) === 'node_modules' ? 'commonjs' : scopeOf(dirname(folder));
}

function isCommonJs(file: string): boolean {
  if (!file.endsWith('.js')) return file.endsWith('.cjs');
  const key = `scope|${file.slice(packages.length, file.lastIndexOf(sep))}`;
  let scope = answers?.get(key);
  if (!scope) {
    scope = withRealIo(() => scopeOf(dirname(file)));
    answers?.add(key, scope);
  }
  return scope === 'commonjs';
}

function shareResolutions(): void {
  const { _resolveFilename: byNode } = NodeModule;
  NodeModule._resolveFilename = function (specifier, parent, isMain, options) {
    const find = (): string => byNode.call(this, specifier, parent, isMain, options);
    const from = parent?.filename;
    // A module that was made by hand may have search paths of its own.
    const isPlain = from && !options && NodeModule._cache[from] === parent;
    return isPlain ? resolveOnce('node', specifier, from, find) : find();
  };
}

/** For Node 20, which has no compile cache of its own. */
function cachePackages(cache: CodeCache): void {
  const { '.js': byNode } = NodeModule._extensions;
  const { _compile: compile } = Module.prototype as unknown as CommonJsModule;
  NodeModule._extensions['.js'] = (module, file) => {
    // A hook that was added since wants to see the source.
    const isCacheable = module._compile === compile && file.startsWith(packages) && isCommonJs(file);
    return (isCacheable && cache.run(module, file, false)) || byNode?.(module, file);
  };
}

/** `sharedFile` is where the processes of one project and run keep their answers. */
export function speedUpLoading(config: ResolvedConfig, sharedFile?: string): void {
  const folder = cacheFolder(config.rootDir);
  if (!folder) return;
  // Code from Node's cache would report no coverage for blocks.
  if (!countsBlocks(config)) Module.enableCompileCache?.(path.join(folder, 'node'));
  // A preload may have changed how modules load.
  const runtime = dirname(__dirname);
  const hasPreload = Object.keys(NodeModule._cache).some((file) => !file.startsWith(runtime));
  if (config.from !== 'jest' || hasPreload) return;
  packages = dirname(dirname(folder)) + sep;
  if (sharedFile) {
    answers = new SharedAnswers(sharedFile);
    shareResolutions();
  }
  if (!('enableCompileCache' in Module)) cachePackages(codeCacheFor(config));
}
