// Reads one script's way of running Jest, and says it again for node:test.
import path from 'node:path';
import type { Config, ProjectConfig } from '../../../runtime/src/config/schema.js';
import { lineOfJson } from '../json-edit.js';
import { majorVersion, readManifest } from '../packages.js';
import { quote } from '../shell.js';
import type { SuiteReader, SuiteRequest } from '../suite.js';
import { launcherFlags, parseArguments, valuesOf, type Arguments } from './arguments.js';
import { translateCoverage } from './coverage.js';
import { excludeFromJest } from './exclude.js';
import { applyFilters } from './filters.js';
import { defined, report, type JestProject, type Reading } from './options.js';
import { portableModule, relativeOrDot } from './paths.js';
import { readProject, withoutMoved, type ProjectSuite } from './project.js';
import { readRun } from './read-config.js';
import { removeJestConfig } from './remove-config.js';
import { translateReporters } from './reporters.js';
import { ownOptions, reportKeys, translateRun } from './translate.js';

const OLDEST = 27;
const NEWEST = 30;

function startReading(request: SuiteRequest): Reading {
  const { tree, directory, args } = request;
  const file = path.join(directory, 'package.json');
  const scripts = Object.entries(readManifest(tree, directory).scripts ?? {}).filter(([, text]) =>
    /\bjest\b/.test(text),
  );
  const [name = 'test'] = scripts.find(([, text]) => args.every(({ raw }) => text.includes(raw))) ?? scripts[0] ?? [];
  const version = majorVersion(tree, directory, 'jest') ?? majorVersion(tree, directory, 'jest-cli') ?? NEWEST;
  const script = { file, line: lineOfJson(tree, file, ['scripts', name]) };
  const reading: Reading = {
    ...request,
    version,
    script,
    configFiles: new Set(),
    sets: {},
    foreignValues: new Set(),
    needs: {},
    findings: [],
  };
  if (version < OLDEST || version > NEWEST) {
    const place = { file, line: lineOfJson(tree, file, ['devDependencies', 'jest']) };
    report(
      reading,
      'note',
      place,
      'version',
      `The rules are made for Jest ${OLDEST} to ${NEWEST}, and this is Jest ${version}`,
    );
  }
  return reading;
}

function displayNameOf({ options: { displayName } }: JestProject): string | undefined {
  return typeof displayName === 'object' ? displayName.name : displayName;
}

function isChosen(parsed: Arguments, project: JestProject): boolean {
  const name = displayNameOf(project) ?? '';
  const selected = valuesOf(parsed, 'selectProjects');
  return (selected.length === 0 || selected.includes(name)) && !valuesOf(parsed, 'ignoreProjects').includes(name);
}

/** The launcher selects projects by name, so one that has none is named after its place in the list. */
function asProject(
  reading: Reading,
  top: JestProject,
  { project, config }: ProjectSuite,
  index: number,
): ProjectConfig {
  const rootDir = relativeOrDot(top.rootDir, project.rootDir);
  const needsName = Object.values(readManifest(reading.tree, reading.directory).scripts ?? {}).some((text) =>
    /--ignore-?projects/i.test(text),
  );
  const displayName = displayNameOf(project) ?? (needsName ? `project-${index + 1}` : undefined);
  return defined({ displayName, rootDir: rootDir === '.' ? undefined : rootDir, ...config });
}

export const readJestSuite: SuiteReader = async (request) => {
  const reading = startReading(request);
  const { directory, version, sets } = reading;
  const parsed = parseArguments(reading);
  if (parsed.flags.some(({ name, isOn }) => isOn && /^colors?$/.test(name))) sets.FORCE_COLOR = '1';
  const { top, projects } = await readRun(reading, parsed);
  const suites = projects.map((project) => readProject(reading, withoutMoved(reading, project)));
  const hasProjects = projects[0] !== top;
  if (hasProjects) reportKeys(reading, top);

  const { reporters = ['default'], testResultsProcessor, globalSetup, globalTeardown } = top.options;
  const processors = testResultsProcessor ? [testResultsProcessor] : [];
  const coverage = translateCoverage(reading, top, suites);
  const listed = suites.map((suite, index) => {
    const ignorePatterns = ownOptions(reading, suite.project).coveragePathIgnorePatterns;
    const own = coverage && ignorePatterns && { coverage: { provider: coverage.provider, ignorePatterns } };
    return { ...asProject(reading, top, suite, index), ...own };
  });
  const config = defined<Config>({
    version: 1,
    from: 'jest',
    fromVersion: version,
    rootDir: top.rootDir === directory ? undefined : relativeOrDot(directory, top.rootDir),
    env: Object.keys(sets).length > 0 ? sets : undefined,
    ...(!hasProjects && suites[0]?.config),
    globalSetup: globalSetup ? portableModule(top.rootDir, globalSetup) : undefined,
    globalTeardown: globalTeardown ? portableModule(top.rootDir, globalTeardown) : undefined,
    ...translateRun(reading, top),
    reporters: translateReporters(reading, top, [...reporters, ...processors], top.rootDir),
    coverage,
    projects: hasProjects ? listed : undefined,
  });

  const chosen = suites.filter(({ project }) => isChosen(parsed, project));
  const { files, words } = applyFilters(reading, parsed, [...new Set(chosen.flatMap((suite) => suite.files))]);
  const selected = new Set(files);
  const supportFiles = [...new Set(chosen.flatMap((suite) => suite.supportFiles))].filter(
    (file) => !selected.has(file),
  );
  const namesProjects = hasProjects && parsed.flags.some(({ name }) => name.endsWith('Projects'));
  const projectNames = namesProjects ? chosen.map((suite) => listed[suites.indexOf(suite)]?.displayName ?? '') : [];
  const reporterFlags = translateReporters(reading, top, valuesOf(parsed, 'reporters'), top.rootDir) ?? [];

  return {
    runner: 'jest',
    testFiles: files,
    supportFiles,
    blocked: new Map(chosen.flatMap((suite) => [...suite.blocked]).filter(([file]) => selected.has(file))),
    config,
    launcherArgs: [
      ...words,
      ...projectNames.map((name) => `--project=${quote(name)}`),
      ...reporterFlags.map(
        ({ name, destination }) => `--reporter=${quote(destination ? `${name}=${destination}` : name)}`,
      ),
      ...launcherFlags(reading, parsed),
    ],
    sources: new Map(),
    needs: reading.needs,
    findings: reading.findings,
    exclude: (moved) => excludeFromJest(reading, parsed, suites, moved),
    removeConfig: () => removeJestConfig(reading, supportFiles),
  };
};
