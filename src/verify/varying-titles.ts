import type { RunResult, TestResult } from './results.js';

/** The words before and after the part of a title that changes from run to run. */
interface Frame {
  start: string;
  end: string;
}

function sharedWords(one: string[], other: string[]): string[] {
  const at = one.findIndex((word, index) => word !== other[index]);
  return at < 0 ? one : one.slice(0, at);
}

function frameOf(one: string, other: string): Frame {
  const [a, b] = [one.split(' '), other.split(' ')];
  const start = sharedWords(a, b);
  const end = sharedWords(a.slice(start.length).reverse(), b.slice(start.length).reverse()).reverse();
  return { start: start.map((word) => `${word} `).join(''), end: end.map((word) => ` ${word}`).join('') };
}

const sizeOf = ({ start, end }: Frame): number => start.length + end.length;
const namesIn = (tests: TestResult[], file: string): string[] =>
  tests.filter((test) => test.file === file).map(({ name }) => name);

/** Titles that hold a seed, a time or a port. Only two runs of the old runner can show that one does. */
export class VaryingTitles {
  private readonly frames: Frame[] = [];
  private readonly fixed: Set<string>;

  constructor(private readonly baseline: RunResult) {
    this.fixed = new Set(baseline.tests.map(({ name }) => name));
  }

  /** Pairs the tests of a second old run with the first's, in order. Returns whether a title varies. */
  learn({ tests }: RunResult): boolean {
    const known = this.frames.length;
    for (const file of new Set(tests.map((test) => test.file))) {
      const [first, second] = [namesIn(this.baseline.tests, file), namesIn(tests, file)];
      if (first.length !== second.length) continue;
      const stillThere = new Set(second);
      first.forEach((name, index) => {
        if (stillThere.has(name)) return;
        this.fixed.delete(name);
        this.frames.push(frameOf(name, second[index] as string));
      });
    }
    this.frames.sort((a, b) => sizeOf(b) - sizeOf(a));
    return this.frames.length > known;
  }

  /** The run with an ellipsis for each varying part. */
  mask(run: RunResult): RunResult {
    const masked = (name: string): string => {
      if (this.fixed.has(name)) return name;
      const frame = this.frames.find(({ start, end }) => name.startsWith(start) && name.endsWith(end));
      return frame ? `${frame.start}…${frame.end}` : name;
    };
    return { ...run, tests: run.tests.map((test) => ({ ...test, name: masked(test.name) })) };
  }
}
