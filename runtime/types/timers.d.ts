export type FakeableApi =
  | 'Date'
  | 'Intl'
  | 'Temporal'
  | 'hrtime'
  | 'nextTick'
  | 'performance'
  | 'queueMicrotask'
  | 'requestAnimationFrame'
  | 'cancelAnimationFrame'
  | 'requestIdleCallback'
  | 'cancelIdleCallback'
  | 'setImmediate'
  | 'clearImmediate'
  | 'setInterval'
  | 'clearInterval'
  | 'setTimeout'
  | 'clearTimeout';

export type Instant = number | Date | { readonly epochMilliseconds: number };
export type Duration = number | { total(options: { unit: 'millisecond' }): number };

export interface FakeTimersOptions {
  advanceTimers?: boolean | number;
  doNotFake?: readonly FakeableApi[];
  legacyFakeTimers?: boolean;
  now?: Instant;
  timerLimit?: number;
}

export interface TimerFunctions {
  useFakeTimers(options?: FakeTimersOptions | 'modern' | 'legacy'): this;
  useRealTimers(): this;
  setTimerTickMode(mode: { mode: 'manual' | 'nextAsync' | 'interval'; delta?: number }): this;
  advanceTimersByTime(time: Duration): void;
  advanceTimersByTimeAsync(time: Duration): Promise<void>;
  advanceTimersToNextFrame(): void;
  advanceTimersToNextTimer(steps?: number): void;
  advanceTimersToNextTimerAsync(steps?: number): Promise<void>;
  clearAllTimers(): void;
  getRealSystemTime(): number;
  getTimerCount(): number;
  now(): number;
  runAllImmediates(): void;
  runAllTicks(): void;
  runAllTimers(): void;
  runAllTimersAsync(): Promise<void>;
  runOnlyPendingTimers(): void;
  runOnlyPendingTimersAsync(): Promise<void>;
  setSystemTime(now?: Instant): void;
}
