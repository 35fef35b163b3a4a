import { createRequire } from 'node:module';
import path from 'node:path';

/** What one entry of `compilers` is set up with. */
export interface Setup {
  rootDir: string;
  /** With `<rootDir>` filled in. */
  options: Record<string, unknown>;
  module?: string;
  /** Babel's environment, taken before a test could change it. */
  envName: string;
}

export interface Job {
  file: string;
  source: string;
  esm: boolean;
  /** The code is to count what runs, for Istanbul. */
  isCounted?: boolean;
}

export interface Output {
  code: string;
  /** A source map, as JSON or parsed. */
  map?: string | object | null;
  /** The other files that the output depends on, those that must stay absent included. Without them it is not cached. */
  inputs?: string[];
}

export type Compile = (job: Job) => Output;

export interface Tool<T> {
  tool: T;
  /** Its main file, which an update replaces. */
  file: string;
}

/** The project's own copy of a package. */
export function loadTool<T>(name: string, rootDir: string): Tool<T> {
  const load = createRequire(path.join(rootDir, 'package.json'));
  let file: string;
  try {
    file = load.resolve(name);
  } catch (cause) {
    throw new Error(`The test configuration needs "${name}", which cannot be found from ${rootDir}.`, { cause });
  }
  return { tool: load(file) as T, file };
}
