import type { ResolvedConfig } from '../config/schema.js';
import type { TestEvent } from '../register/harness.js';

/** The test files of one process. */
export interface Job {
  config: ResolvedConfig;
  files: string[];
  /** Where the processes of this project and run share what they have found out about packages. */
  answers?: string;
  /** The folder for V8's counts, if the process is to take them itself. */
  counts?: string;
}

/** The last event of a worker that reported all it had to. */
export const JOB_DONE = 'job:done';

export const eventsFileOf = (jobFile: string): string => `${jobFile}.events`;

/** A failure that is no test's. It is reported as a suite, so that the list of tests stays the old runner's. */
export function fileFailure(file: string, name: string, cause: unknown): TestEvent {
  const message = cause instanceof Error ? cause.message : String(cause);
  const error = Object.assign(new Error(message, { cause }), {
    code: 'ERR_TEST_FAILURE',
    failureType: 'testCodeFailure',
  });
  const details = { type: 'suite', duration_ms: 0, error };
  return { type: 'test:fail', data: { name, nesting: 0, file, entryFile: file, line: 1, column: 1, details } };
}
