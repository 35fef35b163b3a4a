// Turns a project's file into the code that runs: compiled by the project's own compiler, with mocks hoisted.
import Module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Compiler, ResolvedConfig } from '../config/schema.js';
import { babel } from './babel.js';
import { OutputCache } from './cache.js';
import { istanbul } from './counting.js';
import { isInPackage } from './files.js';
import type { Compile, Job, Output, Setup } from './job.js';
import { mayHoist } from './selection.js';
import { swc } from './swc.js';
import { transformer } from './transformer.js';
import { typescript } from './typescript.js';

const COMPILERS: Record<Compiler['compiler'], (setup: Setup) => Compile> = { typescript, babel, swc, transformer };

const SYNTAX_PART = path.join(__dirname, 'module-syntax.js');
const syntax = (): typeof import('../module-syntax/index.js') =>
  require('../module-syntax/index.js') as typeof import('../module-syntax/index.js');

function withRootDir(value: unknown, rootDir: string): unknown {
  if (typeof value === 'string') return value.replaceAll('<rootDir>', () => rootDir);
  if (Array.isArray(value)) return value.map((item) => withRootDir(item, rootDir));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withRootDir(item, rootDir)]));
}

/** Node and c8 both read a map from the end of the code, and find the source by its URL. */
function mapComment({ file, source }: Job, map: string | object): string {
  const parsed = (typeof map === 'string' ? JSON.parse(map) : map) as { sources?: string[] };
  const isOwn = (parsed.sources?.length ?? 0) <= 1;
  const own = { sourceRoot: undefined, sources: [pathToFileURL(file).href], sourcesContent: [source] };
  const json = JSON.stringify(isOwn ? { ...parsed, ...own } : parsed);
  return `\n//# source${'Mapping'}URL=data:application/json;base64,${Buffer.from(json).toString('base64')}`;
}

/** Such as babel.config.js, what it requires, and a plugin that lives in the project. */
function projectFilesLoadedByTools(): string[] {
  const { _cache: loaded } = Module as unknown as { _cache: object };
  return Object.keys(loaded).filter((file) => !isInPackage(file));
}

const keyOf = (way: unknown, { file, esm, isCounted = false }: Job): string =>
  JSON.stringify([file, esm, isCounted, way]);

export class Compilers {
  private readonly cache: OutputCache;
  private readonly started = new Map<Compiler, Compile>();
  private readonly results = new Map<string, { source: string; code: string }>();
  private readonly envName = process.env.BABEL_ENV || process.env.NODE_ENV || 'test';

  /** `asTool` runs a function with a module registry of its own, beyond the reach of mocks. */
  constructor(
    private readonly config: ResolvedConfig,
    private readonly asTool: <T>(work: () => T) => T,
  ) {
    this.cache = new OutputCache(config.rootDir);
  }

  /** Without a cache folder there is nothing to gain from compiling ahead, so that counts as having it. */
  has(rule: Compiler, job: Job): boolean {
    return !this.cache.folder || this.cache.read(keyOf(this.wayOf(rule), job), job.source) !== undefined;
  }

  compile(rule: Compiler, job: Job): string {
    return this.cached(this.wayOf(rule), job, () => {
      const { code, map, inputs } = this.asTool(() => {
        const compiled = this.start(rule)(job);
        const isLeftToCount = job.isCounted && rule.compiler !== 'babel';
        const output = isLeftToCount ? istanbul().instrument(job, compiled, this.config.rootDir) : compiled;
        return { ...output, inputs: output.inputs && [...output.inputs, ...projectFilesLoadedByTools()] };
      });
      const bare = map ? code.replace(/\n?\/\/# sourceMappingURL=\S*\s*$/, '') : code;
      const hoisted = mayHoist(bare) ? syntax().hoistMocks(bare, rule.compiler, job.esm) : bare;
      return { code: map ? hoisted + mapComment(job, map) : hoisted, inputs };
    });
  }

  /** For a file that needs no compiler. Jest ran those through Babel. */
  prepare(job: Job, mayBeHoisted: boolean): string {
    const hoists = mayBeHoisted && mayHoist(job.source);
    if (!hoists && !job.isCounted) return job.source;
    return this.cached(hoists ? 'hoist' : 'count', job, () => {
      const output = { code: hoists ? syntax().hoistMocks(job.source, 'babel', job.esm) : job.source, inputs: [] };
      if (!job.isCounted) return output;
      const { code, map, inputs } = this.asTool(() => istanbul().instrument(job, output, this.config.rootDir));
      return { code: map ? code + mapComment(job, map) : code, inputs };
    });
  }

  /** Whether CommonJS code calls `import()`, and does not only mention it in a comment or string. */
  callsImport(file: string, code: string): boolean {
    if (!/\bimport\s*\(/.test(code)) return false;
    const answer = (): Output => ({ code: String(syntax().callsImport(code)), inputs: [] });
    return this.cached('import', { file, source: code, esm: false }, answer) === 'true';
  }

  private wayOf(rule: Compiler): unknown {
    return [rule, this.config.rootDir, this.envName, process.version];
  }

  private start(rule: Compiler): Compile {
    let compile = this.started.get(rule);
    if (compile) return compile;
    if (!Object.hasOwn(COMPILERS, rule.compiler)) {
      throw new Error(`"compilers" names "${rule.compiler}". It takes ${Object.keys(COMPILERS).join(', ')}.`);
    }
    const { rootDir } = this.config;
    const { options = {}, module } = withRootDir(rule, rootDir) as Compiler;
    compile = COMPILERS[rule.compiler]({ rootDir, options, module, envName: this.envName });
    this.started.set(rule, compile);
    return compile;
  }

  private cached(way: unknown, job: Job, produce: () => Output): string {
    const { source } = job;
    const key = keyOf(way, job);
    const known = this.results.get(key);
    if (known?.source === source) return known.code;
    let code = this.cache.read(key, source);
    if (code === undefined) {
      const output = produce();
      code = output.code;
      if (output.inputs) this.cache.write(key, source, code, [...output.inputs, __filename, SYNTAX_PART]);
    }
    this.results.set(key, { source, code });
    return code;
  }
}
