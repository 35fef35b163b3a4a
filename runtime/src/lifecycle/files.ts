import { currentTestFile } from '../declare/index.js';
import { callerPaths } from './callers.js';
import type { TreeNode } from './tree.js';

export interface Retries {
  times: number;
  logErrorsBeforeRetry?: boolean;
  waitBeforeRetry?: number;
}

export interface Settings {
  timeout?: number;
  retries?: Retries;
  /** Snapshot serializers, the latest first. */
  serializers: unknown[];
}

/** What Jest keeps for one test file. Without isolation, a process has several. */
export interface TestFile extends Settings {
  readonly path: string;
  started: boolean;
  hasFocus: boolean;
  /** Tests and suites that a later `.only` may still leave out. */
  undecided: TreeNode[];
}

const WHOLE_STACK = 200;

export const files = new Map<string, TestFile>();
/** Without isolation, setup files load only once, and what they set holds for every test file. */
const fromSetupFiles: Settings = { serializers: [] };

export function currentFile(): TestFile {
  const path = currentTestFile();
  const file = files.get(path) ?? { ...fromSetupFiles, path, started: false, hasFocus: false, undecided: [] };
  files.set(path, file);
  return file;
}

export function changeSettings(change: (settings: Settings) => void): void {
  const file = currentFile();
  change(file);
  if (files.size === 1 && !callerPaths(WHOLE_STACK).includes(file.path)) change(fromSetupFiles);
}
