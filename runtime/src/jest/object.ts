// The `jest` object. Most of its functions belong to a part that loads when one of them is first called.
import { fileTimeout } from '../declare/index.js';
import { callerPaths } from '../lifecycle/callers.js';
import { changeSettings, currentFile, lazily, type Retries } from '../lifecycle/index.js';

type Method = (...args: unknown[]) => unknown;
type Result = 'chains' | 'returns';
interface ModulesPart {
  moduleApi(callerFile: string): object;
}

const MOCK_FUNCTIONS = {
  fn: 'returns',
  spyOn: 'returns',
  replaceProperty: 'returns',
  clearAllMocks: 'chains',
  resetAllMocks: 'chains',
  restoreAllMocks: 'chains',
} as const;

const CLOCK_FUNCTIONS = {
  useFakeTimers: 'chains',
  useRealTimers: 'chains',
  setTimerTickMode: 'chains',
  advanceTimersByTime: 'returns',
  advanceTimersByTimeAsync: 'returns',
  advanceTimersToNextFrame: 'returns',
  advanceTimersToNextTimer: 'returns',
  advanceTimersToNextTimerAsync: 'returns',
  clearAllTimers: 'returns',
  getRealSystemTime: 'returns',
  getTimerCount: 'returns',
  now: 'returns',
  runAllImmediates: 'returns',
  runAllTicks: 'returns',
  runAllTimers: 'returns',
  runAllTimersAsync: 'returns',
  runOnlyPendingTimers: 'returns',
  runOnlyPendingTimersAsync: 'returns',
  setSystemTime: 'returns',
} as const;

const MODULE_FUNCTIONS = {
  autoMockOff: 'chains',
  autoMockOn: 'chains',
  deepUnmock: 'chains',
  disableAutomock: 'chains',
  doMock: 'chains',
  dontMock: 'chains',
  enableAutomock: 'chains',
  isolateModules: 'chains',
  mock: 'chains',
  onGenerateMock: 'chains',
  resetModules: 'chains',
  setMock: 'chains',
  unmock: 'chains',
  unstable_mockModule: 'chains',
  unstable_unmockModule: 'chains',
  createMockFromModule: 'returns',
  genMockFromModule: 'returns',
  isolateModulesAsync: 'returns',
  requireActual: 'returns',
  requireMock: 'returns',
} as const;

const CALLER_DEPTH = 10;
const SEED_RANGE = 2 ** 32;

const mocks = lazily(() => require('../mocks/index.js') as typeof import('../mocks/index.js'));
const clock = lazily(() => require('../clock/index.js') as typeof import('../clock/index.js'));
const modules = lazily(() => require('../modules/index.js') as ModulesPart);

/** Jest gives each module its own `jest`; here a relative path is resolved from the file that made the call. */
const callerFile = (): string => callerPaths(CALLER_DEPTH)[0] ?? currentFile().path;

function delegate<Name extends string>(functions: Record<Name, Result>, owner: () => object): Record<Name, Method> {
  const entries = Object.entries(functions).map(([name, result]): [string, Method] => [
    name,
    (...args) => {
      const target = owner() as Record<string, Method>;
      const returned = (target[name] as Method)(...args);
      return result === 'chains' ? jest : returned;
    },
  ]);
  return Object.fromEntries(entries) as Record<Name, Method>;
}

const seed = Math.floor(Math.random() * SEED_RANGE) - SEED_RANGE / 2;

export const jest = {
  ...delegate(MOCK_FUNCTIONS, () => mocks().moduleMocker),
  ...delegate(CLOCK_FUNCTIONS, () => clock().clock),
  ...delegate(MODULE_FUNCTIONS, () => modules().moduleApi(callerFile())),
  mocked: (source: unknown): unknown => source,
  isMockFunction: (value: unknown): boolean =>
    (value as { _isMockFunction?: unknown } | null)?._isMockFunction === true,
  getSeed: (): number => seed,
  isEnvironmentTornDown: (): boolean => false,
  setTimeout(timeout: number): object {
    // Jest reads the limit once, when the file has loaded.
    if (!currentFile().started) changeSettings((settings) => (settings.timeout = timeout));
    fileTimeout.read = () => currentFile().timeout;
    return jest;
  },
  retryTimes(times: number, options?: Omit<Retries, 'times'>): object {
    const retries = { ...options, times: Math.max(Number.parseInt(String(times), 10) || 0, 0) };
    changeSettings((settings) => (settings.retries = retries));
    return jest;
  },
};
