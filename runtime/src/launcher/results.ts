import type { TestEvent } from '../register/harness.js';
import { fileFailure } from '../worker/job.js';
import type { Reporter } from './reporters.js';

const CANCELLED = new Set(['cancelledByParent', 'testAborted', 'testTimeoutFailure']);
const now = process.hrtime.bigint;

/** Makes one run of the events of all test processes: numbers them, counts them and hands them to the reporters. */
export class Results {
  readonly counts = { tests: 0, suites: 0, passed: 0, failed: 0, cancelled: 0, skipped: 0, todo: 0, topLevel: 0 };
  /** Decided by the events alone: Node 22 exits with 0 after some failures of a suite. */
  success = true;
  readonly #reporters: Reporter[];
  readonly #start = now();
  /** By nesting: the tests that have started, and how many have ended. */
  readonly #open: TestEvent['data'][] = [];
  readonly #ended: number[] = [];

  constructor(reporters: Reporter[]) {
    this.#reporters = reporters;
  }

  add(event: TestEvent): void {
    const { type, data } = event;
    const nesting = data.nesting ?? 0;
    if (type === 'test:start') this.#open[nesting] = data;
    if (type === 'test:plan') data.count = this.#ended[nesting] ?? 0;
    if (type === 'test:pass' || type === 'test:fail') {
      // Reporters rely on every start having one end, which a process that died or a root hook does not give them.
      this.#closeFrom(this.#open[nesting]?.name === data.name ? nesting + 1 : nesting);
      const { name, file, line, column } = data;
      if (!this.#open[nesting]) this.#send('test:start', { name, nesting, file, line, column });
      this.#open.length = nesting;
      data.testNumber = this.#ended[nesting] = (this.#ended[nesting] ?? 0) + 1;
      this.#ended.length = nesting + 1;
      this.#count(event);
    }
    this.#send(type, data);
  }

  /** Everything is written at once that can be: the process may be exiting. */
  async end(): Promise<void> {
    const { counts, success } = this;
    const duration_ms = Number(now() - this.#start) / 1e6;
    const { tests, suites, passed: pass, failed: fail, cancelled, skipped, todo } = counts;
    counts.topLevel = this.#ended[0] ?? 0;
    this.#send('test:plan', { nesting: 0, count: counts.topLevel });
    for (const total of Object.entries({ tests, suites, pass, fail, cancelled, skipped, todo, duration_ms })) {
      this.#send('test:diagnostic', { nesting: 0, message: total.join(' '), level: 'info' });
    }
    this.#send('test:summary', { success, counts, duration_ms });
    await Promise.all(this.#reporters.map((reporter) => reporter.end()));
  }

  #closeFrom(nesting: number): void {
    for (const started of this.#open.slice(nesting).reverse()) {
      const { details } = fileFailure('', '', 'The process ended before this suite did.').data;
      this.add({ type: 'test:fail', data: { ...started, details } });
    }
  }

  #count({ type, data }: TestEvent): void {
    const { counts } = this;
    const reason = (data.details?.error as { failureType?: string } | undefined)?.failureType ?? '';
    const hasFailed = type === 'test:fail' && data.todo === undefined;
    if (hasFailed) this.success = false;
    if (data.details?.type === 'suite') {
      counts.suites++;
      if (hasFailed && reason !== 'subtestsFailed') counts.failed++;
      return;
    }
    counts.tests++;
    if (hasFailed) counts[CANCELLED.has(reason) ? 'cancelled' : 'failed']++;
    else counts[data.skip !== undefined ? 'skipped' : data.todo !== undefined ? 'todo' : 'passed']++;
  }

  #send(type: string, data: TestEvent['data']): void {
    for (const reporter of this.#reporters) reporter.write({ type, data });
  }
}
