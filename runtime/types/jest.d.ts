import type { MockFunctions } from './mocks';
import type { TimerFunctions } from './timers';

export interface ModuleFunctions {
  mock<T = unknown>(name: string, factory?: () => T, options?: { virtual?: boolean }): this;
  doMock<T = unknown>(name: string, factory?: () => T, options?: { virtual?: boolean }): this;
  unstable_mockModule<T = unknown>(name: string, factory: () => T | Promise<T>, options?: { virtual?: boolean }): this;
  unstable_unmockModule(name: string): this;
  setMock<T>(name: string, exports: T): this;
  unmock(name: string): this;
  dontMock(name: string): this;
  deepUnmock(name: string): this;
  requireActual<T = any>(name: string): T;
  requireMock<T = any>(name: string): T;
  createMockFromModule<T = any>(name: string): T;
  genMockFromModule<T = any>(name: string): T;
  onGenerateMock<T = any>(callback: (path: string, mock: T) => T): this;
  resetModules(): this;
  isolateModules(action: () => void): this;
  isolateModulesAsync(action: () => Promise<void>): Promise<void>;
  enableAutomock(): this;
  disableAutomock(): this;
  autoMockOn(): this;
  autoMockOff(): this;
}

export interface RetryOptions {
  logErrorsBeforeRetry?: boolean;
  retryImmediately?: boolean;
  waitBeforeRetry?: number;
}

export interface Jest extends MockFunctions, ModuleFunctions, TimerFunctions {
  setTimeout(timeout: number): this;
  retryTimes(times: number, options?: RetryOptions): this;
  getSeed(): number;
  isEnvironmentTornDown(): boolean;
}
