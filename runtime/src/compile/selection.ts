// Which compiler takes a file, and whether the file is an ES module. The hooks thread bundles this too.
import path from 'node:path';
import { usesIstanbul, type Compiler, type ResolvedConfig } from '../config/schema.js';
import { istanbul } from './counting.js';
import { isInPackage } from './files.js';

export const DEFAULT_IGNORE_PATTERNS = ['/node_modules/', '\\.pnp\\.[^\\/]+$'];

export const withSlashes = (file: string): string => (path.sep === '/' ? file : file.replaceAll(path.sep, '/'));

/** For a path with forward slashes. */
export function pathPattern(pattern: string, rootDir: string): RegExp {
  const root = withSlashes(rootDir).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(pattern.replaceAll('<rootDir>', () => root));
}

/** Cheap, and true of every text with a call to hoist. */
export const mayHoist = (code: string): boolean =>
  /\.\s*(?:mock|unmock|deepUnmock|enableAutomock|disableAutomock)\s*\(/.test(code);

export class Selection {
  private readonly rules: [RegExp, Compiler][];
  private readonly ignored: RegExp[];
  private readonly isIncluded: ((file: string) => boolean) | undefined;

  constructor(
    private readonly config: ResolvedConfig,
    private readonly packageTypeOf: (file: string) => string | undefined,
    private readonly testFile: string | undefined = process.argv[1],
  ) {
    const { compilers = [], transformIgnorePatterns = DEFAULT_IGNORE_PATTERNS, rootDir } = config;
    this.rules = compilers.map((rule) => [pathPattern(rule.pattern, rootDir), rule]);
    this.ignored = transformIgnorePatterns.map((pattern) => pathPattern(pattern, rootDir));
    this.isIncluded = usesIstanbul(config) ? istanbul().isIncluded(config.coverage ?? {}, rootDir) : undefined;
  }

  compilerOf(file: string): Compiler | undefined {
    const name = withSlashes(file);
    const rule = this.rules.find(([pattern]) => pattern.test(name))?.[1];
    return rule && !this.ignored.some((pattern) => pattern.test(name)) ? rule : undefined;
  }

  /** Whether `jest.mock` is hoisted in a file that no compiler takes. */
  hoistsIn(file: string): boolean {
    return this.config.hoistMocks !== false && !isInPackage(file);
  }

  /** Whether the file gets Istanbul's counters. Setup files do too, and the report leaves them out. */
  isCounted(file: string): boolean {
    if (!this.isIncluded || file === this.testFile) return false;
    const isCode = this.compilerOf(file) ? /\.([cm]?[jt]sx?|vue|svelte)$/ : /\.[cm]?js$/;
    return isCode.test(file) && this.isIncluded(file);
  }

  isEsModule(file: string): boolean {
    const compiler = this.compilerOf(file);
    if (compiler && !compiler.esm) return false;
    const extension = path.extname(file);
    if (extension === '.mjs' || this.config.extensionsToTreatAsEsm?.includes(extension)) return true;
    if (extension === '.js') return this.packageTypeOf(file) === 'module';
    // TypeScript that is left to Node or to another loader follows Node's rules.
    if (compiler || !/^\.(m?ts|[jt]sx)$/.test(extension)) return false;
    return extension === '.mts' || this.packageTypeOf(file) === 'module';
  }
}
