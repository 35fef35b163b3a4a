import path from 'node:path';
import type { Finding } from '../../transforms/kit/finding.js';
import type { Draft } from '../plan/planner.js';
import { Refusal } from '../refusal.js';
import { SuiteRunner } from './runner.js';
import { hangLimit, Target } from './target.js';

/** Seconds beyond a hang's limit for a script other than the main one, which may wait for a service that is not there. */
const PATIENCE = 120;

export interface Baselines {
  targets: Target[];
  /** One for each script that could not be run. No test reaches its files, so they get no stricter rewrite. */
  unverified: Finding[];
}

/** Runs the old suites: as few scripts as cover the files that would move. */
export async function measureBaselines(draft: Draft, scratch: string, signal?: AbortSignal): Promise<Baselines> {
  const baselines: Baselines = { targets: [], unverified: [] };
  for (const { work, moves } of draft.packages) {
    const open = new Set(moves.tests.filter((file) => !work.native.has(file)));
    let main: Target | undefined;
    for (const script of work.suites) {
      const files = script.sources.filter((file) => open.delete(file));
      if (files.length === 0) continue;
      const runner = new SuiteRunner(work, script, scratch, signal);
      const selection = files.length === script.sources.length ? undefined : files;
      try {
        const baseline = await runner.runBaseline(selection, main && PATIENCE + hangLimit(main.baseline.seconds));
        baselines.targets.push(new Target(runner, files, baseline));
        main ??= baselines.targets.at(-1);
      } catch (error) {
        if (!main || !(error instanceof Refusal)) throw error;
        const reason = `this script's files have exact rewrites only, and were not run. ${error.message}`;
        const file = path.join(work.directory, 'package.json');
        baselines.unverified.push({ kind: 'manual', file, line: 1, rule: 'verify/not-run', reason });
      }
    }
  }
  return baselines;
}
