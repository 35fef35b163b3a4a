// Finds and loads real modules. Mocks are a layer above it.
import path from 'node:path';
import { isInPackage, readText } from '../compile/files.js';
import { Compilers } from '../compile/index.js';
import { Selection } from '../compile/selection.js';
import type { ResolvedConfig } from '../config/schema.js';
import { codeCacheFor, resolveOnce } from '../load-cache/index.js';
import type { CodeCache } from './code-cache.js';
import { loadResolver } from './custom-resolver.js';
import { NodeModule, type CommonJsModule, type Extension, type Parent } from './node.js';
import { suspendSpies, withRealIo } from './real-io.js';
import { asTool, isLoadedOnce, isTool, isToolRunning, mainRegistry, markAsTool, withCache } from './registry.js';
import { builtinId, NODE_CONDITIONS, Resolver, type CustomResolver } from './resolver.js';

/** Helpers that both runners share, and packages, import Jest's API under this name. */
export const JEST_GLOBALS = '@jest/globals';
export const JEST_PART = path.join(__dirname, 'jest.js');

export class Loader {
  readonly selection: Selection;
  resolver: Resolver;
  conditions = NODE_CONDITIONS;
  /** Called before a CommonJS file of the project runs that calls `import()`. */
  onDynamicImport?: () => void;

  private readonly customResolver: CustomResolver | undefined;
  private readonly compilers: Compilers;
  private readonly codeCache: CodeCache;
  private readonly nodeLoad = NodeModule._load;
  private readonly nodeResolve = NodeModule._resolveFilename;
  /** The file that Node is about to be asked for, and must not map a second time. */
  private resolved: string | undefined;

  constructor(readonly config: ResolvedConfig) {
    this.customResolver = loadResolver(config, asTool);
    this.resolver = new Resolver(config, this.conditions, this.customResolver);
    this.selection = new Selection(config, (file) => this.resolver.packageTypeOf(file));
    this.compilers = new Compilers(config, asTool);
    this.codeCache = codeCacheFor(config);
  }

  useConditions(conditions: string[]): void {
    this.conditions = conditions;
    this.resolver = new Resolver(this.config, conditions, this.customResolver);
  }

  /** `request` serves each `require` that does not come from a tool. */
  install(request: (specifier: string, parent: Parent, isMain: boolean) => unknown): void {
    NodeModule._load = (specifier, parent, isMain = false) =>
      this.isForTool(parent) ? this.loadTool(specifier, parent) : request(specifier, parent, isMain);

    NodeModule._resolveFilename = (specifier, parent, isMain, options) => {
      if (specifier === this.resolved) return specifier;
      const byNode = (): string => this.nodeResolve.call(NodeModule, specifier, parent, isMain, options);
      if (!parent?.filename || options?.paths || this.isForTool(parent)) return byNode();
      const id = this.resolve(specifier, parent.filename);
      return id === builtinId(specifier) ? specifier : id;
    };

    for (const [extension, next] of Object.entries(NodeModule._extensions)) {
      if (extension !== '.node') NodeModule._extensions[extension] = (module, file) => this.run(module, file, next);
    }
  }

  /** Node is asked last: it knows other loaders, and words the error. */
  resolve(specifier: string, from: string): string {
    if (specifier === JEST_GLOBALS) return JEST_PART;
    const find = (): string =>
      withRealIo(
        () =>
          this.resolver.resolve(specifier, from, 'require') ??
          this.nodeResolve.call(NodeModule, specifier, this.moduleAt(from), false),
      );
    return this.customResolver ? find() : resolveOnce(`jest ${this.conditions.join()}`, specifier, from, find);
  }

  /** For Node and the runner, whose names `moduleNameMapper` is not meant for. A setup file may lack its extension. */
  resolveAsGiven(specifier: string, parent: Parent, isMain: boolean): string {
    return withRealIo(() => {
      const file = path.isAbsolute(specifier) ? this.resolver.fileAt(specifier) : undefined;
      return file ?? this.nodeResolve.call(NodeModule, specifier, parent, isMain);
    });
  }

  /** Takes what `resolve` gave. */
  load(id: string, parent: Parent, isMain = false): unknown {
    const load = (): unknown => {
      this.resolved = id;
      try {
        return this.nodeLoad.call(NodeModule, id, parent, isMain);
      } finally {
        this.resolved = undefined;
      }
    };
    return isLoadedOnce(id) ? withCache(mainRegistry().modules, load) : load();
  }

  /** A new instance that no registry holds. */
  loadApart(file: string): unknown {
    const module = new NodeModule(file);
    module.load(file);
    return module.exports;
  }

  /** The parent of what a file loads through the `jest` object. */
  moduleAt(file: string): CommonJsModule {
    const blank = (): CommonJsModule =>
      Object.assign(new NodeModule(file), { filename: file, paths: NodeModule._nodeModulePaths(path.dirname(file)) });
    return NodeModule._cache[file] ?? blank();
  }

  /** The code that runs for a file. */
  codeOf(file: string, esm: boolean, isTest: boolean = false): string {
    return withRealIo(() => {
      const job = { file, source: readText(file), esm, isCounted: !isTest && this.selection.isCounted(file) };
      const rule = this.selection.compilerOf(file);
      if (rule && !process.sourceMapsEnabled) process.setSourceMapsEnabled(true);
      return rule ? this.compilers.compile(rule, job) : this.compilers.prepare(job, this.selection.hoistsIn(file));
    });
  }

  /** Whether the cache spares compiling this test file. */
  hasCodeOf(file: string): boolean {
    const rule = this.selection.compilerOf(file);
    return !rule || this.compilers.has(rule, { file, source: readText(file), esm: this.selection.isEsModule(file) });
  }

  private isForTool(parent: Parent): boolean {
    return parent ? isTool(parent) || (isToolRunning() && !isLoadedOnce(parent.filename ?? '')) : isToolRunning();
  }

  private loadTool(specifier: string, parent: Parent): unknown {
    const load = (): unknown => this.nodeLoad.call(NodeModule, specifier, parent, false);
    return isToolRunning() ? load() : asTool(load);
  }

  private run(module: CommonJsModule, file: string, next: Extension): unknown {
    this.resolved = undefined;
    const tool = isToolRunning();
    if (tool) markAsTool(module);
    const isOwn = !tool && !isLoadedOnce(file);
    if (isOwn && this.selection.compilerOf(file)) return this.runCompiled(module, file);
    if (isInPackage(file) && this.isPlainCommonJs(file) && this.codeCache.run(module, file, tool)) return undefined;

    // Node, or a loader before this one, reads the file. Its code passes through here before it runs.
    const resume = suspendSpies();
    const compile = module._compile;
    const intercept = (source: string, name: string, format?: string): unknown => {
      Reflect.deleteProperty(module, '_compile');
      const isChanged = isOwn && format !== 'module';
      const job = { file, source, esm: false, isCounted: isChanged && this.selection.isCounted(file) };
      const code = isChanged ? this.compilers.prepare(job, this.selection.hoistsIn(file)) : source;
      if (isChanged) this.watchForImport(file, code);
      resume();
      return compile.call(module, code, name, format);
    };
    Object.defineProperty(module, '_compile', { value: intercept, writable: true, configurable: true });
    try {
      return next(module, file);
    } finally {
      resume();
    }
  }

  private runCompiled(module: CommonJsModule, file: string): unknown {
    const code = this.codeOf(file, false);
    if (file.endsWith('.json') && /^\s*[[{]/.test(code)) return (module.exports = JSON.parse(code) as unknown);
    this.watchForImport(file, code);
    return module._compile(code, file);
  }

  private watchForImport(file: string, code: string): void {
    if (!this.onDynamicImport || isInPackage(file)) return;
    if (withRealIo(() => this.compilers.callsImport(file, code))) this.onDynamicImport();
  }

  private isPlainCommonJs(file: string): boolean {
    if (!file.endsWith('.js')) return file.endsWith('.cjs');
    return withRealIo(() => this.resolver.packageTypeOf(file)) !== 'module';
  }
}
