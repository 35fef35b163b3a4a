import type { Coverage } from '../../../runtime/src/config/schema.js';
import type { Finding, FindingKind } from '../../../transforms/kit/finding.js';
import type { SuiteRequest } from '../suite.js';

export type WithOptions = string | [string, Record<string, unknown>?];

/** The keys of Jest's configuration that are read by name. */
export interface JestOptions {
  automock?: boolean;
  bail?: boolean | number;
  ci?: boolean;
  clearMocks?: boolean;
  collectCoverage?: boolean;
  collectCoverageFrom?: string[];
  coverageDirectory?: string;
  coveragePathIgnorePatterns?: string[];
  coverageReporters?: WithOptions[];
  coverageThreshold?: Coverage['thresholds'];
  displayName?: string | { name: string };
  extensionsToTreatAsEsm?: string[];
  fakeTimers?: Record<string, unknown>;
  forceExit?: boolean;
  globals?: Record<string, unknown>;
  globalSetup?: string;
  globalTeardown?: string;
  haste?: Record<string, unknown>;
  maxConcurrency?: number;
  maxWorkers?: number | string;
  moduleDirectories?: string[];
  moduleFileExtensions?: string[];
  moduleNameMapper?: Record<string, string | string[]>;
  modulePathIgnorePatterns?: string[];
  modulePaths?: string[];
  passWithNoTests?: boolean;
  preset?: string;
  projects?: (string | JestOptions)[];
  reporters?: WithOptions[];
  resetMocks?: boolean;
  resetModules?: boolean;
  resolver?: string;
  restoreMocks?: boolean;
  rootDir?: string;
  roots?: string[];
  setupFiles?: string[];
  setupFilesAfterEnv?: string[];
  snapshotFormat?: Record<string, unknown>;
  snapshotResolver?: string;
  snapshotSerializers?: string[];
  testEnvironment?: string;
  testEnvironmentOptions?: Record<string, unknown>;
  testMatch?: string[];
  testNamePattern?: string;
  testPathIgnorePatterns?: string[];
  testRegex?: string[];
  testResultsProcessor?: string;
  testTimeout?: number;
  testURL?: string;
  timers?: string;
  transform?: Record<string, WithOptions>;
  transformIgnorePatterns?: string[];
  unmockedModulePathPatterns?: string[];
  [key: string]: unknown;
}

export interface Place {
  file: string;
  line: number;
}

/** Where a configuration is written. */
export interface Source {
  /** Absent for JSON given to `--config`. */
  file?: string;
  /** The keys that lead from the file's value to the configuration. */
  path: (string | number)[];
}

/** One configuration with its preset and the flags applied. */
export interface JestProject {
  source: Source;
  /** Absolute. */
  rootDir: string;
  options: JestOptions;
}

/** What the steps of reading one suite share. */
export interface Reading extends SuiteRequest {
  /** Jest's major version. */
  version: number;
  /** The line of the script in package.json. */
  script: Place;
  /** Files that hold nothing but Jest's configuration. */
  configFiles: Set<string>;
  /** Variables that the configuration sets as it loads. */
  sets: Record<string, string>;
  /** Values that it took from the environment, which are never written to a file. */
  foreignValues: Set<string>;
  needs: Record<string, string>;
  findings: Finding[];
}

export function report(reading: Reading, kind: FindingKind, place: Place, rule: string, reason: string): void {
  const isRepeat = reading.findings.some(
    (other) => other.file === place.file && other.line === place.line && other.reason === reason,
  );
  if (!isRepeat) reading.findings.push({ kind, ...place, rule: `config/${rule}`, reason });
}

export const nameOf = (entry: WithOptions): string => (typeof entry === 'string' ? entry : entry[0]);
export const optionsOf = (entry: WithOptions): Record<string, unknown> =>
  typeof entry === 'string' ? {} : (entry[1] ?? {});

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The object without its undefined values. */
export function defined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}
