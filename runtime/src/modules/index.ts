// Jest's module system on top of Node's: resolution, compilers, mocks and a registry that can be reset.
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { istanbul } from '../compile/counting.js';
import { getConfig } from '../config/index.js';
import { usesIstanbul, type ResolvedConfig } from '../config/schema.js';
import { createApi, type ModuleApi, type ModuleSystem } from './api.js';
import { EsModules } from './es-modules.js';
import { Loader } from './loader.js';
import { Mocks } from './mocks.js';
import { NodeModule } from './node.js';
import { withRealIo } from './real-io.js';
import { adoptPreloads, belongsToRunner } from './registry.js';
import { fileOf } from './urls.js';

export type { ModuleApi } from './api.js';
export { precompile } from './precompile.js';
export { asTool } from './registry.js';

const importer = (): typeof import('../importer/index.js') => require('../importer/index.js');

let installed: ModuleSystem | undefined;

/** With these flags Node gives every entry file to its ES module loader. */
const hasImportFlags = (): boolean =>
  /(^|\s)--(import|loader|experimental-loader)\b/.test(
    `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}`,
  );

/** Node picks the loader of the test file by its name and package, and a compiler may have made it the other kind. */
function takeOverEntry({ loader, esModules }: ModuleSystem): void {
  const file = process.argv[1] && loader.resolver.fileAt(path.resolve(process.argv[1]));
  if (!file) return;
  const isEsModule = loader.selection.isEsModule(file);
  const isCompiled = loader.selection.compilerOf(file) !== undefined;
  if (isEsModule || (isCompiled && hasImportFlags())) esModules.start();
  if (!isCompiled || hasImportFlags()) return;
  NodeModule.runMain = () =>
    void (isEsModule ? importer().importUrl(pathToFileURL(file).href) : loader.load(file, null, true));
}

function install(config: ResolvedConfig, isLate: boolean): ModuleSystem {
  if (!isLate) adoptPreloads();
  if (usesIstanbul(config)) {
    istanbul().saveCountsAtExit();
    process.setSourceMapsEnabled(true);
  }
  const loader = new Loader(config);
  const mocks = new Mocks(loader);
  const esModules = new EsModules(loader, mocks);
  loader.onDynamicImport = () => esModules.start();
  loader.install((specifier, parent, isMain) => {
    const from = parent?.filename;
    if (from && !belongsToRunner(from)) return mocks.require(specifier, from, parent);
    return loader.load(loader.resolveAsGiven(specifier, parent, isMain), parent, isMain);
  });
  const system = { loader, mocks, esModules, isLate };
  if (!isLate) takeOverEntry(system);
  return system;
}

/** To be called before any file of the project is loaded. Later calls do nothing. */
export function installModules(config: ResolvedConfig): void {
  installed ??= install(config, false);
}

/** Gives the code that would run for a file, and loads nothing of the project. */
export function compilerFor(config: ResolvedConfig): (file: string) => string {
  const loader = new Loader(config);
  return (file) => loader.codeOf(file, loader.selection.isEsModule(file));
}

const system = (): ModuleSystem => (installed ??= install(getConfig(), true));

/** Jest's module functions, resolving names from `callerFile`: a path or a `file:` URL. */
export function moduleApi(callerFile: string): ModuleApi {
  return createApi(system(), fileOf(callerFile));
}

/** Replaces `node` among the conditions that pick a package's `exports`. */
export function useExportConditions(conditions: string[]): void {
  const { loader, esModules } = system();
  loader.useConditions(conditions);
  esModules.publish();
}

/** Whether the file must be loaded with `import()`. If so, the hooks for that are now running. */
export function prepareImport(file: string): boolean {
  const { loader, esModules } = system();
  const isEsModule = withRealIo(() => loader.selection.isEsModule(file));
  if (isEsModule) esModules.start();
  return isEsModule;
}
