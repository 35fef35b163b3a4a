// The compiler options that ts-jest would use.
import fs from 'node:fs';
import path from 'node:path';
import type TS from 'typescript';
import { foldersUp } from './files.js';

export interface TsProject {
  options: TS.CompilerOptions;
  /** The project's own `.d.ts` files, which can declare globals. */
  declarations: string[];
  inputs: string[];
}

/** Nothing but JavaScript and its map is wanted, and only in memory. */
const FORCED: TS.CompilerOptions = {
  sourceMap: true,
  inlineSourceMap: false,
  inlineSources: false,
  noEmit: false,
  noEmitOnError: false,
  removeComments: false,
  emitBOM: false,
  declaration: false,
  isolatedDeclarations: false,
  rewriteRelativeImportExtensions: false,
  suppressOutputPathCheck: true,
};
const DROPPED = [
  ...['out', 'outFile', 'outDir', 'rootDir', 'composite', 'incremental', 'tsBuildInfoFile', 'declarationDir'],
  ...['declarationMap', 'emitDeclarationOnly', 'sourceRoot', 'mapRoot'],
];

/** Not among the errors of a tsconfig that matter here: its lists of files may well be empty. */
const NO_INPUTS = new Set([18002, 18003]);

export function failOn(ts: typeof TS, diagnostics: readonly TS.Diagnostic[], fallbackFile: string): void {
  const error = diagnostics.find((each) => each.category === ts.DiagnosticCategory.Error && !NO_INPUTS.has(each.code));
  if (!error) return;
  const line = error.file ? `:${error.file.getLineAndCharacterOfPosition(error.start ?? 0).line + 1}` : '';
  const message = ts.flattenDiagnosticMessageText(error.messageText, '\n');
  throw new SyntaxError(`${error.file?.fileName ?? fallbackFile}${line}: ${message} (TS${error.code})`);
}

/** `tsconfig` is a path, options on top of the nearest tsconfig.json, or `false` for none. */
export function readProject(ts: typeof TS, rootDir: string, tsconfig: unknown): TsProject {
  const named = typeof tsconfig === 'string' ? path.resolve(rootDir, tsconfig) : undefined;
  const candidates = named ? [named] : foldersUp(rootDir).map((folder) => path.join(folder, 'tsconfig.json'));
  const file = tsconfig === false ? undefined : (named ?? candidates.find((each) => fs.existsSync(each)));
  const inputs = [...candidates];
  const readFile = (name: string): string | undefined => {
    inputs.push(path.resolve(name));
    return ts.sys.readFile(name);
  };

  const read = file ? ts.readConfigFile(file, readFile) : { config: {} };
  failOn(ts, read.error ? [read.error] : [], file ?? rootDir);
  const json = read.config as { compilerOptions?: object };
  const compilerOptions = { ...json.compilerOptions, ...(typeof tsconfig === 'object' ? tsconfig : {}) };
  const host = { ...ts.sys, readFile };
  const folder = file ? path.dirname(file) : rootDir;
  const parsed = ts.parseJsonConfigFileContent({ ...json, compilerOptions }, host, folder, undefined, file);
  failOn(ts, parsed.errors, file ?? rootDir);

  const options: TS.CompilerOptions = { target: ts.ScriptTarget.ES2015, ...parsed.options, ...FORCED };
  for (const key of DROPPED) delete options[key];
  return { options, declarations: parsed.fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name)), inputs };
}

/** The kind of module follows from how the file is loaded, whatever the tsconfig says. */
export function optionsFor(ts: typeof TS, options: TS.CompilerOptions, esm: boolean): TS.CompilerOptions {
  const { module = ts.ModuleKind.CommonJS } = options;
  const followsNode = module >= 100 && module < 200;
  const keepsEsm = module >= ts.ModuleKind.ES2015 && !followsNode;
  // Only `bundler`, from TypeScript 5 on, reads `exports` and still leaves the kind of module alone.
  const { Bundler, NodeJs } = ts.ModuleResolutionKind as { Bundler?: TS.ModuleResolutionKind; NodeJs: 2 };
  const readsExports = followsNode || (options.moduleResolution ?? NodeJs) > NodeJs;
  const impliesInterop = followsNode && (esm || options.isolatedModules);
  return {
    ...options,
    module: esm ? (keepsEsm ? module : ts.ModuleKind.ESNext) : ts.ModuleKind.CommonJS,
    moduleResolution: readsExports && Bundler ? Bundler : NodeJs,
    esModuleInterop: options.esModuleInterop ?? (impliesInterop || undefined),
  };
}
