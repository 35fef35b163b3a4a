import type { RunResult, TestResult } from './results.js';

export interface Difference {
  /** The test file; absent where it cannot be told. */
  file?: string;
  /** Absent for a failure outside any test. */
  name?: string;
  description: string;
  error?: string;
}

const SAYS = { pass: 'passes', fail: 'fails', skip: 'is skipped' };
const SAID = { pass: 'passed', fail: 'failed', skip: 'was skipped' };
const VANISHED = 'does not run';
const APPEARED = 'did not run and now';

export const hasVanished = ({ description }: Difference): boolean => description.endsWith(VANISHED);

/** Whether one test vanished and another appeared. */
export const looksRenamed = (differences: Difference[]): boolean =>
  differences.some(hasVanished) && differences.some(({ description }) => description.includes(`" ${APPEARED} `));

/** Takes tests out of a run, one for each that they match. */
class Pool {
  private readonly byName = new Map<string, TestResult[]>();

  constructor(tests: TestResult[]) {
    for (const test of tests) if (!this.byName.get(test.name)?.push(test)) this.byName.set(test.name, [test]);
  }

  take(name: string, matches: (test: TestResult) => boolean): TestResult | undefined {
    const twins = this.byName.get(name) ?? [];
    const at = twins.findIndex(matches);
    return at < 0 ? undefined : twins.splice(at, 1)[0];
  }

  rest(): TestResult[] {
    return [...this.byName.values()].flat();
  }
}

/** How a run of some files differs from what the old runner gave for them. */
export function compareRuns(
  before: RunResult,
  after: RunResult,
  files: string[],
  testFiles: ReadonlySet<string>,
): Difference[] {
  const scope = new Set(files);
  const ran = ({ verdict }: TestResult): boolean => verdict !== 'skip';
  const pool = new Pool(after.tests.filter(ran));
  const known = (file: string): string | undefined => (testFiles.has(file) ? file : undefined);
  const troubled = new Set(before.troubles.map(({ file }) => file));
  const hadTrouble = (file: string): boolean =>
    troubled.has(file) || troubled.has('') || (!known(file) && troubled.size > 0);

  // A test is looked for in its own file first, so that a twin in another file cannot stand in for it.
  const missing = before.tests
    .filter((test) => ran(test) && scope.has(test.file))
    .filter(({ name, file, verdict }) => !pool.take(name, (test) => test.file === file && test.verdict === verdict))
    .map((old) => ({ old, now: pool.take(old.name, (test) => test.file === old.file) }))
    .filter(({ old, now }) => now ?? !pool.take(old.name, (test) => test.verdict === old.verdict));
  const differences = missing.map(({ old, now = pool.take(old.name, () => true) }): Difference => ({
    file: old.file,
    name: old.name,
    description: `"${old.name}" ${SAID[old.verdict]} and now ${now ? SAYS[now.verdict] : VANISHED}`,
    error: now?.error ?? after.troubles.find(({ file }) => file === old.file)?.error,
  }));
  for (const { file, name, verdict, error } of pool.rest()) {
    // Mocha does not list the tests that a failed hook cut off; node:test lists them as failed.
    if (verdict === 'fail' && hadTrouble(file)) continue;
    differences.push({ file: known(file), name, description: `"${name}" ${APPEARED} ${SAYS[verdict]}`, error });
  }
  const failedBefore = new Set(before.tests.filter(({ verdict }) => verdict === 'fail').map(({ file }) => file));
  for (const { file, error } of after.troubles) {
    if (!hadTrouble(file) && !failedBefore.has(file))
      differences.push({ file: known(file), description: 'it now fails outside its tests', error });
  }
  const failing = new Set(
    [...after.troubles, ...after.tests.filter(({ verdict }) => verdict === 'fail')].map(({ file }) => known(file)),
  );
  for (const file of files) {
    const stillFails = troubled.has(file) || (failedBefore.has(file) && failing.has(file));
    const isHidden = stillFails && before.status !== 0 && after.status === 0;
    if (isHidden || (troubled.has(file) && !failing.has(file) && !failing.has(undefined))) {
      differences.push({
        file,
        description: isHidden ? 'it failed, and now exits with 0' : 'it failed outside its tests, and now does not',
      });
    }
  }
  return differences;
}
