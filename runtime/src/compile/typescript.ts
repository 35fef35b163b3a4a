// The project's TypeScript, giving the output that ts-jest gave. Types are not checked.
import path from 'node:path';
import type TS from 'typescript';
import { babel } from './babel.js';
import { readText } from './files.js';
import { loadTool, type Compile, type Job, type Output, type Setup } from './job.js';
import { emitsMetadata, needsTypes, type Question } from './needs-types.js';
import { failOn, optionsFor, readProject } from './tsconfig.js';

interface TsJestOptions {
  compiler?: string;
  tsconfig?: unknown;
  isolatedModules?: boolean;
  babelConfig?: boolean | string | Record<string, unknown>;
  stringifyContentPathRegex?: string;
}

/** TypeScript lets these extensions override the kind of module. */
const withPlainExtension = (file: string): string => file.replace(/\.[cm]([jt]s)$/, '.$1');

function emitAlone({ ts, file, source, options }: Question): Output {
  const fileName = withPlainExtension(file);
  const result = ts.transpileModule(source, { fileName, compilerOptions: options, reportDiagnostics: true });
  // Those without a file are about options, which were changed on purpose.
  const syntaxErrors = result.diagnostics?.filter((diagnostic) => diagnostic.file) ?? [];
  failOn(ts, syntaxErrors, file);
  return { code: result.outputText, map: result.sourceMapText };
}

/** Keeps parsed files and the last program of each kind, so that only the first file in a process is slow. */
function emitterWithTypes(ts: typeof TS): (question: Question, inputs: Set<string>) => Output {
  const parsed = new Map<string, TS.SourceFile | undefined>();
  const latest = new Map<string, TS.Program>();

  function programFor(question: Question): TS.Program {
    const { file, options, declarations } = question;
    // Only metadata names the types of the standard library and of global packages.
    const full = emitsMetadata(question);
    const key = `${options.module} ${options.preserveConstEnums} ${full}`;
    const last = latest.get(key);
    if (last?.getSourceFile(file)) return last;
    const host = ts.createCompilerHost(options);
    const parse = host.getSourceFile.bind(host);
    host.getSourceFile = (name, ...rest) => {
      const id = `${options.module} ${name}`;
      if (!parsed.has(id)) parsed.set(id, parse(name, ...rest));
      return parsed.get(id);
    };
    const scope = full ? options : { ...options, noLib: true, lib: undefined, types: [] };
    const program = ts.createProgram([file, ...declarations], scope, host);
    latest.set(key, program);
    return program;
  }

  return (question, inputs) => {
    const { file, source } = question;
    const program = programFor(question);
    const sourceFile = program.getSourceFile(file);
    if (sourceFile?.text !== source) return emitAlone(question);
    failOn(ts, program.getSyntacticDiagnostics(sourceFile), file);
    const output: Partial<Output> = {};
    program.emit(sourceFile, (name, text) => (output[name.endsWith('.map') ? 'map' : 'code'] = text));
    for (const each of program.getSourceFiles()) {
      if (!program.isSourceFileDefaultLibrary(each)) inputs.add(path.resolve(each.fileName));
    }
    // TypeScript emits nothing for a file that it takes for a library's.
    return output.code === undefined ? emitAlone(question) : { code: output.code, map: output.map };
  };
}

function babelOptions(babelConfig: TsJestOptions['babelConfig'], rootDir: string): Record<string, unknown> {
  if (typeof babelConfig === 'string') return { extends: path.resolve(rootDir, babelConfig) };
  return typeof babelConfig === 'object' ? babelConfig : {};
}

export function typescript(setup: Setup): Compile {
  const { rootDir } = setup;
  const settings = setup.options as TsJestOptions;
  const { tool: ts, file: toolFile } = loadTool<typeof TS>(settings.compiler ?? 'typescript', rootDir);
  if (typeof ts.transpileModule !== 'function')
    throw new Error(`${toolFile} has no compiler API to compile tests with.`);
  const project = readProject(ts, rootDir, settings.tsconfig);
  if (settings.isolatedModules) project.options.isolatedModules = true;
  const emitWithTypes = emitterWithTypes(ts);
  const asText = settings.stringifyContentPathRegex && new RegExp(settings.stringifyContentPathRegex);

  function thenBabel(job: Job, { code, map, inputs = [] }: Output): Output {
    const inputSourceMap = typeof map === 'string' ? (JSON.parse(map) as object) : undefined;
    const options = { ...babelOptions(settings.babelConfig, rootDir), inputSourceMap };
    const output = babel({ ...setup, options })({
      ...job,
      isCounted: false,
      source: code.replace(/\/\/# sourceMappingURL=.*\s*$/, ''),
    });
    return { ...output, inputs: [...inputs, ...(output.inputs ?? [])] };
  }

  return (job) => {
    const { file, source, esm } = job;
    if (asText && asText.test(file)) return { code: `module.exports = ${JSON.stringify(readText(file))};`, inputs: [] };
    if (/\.d\.[cm]?ts$/.test(file)) return { code: '', inputs: [] };
    if (!/\.[cm]?[jt]sx?$/.test(file)) return { code: source, inputs: [] };

    const options = optionsFor(ts, project.options, esm);
    // Should an importer be compiled alone after all, it reads the enum at run time.
    if (/\bexport\s+const\s+enum\b/.test(source)) options.preserveConstEnums = true;
    const question: Question = { ts, file, source, options, declarations: project.declarations };
    const inputs = new Set([toolFile, ...project.inputs]);
    const withTypes = file === withPlainExtension(file) && needsTypes(question, inputs);
    const emitted = withTypes ? emitWithTypes(question, inputs) : emitAlone(question);
    const output = { ...emitted, inputs: [...inputs] };
    return settings.babelConfig ? thenBabel(job, output) : output;
  };
}
