import { namesEnvironment } from '../config/docblock.js';
import type { Config, Modules, ResolvedConfig } from '../config/schema.js';
import { loadModule, resolveModule } from './load.js';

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

export function installModulesIfNeeded(config: ResolvedConfig): unknown {
  return MODULE_KEYS.some((key) => config[key]) && modulesPart().installModules(config);
}

/** Applies the configuration to this process. The result is a promise if any of it has to be waited for. */
export function setUp(config: ResolvedConfig, testFile: string, isShared = false): Promise<void> | undefined {
  const isJest = config.from === 'jest';
  const requiredExports: unknown[] = [];
  const loading = (names: string[] = [], collected: unknown[] = []): Step[] =>
    names.map((name) => () => {
      const loaded = loadModule(resolveModule(name, config.rootDir));
      const collect = ({ exports }: { exports: unknown }): number => collected.push(exports);
      return loaded instanceof Promise ? loaded.then(collect) : collect(loaded);
    });
  const needsEnvironment = isJest && (config.testEnvironment === 'jsdom' || namesEnvironment(testFile));
  // In a shared process, the runtime's root hooks must not look like those of the first file that loads it.
  const needsJest = isJest && (isShared || JEST_KEYS.some((key) => config[key]) || config.fakeTimers?.enableGlobally);

  return inTurn([
    () => installModulesIfNeeded(config),
    () => needsEnvironment && environmentPart().installEnvironment(config, testFile),
    () => void Object.assign(globalThis, config.globals),
    ...loading(config.setupFiles),
    () => needsJest && jestPart().installJest(config),
    ...loading(config.require, requiredExports),
    () => !isJest && mochaPart().installMocha(config, requiredExports),
    ...loading(config.setupFilesAfterEnv),
  ]);
}

/** To be called once the test files have loaded. */
export function afterLoad(config: ResolvedConfig): unknown {
  return config.from === 'mocha' && mochaPart().afterLoad?.();
}
