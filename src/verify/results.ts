export type Verdict = 'pass' | 'fail' | 'skip';

export interface TestResult {
  /** The titles, joined by spaces. */
  name: string;
  verdict: Verdict;
  /** The test file's source. On node:test, where the test was declared, which may be a helper. */
  file: string;
  /** The failure's message and stack. */
  error?: string;
}

/** A failure outside any test: a file that does not load, or a hook. */
export interface Trouble {
  file: string;
  error: string;
}

export interface RunResult {
  tests: TestResult[];
  troubles: Trouble[];
  status: number | null;
  seconds: number;
  timedOut: boolean;
  output: string;
}

export const tidyName = (name: string): string => name.replace(/\s+/g, ' ').trim();

/** One line of what the hooks in hooks/ write. Without a name it is a trouble. */
export interface ResultLine {
  file?: string;
  name?: string;
  verdict?: Verdict;
  error?: string;
}

export const RESULTS_VARIABLE = 'TO_NODE_TEST_RESULTS';
/** Names a JSON file that lists the only test files to run. The launcher reads it too. */
export const FILES_VARIABLE = 'TO_NODE_TEST_FILES';
export const PROBE_VARIABLE = 'TO_NODE_TEST_PROBE';
