import path from 'node:path';
import { Refusal } from '../../refusal.js';
import { installedFolder, packageNameOf } from '../packages.js';
import { defaultsOf } from './keys.js';
import { defined, isRecord, type JestOptions, type Reading } from './options.js';
import { isFile } from '../paths.js';
import { absolutePath, isLocal, packageOf } from './paths.js';

/** Presets that bring a platform, a browser or a server with them, in ways that only Jest can run. */
const WRAPPERS =
  /^(react-native|jest-expo|@react-native\/.*|@testing-library\/react-native|jest-puppeteer|jest-playwright-preset|jest-preset-angular|@vue\/cli-plugin-unit-jest|@shelf\/jest-.*|@stencil\/core|jest-dynalite|detox)$/;

export const isWrapperPreset = (name: string): boolean => WRAPPERS.test(packageOf(name) ?? '');

function tsJestPreset(kind: string, isEsm: boolean): JestOptions {
  const start = isEsm ? '^.+\\.m?' : '^.+\\.';
  const transform: JestOptions['transform'] = kind === 'js-with-babel' ? { [`${start}jsx?$`]: 'babel-jest' } : {};
  transform[`${start}${kind === 'js-with-ts' ? '[tj]' : 't'}sx?$`] = ['ts-jest', isEsm ? { useESM: true } : {}];
  const extensions = [...(kind === 'default' ? [] : ['.jsx']), '.ts', '.tsx', '.mts'];
  return isEsm ? { extensionsToTreatAsEsm: extensions, transform } : { transform };
}

/** Stands for ts-jest where it is not installed. A child process gets this function as text. */
function tsJestStandIn(exports: Record<string, unknown>, presets: Record<string, JestOptions>): void {
  for (const [name, preset] of Object.entries(presets)) {
    for (const legacy of ['', 'Legacy']) {
      exports[
        name
          .replace(/^./, (first) => first.toLowerCase())
          .replace('default', 'defaults')
          .replace('Esm', 'ESM') + legacy
      ] = preset;
      exports[`create${name}${legacy}Preset`] = (options: object = {}) => {
        const entries = Object.entries(preset.transform ?? {}).map(([pattern, entry]) => [
          pattern,
          Array.isArray(entry) ? [entry[0], { ...options, ...entry[1] }] : entry,
        ]);
        return { ...preset, transform: Object.fromEntries(entries) as unknown };
      };
    }
  }
  exports.pathsToModuleNameMapper = (paths: Record<string, string[]>, { prefix = '', useESM = false } = {}) => {
    const mapper: Record<string, string | string[] | undefined> = {};
    for (const [alias, targets] of Object.entries(paths)) {
      const pattern = alias.replace(/[$()+.?[\\\]^{|}-]/g, '\\$&').replace('*', '(.*)');
      const mapped = targets.map((target) => prefix.replace(/[^/]$/, '$&/') + target.replace('*', () => '$1'));
      const value = mapped.length === 1 ? mapped[0] : mapped;
      if (useESM && alias.includes('*')) mapper[`^${pattern}\\.js$`] = value;
      mapper[`^${pattern}$`] = value;
    }
    return useESM ? { ...mapper, '^(\\.{1,2}/.*)\\.js$': '$1' } : mapper;
  };
}

/** What a configuration may import from Jest's packages before they are installed. */
export function standIns(version: number): Record<string, string> {
  const kinds = { Default: 'default', JsWithTs: 'js-with-ts', JsWithBabel: 'js-with-babel' };
  const presets = Object.entries(kinds).flatMap(([name, kind]) => [
    [name, tsJestPreset(kind, false)],
    [`${name}Esm`, tsJestPreset(kind, true)],
  ]);
  const tsJest = `(${tsJestStandIn.toString()})(exports, ${JSON.stringify(Object.fromEntries(presets))})`;
  const empty = {
    setupFiles: [],
    setupFilesAfterEnv: [],
    modulePathIgnorePatterns: [],
    moduleNameMapper: {},
    globals: {},
  };
  const jest = `exports.defineConfig = (config) => config;
    exports.defaults = ${JSON.stringify({ ...empty, ...defaultsOf(version) })};`;
  return {
    jest,
    'jest-config': jest,
    'ts-jest': tsJest,
    'ts-jest/utils': tsJest,
    'ts-jest/presets': tsJest,
    'ts-jest/presets/index.js': tsJest,
    'ts-jest/jest-preset': `Object.assign(exports, ${JSON.stringify(tsJestPreset('default', false))})`,
  };
}

/** The options of a well-known preset, else the file that holds them. */
export function findPreset(reading: Reading, name: string, rootDir: string, from: string): JestOptions | string {
  const tsJest = /^ts-jest(?:\/presets\/(default|js-with-ts|js-with-babel)(-esm)?(?:-legacy)?)?\/?$/.exec(name);
  if (tsJest) return tsJestPreset(tsJest[1] ?? 'default', tsJest[2] !== undefined);
  if (isWrapperPreset(name)) return {};

  const owner = packageNameOf(name);
  const installed = isLocal(name) ? undefined : installedFolder(rootDir, owner);
  const base = installed ? path.join(installed, name.slice(owner.length)) : absolutePath(rootDir, name);
  const stems = [base, path.join(base, 'jest-preset'), path.join(base, 'index')];
  const file = stems.flatMap((stem) => ['', '.json', '.js', '.cjs', '.mjs'].map((each) => stem + each)).find(isFile);
  if (file && (installed || isLocal(name))) {
    if (!packageOf(name)) reading.configFiles.add(file);
    return file;
  }
  const cause = installed || isLocal(name) ? 'has no jest-preset file' : 'is not installed';
  throw new Refusal(`${from} cannot be read: its preset ${name} ${cause}`);
}

function mergeDeep(base: unknown, own: unknown): unknown {
  if (Array.isArray(base) && Array.isArray(own)) return [...(base as unknown[]), ...(own as unknown[])];
  if (!isRecord(base) || !isRecord(own)) return own === undefined ? base : own;
  return Object.fromEntries(Object.keys({ ...base, ...own }).map((key) => [key, mergeDeep(base[key], own[key])]));
}

export function withPreset(options: JestOptions, preset: JestOptions): JestOptions {
  const merged = { ...preset, ...options };
  for (const key of ['setupFiles', 'setupFilesAfterEnv', 'modulePathIgnorePatterns', 'globals']) {
    merged[key] = mergeDeep(preset[key], options[key]);
  }
  for (const key of ['moduleNameMapper', 'transform'] as const) {
    // The first pattern that matches wins, so the project's own come first.
    if (options[key] && preset[key])
      Object.assign(merged, { [key]: { ...options[key], ...preset[key], ...options[key] } });
  }
  return defined(merged);
}
