import { currentTestFile } from '../declare/index.js';
import type { TreeNode } from './tree.js';

export interface Retries {
  times: number;
  logErrorsBeforeRetry?: boolean;
  waitBeforeRetry?: number;
}

/** What Jest keeps for one test file. Without isolation, a process has several. */
export interface TestFile {
  readonly path: string;
  timeout?: number;
  retries?: Retries;
  /** Snapshot serializers, the latest first. */
  serializers: unknown[];
  started: boolean;
  hasFocus: boolean;
  /** Tests and suites that a later `.only` may still leave out. */
  undecided: TreeNode[];
}

const files = new Map<string, TestFile>();
const entry = process.argv[1] ?? '';

export function currentFile(): TestFile {
  const path = currentTestFile();
  let file = files.get(path);
  if (!file) {
    // Without isolation, setup files load once, ahead of every test file, and what they set holds for all.
    const shared = files.get(entry);
    file = {
      path,
      timeout: shared?.timeout,
      retries: shared?.retries,
      serializers: [...(shared?.serializers ?? [])],
      started: false,
      hasFocus: false,
      undecided: [],
    };
    files.set(path, file);
  }
  return file;
}
