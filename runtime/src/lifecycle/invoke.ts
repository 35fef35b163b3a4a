// Calls the function of a test or a hook as Jest does, and waits for its end.
import { types } from 'node:util';
import { getConfig } from '../config/index.js';
import { errorAt, errorAtCaller, show } from './errors.js';
import type { TestFile } from './files.js';
import { realTimers } from './originals.js';

export type Done = (reason?: unknown) => void;
export type Body = (this: object, done: Done) => unknown;

export interface Callable {
  kind: 'test' | 'hook';
  body: Body;
  timeout?: number;
  /** Where it was declared. */
  site: Error;
}

const DEFAULT_TIMEOUT = 5000;
const LONGEST_TIMER = 2 ** 31 - 1;

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

export const takesDone = ({ body }: Callable): boolean => body.length > 0 && !types.isGeneratorFunction(body);

export function timeLimit(file: TestFile, own?: number): number {
  const limit = own || file.timeout || (getConfig().timeout ?? DEFAULT_TIMEOUT);
  return Math.min(limit || LONGEST_TIMER, LONGEST_TIMER);
}

const isGenerator = (value: unknown): value is Generator => types.isGeneratorObject(value);

function settleYielded(value: unknown): unknown {
  if (isGenerator(value)) return drive(value);
  return Array.isArray(value) ? Promise.all(value.map(settleYielded)) : value;
}

/** Runs a generator as an async function, with `yield` for `await`. */
async function drive(generator: Generator): Promise<unknown> {
  let step = generator.next();
  while (!step.done) {
    step = await Promise.resolve(settleYielded(step.value)).then(
      (value) => generator.next(value),
      (error: unknown) => generator.throw(error),
    );
  }
  return step.value;
}

function callWithDone({ body, site }: Callable, self: object, hasEnded: () => boolean): Promise<void> {
  return new Promise((resolve, reject) => {
    let called = false;
    const call: { returned?: unknown } = {};
    const done: Done = (reason) => {
      if (called && !hasEnded()) {
        const error = errorAtCaller(done, 'Expected done to be called once, but it was called multiple times.');
        reject(error);
        throw error;
      }
      called = true;
      const failure = !reason || (reason as Error).stack ? reason : errorAtCaller(done, `Failed: ${show(reason)}`);
      // The body may still be running, and what it returns or throws counts too.
      void Promise.resolve().then(() => {
        if (call.returned !== undefined) {
          const advice = "Test functions cannot both take a 'done' callback and return something.";
          reject(errorAt(site, `${advice}\nReturned value: ${show(call.returned)}`));
        } else if (!failure) resolve();
        else if (hasEnded()) throw failure;
        else reject(failure);
      });
    };
    call.returned = body.call(self, done);
  });
}

async function callPlain({ body, kind, site }: Callable, self: object): Promise<void> {
  const returned = (body as (this: object) => unknown).call(self);
  if (types.isGeneratorFunction(body) && isGenerator(returned)) await drive(returned);
  else if (isThenable(returned)) await returned;
  else if (kind === 'test' && returned !== undefined) {
    throw errorAt(site, `test functions can only return Promise or undefined.\nReturned value: ${show(returned)}`);
  }
}

function timeoutError(callable: Callable, limit: number): Error {
  const waiting = takesDone(callable) ? ' while waiting for `done()` to be called' : '';
  const advice = `Give it a longer limit as its last argument if it needs one.`;
  return errorAt(callable.site, `Exceeded timeout of ${limit} ms for a ${callable.kind}${waiting}.\n${advice}`);
}

export interface Invocation {
  ended: Promise<void>;
  /** Stops waiting. */
  abandon(): void;
}

export function invoke(callable: Callable, self: object, file: TestFile): Invocation {
  file.started = true;
  const limit = timeLimit(file, callable.timeout);
  let hasEnded = false;
  let timer: NodeJS.Timeout;
  let abandon!: () => void;
  const ended = new Promise<void>((resolve, reject) => {
    abandon = resolve;
    // The timer also keeps the process alive for a promise that nothing else would settle.
    timer = realTimers.setTimeout(() => reject(timeoutError(callable, limit)), limit);
    const call = takesDone(callable) ? callWithDone(callable, self, () => hasEnded) : callPlain(callable, self);
    call.then(resolve, reject);
  }).finally(() => {
    hasEnded = true;
    realTimers.clearTimeout(timer);
  });
  return { ended, abandon };
}
