import fs from 'node:fs';
import path from 'node:path';
import type { Config } from '../../../runtime/src/config/schema.js';
import { filesLoadedFirst } from '../../../runtime/src/launcher/select-mocha.js';
import { selectFiles } from '../../../runtime/src/launcher/select.js';
import { removeJson } from '../json-edit.js';
import { majorVersion, readManifest } from '../packages.js';
import type { SuiteReader } from '../suite.js';
import { findBuilds, isWithin, predictBuilt, sourceOf } from './builds.js';
import { excludeFromMocha, withoutExclusions } from './exclude.js';
import { needsGlobals, obstacleOfSuite } from './libraries.js';
import { readSettings, valueOf, type Reading } from './read-config.js';
import type { Setting } from './settings.js';
import { expandInShell } from './shell-glob.js';
import { translateSpecs } from './specs.js';
import { translate } from './translate.js';

const LATEST_MOCHA = 11;
const ENDINGS = ['', '.js', '.ts', '.cjs', '.mjs', '/index.js', '/index.ts'];
const DECLARES_TESTS = /(?<![.\w$])(describe|context|suite|it|specify|test)(\.\w+)?\s*\(/;

/** The project's own modules among those of `require`. One that is not built yet counts too. */
function requiredFiles({ directory }: Reading, names: string[], exists: (file: string) => boolean): string[] {
  const files = names.flatMap(
    (name) => ENDINGS.map((ending) => path.resolve(directory, name + ending)).find(exists) ?? [],
  );
  return files.filter((file) => !path.relative(directory, file).split(path.sep).includes('node_modules'));
}

function translateParallel({ tree, findings }: Reading, settings: Setting[], supportFiles: string[]): Partial<Config> {
  const parallel = settings.find(({ name, value }) => name === 'parallel' && value);
  const jobs = Number(valueOf(settings, 'jobs') ?? NaN);
  if (!parallel || jobs <= 1) return {};
  if (!supportFiles.some((file) => /mochaGlobal(Setup|Teardown)/.test(tree.original(file) ?? ''))) {
    return { isolation: 'process', ...(jobs > 1 && { maxWorkers: jobs }) };
  }
  const reason = 'the files share one process and run in turn, as the global fixtures must run only once';
  findings.push({ kind: 'note', file: parallel.file, line: parallel.line, rule: 'config/parallel', reason });
  return {};
}

function removeConfig({ tree, directory, configFiles }: Reading): void {
  removeJson(tree, path.join(directory, 'package.json'), ['mocha']);
  // The packages of a workspace find a `.mocharc` above them.
  const inner = ['*/package.json', '*/*/package.json'].flatMap((glob) => expandInShell(directory, glob));
  const isShared = inner
    .filter((name) => !name.startsWith('node_modules/'))
    .some((name) => /"[^"]*":\s*"([^"]*\s)?_?mocha[\s"]/.test(tree.read(path.join(directory, name)) ?? ''));
  const isWorkspace =
    readManifest(tree, directory).workspaces ?? fs.existsSync(path.join(directory, 'pnpm-workspace.yaml'));
  for (const file of isShared && isWorkspace ? [] : configFiles) {
    if (isWithin(directory, file) && !isWithin(path.join(directory, 'node_modules'), file)) tree.delete(file);
  }
}

export const readMochaSuite: SuiteReader = async (request) => {
  const { tree, directory } = request;
  const version = majorVersion(tree, directory, 'mocha') ?? LATEST_MOCHA;
  const reading: Reading = { ...request, version, findings: [], configFiles: [] };
  const given = await readSettings(reading);
  const settings = withoutExclusions(reading, given);
  const translation = translate(reading, settings);
  const { config, effective, launcherArgs } = translation;
  const builds = findBuilds(reading);
  const isBuilt = (name: string): boolean =>
    builds.some(({ output }) => isWithin(output, path.resolve(directory, name)));
  const awaitsBuild = (glob: string): boolean =>
    isBuilt(glob) && predictBuilt(reading, builds, { ...effective, spec: [glob.replace(/\*{2,}/g, '*')] }).size > 0;
  translateSpecs(reading, settings, translation, awaitsBuild);

  const resolved = { ...effective, rootDir: directory };
  const first = filesLoadedFirst(resolved);
  const present = selectFiles(resolved).filter((file) => !first.includes(file));
  // A build that is missing or out of date lacks tests that the next one will have.
  const isCompiled = present.length === 0 || present.some(isBuilt);
  const sources = isCompiled ? predictBuilt(reading, builds, effective) : new Map<string, string>();
  const selected = [...new Set([...first, ...present, ...sources.keys()])];
  for (const file of selected) {
    const source = sourceOf(reading, builds, file);
    if (source) sources.set(file, source);
  }
  const original = (file: string): string => sources.get(file) ?? sourceOf(reading, builds, file) ?? file;
  const required = requiredFiles(
    reading,
    effective.require ?? [],
    (file) => tree.original(original(file)) !== undefined,
  );
  // Both halves of a migration load a `file`, so one without tests is a helper to them.
  const isSetup = (file: string): boolean =>
    first.includes(file) && !DECLARES_TESTS.test(tree.original(original(file)) ?? '');
  const testFiles = selected.filter((file) => !isSetup(file));
  const supportFiles = [...required, ...first.filter(isSetup)].map(original);

  const loaded = [...testFiles.map(original), ...supportFiles];
  Object.assign(config, translateParallel(reading, settings, supportFiles));
  if (needsGlobals(reading)) config.injectGlobals = true;
  const obstacle = obstacleOfSuite(reading, effective, loaded);
  const blocked = new Map<string, string>();
  for (const file of testFiles) {
    const reason =
      obstacle ??
      (isBuilt(file) && !sources.has(file) ? 'it is built output, and its source was not found' : undefined);
    if (reason) blocked.set(original(file), reason);
  }
  return {
    runner: 'mocha',
    testFiles,
    supportFiles,
    blocked,
    config,
    launcherArgs,
    sources,
    needs: {},
    findings: reading.findings,
    exclude: (files) =>
      excludeFromMocha(
        reading,
        given,
        effective,
        files.filter((file) => testFiles.includes(file)),
      ),
    removeConfig: () => removeConfig(reading),
  };
};
