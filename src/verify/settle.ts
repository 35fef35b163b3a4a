import type { Draft } from '../plan/planner.js';
import type { Difference } from './compare.js';
import { climb, type Attempt, type Ladder } from './ladder.js';
import type { Stage } from './stage.js';
import { HANGS, suspectsOf } from './suspects.js';
import type { Checked, Target } from './target.js';

type Differing = Map<string, Difference[]>;

const differing = ({ byFile }: Checked): Differing => new Map([...byFile].filter(([, found]) => found.length > 0));
const sameTest = (a: Difference, b: Difference): boolean => a.name === b.name && a.description === b.description;

/** Reruns one target's files that differ, taking back what it must, until they give the old verdicts or stay behind. */
export class Settler {
  constructor(
    private readonly stage: Stage,
    private readonly target: Target,
    private readonly trial: boolean,
    public draft: Draft,
    private readonly onProgress?: (step: string) => void,
  ) {}

  /** Runs the files, and again those that differ whenever the run itself took back a mock or a clock. */
  async run(files: string[], tentative?: Attempt): Promise<Checked> {
    const checked = await this.target.check(this.draft, files, this.trial);
    const again = [...differing(checked).keys()];
    if (!this.stage.evidence.absorb(checked.observations) || again.length === 0) return checked;
    this.draft = await this.stage.show(this.trial, tentative);
    const { byFile } = await this.run(again, tentative);
    return { ...checked, byFile: new Map([...checked.byFile, ...byFile]) };
  }

  /** Drops the differences of tests whose verdict flips without any change: on node:test, or on the old runner. */
  private async withoutFlakes(found: Differing): Promise<Differing> {
    const { target } = this;
    const isHanging = ([, differences]: [string, Difference[]]): boolean => differences[0]?.description === HANGS;
    const files = [...found].flatMap((entry) => (isHanging(entry) ? [] : [entry[0]]));
    if (files.length === 0) return found;
    const second = (await this.run(files)).byFile;
    const steady: Differing = new Map();
    for (const [file, again] of second) {
      const first = found.get(file) ?? [];
      // When a whole file failed once, that says nothing about each of its tests.
      const flips = [
        ...first.filter((a) => !again.some((b) => sameTest(a, b))),
        ...again.filter((b) => !first.some((a) => sameTest(a, b))),
      ];
      target.markFlaky(flips.filter(({ description }) => !description.endsWith('does not run')));
      steady.set(
        file,
        again.filter((b) => first.some((a) => a.name === b.name)),
      );
    }
    const left = [...steady].flatMap(([file, differences]) => (differences.length > 0 ? [file] : []));
    if (this.trial && left.length > 0) {
      this.stage.showOriginal();
      await target.runner.build();
      const old = await target.runner.runOld(left);
      target.markFlaky(old.tests.length > 0 ? target.compare(old, left) : []);
    }
    const isSteady = ({ file, name }: Difference): boolean => !target.flaky.has(`${file}\0${name}`);
    const remaining = [...steady].map(([file, differences]): [string, Difference[]] => [
      file,
      differences.filter(isSteady),
    ]);
    return new Map([...remaining.filter(([, differences]) => differences.length > 0), ...[...found].filter(isHanging)]);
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
      advance(
        file,
        climb(
          suspectsOf(file, target.runner.script, () => target.planIn(this.draft)),
          differences,
        ),
        [],
      );
    }
    while (climbing.size > 0) {
      this.onProgress?.(`Rerunning ${climbing.size === 1 ? 'one file' : `${climbing.size} files`} with fewer rewrites`);
      const tentative = new Map([...climbing.values()].flatMap(({ attempt }) => [...attempt]));
      this.draft = await stage.show(this.trial, tentative);
      const { byFile } = await this.run([...climbing.keys()], tentative);
      for (const [file, { ladder }] of [...climbing]) advance(file, ladder, byFile.get(file) ?? []);
    }
  }

  /** Returns whether anything was taken back, in which case the files on disk are not yet the settled ones. */
  async settle(checked: Checked): Promise<boolean> {
    const found = differing(checked);
    if (found.size === 0) return false;
    this.onProgress?.(`Rerunning ${found.size === 1 ? 'one file that differs' : `${found.size} files that differ`}`);
    const steady = await this.withoutFlakes(found);
    await this.takeBack(steady);
    return steady.size > 0;
  }
}
