// Every flag of Jest 27 to 30, and what becomes of it. The manual's table is printed from this.
import { harmless, KEYS, reported, translated, type Row, type ValueType } from './keys.js';

export interface Flag extends Row {
  short?: string;
  /** The launcher's flag, which gets the same value. */
  launcher?: string;
  /** The key of the configuration that it sets. */
  key?: string;
}

const passed = (type: ValueType, launcher: string, short?: string): Flag => ({
  ...translated(type, `\`${launcher}\``),
  launcher,
  short,
});

function setting(key: string, short?: string): Flag {
  const row = KEYS[key] as Row;
  return { ...row, text: row.treatment === 'translated' ? `As the key \`${key}\`` : row.text, key, short };
}

const SETTINGS = `automock cache cacheDirectory changedFilesWithAncestor changedSince clearMocks collectCoverageFrom
  collectTests coverageDirectory coveragePathIgnorePatterns coverageProvider coverageReporters coverageThreshold
  detectLeaks errorOnDeprecated filter findRelatedTests globals globalSetup globalTeardown haste injectGlobals json
  lastCommit logHeapUsage maxConcurrency moduleDirectories moduleFileExtensions moduleNameMapper
  modulePathIgnorePatterns modulePaths noStackTrace notify notifyMode openHandlesTimeout outputFile preset
  prettierPath projects randomize resetMocks resetModules resolver restoreMocks rootDir roots runner runTestsByPath
  setupFiles setupFilesAfterEnv showSeed silent skipFilter snapshotSerializers testEnvironment
  testEnvironmentOptions testFailureExitCode testLocationInResults testMatch testPathIgnorePatterns testRegex
  testResultsProcessor testRunner testSequencer testURL timers transform transformIgnorePatterns
  unmockedModulePathPatterns useStderr verbose waitForUnhandledRejections watchman watchPathIgnorePatterns
  workerGracefulExitTimeout workerIdleMemoryLimit workerThreads`.split(/\s+/);

export const FLAGS: Record<string, Flag> = {
  ...Object.fromEntries(SETTINGS.map((key) => [key, setting(key)])),
  all: harmless('boolean', 'All tests run anyway'),
  bail: passed('boolean', '--bail', 'b'),
  browser: harmless('boolean', 'Unused by Jest'),
  ci: passed('boolean', '--ci'),
  clearCache: reported('boolean', "There is no cache of Jest's to clear: the script now runs the tests"),
  collectCoverage: passed('boolean', '--coverage'),
  collectCoverageOnlyFrom: { ...setting('collectCoverageOnlyFrom'), type: 'strings' },
  color: translated('boolean', '`FORCE_COLOR` in `env`, since messages and snapshots may hold the colours'),
  colors: translated('boolean', '`FORCE_COLOR` in `env`, since messages and snapshots may hold the colours'),
  config: { ...translated('string', 'The file or the JSON is read'), short: 'c' },
  coverage: passed('boolean', '--coverage'),
  debug: harmless('boolean', "Only prints Jest's configuration"),
  detectOpenHandles: translated('boolean', '`--max-workers=1`, which it implies; open handles are not listed'),
  env: setting('testEnvironment'),
  expand: setting('expand', 'e'),
  forceExit: passed('boolean', '--force-exit'),
  help: passed('boolean', '--help', 'h'),
  ignoreProjects: translated('strings', '`--project` for each of the others'),
  init: reported('boolean', 'There is no configuration wizard: the script now runs the tests'),
  listTests: passed('boolean', '--list'),
  maxWorkers: passed('string', '--max-workers', 'w'),
  onlyChanged: setting('onlyChanged', 'o'),
  onlyFailures: setting('onlyFailures', 'f'),
  passWithNoTests: passed('boolean', '--pass-with-no-tests'),
  reporters: translated('strings', '`--reporter`, for those that the key `reporters` translates'),
  runInBand: { ...translated('boolean', '`--max-workers=1`'), short: 'i' },
  seed: reported('number', 'There is no seed: tests run in the order in which they are written'),
  selectProjects: translated('strings', '`--project`'),
  shard: passed('string', '--shard'),
  showConfig: reported('boolean', 'The configuration is in node-test.config.json: the script now runs the tests'),
  testNamePattern: passed('string', '--grep', 't'),
  testPathPattern: translated('strings', 'An argument without a flag'),
  testPathPatterns: translated('strings', 'An argument without a flag'),
  testTimeout: passed('number', '--timeout'),
  updateSnapshot: passed('boolean', '--update-snapshots', 'u'),
  version: { ...reported('boolean', "Jest's version is no longer printed: the script now runs the tests"), short: 'v' },
  watch: passed('boolean', '--watch'),
  watchAll: passed('boolean', '--watch'),
};
