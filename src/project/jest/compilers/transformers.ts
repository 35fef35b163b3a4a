// What becomes of each entry of Jest's `transform`.
import fs from 'node:fs';
import path from 'node:path';
import { BABEL_FOLDER_FILES, BABEL_ROOT_FILES } from '../../../../runtime/src/compile/babel.js';
import { isInPackage, readIfPresent, statOf } from '../../../../runtime/src/compile/files.js';
import { withSlashes } from '../../../../runtime/src/compile/selection.js';
import type { Compiler } from '../../../../runtime/src/config/schema.js';
import { ancestors, packageNameOf } from '../../packages.js';
import { readJsonc, readTsconfig } from './scripts.js';

type Options = Record<string, unknown>;

export interface TransformerSettings {
  transform?: Record<string, string | [string, Options?]>;
  globals?: { 'ts-jest'?: Options };
  /** Where Jest was started, if not in its root. Transformers read some of their paths from there. */
  started?: { cwd: string; jestVersion: number };
}

export interface Translation {
  pattern: string;
  kind: Compiler['compiler'] | 'esbuild' | 'nothing' | 'unknown';
  compiler?: Omit<Compiler, 'pattern'>;
  needs?: Record<string, string>;
  /** Why the files that load one of its files must stay on Jest. */
  problem?: string;
  checksTypes?: boolean;
  /** TypeScript's options, where it is the compiler. */
  compilerOptions?: Options;
}

type Outcome = Omit<Translation, 'pattern'>;

const IMPLICIT = { '\\.[jt]sx?$': 'babel-jest' };
const ESBUILD = new Set(['esbuild-jest', 'esbuild-jest-transform', 'esbuild-runner', 'jest-esbuild', 'es-jest']);
/** They turn an asset into a value, and load nothing of Jest. */
const ASSET_TRANSFORMERS = new Set([
  ...['jest-transform-stub', 'jest-raw-loader', '@glen/jest-raw-loader', 'jest-text-transformer'],
  ...['jest-transform-graphql', '@graphql-tools/jest-transform', 'jest-transform-yaml', 'yaml-jest'],
  ...['jest-svg-transformer', 'jest-transformer-svg', 'jest-html-loader', 'jest-file-loader'],
]);
/** They compile code, and ask Jest for nothing but the file. */
const CODE_TRANSFORMERS =
  /^(@swc-node\/jest|@sucrase\/jest-plugin|vue-jest|@vue\/vue[23]-jest|svelte-jester|jest-coffee-preprocessor)$/;
/** A transformer of the project's own may build on these. */
const BUILDING_BLOCKS = /^(babel-jest|babel-preset-jest|@swc\/jest|@jest\/create-cache-key-function)$/;
const TS_JEST_OPTIONS = ['compiler', 'tsconfig', 'isolatedModules', 'babelConfig', 'stringifyContentPathRegex'];
const BABEL = { '@babel/core': '^7.26.0' };

class NotData extends Error {}

/** As JSON that holds on another machine. */
function portable(value: unknown, directory: string): unknown {
  if (typeof value === 'function' || value instanceof RegExp) throw new NotData();
  if (Array.isArray(value)) return value.map((item) => portable(item, directory));
  if (typeof value === 'object' && value !== null) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, portable(item, directory)]));
  }
  if (typeof value !== 'string' || !path.isAbsolute(value)) return value;
  if (isInPackage(value) && statOf(value)?.isFile()) {
    const inside = withSlashes(value).split('/node_modules/').at(-1) ?? '';
    const name = packageNameOf(inside);
    // What `require.resolve` of a preset gives. Deep paths are often closed by `exports`.
    return /^\/((lib|dist|build|src)\/)?index\.[cm]?js$/.test(inside.slice(name.length)) ? name : inside;
  }
  return fs.existsSync(value) ? `<rootDir>/${withSlashes(path.relative(directory, value))}`.replace(/\/$/, '') : value;
}

function compilerWith(compiler: Compiler['compiler'], options: Options, directory: string): Omit<Compiler, 'pattern'> {
  return Object.keys(options).length > 0
    ? { compiler, options: portable(options, directory) as Options }
    : { compiler };
}

function hasBabelConfig(directory: string, files: string[]): boolean {
  const has = (folder: string, names: string[]): boolean =>
    names.some((name) => fs.existsSync(path.join(folder, name)));
  const folders = new Set([directory, ...files.flatMap((file) => ancestors(path.dirname(file)))]);
  const configures = (folder: string): boolean =>
    has(folder, BABEL_FOLDER_FILES) || 'babel' in readJsonc(path.join(folder, 'package.json'));
  // Babel looks no higher than the package, which Jest's root may be a folder of.
  const home = ancestors(directory).find((folder) => has(folder, ['package.json'])) ?? directory;
  const inside = [...folders, home].filter((folder) => folder.startsWith(home));
  return has(directory, BABEL_ROOT_FILES) || has(home, BABEL_ROOT_FILES) || inside.some(configures);
}

function tsJest(given: Options, directory: string, cwd: string | undefined): Outcome {
  const custom = Object.values((given.astTransformers ?? {}) as Options).flat();
  if (custom.length > 0) return { kind: 'unknown', problem: "ts-jest's astTransformers cannot be carried over" };
  const { stringifyContentPathRegex: asText, tsConfig } = given;
  const all: Options = {
    tsconfig: tsConfig,
    ...given,
    ...(asText instanceof RegExp && { stringifyContentPathRegex: asText.source }),
  };
  const options = Object.fromEntries(
    TS_JEST_OPTIONS.flatMap((key) => (all[key] === undefined ? [] : [[key, all[key]]])),
  );

  for (const key of cwd ? ['tsconfig', 'babelConfig'] : []) {
    const value = options[key];
    if (typeof value === 'string' && !value.startsWith('<rootDir>')) options[key] = path.resolve(cwd ?? '', value);
  }

  const { tsconfig } = options;
  const nearest = ancestors(directory)
    .map((folder) => path.join(folder, 'tsconfig.json'))
    .find(fs.existsSync);
  const file = typeof tsconfig === 'string' ? path.resolve(directory, tsconfig.replace('<rootDir>', '.')) : nearest;
  const compilerOptions: Options = {
    ...(file && readTsconfig(file).compilerOptions),
    ...(typeof tsconfig === 'object' && tsconfig),
  };
  const diagnostics = given.diagnostics as false | { warnOnly?: boolean } | undefined;
  return {
    kind: 'typescript',
    compiler: compilerWith('typescript', options, directory),
    needs: { ...(!options.compiler && { typescript: '^5.0.0' }), ...(options.babelConfig ? BABEL : {}) },
    checksTypes: diagnostics !== false && !diagnostics?.warnOnly && !options.isolatedModules,
    compilerOptions,
  };
}

/** Whether a file of the project, with all that it requires, needs no running Jest. */
function isSelfContained(file: string, seen = new Set<string>()): boolean {
  if (seen.has(file)) return true;
  seen.add(file);
  const text = readIfPresent(file)?.toString();
  if (text === undefined || !/\.([cm]?js|json)$/.test(file)) return false;
  return [...text.matchAll(/\b(?:from|import|require(?:\.resolve)?)\s*\(?\s*['"]([^'"]+)['"]/g)].every(
    ([, name = '']) => {
      if (!name.startsWith('.')) return !/jest/i.test(name) || BUILDING_BLOCKS.test(packageNameOf(name));
      const next = localFile(path.resolve(path.dirname(file), name));
      return next !== undefined && isSelfContained(next, seen);
    },
  );
}

const localFile = (base: string): string | undefined =>
  ['', '.js', '.cjs', '.json', '/index.js']
    .map((end) => path.normalize(base + end))
    .find((each) => statOf(each)?.isFile());

function outcomeOf(
  named: string,
  options: Options,
  settings: TransformerSettings,
  directory: string,
  files: string[],
): Outcome {
  const spelled = withSlashes(named);
  const inPackage = spelled.split(/(?:^|\/)node_modules\//).at(-1) ?? '';
  const isPath = inPackage === spelled && (/^(\.|<rootDir>)/.test(named) || path.isAbsolute(named));
  const name = isPath ? undefined : packageNameOf(inPackage);

  if (name === 'ts-jest')
    return tsJest({ ...settings.globals?.['ts-jest'], ...options }, directory, settings.started?.cwd);
  if (name === '@swc/jest')
    return { kind: 'swc', compiler: compilerWith('swc', options, directory), needs: { '@swc/core': '^1.3.0' } };
  if (name === 'babel-jest') {
    const isConfigured = [directory, settings.started?.cwd ?? directory].some((each) => hasBabelConfig(each, files));
    if (Object.keys(options).length === 0 && !isConfigured) return { kind: 'nothing' };
    const { cwd, jestVersion = 0 } = settings.started ?? {};
    // From Jest 29 on, Babel's root is Jest's.
    const folders = cwd ? { cwd, ...(jestVersion < 29 && { root: cwd }) } : {};
    return { kind: 'babel', compiler: compilerWith('babel', { ...folders, ...options }, directory), needs: BABEL };
  }
  if (name && ESBUILD.has(name)) return { kind: 'esbuild', needs: { tsx: '^4.19.0' } };

  const compiler = compilerWith('transformer', options, directory);
  if (name && (ASSET_TRANSFORMERS.has(name) || CODE_TRANSFORMERS.test(name))) {
    return { kind: 'transformer', compiler: { ...compiler, module: name }, needs: { [name]: '*' } };
  }
  const file = isPath ? localFile(path.resolve(directory, named.replace('<rootDir>', '.'))) : undefined;
  const text = (file && readIfPresent(file)?.toString()) ?? '';
  if (file && /\bprocess\b\s*[(:=,}]|\bcreateTransformer\b/.test(text) && isSelfContained(file)) {
    return { kind: 'transformer', compiler: { ...compiler, module: portable(file, directory) as string } };
  }
  const shown = name ?? withSlashes(path.relative(directory, file ?? path.resolve(directory, named)));
  return { kind: 'unknown', problem: `the transformer ${shown} cannot run without Jest` };
}

/** `files` are those that the tests load. */
export function translate(settings: TransformerSettings, directory: string, files: string[]): Translation[] {
  return Object.entries(settings.transform ?? IMPLICIT).map(([pattern, entry]) => {
    const [name, options = {}] = typeof entry === 'string' ? [entry] : entry;
    try {
      return { pattern, ...outcomeOf(name, options, settings, directory, files) };
    } catch (error) {
      if (!(error instanceof NotData)) throw error;
      return { pattern, kind: 'unknown', problem: "a transformer's options hold code, which JSON cannot store" };
    }
  });
}
