// Jest's module functions, for the file that calls them.
import type { EsModules } from './es-modules.js';
import type { Loader } from './loader.js';
import type { Factory, GenerateListener, Mocks } from './mocks.js';
import { currentRegistry, freshRegistry, mainRegistry, resetRegistry, useRegistry } from './registry.js';

export interface ModuleSystem {
  loader: Loader;
  mocks: Mocks;
  esModules: EsModules;
  /** It was installed by the first call, too late to hoist anything. */
  isLate: boolean;
}

interface MockOptions {
  virtual?: boolean;
}

/** Those that return nothing here return the `jest` object in Jest. */
export interface ModuleApi {
  mock(name: string, factory?: Factory, options?: MockOptions): void;
  doMock(name: string, factory?: Factory, options?: MockOptions): void;
  setMock(name: string, exported: unknown): void;
  unmock(name: string): void;
  dontMock(name: string): void;
  deepUnmock(name: string): void;
  requireActual(name: string): unknown;
  requireMock(name: string): unknown;
  createMockFromModule(name: string): unknown;
  genMockFromModule(name: string): unknown;
  resetModules(): void;
  isolateModules(work: () => void): void;
  isolateModulesAsync(work: () => Promise<void>): Promise<void>;
  unstable_mockModule(name: string, factory: Factory, options?: MockOptions): void;
  unstable_unmockModule(name: string): void;
  enableAutomock(): void;
  disableAutomock(): void;
  autoMockOn(): void;
  autoMockOff(): void;
  onGenerateMock(listener: GenerateListener): void;
}

/** Jest does this on every reset. Getters are left alone: Node's load whole libraries. */
function clearGlobalMocks(): void {
  for (const name of Object.keys(globalThis)) {
    const value: unknown = Object.getOwnPropertyDescriptor(globalThis, name)?.value;
    const mock = value as { _isMockFunction?: boolean; mockClear(): void };
    if (typeof value === 'function' && mock._isMockFunction === true) mock.mockClear();
  }
}

export function createApi({ loader, mocks, esModules, isLate }: ModuleSystem, from: string): ModuleApi {
  const changing =
    <Parameters extends unknown[]>(change: (...parameters: Parameters) => void) =>
    (...parameters: Parameters): void => {
      change(...parameters);
      esModules.requireChanged();
    };

  function register(name: string, factory?: Factory, options?: MockOptions): string {
    if (factory !== undefined && typeof factory !== 'function') {
      throw new TypeError(`The second argument that mocks '${name}' in ${from} must be a function.`);
    }
    return mocks.mock(name, from, factory, options?.virtual);
  }

  const enter = changing((name: string) => {
    if (currentRegistry() !== mainRegistry()) {
      const other = name === 'isolateModules' ? 'isolateModulesAsync' : 'isolateModules';
      throw new Error(`${name} cannot be nested inside another ${name} or ${other}.`);
    }
    useRegistry(freshRegistry(mainRegistry()));
  });
  const leave = changing(() => useRegistry(mainRegistry()));
  const unmock = changing((name: string) => mocks.unmock(name, from));
  const generate = (name: string): unknown => mocks.generate(name, from);
  const enableAutomock = changing(() => (mocks.automock = true));
  const disableAutomock = changing(() => (mocks.automock = false));

  return {
    mock: changing((name: string, factory?: Factory, options?: MockOptions) => {
      const id = register(name, factory, options);
      if (!isLate || !currentRegistry().modules[id]) return;
      const advice = 'Set "moduleMocks" in node-test.config.json and run the tests with run-node-test.';
      throw new Error(`jest.mock('${name}') in ${from} was not hoisted, and that module is already loaded. ${advice}`);
    }),
    doMock: changing(register),
    setMock: changing((name: string, exported: unknown) => register(name, () => exported)),
    unmock,
    dontMock: unmock,
    deepUnmock: changing((name: string) => mocks.unmock(name, from, true)),
    requireActual: (name) => mocks.requireActual(name, from),
    requireMock: (name) => mocks.requireMock(name, from),
    createMockFromModule: generate,
    genMockFromModule: generate,
    resetModules: changing(() => {
      resetRegistry();
      clearGlobalMocks();
      if (isLate && loader.selection.isEsModule(from)) esModules.start();
    }),
    isolateModules(work) {
      enter('isolateModules');
      try {
        work();
      } finally {
        leave();
      }
    },
    async isolateModulesAsync(work) {
      enter('isolateModulesAsync');
      try {
        if (isLate && loader.selection.isEsModule(from)) esModules.start();
        await work();
      } finally {
        leave();
      }
    },
    unstable_mockModule(name, factory, options) {
      if (typeof factory !== 'function') throw new TypeError('`unstable_mockModule` must be passed a mock factory');
      esModules.mock(name, from, factory, options?.virtual === true);
    },
    unstable_unmockModule: (name) => esModules.unmock(name, from),
    enableAutomock,
    disableAutomock,
    autoMockOn: enableAutomock,
    autoMockOff: disableAutomock,
    onGenerateMock: (listener) => void mocks.listeners.push(listener),
  };
}
