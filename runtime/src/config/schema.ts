export const CONFIG_FILE = 'node-test.config.json';
/** The launcher hands the configuration, with its flags applied, to the test processes through this variable. */
export const CONFIG_VARIABLE = 'TO_NODE_TEST_CONFIG';
/** The folder in which the test processes leave Istanbul's counts. */
export const COUNTS_VARIABLE = 'TO_NODE_TEST_COUNTS';

export const usesIstanbul = ({ collectCoverage, coverage }: Config): boolean =>
  collectCoverage === true && coverage?.provider === 'istanbul';

/**
 * The shape of node-test.config.json. A key that Jest or Mocha has keeps its name and meaning.
 * `rootDir` is relative to the file, other paths to `rootDir`, and `<rootDir>` in a pattern stands for it.
 * Users store this file: a key may be added, never changed or dropped.
 */
export interface Config extends Selection, Run, Lifecycle, Modules, Environment, Snapshots, MochaOptions {
  version: 1;
  /** Whose behaviour the runtime keeps. */
  from: 'jest' | 'mocha';
  /** That runner's major version: mocks, equality and snapshots changed between them. */
  fromVersion: number;
  rootDir?: string;
  /** Each has its own selection and settings, as in Jest. */
  projects?: ProjectConfig[];
}

export type ProjectConfig = Omit<Config, 'version' | 'from' | 'fromVersion' | 'projects'> & { displayName?: string };

/** What the runtime works with: `rootDir` is absolute, and one project's settings are merged in. */
export type ResolvedConfig = Config & { rootDir: string };

export interface Selection {
  /** While a migration is half done: of the selected files, only these run on node:test. */
  migrated?: string[];
  roots?: string[];
  testMatch?: string[];
  testRegex?: string[];
  testPathIgnorePatterns?: string[];
  modulePathIgnorePatterns?: string[];
  spec?: string[];
  recursive?: boolean;
  extension?: string[];
  ignore?: string[];
  file?: string[];
  sort?: boolean;
}

export interface Run {
  /** Default: `process` after Jest, `none` after Mocha. */
  isolation?: 'process' | 'none';
  /** Without isolation, these files still get a process each. */
  isolated?: string[];
  maxWorkers?: number | string;
  /** Stop after this many failures. */
  bail?: number;
  /** End when the tests have, despite open handles, with no result lost. */
  forceExit?: boolean;
  passWithNoTests?: boolean;
  /** Node and V8 flags for the test processes. */
  nodeOptions?: string[];
  /** Variables of the environment for the whole run, such as `TZ`. */
  env?: Record<string, string>;
  globalSetup?: string;
  globalTeardown?: string;
  reporters?: { name: string; destination?: string }[];
  collectCoverage?: boolean;
  coverage?: Coverage;
}

export interface Coverage {
  /** `node` and `c8` read V8's counts. `istanbul` adds counters to the code, as Jest did. */
  provider: 'node' | 'c8' | 'istanbul';
  /** Jest's `collectCoverageFrom`: files that match are reported even if no test loads them. */
  include?: string[];
  /** Jest's `coveragePathIgnorePatterns`. */
  ignorePatterns?: string[];
  directory?: string;
  reporters?: string[];
  /** Jest's `coverageThreshold`: by `global`, a path or a glob. */
  thresholds?: Record<string, Partial<Record<'lines' | 'statements' | 'functions' | 'branches', number>>>;
}

export interface Lifecycle {
  /** Milliseconds for each test and hook without a limit of its own; 0 for none. Default: the old runner's. */
  timeout?: number;
  setupFiles?: string[];
  setupFilesAfterEnv?: string[];
  /** Put `describe`, `expect`, `jest` and the rest on the global object, for code that expects them there. */
  injectGlobals?: boolean;
  globals?: Record<string, unknown>;
  clearMocks?: boolean;
  resetMocks?: boolean;
  restoreMocks?: boolean;
  resetModules?: boolean;
  fakeTimers?: Record<string, unknown> & { enableGlobally?: boolean; legacyFakeTimers?: boolean };
  maxConcurrency?: number;
}

export interface Compiler {
  /** A regular expression for the file's path. */
  pattern: string;
  /** `transformer` calls the `process` of the Jest transformer named by `module`. */
  compiler: 'typescript' | 'babel' | 'swc' | 'transformer';
  module?: string;
  /** Those of ts-jest, babel-jest, @swc/jest or the transformer. */
  options?: Record<string, unknown>;
  /** ES modules stay ES modules, as under `--experimental-vm-modules`. Otherwise every file becomes CommonJS. */
  esm?: boolean;
}

export interface Modules {
  /** Load modules through a registry that `jest.mock` and `jest.resetModules` control. */
  moduleMocks?: boolean;
  automock?: boolean;
  /** Packages that are mocked without being asked, and the `__mocks__` file for each. */
  packageMocks?: Record<string, string>;
  moduleNameMapper?: Record<string, string | string[]>;
  /** A module that finds modules, with the interface of Jest's. */
  resolver?: string;
  modulePaths?: string[];
  moduleDirectories?: string[];
  moduleFileExtensions?: string[];
  extensionsToTreatAsEsm?: string[];
  /** The first that matches compiles the file. */
  compilers?: Compiler[];
  transformIgnorePatterns?: string[];
  /** `false`: in files that no compiler takes, `jest.mock` runs where it stands, as it did without a transformer. */
  hoistMocks?: boolean;
  /** Regular expressions for the paths that `automock` spares. */
  unmockedModulePathPatterns?: string[];
}

export interface Environment {
  testEnvironment?: 'node' | 'jsdom';
  testEnvironmentOptions?: Record<string, unknown>;
}

export interface Snapshots {
  snapshotFormat?: Record<string, unknown>;
  snapshotSerializers?: string[];
  /** A module whose `resolveSnapshotPath` says where a test file's snapshots are. */
  snapshotResolver?: string;
  /** Usually set by the launcher's `--update-snapshots`. */
  updateSnapshots?: boolean;
  /** A missing snapshot fails instead of being written. Default: whether the CI variable is set. */
  ci?: boolean;
}

export interface MochaOptions {
  require?: string[];
  ui?: 'bdd' | 'tdd' | 'qunit' | 'exports';
  retries?: number;
  /** A regular expression for the full names of the tests to run. Also Jest's `-t`. */
  grep?: string;
  invert?: boolean;
  checkLeaks?: boolean;
  /** Globals that `checkLeaks` allows. */
  allowedGlobals?: string[];
  forbidOnly?: boolean;
  forbidPending?: boolean;
  /** No test starts until a file calls `run()`. */
  delay?: boolean;
}
