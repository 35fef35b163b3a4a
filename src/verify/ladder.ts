import type { Difference } from './compare.js';

/** Things to do without, by their declined key, each with the reason. */
export type Attempt = ReadonlyMap<string, string>;

/** Yields what to try for one file, is told how the file then differs, and returns what it settled on. */
export type Ladder = Generator<Attempt, Attempt, Difference[]>;

/** What could be taken back for a file, read afresh at each step. All are declined keys. */
export interface Suspects {
  /** What the package could be given, or a process of its own for the file, that these differences call for. */
  remedies(differences: Difference[]): string[];
  /** The native assertions at which these failures were thrown. */
  assertions(differences: Difference[]): string[];
  /** The native mocks and clocks in the file and its helpers. */
  doubles(): string[];
  /** Every rewrite in the file; then in its helpers too. */
  rewrites: string[][];
  /** Its move to node:test. */
  move: string;
}

const VERDICT_CHANGED = 'with the native form, a verdict changed';
const MAX_ASSERTION_ROUNDS = 3;
const because = (keys: string[], reason: string): [string, string][] => keys.map((key) => [key, reason]);

export function summarize([first, ...rest]: Difference[]): string {
  const cause = first?.error?.trim().split('\n')[0]?.slice(0, 200);
  return `on node:test ${first?.description}${cause ? ` (${cause})` : ''}${rest.length > 0 ? `, and ${rest.length} more differ` : ''}`;
}

/** Of doubles whose removal is known to mend the file, finds by halving the few that have to go. */
function* narrow(kept: Attempt, doubles: string[]): Ladder {
  const without = (keys: string[]): Attempt => new Map([...kept, ...because(keys, VERDICT_CHANGED)]);
  let culprits = doubles;
  while (culprits.length > 1) {
    const [first, second] = [culprits.slice(0, culprits.length >> 1), culprits.slice(culprits.length >> 1)];
    if ((yield without(first)).length === 0) culprits = first;
    else if ((yield without(second)).length === 0) culprits = second;
    else break;
  }
  return without(culprits);
}

/** Takes back as little as makes a file's verdicts the same: from one assertion up to the move itself. */
export function* climb(suspects: Suspects, found: Difference[]): Ladder {
  let differences = found;
  let kept: Attempt = new Map();

  /** Keeps an attempt that mends the file or leaves it with other differences, so that no useless one stays. */
  function* attempt(keys: string[], reason: string): Generator<Attempt, boolean, Difference[]> {
    const fresh = keys.filter((key) => !kept.has(key));
    if (fresh.length === 0) return false;
    const wider = new Map([...kept, ...because(fresh, reason)]);
    const now = yield wider;
    const signature = (all: Difference[]): string =>
      all.map(({ description, error }) => description + error?.split('\n')[0]).join();
    const hasHelped = now.length < differences.length || signature(now) !== signature(differences);
    if (hasHelped) [kept, differences] = [wider, now];
    return hasHelped;
  }

  for (let round = 0; round < MAX_ASSERTION_ROUNDS && differences.length > 0; round++) {
    let hasHelped = false;
    for (const remedy of suspects.remedies(differences)) {
      if (differences.length > 0 && (yield* attempt([remedy], summarize(differences)))) hasHelped = true;
    }
    if (!(yield* attempt(suspects.assertions(differences), VERDICT_CHANGED)) && !hasHelped) break;
  }
  if (differences.length === 0) return kept;

  // An assertion that failed only because of a mock is innocent.
  const remedies = new Map([...kept].filter(([, reason]) => reason !== VERDICT_CHANGED));
  const doubles = suspects.doubles();
  for (const base of doubles.length === 0 ? [] : remedies.size < kept.size ? [remedies, kept] : [kept]) {
    if ((yield new Map([...base, ...because(doubles, VERDICT_CHANGED)])).length === 0)
      return yield* narrow(base, doubles);
  }
  for (const keys of suspects.rewrites) {
    const wider = new Map([...remedies, ...because(keys, 'with native forms in this file, a verdict changed')]);
    differences = yield wider;
    if (differences.length === 0) return wider;
  }
  return new Map([[suspects.move, summarize(differences)]]);
}
