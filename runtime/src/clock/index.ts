// The timer functions of the `jest` object, on Jest's own two clocks.
import { LegacyFakeTimers, ModernFakeTimers } from '@jest/fake-timers';
import { getConfig } from '../config/index.js';
import { afterLastTest, realNow } from '../lifecycle/index.js';
import { publishFakes, stage, withdrawFakes } from './stage.js';

type ModernOptions = NonNullable<Parameters<ModernFakeTimers['useFakeTimers']>[0]>;
type ProjectConfig = ConstructorParameters<typeof ModernFakeTimers>[0]['config'];
type Options = Omit<ModernOptions, 'legacyFakeTimers'> & { legacyFakeTimers?: boolean };

interface LegacyTimer {
  id: number;
  ref(): LegacyTimer;
  unref(): LegacyTimer;
}

const { rootDir, fakeTimers: configured = {} } = getConfig();
const config = { rootDir, fakeTimers: {} } as ProjectConfig;

const modern = new ModernFakeTimers({ global: stage, config });
let legacy: LegacyFakeTimers<LegacyTimer | number> | undefined;
let active: ModernFakeTimers | LegacyFakeTimers<LegacyTimer | number> = modern;
let faking = false;

function legacyTimer(id: number): LegacyTimer | number {
  const timer: LegacyTimer = { id, ref: () => timer, unref: () => timer };
  return 'document' in globalThis ? id : timer;
}

function legacyClock(): LegacyFakeTimers<LegacyTimer | number> {
  const { moduleMocker } = require('../mocks/index.js') as typeof import('../mocks/index.js');
  const refToId = (timer?: LegacyTimer | number): number | undefined => (typeof timer === 'number' ? timer : timer?.id);
  const timerConfig = { idToRef: legacyTimer, refToId };
  return (legacy ??= new LegacyFakeTimers({ global: stage, config, moduleMocker, timerConfig }));
}

function modernOnly(name: string): ModernFakeTimers {
  if (active !== modern) throw new TypeError(`\`jest.${name}()\` is not available when using legacy fake timers.`);
  return modern;
}

function useRealTimers(): void {
  active.useRealTimers();
  withdrawFakes();
  faking = false;
}

/** Jest 27 names the kind of clock; later versions take options. */
function useFakeTimers(given?: Options | 'modern' | 'legacy'): void {
  const own = typeof given === 'string' ? { legacyFakeTimers: given === 'legacy' } : given;
  const { legacyFakeTimers, ...options }: Options = { ...configured, ...own };
  useRealTimers();
  if (legacyFakeTimers) (active = legacyClock()).useFakeTimers();
  else (active = modern).useFakeTimers({ ...options, now: options.now ?? realNow() });
  publishFakes();
  faking = true;
}

afterLastTest(useRealTimers);

export const clock = {
  useFakeTimers,
  useRealTimers,
  advanceTimersByTime: (ms: number) => active.advanceTimersByTime(ms),
  advanceTimersByTimeAsync: async (ms: number) => modernOnly('advanceTimersByTimeAsync').advanceTimersByTimeAsync(ms),
  advanceTimersToNextFrame: () => modernOnly('advanceTimersToNextFrame').advanceTimersToNextFrame(),
  advanceTimersToNextTimer: (steps?: number) => active.advanceTimersToNextTimer(steps),
  advanceTimersToNextTimerAsync: async (steps?: number) =>
    modernOnly('advanceTimersToNextTimerAsync').advanceTimersToNextTimerAsync(steps),
  clearAllTimers: () => active.clearAllTimers(),
  getRealSystemTime: () => realNow(),
  getTimerCount: () => active.getTimerCount(),
  now: () => (faking ? active.now() : realNow()),
  runAllImmediates(): void {
    if (active !== legacy) throw new TypeError('`jest.runAllImmediates()` is only available with legacy fake timers.');
    legacy.runAllImmediates();
  },
  runAllTicks: () => active.runAllTicks(),
  runAllTimers: () => active.runAllTimers(),
  runAllTimersAsync: async () => modernOnly('runAllTimersAsync').runAllTimersAsync(),
  runOnlyPendingTimers: () => active.runOnlyPendingTimers(),
  runOnlyPendingTimersAsync: async () => modernOnly('runOnlyPendingTimersAsync').runOnlyPendingTimersAsync(),
  setSystemTime: (now?: number | Date) => modernOnly('setSystemTime').setSystemTime(now),
  setTimerTickMode: (mode: Parameters<ModernFakeTimers['setTimerTickMode']>[0]) =>
    modernOnly('setTimerTickMode').setTimerTickMode(mode),
};
