import type { mock } from 'node:test';

/** Hears what a trial run does with one native mock or clock. */
export interface Observer {
  reached(): void;
  /** The run did something on which the native double differs from the one that it replaces. */
  object(reason: string): void;
}

export function watchedMock(observer: Observer): typeof mock {
  observer.reached();
  return process.getBuiltinModule('node:test').mock;
}
