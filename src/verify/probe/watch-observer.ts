import type { Original } from '../../../transforms/doubles/watching.js';

/** Hears what a trial run does with one native mock or clock. */
export interface Observer {
  reached(): void;
  /** The run did something on which the native double differs from the one that it replaces. */
  object(reason: string): void;
}

export type Watcher = Observer & Original;
export type Callable = (...args: unknown[]) => unknown;

/** Jest and Sinon take more than node:test does, so whatever it refuses is a difference. */
export function unlessRefused<Result>(observer: Observer, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    observer.object(`node:test refused it in the run (${(error as Error | undefined)?.message})`);
    throw error;
  }
}

/** The file from which the running function was called. */
export function callerOf(running: (...args: never[]) => unknown): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.prepareStackTrace = (_, frames) => frames;
    Error.stackTraceLimit = 3;
    Error.captureStackTrace(holder, running);
    return holder.stack?.map((frame) => frame.getFileName()).find(Boolean) ?? '';
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
