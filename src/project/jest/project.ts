// One project of a Jest run: its settings, its files, and what they need.
import type { ProjectConfig, ResolvedConfig } from '../../../runtime/src/config/schema.js';
import { filesKnownToJest, selectAsJest } from '../../../runtime/src/launcher/select-jest.js';
import { blockerOf } from './blockers.js';
import { chooseCompilers } from './compilers.js';
import { docblockEnvironment, environmentOf, expectsGlobals, importsJestGlobals, jsdomRange } from './environment.js';
import { isScript, manualMocks } from './manual-mocks.js';
import { writtenFor } from './moved.js';
import type { JestProject, Reading } from './options.js';
import { localFile, portable } from './paths.js';
import { reportKeys, translateProject } from './translate.js';

export interface ProjectSuite {
  project: JestProject;
  config: ProjectConfig;
  /** All that the project selects, the moved ones included. */
  files: string[];
  /** Every file below its roots; none where no test can move. */
  known: string[];
  supportFiles: string[];
  blocked: Map<string, string>;
}

/** The project as it was before any file was taken from Jest. */
export function withoutMoved(reading: Reading, project: JestProject): JestProject {
  const { options, rootDir } = project;
  if (!options.testPathIgnorePatterns || reading.moved.length === 0) return project;
  const isOurs = writtenFor(reading.moved, rootDir);
  return {
    ...project,
    options: { ...options, testPathIgnorePatterns: options.testPathIgnorePatterns.filter((each) => !isOurs(each)) },
  };
}

function hasVmModules({ env, tree, directory }: Reading): boolean {
  return `${env.NODE_OPTIONS} ${tree.original(`${directory}/.npmrc`)}`
    .replaceAll('_', '-')
    .includes('--experimental-vm-modules');
}

export function readProject(reading: Reading, project: JestProject): ProjectSuite {
  const { tree, version, node } = reading;
  const { rootDir, options } = project;
  reportKeys(reading, project);
  const config = translateProject(reading, project);
  const resolved: ResolvedConfig = { ...config, version: 1, from: 'jest', fromVersion: version, rootDir };
  const files = selectAsJest(resolved);

  const blocked = new Map<string, string>();
  const blocker = blockerOf(reading, project);
  for (const file of files) {
    const reason = blocker(tree.original(file) ?? '');
    if (reason) blocked.set(file, reason);
  }
  const testFiles = files.filter((file) => !blocked.has(file));
  if (testFiles.length === 0) return { project, config, files, known: [], supportFiles: [], blocked };

  const vmModules = hasVmModules(reading);
  const choice = chooseCompilers({
    directory: rootDir,
    cwd: reading.directory,
    jestConfig: options,
    jestVersion: version,
    node,
    testFiles,
    vmModules,
  });
  Object.assign(config, portable(choice.config, rootDir));
  Object.assign(reading.needs, choice.needs);
  reading.findings.push(...choice.findings);
  for (const [file, reason] of choice.blocked) blocked.set(file, reason);

  const known = filesKnownToJest(resolved);
  const mocks = manualMocks(reading, resolved, known);
  if (Object.keys(mocks.packages).length > 0) config.packageMocks = mocks.packages;
  const loaded = [config.setupFiles, config.setupFilesAfterEnv, config.snapshotSerializers].flatMap(
    (names) => names ?? [],
  );
  const supportFiles = [...loaded.flatMap((name) => localFile(rootDir, name) ?? []).filter(isScript), ...mocks.files];

  const environmentFor = (file: string): string | undefined =>
    docblockEnvironment(tree.original(file) ?? '') ?? options.testEnvironment;
  if (testFiles.some((file) => environmentOf(reading, environmentFor(file)) === 'jsdom'))
    reading.needs.jsdom ??= jsdomRange(reading);
  if (options.injectGlobals !== false && expectsGlobals(reading, config, rootDir, [...testFiles, ...supportFiles])) {
    config.injectGlobals = true;
  }
  if (!config.compilers && importsJestGlobals(reading, rootDir)) config.moduleMocks = true;
  return { project, config, files, known, supportFiles, blocked };
}
