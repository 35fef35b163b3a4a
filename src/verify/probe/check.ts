import { types } from 'node:util';
import { CORNERS, type CornerName } from '../../../transforms/kit/corners.js';
import type { Observation } from './evidence.js';

type Form = (operands: unknown[]) => unknown;
type Candidate = [number: number, corners: [CornerName, number][], form: Form];
type Outcome = { value: unknown } | { error: unknown };

const ITERATOR: unknown = Object.getPrototypeOf(Object.getPrototypeOf([].values()));

function attempt(run: () => unknown): Outcome {
  try {
    return { value: run() };
  } catch (error) {
    return { error };
  }
}

const settle = (outcome: Outcome): Promise<Outcome> =>
  'error' in outcome
    ? Promise.resolve(outcome)
    : Promise.resolve(outcome.value).then(
        (value) => ({ value }),
        (error: unknown) => ({ error }),
      );

function replay(outcome: Outcome): unknown {
  if ('error' in outcome) throw outcome.error;
  return outcome.value;
}

function isIterator(value: unknown): boolean {
  // No property is read, as a getter or a proxy of the code under test would notice.
  return !types.isProxy(value) && Object.prototype.isPrototypeOf.call(ITERATOR, value as object);
}

/** Every form calls these operands, and the code under test must run only once. */
function callingOnce(operands: unknown[], invoked: number[]): unknown[] {
  return operands.map((operand, at) => {
    if (!invoked.includes(at) || typeof operand !== 'function') return operand;
    let outcome: Outcome | undefined;
    return () => replay((outcome ??= attempt(operand as () => unknown)));
  });
}

/** The functions that a trial's text calls. The original form alone decides what the test sees. */
export function createChecks(observe: (observation: Observation) => void): Record<'check' | 'checkAsync', unknown> {
  function openCandidates(id: string, operands: unknown[], candidates: Candidate[]): Candidate[] {
    // Only one form can read an iterator, and that has to be the original.
    if (operands.some(isIterator)) {
      for (const [candidate] of candidates) observe({ id, candidate, objection: 'an operand is an iterator' });
      return [];
    }
    return candidates.filter(([candidate, corners]) => {
      const isIn = ([name, at]: [CornerName, number]): boolean => {
        const outcome = attempt(() => CORNERS[name].applies(operands[at]));
        return 'error' in outcome || outcome.value === true;
      };
      const corner = corners.find(isIn);
      if (corner) observe({ id, candidate, objection: CORNERS[corner[0]].description });
      return !corner;
    });
  }

  function conclude(id: string, original: Outcome, natives: [number, Outcome][]): unknown {
    for (const [candidate, native] of natives) {
      if ('error' in native === 'error' in original) continue;
      const objection =
        'error' in native
          ? 'the native form is stricter, and failed in the run'
          : 'the native form passed where the original failed';
      observe({ id, candidate, objection });
    }
    observe({ id });
    return replay(original);
  }

  return {
    check(id: string, given: unknown[], invoked: number[], original: Form, candidates: Candidate[]): unknown {
      const operands = callingOnce(given, invoked);
      const natives = openCandidates(id, given, candidates).map(([number, , form]): [number, Outcome] => [
        number,
        attempt(() => form(operands)),
      ]);
      return conclude(
        id,
        attempt(() => original(operands)),
        natives,
      );
    },
    async checkAsync(
      id: string,
      given: unknown[],
      invoked: number[],
      original: Form,
      candidates: Candidate[],
    ): Promise<unknown> {
      const operands = callingOnce(given, invoked);
      const start = (form: Form): Promise<Outcome> => settle(attempt(() => form(operands)));
      const natives = openCandidates(id, given, candidates).map(
        async ([number, , form]): Promise<[number, Outcome]> => [number, await start(form)],
      );
      return conclude(id, ...(await Promise.all([start(original), Promise.all(natives)])));
    },
  };
}
