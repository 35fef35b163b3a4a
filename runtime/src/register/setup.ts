import path from 'node:path';
import { namesEnvironment } from '../config/docblock.js';
import { usesIstanbul, type Config, type Modules, type ResolvedConfig } from '../config/schema.js';
import { loadModule, resolveModule, type Loaded } from './load.js';

type Step = () => unknown;
type MochaPart = typeof import('../mocha/index.js') & { afterLoad?: () => unknown };

const MODULE_KEYS: (keyof Modules)[] = [
  'moduleMocks',
  'automock',
  'packageMocks',
  'moduleNameMapper',
  'modulePaths',
  'moduleDirectories',
  'moduleFileExtensions',
  'extensionsToTreatAsEsm',
  'compilers',
  'resolver',
];
const JEST_KEYS: (keyof Config)[] = ['injectGlobals', 'clearMocks', 'resetMocks', 'restoreMocks', 'resetModules'];

const modulesPart = (): typeof import('../modules/index.js') => require('../modules/index.js');
const environmentPart = (): typeof import('../environment/index.js') => require('../environment/index.js');
const jestPart = (): typeof import('../jest/index.js') => require('../jest/index.js');
const mochaPart = (): MochaPart => require('../mocha/index.js');

/** Stays synchronous for as long as the steps do, since a preload cannot wait. */
function inTurn([step, ...rest]: Step[]): Promise<void> | undefined {
  if (!step) return undefined;
  const result = step();
  return result instanceof Promise ? result.then(() => inTurn(rest)) : inTurn(rest);
}

const usesModules = (config: ResolvedConfig): boolean => MODULE_KEYS.some((key) => config[key]) || usesIstanbul(config);

export function installModulesIfNeeded(config: ResolvedConfig): void {
  if (usesModules(config)) modulesPart().installModules(config);
}

/** Loads a test or setup file. A compiler may have made it another kind of module than Node takes it for. */
export function loadFile(config: ResolvedConfig, file: string): Loaded {
  return usesModules(config) && path.isAbsolute(file)
    ? loadModule(file, modulesPart().prepareImport(file))
    : loadModule(file);
}

/** Jest's tests get a copy, so setting `TZ` or `HOME` changes nothing that Node itself does. It too holds only strings. */
function copyEnvironmentVariables(): void {
  // On Windows the names must stay free of case.
  if (process.platform === 'win32') return;
  process.env = new Proxy({ ...process.env }, { set: (copy, name, value) => Reflect.set(copy, name, String(value)) });
}

/** Applies the configuration to this process. The result is a promise if any of it has to be waited for. */
export function setUp(config: ResolvedConfig, testFile: string, beforeProjectCode?: Step): Promise<void> | undefined {
  const isJest = config.from === 'jest';
  const requiredExports: unknown[] = [];
  const loading = (names: string[] = [], use: (exports: unknown) => unknown): Step[] =>
    names.map((name) => () => {
      const loaded = loadFile(config, resolveModule(name, config.rootDir));
      return loaded instanceof Promise ? loaded.then(({ exports }) => use(exports)) : use(loaded.exports);
    });
  // Later versions of Jest call, and wait for, a function that a setup file exports.
  const callingFrom = (version: number) => (exports: unknown) =>
    config.fromVersion >= version && typeof exports === 'function' && exports();
  const needsEnvironment =
    isJest && (config.testEnvironment === 'jsdom' || config.testEnvironmentOptions || namesEnvironment(testFile));
  const needsJest = isJest && (JEST_KEYS.some((key) => config[key]) || config.fakeTimers?.enableGlobally);

  return inTurn([
    () => isJest && copyEnvironmentVariables(),
    () => installModulesIfNeeded(config),
    () => needsEnvironment && environmentPart().installEnvironment(config, testFile),
    () => beforeProjectCode?.(),
    () => void Object.assign(globalThis, config.globals),
    ...loading(config.setupFiles, callingFrom(28)),
    () => needsJest && jestPart().installJest(config),
    ...loading(config.require, (exports) => requiredExports.push(exports)),
    () => !isJest && mochaPart().installMocha(config, requiredExports),
    ...loading(config.setupFilesAfterEnv, callingFrom(30)),
  ]);
}

/** To be called once the test files have loaded. */
export function afterLoad(config: ResolvedConfig): unknown {
  return config.from === 'mocha' && mochaPart().afterLoad?.();
}
