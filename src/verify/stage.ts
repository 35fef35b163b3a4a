import type { Workspace } from '../apply/workspace.js';
import type { Declined } from '../plan/declined.js';
import type { Draft, Planner } from '../plan/planner.js';
import { Evidence } from './evidence.js';

/** Keeps what has been taken back, and puts the plan that follows from it on disk. */
export class Stage {
  readonly evidence = new Evidence();
  readonly declined = new Map<string, string>();

  constructor(
    private readonly planner: Planner,
    private readonly workspace: Workspace,
  ) {}

  decline(entries: Iterable<[string, string]>): void {
    for (const [key, reason] of entries) this.declined.set(key, reason);
  }

  /** `tentative` is declined for this plan only. A plan that is no trial has only what the trial confirmed. */
  async show(trial: boolean, tentative: Declined = new Map()): Promise<Draft> {
    let draft: Draft;
    do draft = await this.planner.draft(new Map([...this.evidence.objections, ...this.declined, ...tentative]), trial);
    while (!trial && this.evidence.declineUnreached(draft));
    this.workspace.write(draft.changes);
    await this.workspace.install();
    return draft;
  }

  /** Puts the user's own files back. During the trial, the old runner is still installed. */
  showOriginal(): void {
    this.workspace.write([]);
  }
}
