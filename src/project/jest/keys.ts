// Every key of Jest 27 to 30's configuration, and what becomes of it. The manual's table is printed from this.

/** `reported` gives a finding with the row's text; `blocks` also leaves the files on Jest. */
export type Treatment = 'translated' | 'harmless' | 'reported' | 'blocks';
export type ValueType = 'boolean' | 'number' | 'string' | 'strings' | 'patterns' | 'array' | 'object' | 'any';

export interface Row {
  treatment: Treatment;
  type: ValueType;
  text: string;
}

const row =
  (treatment: Treatment) =>
  (type: ValueType, text: string): Row => ({ treatment, type, text });
export const translated = row('translated');
export const harmless = row('harmless');
export const reported = row('reported');
const blocks = row('blocks');

const kept = (type: ValueType): Row => translated(type, 'Same name');
const OUTPUT = "Only changes Jest's output";
const WATCH = "Only concerns Jest's watch mode";
const WORKERS = "Only concerns Jest's workers";
const CACHE = "Only concerns Jest's cache";
const CHANGED = 'Tests cannot be selected by what changed: all of them run';

export const KEYS: Record<string, Row> = {
  automock: kept('boolean'),
  bail: translated('any', 'Same name, as a number'),
  cache: harmless('boolean', CACHE),
  cacheDirectory: harmless('string', CACHE),
  changedFilesWithAncestor: reported('boolean', CHANGED),
  changedSince: reported('string', CHANGED),
  ci: kept('boolean'),
  clearMocks: kept('boolean'),
  collectCoverage: kept('boolean'),
  collectCoverageFrom: translated('strings', '`coverage.include`'),
  collectCoverageOnlyFrom: translated('any', '`coverage.include`'),
  collectTests: reported('boolean', 'Tests cannot be listed without running them'),
  coverageDirectory: translated('string', '`coverage.directory`'),
  coveragePathIgnorePatterns: translated('patterns', '`coverage.ignorePatterns`'),
  coverageProvider: harmless('string', 'Coverage always comes from V8'),
  coverageReporters: translated('array', "`coverage.reporters`; a reporter's options are reported"),
  coverageThreshold: translated('object', '`coverage.thresholds`'),
  dependencyExtractor: harmless('string', WATCH),
  detectLeaks: reported('boolean', 'Memory leaks are no longer detected'),
  detectOpenHandles: translated('boolean', '`maxWorkers: 1`, which it implies; open handles are not listed'),
  displayName: translated('any', 'Same name in a project, without the colour'),
  errorOnDeprecated: harmless('boolean', 'Only words the errors for APIs that Jest had removed'),
  expand: harmless('boolean', OUTPUT),
  extensionsToTreatAsEsm: translated('strings', 'Same name, where Jest ran with `--experimental-vm-modules`'),
  extraGlobals: harmless('strings', "Only speeds up Jest's sandbox"),
  fakeTimers: kept('object'),
  filter: blocks('string', 'A filter module decides which files run'),
  findRelatedTests: reported('boolean', CHANGED),
  forceCoverageMatch: reported('strings', 'Test files are never counted in coverage'),
  forceExit: kept('boolean'),
  globals: translated('object', "Same name; `ts-jest` goes to the compiler's options"),
  globalSetup: kept('string'),
  globalTeardown: kept('string'),
  haste: translated('object', 'Nothing, but platforms, a module map and retained files leave the files on Jest'),
  id: harmless('string', CACHE),
  injectGlobals: translated('boolean', "Set only where a package expects Jest's globals"),
  json: reported('boolean', "Results are no longer printed in Jest's JSON format"),
  lastCommit: reported('boolean', CHANGED),
  listTests: reported('boolean', 'Files are listed with `--list`'),
  logHeapUsage: harmless('boolean', OUTPUT),
  maxConcurrency: kept('number'),
  maxWorkers: kept('any'),
  moduleDirectories: kept('strings'),
  moduleFileExtensions: kept('strings'),
  moduleLoader: blocks('string', 'A custom module loader needs Jest'),
  moduleNameMapper: kept('object'),
  modulePathIgnorePatterns: kept('patterns'),
  modulePaths: kept('strings'),
  name: harmless('string', CACHE),
  noStackTrace: harmless('boolean', OUTPUT),
  notify: reported('boolean', 'There are no desktop notifications'),
  notifyMode: harmless('string', 'Only matters with `notify`'),
  onlyChanged: reported('boolean', CHANGED),
  onlyFailures: reported('boolean', 'Tests cannot be selected by their last result: all of them run'),
  openHandlesTimeout: harmless('number', OUTPUT),
  outputFile: reported('string', "Results are no longer written in Jest's JSON format"),
  passWithNoTests: kept('boolean'),
  preset: translated('string', 'Merged in; one that wraps a platform or a browser leaves the files on Jest'),
  prettierPath: harmless('string', 'Only formats new inline snapshots'),
  projects: translated('array', 'Same name, each written out'),
  randomize: reported('boolean', 'Tests run in the order in which they are written'),
  replname: harmless('string', 'Unused by Jest'),
  reporters: translated('array', '`default` is `spec` and `jest-junit` is `junit`; others are reported'),
  resetMocks: kept('boolean'),
  resetModules: kept('boolean'),
  resolver: translated('string', 'Same name; `ts-jest-resolver` and its kin become an entry of `moduleNameMapper`'),
  restoreMocks: kept('boolean'),
  rootDir: kept('string'),
  roots: kept('strings'),
  runner: blocks('string', 'A custom runner needs Jest'),
  runTestsByPath: harmless('boolean', 'A path given as a filter selects that file'),
  runtime: blocks('string', 'A custom module loader needs Jest'),
  sandboxInjectedGlobals: harmless('strings', "Only speeds up Jest's sandbox"),
  setupFiles: kept('strings'),
  setupFilesAfterEnv: kept('strings'),
  showSeed: harmless('boolean', OUTPUT),
  silent: harmless('boolean', 'Only hides what tests print'),
  skipFilter: harmless('boolean', 'Turns `filter` off'),
  skipNodeResolution: harmless('boolean', 'Internal to Jest'),
  slowTestThreshold: harmless('number', OUTPUT),
  snapshotFormat: kept('object'),
  snapshotResolver: kept('string'),
  snapshotSerializers: kept('strings'),
  testEnvironment: translated('string', 'Same name for `node` and `jsdom`; any other leaves its files on Jest'),
  testEnvironmentOptions: kept('object'),
  testFailureExitCode: reported('any', 'A failed run always exits with 1'),
  testLocationInResults: harmless('boolean', OUTPUT),
  testMatch: kept('strings'),
  testNamePattern: translated('string', '`grep`'),
  testPathIgnorePatterns: kept('patterns'),
  testRegex: kept('patterns'),
  testResultsProcessor: translated('string', '`jest-junit` is the `junit` reporter; others are reported'),
  testRunner: blocks('string', 'A test framework other than Circus or Jasmine needs Jest'),
  testSequencer: reported('string', 'A custom sequencer no longer orders the files'),
  testTimeout: translated('number', '`timeout`'),
  testURL: translated('string', '`testEnvironmentOptions.url`'),
  timers: translated('string', '`fakeTimers`'),
  transform: translated('object', '`compilers`; an unknown transformer leaves the files that need it on Jest'),
  transformIgnorePatterns: kept('patterns'),
  unmockedModulePathPatterns: kept('patterns'),
  updateSnapshot: translated('boolean', '`updateSnapshots`'),
  useStderr: harmless('boolean', OUTPUT),
  verbose: harmless('boolean', OUTPUT),
  waitForUnhandledRejections: harmless('boolean', 'An unhandled rejection fails its test either way'),
  watch: reported('boolean', 'Watching needs the flag `--watch`'),
  watchAll: reported('boolean', 'Watching needs the flag `--watch`'),
  watchPathIgnorePatterns: harmless('patterns', WATCH),
  watchPlugins: harmless('array', WATCH),
  watchman: harmless('boolean', WATCH),
  workerGracefulExitTimeout: harmless('number', WORKERS),
  workerIdleMemoryLimit: harmless('any', WORKERS),
  workerThreads: harmless('boolean', WORKERS),
};

/** Jest's defaults, but for those that are false or empty. */
export function defaultsOf(version: number): Record<string, unknown> {
  const script = version >= 30 ? '?([mc])[jt]s?(x)' : '[jt]s?(x)';
  const extensions = ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx', 'json', 'node'];
  const missing = version >= 30 ? /^$/ : version >= 28 ? /^[mc]ts$/ : /^[mc][jt]s$/;
  return {
    coverageDirectory: 'coverage',
    coveragePathIgnorePatterns: ['/node_modules/'],
    coverageReporters: ['json', 'text', 'lcov', 'clover'],
    fakeTimers: { enableGlobally: false },
    maxConcurrency: 5,
    maxWorkers: '50%',
    moduleDirectories: ['node_modules'],
    moduleFileExtensions: extensions.filter((extension) => !missing.test(extension)),
    roots: ['<rootDir>'],
    runner: 'jest-runner',
    snapshotFormat: version >= 29 ? { escapeString: false, printBasicPrototype: false } : {},
    testEnvironment: version >= 27 ? 'node' : 'jsdom',
    testFailureExitCode: 1,
    testMatch: [`**/__tests__/**/*.${script}`, `**/?(*.)+(spec|test).${version >= 30 ? script : '[tj]s?(x)'}`],
    testPathIgnorePatterns: ['/node_modules/'],
    testSequencer: '@jest/test-sequencer',
    testTimeout: 5000,
    transformIgnorePatterns: ['/node_modules/', '\\.pnp\\.[^\\/]+$'],
    ...(version < 28 && { testURL: 'http://localhost', timers: 'real' }),
  };
}
