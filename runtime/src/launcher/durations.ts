import fs from 'node:fs';
import path from 'node:path';
import type { Job } from '../worker/job.js';

/** How long each file took last time, so that the slow ones start first and no core waits at the end. */
export class Durations {
  readonly #file: string;
  #known: Record<string, number> = {};

  constructor(rootDir: string) {
    this.#file = path.join(rootDir, 'node_modules/.cache/to-node-test/durations.json');
    try {
      this.#known = { ...JSON.parse(fs.readFileSync(this.#file, 'utf8')) } as Record<string, number>;
    } catch {
      // Without a record, sizes decide.
    }
  }

  /** Shared processes first, then files never timed, the largest leading, then the rest by their time. */
  slowestFirst(jobs: Job[]): Job[] {
    const weighed = jobs.map((job) => {
      const file = job.files.at(-1) ?? '';
      const size = fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0;
      return { job, weight: job.files.length * 1e12 + (this.#known[file] ?? 1e9 + size) };
    });
    return weighed.sort((a, b) => b.weight - a.weight).map(({ job }) => job);
  }

  record(job: Job, milliseconds: number): void {
    this.#known[job.files.at(-1) ?? ''] = milliseconds;
  }

  save(): void {
    try {
      // Never creates node_modules: a package of a workspace may have none, and git may not ignore it.
      if (!fs.existsSync(path.join(this.#file, '../../..'))) return;
      fs.mkdirSync(path.dirname(this.#file), { recursive: true });
      fs.writeFileSync(this.#file, JSON.stringify(this.#known));
    } catch {
      // A read-only checkout only loses the order.
    }
  }
}
