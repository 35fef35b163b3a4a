// Which instances of modules are current. Node's own cache holds them, and is swapped to give a fresh set.
import path from 'node:path';
import { NodeModule, type CommonJsModule, type ModuleCache } from './node.js';
import { withRealIo } from './real-io.js';

export interface Registry {
  modules: ModuleCache;
  mocks: Map<string, unknown>;
  /** Part of the URL of each ES module, since Node never forgets one. */
  generation: number;
  /** `isolateModules` still sees the mocks that were made outside it. */
  outer?: Registry;
}

const RUNTIME_FOLDER = __dirname + path.sep;
const preloads = new Set<string>();
const toolCache = Object.create(null) as ModuleCache;
const toolModules = new WeakSet<CommonJsModule>();
const main: Registry = { modules: NodeModule._cache, mocks: new Map(), generation: 0 };
let current = main;
let generations = 0;

export const currentRegistry = (): Registry => current;
export const mainRegistry = (): Registry => main;

export function freshRegistry(outer?: Registry): Registry {
  return { modules: Object.create(null) as ModuleCache, mocks: new Map(), generation: ++generations, outer };
}

export function useRegistry(registry: Registry): void {
  current = registry;
  NodeModule._cache = registry.modules;
}

export function mockInstance(key: string, make: () => unknown): unknown {
  const holder = current.outer?.mocks.has(key) && !current.mocks.has(key) ? current.outer : current;
  if (!holder.mocks.has(key)) holder.mocks.set(key, make());
  return holder.mocks.get(key);
}

/** What was loaded before the tests, such as another loader, belongs to the runner. */
export function adoptPreloads(): void {
  for (const file of Object.keys(main.modules)) preloads.add(file);
}

/** Such a file sees no mocks, and is loaded once. */
export const belongsToRunner = (file: string): boolean => file.startsWith(RUNTIME_FOLDER) || preloads.has(file);

/** An addon cannot be loaded twice either. */
export const isLoadedOnce = (file: string): boolean => belongsToRunner(file) || file.endsWith('.node');

export function resetRegistry(): void {
  for (const file of Object.keys(main.modules)) if (!isLoadedOnce(file)) delete main.modules[file];
  main.mocks.clear();
  main.generation = ++generations;
  useRegistry(main);
}

export function withCache<T>(cache: ModuleCache, work: () => T): T {
  const before = NodeModule._cache;
  NodeModule._cache = cache;
  try {
    return work();
  } finally {
    NodeModule._cache = before;
  }
}

/** Compilers and jsdom ran outside Jest's sandbox. Here they get modules of their own, by Node's rules. */
export const asTool = <T>(work: () => T): T => withRealIo(() => withCache(toolCache, work));
export const isToolRunning = (): boolean => NodeModule._cache === toolCache;
export const markAsTool = (module: CommonJsModule): void => void toolModules.add(module);
export const isTool = (module: CommonJsModule): boolean => toolModules.has(module);
