// Runs one job of the launcher: as the main module of a process that it started, or inside its own.
import fs from 'node:fs';
import { setTimeout } from 'node:timers';
import { speedUpLoading } from '../load-cache/index.js';
import type { TestEvent } from '../register/harness.js';
import { withoutMockFs } from '../register/mock-fs.js';
import { eventsFileOf, JOB_DONE, type Job } from './job.js';
import { JobRun } from './run-job.js';
import { encodeEvent } from './wire.js';

const PATIENCE = 5000;
// Taken now, as a test may leave them mocked.
const { writeSync } = fs;
const exit = process.exit.bind(process);
const later = setTimeout;

/** `finish` is called after the last event. It sets the exit code, and may return a promise for its output. */
export async function runJob(job: Job, emit: (event: TestEvent) => void, finish: () => unknown): Promise<void> {
  speedUpLoading(job.config, job.answers);
  let finished: unknown;
  await new JobRun(job, emit).run(() => (finished = finish()));
  await finished;
  // Jest, too, ends a worker whatever its tests left open.
  if (job.config.forceExit || job.config.from === 'jest') exit();
  const hint = 'The tests have ended, but something that they opened keeps the process alive. See --force-exit.\n';
  later(() => writeSync(2, hint), PATIENCE).unref();
}

if (require.main === module) {
  const jobFile = process.argv[2] ?? '';
  const events = fs.openSync(eventsFileOf(jobFile), 'a');
  const emit = (event: TestEvent): void => void withoutMockFs(() => writeSync(events, encodeEvent(event)));
  void runJob(JSON.parse(fs.readFileSync(jobFile, 'utf8')) as Job, emit, () => {
    emit({ type: JOB_DONE, data: {} });
    // The events say what failed; a code that a passing test left behind does not.
    process.exitCode = 0;
  });
}
