import fs from 'node:fs';
import path from 'node:path';
import type { Coverage } from '../../../runtime/src/config/schema.js';
import { escapeGlob } from '../../../runtime/src/launcher/patterns.js';
import { projectFolders, readManifest } from '../packages.js';
import {
  defined,
  isRecord,
  nameOf,
  optionsOf,
  report,
  type JestOptions,
  type JestProject,
  type Reading,
} from './options.js';
import { ISTANBUL } from './istanbul.js';
import { isScript } from './manual-mocks.js';
import type { ProjectSuite } from './project.js';
import { absolutePath, relativeOrDot } from './paths.js';
import { placeOf } from './read-config.js';
import { ownOptions } from './translate.js';

const NODE_REPORTS = ['text', 'text-summary', 'text-lcov', 'lcovonly', 'json-summary', 'none'];
const COVERAGE_FLAG = /--(coverage|collect-?coverage)(?![\w-]|[= ]false)/i;

function isAtLeast(version: string, major: number, minor: number): boolean {
  const [ownMajor = 0, ownMinor = 0] = version.split('.').map(Number);
  return ownMajor > major || (ownMajor === major && ownMinor >= minor);
}

/** Asked of the whole package, so that its scripts can share one configuration. */
function isCollectedAnywhere({ tree, directory, args }: Reading): boolean {
  const workflows = projectFolders(directory)
    .map((folder) => path.join(folder, '.github/workflows'))
    .filter((folder) => fs.existsSync(folder))
    .flatMap((folder) => fs.readdirSync(folder).map((name) => tree.original(path.join(folder, name)) ?? ''));
  const scripts = Object.values(readManifest(tree, directory).scripts ?? {});
  return [...args.map(({ value }) => value), ...scripts, ...workflows].some((text) => COVERAGE_FLAG.test(text));
}

function includeOf({ collectCoverageFrom, collectCoverageOnlyFrom: only }: JestOptions): string[] | undefined {
  const files = Array.isArray(only) ? (only as string[]) : isRecord(only) ? Object.keys(only) : undefined;
  return (files?.map(escapeGlob) ?? collectCoverageFrom)?.map((glob) => glob.replace(/^(!?)(<rootDir>|\.)\//, '$1'));
}

/** V8 knows nothing of Istanbul's comments, and counts a compiler's helpers, so that 100% is out of reach. */
function needsIstanbul({ tree }: Reading, { thresholds }: Partial<Coverage>, suites: ProjectSuite[]): boolean {
  const limits = Object.values(thresholds ?? {}).flatMap((each) => Object.values(each));
  const ignores = (file: string): boolean => isScript(file) && /istanbul ignore/.test(tree.original(file) ?? '');
  return (
    limits.some(Boolean) &&
    suites.some(({ config, known }) => (config.compilers && limits.includes(100)) || known.some(ignores))
  );
}

export function translateCoverage(reading: Reading, top: JestProject, suites: ProjectSuite[]): Coverage | undefined {
  const { rootDir, source } = top;
  const own = ownOptions(reading, top);
  const note = (kind: 'manual' | 'note', key: string, reason: string): void =>
    report(reading, kind, placeOf(reading, source, key), key, reason);
  const directory = relativeOrDot(rootDir, absolutePath(rootDir, own.coverageDirectory ?? 'coverage'));
  // Jest reads the paths of thresholds from the working directory.
  const thresholds = Object.entries(own.coverageThreshold ?? {}).map(([key, limits]) => {
    const isSame = key === 'global' || (rootDir === reading.directory && !path.isAbsolute(key));
    return [isSame ? key : `./${relativeOrDot(rootDir, path.resolve(reading.directory, key))}`, limits] as const;
  });
  const settings = defined({
    include: includeOf(own),
    ignorePatterns: own.coveragePathIgnorePatterns,
    directory: directory === 'coverage' ? undefined : directory,
    reporters: own.coverageReporters?.map(nameOf),
    thresholds: thresholds.length > 0 ? Object.fromEntries(thresholds) : undefined,
  });
  const isCollected = own.collectCoverage || isCollectedAnywhere(reading);
  if (!isCollected && Object.keys(settings).length === 0) return undefined;

  if (own.coverageReporters?.some((entry) => Object.keys(optionsOf(entry)).length > 0)) {
    note('manual', 'coverageReporters', 'The options of a coverage reporter are not carried over');
  }
  if (isCollected && own.coverageProvider !== 'v8' && needsIstanbul(reading, settings, suites)) {
    Object.assign(reading.needs, ISTANBUL);
    return { provider: 'istanbul', ...settings };
  }
  if (settings.thresholds && own.coverageProvider !== 'v8') {
    note(
      'note',
      'coverageThreshold',
      'V8 counts lines and branches otherwise than Istanbul: if the figures shift too far, use the provider istanbul',
    );
  }
  const asked = top.options.coverageReporters?.map(nameOf);
  // Before 22.8, Node's coverage can neither select files nor hold them to a threshold.
  if (isAtLeast(reading.node, 22, 8) && (asked ?? []).every((name) => NODE_REPORTS.includes(name))) {
    const reason = "Node's coverage gives a table and lcov.info; for HTML, JSON or Clover, use the provider c8";
    if (!asked) note('note', 'collectCoverage', reason);
    return { provider: 'node', ...settings };
  }
  // c8 11 and later leave out Node 21 and the first minors of 22.
  const skipsTarget = isAtLeast(reading.node, 21, 0) && !isAtLeast(reading.node, 22, 12);
  if (isCollected) reading.needs.c8 = skipsTarget ? '^10.1.3' : '^12.0.0';
  else note('note', 'coverage', 'No script collects coverage, so c8 was not added: install it before using --coverage');
  return { provider: 'c8', ...settings };
}
