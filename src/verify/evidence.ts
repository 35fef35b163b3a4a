import { candidateKey } from '../../transforms/kit/sites.js';
import type { Draft } from '../plan/planner.js';
import type { Observation } from './probe/evidence.js';

/** What the trial runs have shown about the stricter rewrites. */
export class Evidence {
  private readonly reached = new Set<string>();
  /** By declined key. */
  readonly objections = new Map<string, string>();

  /** Returns whether a mock or clock was taken back, which changes what the next run does. */
  absorb(observations: Observation[]): boolean {
    let isChanged = false;
    for (const { id, candidate, objection } of observations) {
      const key = candidate === undefined ? id : candidateKey(id, candidate);
      if (objection === undefined) this.reached.add(id);
      else if (!this.objections.has(key)) {
        this.objections.set(key, objection);
        isChanged ||= candidate === undefined;
      }
    }
    return isChanged;
  }

  /** Takes back the stricter rewrites of a plan that no run reached. Returns whether there were any. */
  declineUnreached({ packages }: Draft): boolean {
    const known = this.objections.size;
    const sites = packages.flatMap(({ moves }) => [...moves.rewritten.values()].flatMap((result) => result.sites));
    for (const { id, kind, fidelity, candidates, partOf } of sites) {
      if (fidelity !== 'stricter' || partOf || this.reached.has(id)) continue;
      const key = kind === 'assertion' ? candidateKey(id, candidates[0] ?? 0) : id;
      this.objections.set(key, 'the native form is stricter, and no test reached it');
    }
    return this.objections.size > known;
  }
}
