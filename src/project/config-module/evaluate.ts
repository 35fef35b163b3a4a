import type * as TypeScript from 'typescript';

export interface Job {
  file: string;
  /** A TypeScript compiler for projects that have none installed. */
  compiler: string;
  /** CommonJS source to use for packages that are not installed. */
  standIns: Record<string, string>;
}

export type Outcome = { value: unknown; sets: Record<string, string> } | { error: string };

/** Runs in a child process, which gets this function as text: it can use nothing from outside itself. */
export async function evaluate(
  job: Job,
  load: NodeJS.Require,
  importModule: (url: string) => Promise<unknown>,
): Promise<Outcome> {
  interface Compilable extends NodeJS.Module {
    _compile(source: string, file: string): unknown;
  }
  const fs = load('node:fs') as typeof import('node:fs');
  const path = load('node:path') as typeof import('node:path');
  const { pathToFileURL } = load('node:url') as typeof import('node:url');
  const Module = load('node:module') as typeof import('node:module') &
    Record<'_load' | '_resolveFilename', (request: string, parent?: NodeJS.Module, ...rest: unknown[]) => unknown>;
  const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

  function toCommonJs(file: string): string {
    let ts: typeof TypeScript | undefined;
    try {
      ts = Module.createRequire(job.file)('typescript') as typeof TypeScript;
    } catch {
      // The tool's own compiler follows.
    }
    if (!ts?.transpileModule || absent.has(ts)) ts = (load(job.compiler) as { ts: typeof TypeScript }).ts;
    const meta = JSON.stringify({ url: pathToFileURL(file), dirname: path.dirname(file), filename: file });
    const source = fs.readFileSync(file, 'utf8');
    const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2020, esModuleInterop: true };
    // An ES module may declare a `require` of its own, which must not hide the one that its imports now call.
    const renamed = /\b(const|let|var) require\b/.test(source) ? source.replace(/\brequire\b/g, 'ownRequire') : source;
    const script = renamed.replace(/\bimport\.meta\b/g, () => `({ ...${meta}, resolve: require.resolve })`);
    return `{${ts.transpileModule(script, { compilerOptions, fileName: 'config.ts' }).outputText}\n}`;
  }

  // A package that is not installed may be called for its side effects, but nothing of it may reach the result.
  const absent = new WeakMap<object, string>();
  const notInstalled = (name: string): Error => new Error(`it needs ${name}, which is not installed`);
  function placeholder(name: string): object {
    const fail = (): never => {
      throw notInstalled(name);
    };
    const proxy: object = new Proxy(function () {}, {
      get: (_, key) => (typeof key === 'symbol' ? fail : key === 'then' ? undefined : proxy),
      apply: () => proxy,
      construct: () => proxy,
      ownKeys: fail,
    });
    absent.set(proxy, name);
    return proxy;
  }

  const { _load, _resolveFilename } = Module;
  const unresolved = new Set<string>();
  Module._resolveFilename = (request, parent, ...rest) => {
    try {
      return _resolveFilename.call(Module, request, parent, ...rest);
    } catch (error) {
      if (codeOf(error) !== 'MODULE_NOT_FOUND' || parent?.filename?.includes('node_modules')) throw error;
      if (/^\.|^#/.test(request) || path.isAbsolute(request)) {
        return _resolveFilename.call(Module, request.replace(/\.([cm]?)js$/, '.$1ts'), parent, ...rest);
      }
      unresolved.add(request);
      return path.join(process.cwd(), 'node_modules', request);
    }
  };
  Module._load = (request, parent, ...rest) => {
    try {
      return _load.call(Module, request, parent, ...rest);
    } catch (error) {
      if (!unresolved.has(request)) throw error;
      const source = job.standIns[request];
      if (source === undefined) return placeholder(request);
      const exports = {};
      new Function('exports', source)(exports);
      return exports;
    }
  };
  for (const extension of ['.ts', '.cts', '.mts']) {
    load.extensions[extension] = (module, file) => (module as Compilable)._compile(toCommonJs(file), file);
  }

  async function runCompiled(): Promise<unknown> {
    const module = new Module(job.file) as unknown as Compilable;
    module.filename = job.file;
    module.paths = Module.createRequire(job.file).resolve.paths('package') ?? [];
    const body = `return (async () => ${toCommonJs(job.file)})();`;
    await module._compile(body, job.file);
    return module.exports;
  }

  async function run(): Promise<unknown> {
    if (/\.[cm]?ts$/.test(job.file)) return runCompiled();
    try {
      return load(job.file);
    } catch (error) {
      if (codeOf(error)?.startsWith('ERR_REQUIRE_')) return importModule(pathToFileURL(job.file).href);
      throw error;
    }
  }

  function plain(value: unknown, parents: unknown[]): unknown {
    if (typeof value === 'symbol') return String(value);
    if (Object(value) !== value || value instanceof RegExp || value instanceof Date) return value;
    const missing = absent.get(value as object);
    if (missing) throw notInstalled(missing);
    if (typeof value === 'function') return { $function: value.name };
    if (parents.includes(value)) return undefined;
    const inner = (child: unknown): unknown => plain(child, [...parents, value]);
    if (Array.isArray(value)) return value.map(inner);
    return Object.fromEntries(Object.entries(value as object).map(([key, child]) => [key, inner(child)]));
  }

  const before = { ...process.env };
  try {
    const loaded = (await run().catch((error: unknown) => {
      // Only compiled to CommonJS does an ES module get the stand-ins.
      if (codeOf(error) === 'ERR_MODULE_NOT_FOUND') return runCompiled();
      throw error;
    })) as { __esModule?: boolean; default?: unknown } | undefined;
    const isModule = loaded?.__esModule === true || load('node:util').types.isModuleNamespaceObject(loaded);
    const exported = isModule && loaded && 'default' in loaded ? await loaded.default : loaded;
    const value = plain(typeof exported === 'function' ? await exported() : exported, []);
    const changed = Object.entries(process.env).filter(([name, each]) => before[name] !== each);
    return { value, sets: Object.fromEntries(changed) as Record<string, string> };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error) };
  }
}
