// Calls the function of a test or a hook as Mocha does, and waits for its end.
import timers from 'node:timers';
import { inspect, types } from 'node:util';
import { Hook, LONGEST_TIMER, Pending, type Call, type Runnable } from './model.js';

// Taken now, as a test may fake them.
const { setTimeout, clearTimeout, setImmediate } = timers;
const now = process.hrtime.bigint;

export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

export function toError(thrown: unknown): Error {
  const isError = thrown instanceof Error || typeof (thrown as Error | undefined)?.message === 'string';
  return isError ? (thrown as Error) : new Error(`${inspect(thrown)} was thrown in place of an Error`);
}

function timeoutError(runnable: Runnable): Error {
  const message = `Timeout of ${runnable._timeout}ms exceeded by ${runnable.fullTitle()} (${runnable.file})`;
  const error = Object.assign(new Error(message), { code: 'ERR_MOCHA_TIMEOUT' });
  // The stack would only show the adapter's timer.
  error.stack = `Error: ${message}`;
  return error;
}

function errorGivenToDone(given: unknown, returned: unknown): Error | undefined {
  if (given instanceof Error || types.isNativeError(given)) return given;
  if (given) return new Error(`done() invoked with non-Error: ${typeof given === 'string' ? given : inspect(given)}`);
  if (isThenable(returned)) return new Error('The function takes done and also returns a promise. Use only one.');
  return undefined;
}

class Invocation implements Call {
  readonly #start = now();
  #timer: NodeJS.Timeout | undefined;
  #state: 'running' | 'ended' | 'abandoned' = 'running';
  #hasFailed = false;

  constructor(
    readonly runnable: Runnable,
    private readonly settle: (error?: Error) => void,
    private readonly failAgain: (error: Error) => void,
  ) {}

  get #limit(): number {
    return this.runnable._enableTimeouts ? this.runnable._timeout : 0;
  }

  get #takesDone(): boolean {
    return (this.runnable.fn?.length ?? 0) > 0;
  }

  start(): void {
    const { fn, ctx } = this.runnable;
    try {
      if (typeof fn !== 'function') throw new TypeError(`${this.runnable.fullTitle()} needs a function.`);
      if (this.#takesDone) return this.#startWithDone();
      const returned = (fn as () => unknown).call(ctx);
      if (!isThenable(returned)) return this.end();
      this.#startTimer();
      returned.then(
        () => this.end(),
        (reason) => this.#endByThrow(reason),
      );
    } catch (thrown) {
      this.#endByThrow(thrown);
    }
  }

  restartTimer(): void {
    if (this.#timer) this.#startTimer();
  }

  /** A test that waits for `done` may skip from a callback, where nothing of the adapter's catches the throw. */
  skip(): void {
    if (this.#takesDone) this.#abandon();
  }

  /** Takes an error that nothing caught. False if the function had already passed, which ends Mocha's run. */
  interrupt(error: Error): boolean {
    if (this.#state === 'running') this.#abandon(error);
    else if (!this.#hasFailed) this.failAgain(error);
    return this.#hasFailed;
  }

  end(error?: Error): void {
    if (this.#state === 'abandoned') return;
    if (this.#state === 'ended') {
      this.#state = 'abandoned';
      return this.failAgain(
        new Error(`done() called multiple times in ${this.runnable.fullTitle()}`, { cause: error }),
      );
    }
    this.#state = 'ended';
    clearTimeout(this.#timer);
    const duration = Math.round(Number(now() - this.#start) / 1e6);
    Object.assign(this.runnable, { duration, _call: undefined });
    const hasOverrun = this.#limit > 0 && duration > this.#limit;
    this.#hasFailed = hasOverrun || !!error;
    this.settle(error ?? (hasOverrun ? timeoutError(this.runnable) : undefined));
  }

  #startWithDone(): void {
    const { fn, ctx } = this.runnable;
    const call: { returned?: unknown } = {};
    this.#startTimer();
    call.returned = fn?.call(ctx, (given) => this.end(errorGivenToDone(given, call.returned)));
  }

  #endByThrow(thrown: unknown): void {
    if (thrown instanceof Pending) this.#abandon();
    else if (this.#state === 'ended') this.failAgain(toError(thrown));
    else this.#abandon(toError(thrown));
  }

  /** Ends the call so that a `done` that still comes means nothing. */
  #abandon(error?: Error): void {
    if (this.#state === 'running') this.end(error);
    this.#state = 'abandoned';
  }

  #startTimer(): void {
    clearTimeout(this.#timer);
    // Also without a limit: the timer keeps the process alive for a test that waits on an unreferenced handle.
    this.#timer = setTimeout(() => {
      if (this.#limit === 0) return;
      this.runnable.timedOut = true;
      this.#abandon(timeoutError(this.runnable));
    }, this.#limit || LONGEST_TIMER);
  }
}

let latest: Invocation | undefined;

/** The function that an uncaught error should fail: the one that is running, or that ran last. */
export const latestCall = (): Invocation | undefined => latest;

/** Mocha lets the event loop turn between functions, but not within a suite's hooks of one kind, nor from its `beforeEach` to its own test. */
function followsAtOnce(previous: Runnable | undefined, next: Runnable): boolean {
  if (!(previous instanceof Hook) || previous === next || previous.parent !== next.parent) return false;
  return previous.kind === (next instanceof Hook ? next.kind : 'beforeEach');
}

/** Resolves to the error, if any. `failAgain` gets one that comes after the end, such as from a second `done`. */
export async function invoke(runnable: Runnable, failAgain: (error: Error) => void): Promise<Error | undefined> {
  if (!followsAtOnce(latest?.runnable, runnable)) await nextTurn();
  runnable.ctx.test = runnable.ctx._runnable = runnable;
  runnable.timedOut = false;
  return new Promise((resolve) => {
    runnable._call = latest = new Invocation(runnable, resolve, failAgain);
    latest.start();
  });
}
