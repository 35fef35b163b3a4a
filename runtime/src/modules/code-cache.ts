// Every test process loads the same packages. V8's compiled code for them is kept on disk, one file for each package.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { cacheFolder, readIfPresent, shortName, stampOf, writeCacheFile } from '../compile/files.js';
import { NodeModule, type CommonJsModule } from './node.js';
import { withRealIo } from './real-io.js';

type Wrapper = (this: unknown, ...parameters: unknown[]) => unknown;

interface Pack {
  file: string;
  /** By path: the file's stamp, and its code. */
  entries: Map<string, [string, Buffer]>;
  added: Map<string, [string, vm.Script]>;
}

/** Fake timers and jsdom replace these. Tools keep Node's, as they did outside Jest's sandbox. */
const TOOL_GLOBALS = [
  ...['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'clearImmediate', 'Date'],
  ...['queueMicrotask', 'performance', 'structuredClone', 'URL', 'URLSearchParams', 'TextEncoder', 'TextDecoder'],
  ...['atob', 'btoa', 'AbortController', 'AbortSignal'],
];
const toolGlobals = TOOL_GLOBALS.map((name) => (globalThis as Record<string, unknown>)[name]);

/** Cached code cannot call `import()`. Mentions in comments are common enough to be worth telling apart. */
function mayCallImport(file: string, source: string): boolean {
  if (/[/\\]typescript[/\\]lib[/\\]typescript\.js$/.test(file)) return false;
  for (const { index } of source.matchAll(/\bimport\s*\(/g)) {
    const before = source.slice(source.lastIndexOf('\n', index) + 1, index);
    if (!/^\s*(\/\/|\/?\*)/.test(before) || before.includes('*/')) return true;
  }
  return false;
}

function requireFor(module: CommonJsModule): unknown {
  const resolve = (id: string, options?: { paths?: string[] }): string =>
    NodeModule._resolveFilename(id, module, false, options);
  return Object.assign((id: string) => module.require(id), {
    resolve: Object.assign(resolve, { paths: (id: string) => NodeModule._resolveLookupPaths(id, module) }),
    main: process.mainModule,
    extensions: NodeModule._extensions,
    cache: NodeModule._cache,
  });
}

/** The length of an index, the index as JSON, then the code of each file in the index's order. */
function readPack(file: string): Pack['entries'] {
  const entries: Pack['entries'] = new Map();
  const bytes = readIfPresent(file);
  if (!bytes) return entries;
  try {
    let at = 4 + bytes.readUInt32LE(0);
    for (const [name, stamp, length] of JSON.parse(bytes.toString('utf8', 4, at)) as [string, string, number][]) {
      entries.set(name, [stamp, bytes.subarray(at, (at += length))]);
    }
    if (at !== bytes.length) entries.clear();
  } catch {
    entries.clear();
  }
  return entries;
}

/** At exit, so that the code of every function that ran is in it. */
function writePack({ file, entries, added }: Pack): void {
  if (added.size === 0) return;
  for (const [name, [stamp, script]] of added) entries.set(name, [stamp, script.createCachedData()]);
  const index = Buffer.from(JSON.stringify([...entries].map(([name, [stamp, code]]) => [name, stamp, code.length])));
  const length = Buffer.alloc(4);
  length.writeUInt32LE(index.length);
  writeCacheFile(file, Buffer.concat([length, index, ...[...entries.values()].map(([, code]) => code)]));
}

export class CodeCache {
  private readonly folder: string | undefined;
  private readonly packs = new Map<string, Pack>();
  private readonly wrappers = new Map<string, [string, Wrapper | undefined]>();
  private readonly engine: string;

  /** V8 compiles differently while it counts blocks. */
  constructor(rootDir: string, countsBlocks: boolean) {
    this.engine = `${process.version} ${process.arch} ${countsBlocks}`;
    this.folder = cacheFolder(rootDir);
    process.on('exit', () => withRealIo(() => this.packs.forEach(writePack)));
  }

  /** Runs a CommonJS file of a package. `false` means that it is for Node to load. */
  run(module: CommonJsModule, file: string, isTool: boolean): boolean {
    const [wrapper, folder] = withRealIo(() => [this.wrapperOf(file, isTool), path.dirname(file)] as const);
    wrapper?.call(module.exports, module.exports, requireFor(module), module, file, folder);
    return wrapper !== undefined;
  }

  private wrapperOf(file: string, isTool: boolean): Wrapper | undefined {
    const key = `${isTool}${file}`;
    const stamp = stampOf(file);
    let known = this.wrappers.get(key);
    if (known?.[0] !== stamp) this.wrappers.set(key, (known = [stamp, this.compile(file, stamp, isTool)]));
    return known[1];
  }

  private compile(file: string, fileStamp: string, isTool: boolean): Wrapper | undefined {
    const source = fs.readFileSync(file, 'utf8').replace(/^\uFEFF?#!/, '//');
    const pack = this.packOf(file, isTool);
    const stamp = `${fileStamp} ${isTool}`;
    const entry = pack?.entries.get(file);
    const cachedData = entry?.[0] === stamp ? entry[1] : undefined;
    if (!cachedData && mayCallImport(file, source)) return undefined;

    const inner = `(function (exports, require, module, __filename, __dirname) {\n${source}\n})`;
    const code = isTool ? `(function (${TOOL_GLOBALS.join()}) { return ${inner} })` : inner;
    let script: vm.Script;
    try {
      script = new vm.Script(code, { filename: file, lineOffset: -1, cachedData });
    } catch {
      // Node either takes it for an ES module or reports the error in its own way.
      return undefined;
    }
    if (!cachedData || script.cachedDataRejected) pack?.added.set(file, [stamp, script]);
    const wrapper = script.runInThisContext() as Wrapper;
    return isTool ? (wrapper(...toolGlobals) as Wrapper) : wrapper;
  }

  private packOf(file: string, isTool: boolean): Pack | undefined {
    if (!this.folder) return undefined;
    const home = /^.*[/\\]node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(file)?.[0];
    const key = `${home} ${isTool} ${this.engine}`;
    let pack = this.packs.get(key);
    if (!pack) {
      const packFile = path.join(this.folder, 'code', shortName(key));
      this.packs.set(key, (pack = { file: packFile, entries: readPack(packFile), added: new Map() }));
    }
    return pack;
  }
}
