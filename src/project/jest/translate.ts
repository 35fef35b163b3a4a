// Jest's keys as ours, leaving out what is the default.
import { isDeepStrictEqual } from 'node:util';
import type { ProjectConfig } from '../../../runtime/src/config/schema.js';
import { isConfigFunction } from '../load-config.js';
import { projectFolders } from '../packages.js';
import { environmentOf } from './environment.js';
import { defaultsOf, KEYS } from './keys.js';
import { defined, isRecord, report, type JestOptions, type JestProject, type Reading } from './options.js';
import { absolutePath, packageOf, portable, portableModule, relativeOrDot } from './paths.js';
import { placeOf } from './read-config.js';

/** Shorter values, such as `test` or `true`, are switches. */
const SHORTEST_SECRET = 8;

const isEmpty = (value: unknown): boolean => !value || (typeof value === 'object' && Object.keys(value).length === 0);

/** The options that differ from Jest's defaults, free of absolute paths. */
export function ownOptions(reading: Reading, { options, rootDir }: JestProject): JestOptions {
  const defaults = defaultsOf(reading.version);
  const top = projectFolders(reading.directory).at(-1);
  const limit = top === undefined || relativeOrDot(top, `${top}/..`) === '.' ? reading.directory : top;
  const entries = Object.entries(portable(options, rootDir, limit)).filter(([key, value]) =>
    key in defaults ? !isDeepStrictEqual(value, defaults[key]) : !isEmpty(value),
  );
  return Object.fromEntries(entries);
}

/** A finding for each key that is set and neither translated nor harmless. */
export function reportKeys(reading: Reading, project: JestProject): void {
  for (const key of Object.keys(ownOptions(reading, project))) {
    const row = Object.hasOwn(KEYS, key) ? KEYS[key] : undefined;
    const place = (): ReturnType<typeof placeOf> => placeOf(reading, project.source, key);
    if (row?.treatment === 'reported') report(reading, 'manual', place(), key, `${key}: ${row.text}`);
    else if (!row && !/^(\$schema|\/\/)/.test(key)) {
      report(reading, 'note', place(), 'unknown-key', `Jest ${reading.version} has no key ${key}, so it was left out`);
    }
  }
}

function fakeTimersOf({ fakeTimers, timers }: JestOptions): ProjectConfig['fakeTimers'] {
  if (fakeTimers || !timers || timers === 'real') return fakeTimers;
  return timers === 'legacy' ? { enableGlobally: true, legacyFakeTimers: true } : { enableGlobally: true };
}

function mapperOf({ options, rootDir }: JestProject, own: JestOptions): ProjectConfig['moduleNameMapper'] {
  if (!own.moduleNameMapper) return undefined;
  const entries = Object.entries(own.moduleNameMapper).map(([pattern, target]) => {
    const given = options.moduleNameMapper?.[pattern];
    const isResolved = typeof given === 'string' && given !== target && packageOf(given) !== undefined;
    const specifier = isResolved ? portableModule(rootDir, given) : '.';
    // A package mapped to its own name would resolve in a circle.
    return [pattern, specifier.startsWith('.') || new RegExp(pattern).test(specifier) ? target : specifier];
  });
  return Object.fromEntries(entries) as ProjectConfig['moduleNameMapper'];
}

/** The data without what a committed JSON file cannot hold: functions, and values from the environment. */
function dataOf(
  reading: Reading,
  project: JestProject,
  key: string,
  value: unknown,
): Record<string, unknown> | undefined {
  let isWhole = true;
  const json = JSON.stringify(value, (_, each: unknown) => {
    const isForeign = typeof each === 'string' && each.length >= SHORTEST_SECRET && reading.foreignValues.has(each);
    if (!isForeign && !isConfigFunction(each)) return each;
    isWhole = false;
    return undefined;
  });
  if (!isWhole || json.includes('"<rootDir>')) {
    const reason = `${key} holds a function, a path or a variable of this machine: set that in a setup file`;
    report(reading, 'manual', placeOf(reading, project.source, key), key, reason);
  }
  const data = JSON.parse(json) as unknown;
  return isRecord(data) && !isEmpty(data) ? data : undefined;
}

export function translateProject(reading: Reading, project: JestProject): ProjectConfig {
  const own = ownOptions(reading, project);
  const { rootDir, options } = project;
  const module = (name: string): string => portableModule(rootDir, name);
  const modules = (key: 'setupFiles' | 'setupFilesAfterEnv' | 'snapshotSerializers'): string[] | undefined =>
    own[key] && options[key]?.map(module);
  const folders = (names: string[] | undefined): string[] | undefined =>
    names?.map((name) => relativeOrDot(rootDir, absolutePath(rootDir, name)));
  const roots = folders(own.roots);
  const environmentOptions = { url: own.testURL, ...own.testEnvironmentOptions };

  return defined<ProjectConfig>({
    roots: isDeepStrictEqual(roots, ['.']) ? undefined : roots,
    testMatch: own.testMatch,
    testRegex: own.testRegex,
    testPathIgnorePatterns: own.testPathIgnorePatterns,
    modulePathIgnorePatterns: own.modulePathIgnorePatterns,
    globalSetup: options.globalSetup ? module(options.globalSetup) : undefined,
    globalTeardown: options.globalTeardown ? module(options.globalTeardown) : undefined,
    setupFiles: modules('setupFiles'),
    setupFilesAfterEnv: modules('setupFilesAfterEnv'),
    globals: dataOf(reading, project, 'globals', { ...own.globals, 'ts-jest': undefined }),
    clearMocks: own.clearMocks,
    resetMocks: own.resetMocks,
    restoreMocks: own.restoreMocks,
    resetModules: own.resetModules,
    fakeTimers: fakeTimersOf(own),
    automock: own.automock,
    unmockedModulePathPatterns: own.unmockedModulePathPatterns,
    moduleNameMapper: mapperOf(project, own),
    resolver: options.resolver ? module(options.resolver) : undefined,
    modulePaths: folders(own.modulePaths),
    moduleDirectories: own.moduleDirectories,
    moduleFileExtensions: own.moduleFileExtensions,
    testEnvironment: environmentOf(reading, options.testEnvironment) === 'jsdom' ? 'jsdom' : undefined,
    testEnvironmentOptions: dataOf(reading, project, 'testEnvironmentOptions', environmentOptions),
    snapshotFormat: own.snapshotFormat && dataOf(reading, project, 'snapshotFormat', own.snapshotFormat),
    snapshotSerializers: modules('snapshotSerializers'),
    snapshotResolver: options.snapshotResolver ? module(options.snapshotResolver) : undefined,
  });
}

/** The keys that Jest reads from the top of the configuration alone. */
export function translateRun(reading: Reading, top: JestProject): ProjectConfig {
  const own = ownOptions(reading, top);
  return defined<ProjectConfig>({
    timeout: own.testTimeout || undefined,
    maxConcurrency: own.maxConcurrency,
    maxWorkers: own.detectOpenHandles
      ? 1
      : /^\d+$/.test(String(own.maxWorkers))
        ? Number(own.maxWorkers)
        : own.maxWorkers,
    bail: own.bail ? Number(own.bail) : undefined,
    forceExit: own.forceExit,
    passWithNoTests: own.passWithNoTests,
    grep: own.testNamePattern,
    ci: own.ci,
    updateSnapshots: own.updateSnapshot ? true : undefined,
    collectCoverage: own.collectCoverage,
  });
}
