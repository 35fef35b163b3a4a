import type { PackagePlan } from '../plan/package-plan.js';
import type { Draft } from '../plan/planner.js';
import { relativePath } from '../project/paths.js';
import { compareRuns, type Difference } from './compare.js';
import type { Observation } from './probe/evidence.js';
import type { RunResult } from './results.js';
import type { SuiteRunner } from './runner.js';
import { HANGS } from './suspects.js';
import { VaryingTitles } from './varying-titles.js';

export interface Checked {
  run: RunResult;
  observations: Observation[];
  /** For each file that was run; empty where it is the same. */
  byFile: Map<string, Difference[]>;
  /** Differences that no one file accounts for. */
  elsewhere: Difference[];
}

/** Generous, since a trial does more work than the old suite, and on cold caches. */
export const hangLimit = (oldSeconds: number): number => Math.ceil(20 + 10 * oldSeconds);

/** One script's suite under verification, with what the old runner gave for it. */
export class Target {
  /** Tests whose verdict changes from run to run, as `file` and `name`. */
  readonly flaky = new Map<string, { file: string; name: string }>();
  /** Set once a file has been seen to act differently without the others. */
  rerunsAll = false;
  private readonly testFiles: Set<string>;
  private readonly titles: VaryingTitles;

  constructor(
    readonly runner: SuiteRunner,
    /** The files that this target verifies. */
    readonly files: string[],
    public baseline: RunResult,
  ) {
    this.testFiles = new Set(runner.script.sources);
    this.titles = new VaryingTitles(baseline);
  }

  planIn({ packages }: Draft): PackagePlan {
    return packages.find(({ work }) => work === this.runner.work) as PackagePlan;
  }

  /** Those of its files that move in this plan. */
  movingIn(draft: Draft): string[] {
    const { staying } = this.planIn(draft).moves;
    return this.files.filter((file) => !staying.has(file));
  }

  get runsOnMocha(): boolean {
    return this.runner.script.suite.runner === 'mocha';
  }

  /** What has to run to learn about these files. */
  toRerun(draft: Draft, files: string[]): string[] {
    return this.rerunsAll ? this.movingIn(draft) : files;
  }

  sharesProcess(draft: Draft, file: string): boolean {
    const config = this.planIn(draft).configs.get(this.runner.script);
    return config?.isolation === 'none' && !config.isolated?.includes(relativePath(this.runner.work.directory, file));
  }

  isFlaky({ file, name }: Difference): boolean {
    return this.flaky.has(`${file}\0${name}`);
  }

  /** Marks as flaky the tests that differed in one run and did not in another of the same text. */
  markFlaky(differences: Difference[]): void {
    for (const { file, name } of differences)
      if (file && name !== undefined) this.flaky.set(`${file}\0${name}`, { file, name });
  }

  /** Takes a second run of the old runner, and returns whether it shows titles that vary. */
  learnTitles(old: RunResult): boolean {
    const varies = this.titles.learn(old);
    this.baseline = this.titles.mask(this.baseline);
    return varies;
  }

  compare(run: RunResult, files: string[]): Difference[] {
    const differences = compareRuns(this.baseline, this.titles.mask(run), files, this.testFiles);
    return differences.filter((each) => !this.isFlaky(each));
  }

  /** Runs some files on node:test as the plan has them. */
  async check(draft: Draft, files: string[], trial: boolean): Promise<Checked> {
    const { script } = this.runner;
    const command = this.planIn(draft).commands.get(script);
    if (!command) throw new Error(`the plan has no command for the script ${script.invocation.script}`);
    // A trial's probes would count against a coverage threshold, and so would the files left out of a rerun.
    const isWhole = !trial && files.length === script.sources.length;
    const limit = hangLimit(this.baseline.seconds);
    const [run, observations] = await this.runner.runNew(command, isWhole ? undefined : files, trial, limit);
    const differences = this.compare(run, files);
    const byFile = new Map(files.map((file): [string, Difference[]] => [file, []]));
    const elsewhere: Difference[] = [];
    const isCrash = run.tests.length === 0 && differences.length > 0;
    for (const difference of differences) {
      const error =
        difference.error ?? (isCrash ? (run.troubles[0]?.error ?? /^.*Error\b.*/m.exec(run.output)?.[0]) : undefined);
      (byFile.get(difference.file ?? (files.length === 1 ? files[0] : undefined) ?? '') ?? elsewhere).push({
        ...difference,
        error,
      });
    }
    const hang = {
      description: HANGS,
      error: `stopped after ${limit} s; the old suite took ${this.baseline.seconds.toFixed(1)} s`,
    };
    if (run.timedOut)
      for (const found of byFile.values()) if (found.length > 0 || differences.length === 0) found.unshift(hang);
    const checked = { run, observations, byFile, elsewhere };
    const isUnclear = isCrash || (run.timedOut && differences.length > 0) || elsewhere.length > 0;
    return isUnclear && files.length > 1 ? this.split(draft, checked, trial) : checked;
  }

  /** One file that hangs, or crashes a shared process, takes the others' results with it: halving finds which. */
  private async split(draft: Draft, whole: Checked, trial: boolean): Promise<Checked> {
    const all = [...whole.byFile.keys()];
    const suspects = whole.elsewhere.length > 0 ? all : all.filter((file) => whole.byFile.get(file)?.length);
    if (suspects.length < 2) return whole;
    const halves = [suspects.slice(0, suspects.length >> 1), suspects.slice(suspects.length >> 1)];
    const parts: Checked[] = [];
    for (const half of halves) parts.push(await this.check(draft, half, trial));
    const isExplained = parts.some(({ byFile }) => [...byFile.values()].some((found) => found.length > 0));
    if (!isExplained) return whole;
    return {
      run: whole.run,
      observations: [whole, ...parts].flatMap(({ observations }) => observations),
      byFile: new Map([whole, ...parts].flatMap(({ byFile }) => [...byFile])),
      elsewhere: parts.flatMap(({ elsewhere }) => elsewhere),
    };
  }
}
