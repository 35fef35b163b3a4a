// Translates Jest's `transform` into the lightest way of loading the files that keeps their meaning.
import { DEFAULT_IGNORE_PATTERNS, pathPattern, withSlashes } from '../../../runtime/src/compile/selection.js';
import type { Compiler, Config } from '../../../runtime/src/config/schema.js';
import { DEFAULT_EXTENSIONS } from '../../../runtime/src/modules/resolver.js';
import type { Finding } from '../../../transforms/kit/finding.js';
import { ImportGraph } from './compilers/imports.js';
import { hasVmModules, manifestAt, typeCheckLoss } from './compilers/scripts.js';
import { translate, type Translation, type TransformerSettings } from './compilers/transformers.js';
import { nodeCanStrip } from './compilers/type-stripping.js';

/** The keys of Jest's configuration, with presets merged, that bear on compiling. */
export interface CompilerSettings extends TransformerSettings {
  transformIgnorePatterns?: string[];
  extensionsToTreatAsEsm?: string[];
  moduleNameMapper?: Record<string, string | string[]>;
  moduleFileExtensions?: string[];
  modulePaths?: string[];
  moduleDirectories?: string[];
  setupFiles?: string[];
  setupFilesAfterEnv?: string[];
}

export interface CompilerRequest {
  /** Jest's `rootDir`, absolute. */
  directory: string;
  /** Where Jest was started. Default: `directory`. */
  cwd?: string;
  jestConfig: CompilerSettings | Record<string, unknown>;
  jestVersion: number;
  /** The oldest Node that the result must run on. */
  node: string;
  testFiles: string[];
  /** Whether Jest ran with `--experimental-vm-modules`. Default: whether a script or .npmrc names that flag. */
  vmModules?: boolean;
}

export interface CompilerChoice {
  config: Partial<Config>;
  needs: Record<string, string>;
  findings: Finding[];
  blocked: Map<string, string>;
}

const HOISTED_CALL = /\bjest\s*\.\s*(mock|unmock|deepUnmock|enableAutomock|disableAutomock)\s*\(/;

/** Jest gives a file to the first transformer whose pattern matches. */
function matcher(
  translations: Translation[],
  settings: CompilerSettings,
  rootDir: string,
): (file: string) => Translation | undefined {
  const ignored = (settings.transformIgnorePatterns ?? DEFAULT_IGNORE_PATTERNS).map((each) =>
    pathPattern(each, rootDir),
  );
  const rules = translations.map((each) => [pathPattern(each.pattern, rootDir), each] as const);
  return (file: string): Translation | undefined => {
    const name = withSlashes(file);
    return ignored.some((pattern) => pattern.test(name))
      ? undefined
      : rules.find(([pattern]) => pattern.test(name))?.[1];
  };
}

/** A transformer that needs no counterpart still keeps its files from the later ones. */
function compilersOf(translations: Translation[], esm: boolean): Compiler[] {
  return translations.flatMap(({ pattern, compiler }, index) => {
    if (!compiler) return [];
    const earlier = translations.slice(0, index).filter((each) => each.kind === 'nothing');
    const guard = earlier.map((each) => `(?!.*(?:${each.pattern}))`).join('');
    return [{ pattern: guard ? `^${guard}.*(?:${pattern})` : pattern, ...compiler, ...(esm && { esm }) }];
  });
}

export function chooseCompilers(request: CompilerRequest): CompilerChoice {
  const { directory, cwd = directory, jestVersion, node, testFiles } = request;
  const settings = request.jestConfig as CompilerSettings;
  const esm = request.vmModules ?? hasVmModules(directory);
  const graph = new ImportGraph({
    ...settings,
    version: 1,
    from: 'jest',
    fromVersion: jestVersion,
    rootDir: directory,
  });
  const setupFiles = graph.configured([...(settings.setupFiles ?? []), ...(settings.setupFilesAfterEnv ?? [])]);
  const files = graph.reachedFrom([...testFiles, ...setupFiles]);
  const translations = translate(
    { ...settings, started: cwd === directory ? undefined : { cwd, jestVersion } },
    directory,
    files,
  );
  const translationOf = matcher(translations, settings, directory);
  const choice: CompilerChoice = { config: {}, needs: {}, findings: [], blocked: new Map() };
  const { config, needs, findings, blocked } = choice;

  for (const file of translations.some((each) => each.problem) ? testFiles : []) {
    const problem = graph
      .reachedFrom([file, ...setupFiles])
      .map((each) => translationOf(each)?.problem)
      .find(Boolean);
    if (problem) blocked.set(file, problem);
  }
  const moving = testFiles.filter((file) => !blocked.has(file));
  const loss = typeCheckLoss(
    cwd,
    moving.filter((file) => translationOf(file)?.checksTypes),
  );
  if (loss) findings.push(loss);

  const compiling = translations.filter((each) => each.compiler ?? each.kind === 'esbuild');
  const mocksModules = files.filter((file) => HOISTED_CALL.test(graph.textOf(file)));
  const stripping = { node, files, graph, translations: compiling };
  if (esm && mocksModules.length === 0 && nodeCanStrip(stripping)) return choice;

  const compilers = compilersOf(translations, esm);
  for (const each of translations) Object.assign(needs, each.needs);
  if (compilers.length > 0) {
    config.compilers = compilers;
    const { transformIgnorePatterns: ignored, extensionsToTreatAsEsm: extensions } = settings;
    if (ignored && ignored.join() !== DEFAULT_IGNORE_PATTERNS.join()) config.transformIgnorePatterns = ignored;
    if (esm && extensions?.length) config.extensionsToTreatAsEsm = extensions;
  }
  if (translations.some((each) => each.kind === 'esbuild')) {
    // Its require hook starts several times faster than its hooks for ES modules.
    const hasEsModules = esm || manifestAt(directory).type === 'module';
    config.nodeOptions = hasEsModules ? ['--import=tsx'] : ['--require=tsx/cjs'];
  }
  const uncompiled = mocksModules.filter((file) => !translationOf(file)?.compiler);
  if (uncompiled.length > 0 && !uncompiled.some(translationOf)) config.hoistMocks = false;

  // Any of the loader's keys switches it on, and with it Jest's way of finding modules.
  const isLeftToNode = (file: string): boolean => translationOf(file)?.kind !== 'esbuild';
  const needsResolver = files.some((file) => isLeftToNode(file) && graph.needsJestResolution(file, esm));
  if (compilers.length === 0 && needsResolver) {
    config.moduleFileExtensions = settings.moduleFileExtensions ?? DEFAULT_EXTENSIONS;
  }
  return choice;
}
