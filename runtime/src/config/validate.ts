import type { Config } from './schema.js';

type Check = [wanted: string, keys: (keyof Config)[], accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === 'string';
const isCount = (value: unknown): boolean => typeof value === 'number' && value >= 0;
const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null && !Array.isArray(value);
const listOf = (accepts: Check[2]) => (value: unknown) => Array.isArray(value) && value.every(accepts);
const choice = (key: keyof Config, ...choices: unknown[]): Check => [
  choices.map((each) => JSON.stringify(each)).join(' or '),
  [key],
  (value) => choices.includes(value),
];

// prettier-ignore
const CHECKS: Check[] = [
  choice('version', 1),
  choice('from', 'jest', 'mocha'),
  choice('isolation', 'process', 'none'),
  choice('testEnvironment', 'node', 'jsdom'),
  choice('ui', 'bdd', 'tdd', 'qunit', 'exports'),
  ['a string', ['rootDir', 'globalSetup', 'globalTeardown', 'grep', 'resolver', 'snapshotResolver'], isText],
  ['a number, 0 or more', ['fromVersion', 'bail', 'timeout', 'retries', 'maxConcurrency'], isCount],
  ['a number or a percentage', ['maxWorkers'], (value) => /^\d+%?$/.test(String(value))],
  ['a list of objects', ['projects', 'reporters', 'compilers'], listOf(isObject)],
  ['an object', [
    'env', 'coverage', 'globals', 'fakeTimers', 'packageMocks', 'moduleNameMapper', 'testEnvironmentOptions', 'snapshotFormat',
  ], isObject],
  ['a list of strings', [
    'migrated', 'roots', 'testMatch', 'testRegex', 'testPathIgnorePatterns', 'modulePathIgnorePatterns', 'spec',
    'extension', 'ignore', 'file', 'isolated', 'nodeOptions', 'setupFiles', 'setupFilesAfterEnv', 'modulePaths',
    'moduleDirectories', 'moduleFileExtensions', 'extensionsToTreatAsEsm', 'transformIgnorePatterns',
    'snapshotSerializers', 'require', 'allowedGlobals', 'unmockedModulePathPatterns',
  ], listOf(isText)],
  ['true or false', [
    'recursive', 'sort', 'forceExit', 'passWithNoTests', 'collectCoverage', 'injectGlobals', 'clearMocks', 'resetMocks',
    'restoreMocks', 'resetModules', 'moduleMocks', 'automock', 'updateSnapshots', 'ci', 'invert', 'checkLeaks',
    'forbidOnly', 'forbidPending', 'hoistMocks',
  ], (value) => typeof value === 'boolean'],
];

/** Throws for the first value of the wrong kind. Unknown keys pass: a newer tool may have written them. */
export function validateConfig(config: Partial<Config>, prefix = ''): void {
  if (!isObject(config)) throw new Error('it must hold an object');
  for (const [wanted, keys, accepts] of CHECKS) {
    const key = keys.find((each) => config[each] !== undefined && !accepts(config[each]));
    if (key) throw new Error(`"${prefix}${key}" must be ${wanted}, not ${JSON.stringify(config[key])}`);
  }
  config.projects?.forEach((project, index) => validateConfig(project, `projects[${index}].`));
}
