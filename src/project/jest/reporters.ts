import path from 'node:path';
import type { Run } from '../../../runtime/src/config/schema.js';
import { readManifest } from '../packages.js';
import { isRecord, nameOf, optionsOf, report, type JestProject, type Reading, type WithOptions } from './options.js';
import { absolutePath, packageOf, relativeOrDot } from './paths.js';
import { placeOf } from './read-config.js';

type Reporters = NonNullable<Run['reporters']>;

/** jest-junit reads the environment first, then package.json, then its own options. */
function junitFile(reading: Reading, rootDir: string, own: Record<string, unknown>): string {
  const stored = readManifest(reading.tree, reading.directory)['jest-junit'];
  const setting = (key: string, variable: string): string | undefined =>
    [
      { ...reading.env, ...reading.sets }[`JEST_JUNIT_OUTPUT_${variable}`],
      isRecord(stored) && stored[key],
      own[key],
    ].find((value): value is string => typeof value === 'string');
  const file =
    setting('outputFile', 'FILE') ??
    `${setting('outputDirectory', 'DIR') ?? '.'}/${setting('outputName', 'NAME') ?? 'junit.xml'}`;
  return file.startsWith('<rootDir>') ? absolutePath(rootDir, file) : path.resolve(reading.directory, file);
}

/** Nothing where the default reporter is all that is left. Destinations are relative to `base`. */
export function translateReporters(
  reading: Reading,
  top: JestProject,
  given: WithOptions[],
  base: string,
): Reporters | undefined {
  const reporters = given.flatMap((entry): Reporters => {
    const name = packageOf(nameOf(entry)) ?? nameOf(entry);
    if (name === 'default' || name === 'summary') return [{ name: 'spec' }];
    if (name === 'jest-junit') {
      return [{ name: 'junit', destination: relativeOrDot(base, junitFile(reading, top.rootDir, optionsOf(entry))) }];
    }
    const key = entry === top.options.testResultsProcessor ? 'testResultsProcessor' : 'reporters';
    const reason = `${path.basename(name)} reads Jest's results and was left out: name a node:test reporter in its place`;
    report(reading, 'manual', placeOf(reading, top.source, key), key, reason);
    return [];
  });
  const distinct = [...new Map(reporters.map((each) => [`${each.name} ${each.destination}`, each])).values()];
  return distinct.every(({ name }) => name === 'spec') ? undefined : distinct;
}
