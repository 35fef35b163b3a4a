import { shareKey } from '../plan/declined.js';
import type { Draft } from '../plan/planner.js';
import { hasVanished, looksRenamed, type Difference } from './compare.js';
import { climb, summarize, type Attempt, type Ladder } from './ladder.js';
import type { RunResult } from './results.js';
import type { Stage } from './stage.js';
import { HANGS, suspectsOf } from './suspects.js';
import { hangLimit, type Checked, type Target } from './target.js';

type Differing = Map<string, Difference[]>;

const differing = (byFile: Iterable<[string, Difference[]]>): Differing =>
  new Map([...byFile].filter(([, found]) => found.length > 0));
const sameTest = (a: Difference, b: Difference): boolean => a.name === b.name && a.description === b.description;
const onlyIn = (one: Difference[], other: Difference[]): Difference[] =>
  one.filter((a) => !other.some((b) => sameTest(a, b)));
const filesText = (size: number): string => (size === 1 ? 'one file' : `${size} files`);

/** The differences that only one of two runs of the same text shows. */
function flipsBetween(first: Differing, second: Differing): Difference[] {
  return [...second].flatMap(([file, again]) => {
    const before = first.get(file) ?? [];
    return [...onlyIn(before, again), ...onlyIn(again, before)];
  });
}

/** Reruns one target's files that differ, taking back what it must, until they give the old verdicts or stay behind. */
export class Settler {
  constructor(
    private readonly stage: Stage,
    private readonly target: Target,
    private readonly trial: boolean,
    private draft: Draft,
    private readonly onProgress?: (step: string) => void,
  ) {}

  /** Runs the files, and again those that differ whenever the run itself took back a mock or a clock. */
  async run(files: string[], tentative?: Attempt): Promise<Checked> {
    const checked = await this.target.check(this.draft, this.target.toRerun(this.draft, files), this.trial);
    const again = [...differing(checked.byFile).keys()];
    if (!this.stage.evidence.absorb(checked.observations) || again.length === 0) return checked;
    this.draft = await this.stage.show(this.trial, tentative);
    const { byFile } = await this.run(again, tentative);
    return { ...checked, byFile: new Map([...checked.byFile, ...byFile]) };
  }

  /** Only during the trial, while the old runner is still installed. */
  private async runOld(files: string[]): Promise<RunResult> {
    const { runner, baseline } = this.target;
    this.stage.showOriginal();
    await runner.build();
    return runner.runOld(files, hangLimit(baseline.seconds));
  }

  /** Compares again, by what stays the same in their titles, the tests that the old runner too names anew in each run. */
  private async withoutVaryingTitles(found: Differing): Promise<Differing> {
    const files = [...found].filter(([, differences]) => looksRenamed(differences)).map(([file]) => file);
    if (!this.trial || files.length === 0) return found;
    const varies = this.target.learnTitles(await this.runOld(this.target.toRerun(this.draft, files)));
    this.draft = await this.stage.show(this.trial);
    return varies ? differing(new Map([...found, ...(await this.run(files)).byFile])) : found;
  }

  /** Jest's files never shared a process, so one that is the same without the others gets its own. */
  private async isolate(found: Differing): Promise<Differing> {
    const { stage, target } = this;
    const sharing = [...found].filter(([file]) => target.sharesProcess(this.draft, file));
    if (sharing.length === 0) return found;
    const tentative = new Map(sharing.map(([file, differences]) => [shareKey(file), summarize(differences)]));
    this.draft = await stage.show(this.trial, tentative);
    const left = differing((await this.run([...found.keys()], tentative)).byFile);
    const mended = new Set([...found.keys()].filter((file) => !left.has(file)).map(shareKey));
    stage.decline([...tentative].filter(([key]) => mended.has(key)));
    this.draft = await stage.show(this.trial);
    return left;
  }

  /** The differences in a second run of the same text. */
  private async repeat(found: Differing, files: string[]): Promise<Differing> {
    const { target } = this;
    const second = (await this.run(files)).byFile;
    const isPart = second.size < target.movingIn(this.draft).length;
    const mayNeedOthers = target.runsOnMocha && isPart && flipsBetween(found, second).length > 0;
    if (!mayNeedOthers) return second;
    // Only a run of all can tell a flaky test from one that depends on another file.
    target.rerunsAll = true;
    return (await this.run(files)).byFile;
  }

  /** Drops the differences of tests whose verdict flips without any change: on node:test, or on the old runner. */
  private async withoutFlakes(found: Differing): Promise<Differing> {
    const { target } = this;
    const hanging = new Map([...found].filter(([, [first]]) => first?.description === HANGS));
    const files = [...found.keys()].filter((file) => !hanging.has(file));
    if (files.length === 0) return found;
    const second = await this.repeat(found, files);
    // When a whole file failed once, that says nothing about each of its tests.
    target.markFlaky(flipsBetween(found, second).filter((flip) => !hasVanished(flip)));
    const keep = (all: Differing, test: (difference: Difference, file: string) => boolean): Differing =>
      differing([...all].map(([file, differences]) => [file, differences.filter((each) => test(each, file))]));
    const steady = keep(second, ({ name }, file) => found.get(file)?.some((first) => first.name === name) ?? false);
    if (this.trial && steady.size > 0) {
      const left = target.toRerun(this.draft, [...steady.keys()]);
      const old = await this.runOld(left);
      target.markFlaky(old.tests.length > 0 && !old.timedOut ? target.compare(old, left) : []);
    }
    return new Map([...keep(steady, (difference) => !target.isFlaky(difference)), ...hanging]);
  }

  /** All files climb their ladders together, so each step costs one run however many differ. */
  private async takeBack(found: Differing): Promise<void> {
    const { stage, target } = this;
    const climbing = new Map<string, { ladder: Ladder; attempt: Attempt }>();
    const advance = (file: string, ladder: Ladder, differences: Difference[]): void => {
      const { done, value } = ladder.next(differences);
      if (done) stage.decline(value);
      if (done) climbing.delete(file);
      else climbing.set(file, { ladder, attempt: value });
    };
    for (const [file, differences] of found) {
      const suspects = suspectsOf(file, target.runner.script, () => target.planIn(this.draft));
      advance(file, climb(suspects, differences), []);
    }
    while (climbing.size > 0) {
      this.onProgress?.(`Rerunning ${filesText(climbing.size)} with fewer rewrites`);
      const tentative = new Map([...climbing.values()].flatMap(({ attempt }) => [...attempt]));
      this.draft = await stage.show(this.trial, tentative);
      const { byFile } = await this.run([...climbing.keys()], tentative);
      for (const [file, { ladder }] of [...climbing]) advance(file, ladder, byFile.get(file) ?? []);
    }
  }

  /** Returns whether anything was taken back, in which case the files on disk may not be the settled ones. */
  async settle(checked: Checked): Promise<boolean> {
    const first = differing(checked.byFile);
    if (first.size === 0) return false;
    this.onProgress?.(`Rerunning ${filesText(first.size)} whose verdicts differ`);
    const found = await this.withoutVaryingTitles(first);
    const known = this.stage.declined.size;
    const steady = await this.withoutFlakes(this.target.runsOnMocha ? found : await this.isolate(found));
    await this.takeBack(steady);
    return steady.size > 0 || this.stage.declined.size > known;
  }
}
