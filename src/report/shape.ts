import type { Finding } from '../../transforms/kit/finding.js';

export type { Finding, FindingKind } from '../../transforms/kit/finding.js';

/** What `--json` prints. Within a version, keys are added and never changed. Paths are relative to the project. */
export interface Report {
  version: 1;
  /** `planned`: nothing was written. `applied`: written and not run. `verified`: written and run. */
  stage: 'planned' | 'applied' | 'verified';
  /** 0: all that was asked for is migrated. 1: something is left, and a finding says what. */
  exitCode: 0 | 1;
  /** The oldest Node that the result is made for. */
  node: string;
  files: {
    /** Test files that moved to node:test. */
    migrated: string[];
    /** Helpers that were rewritten with them. */
    helpers: string[];
    /** Test files that were asked for and stay on the old runner. */
    left: string[];
    /** How many test files the old runner still has, asked for or not. */
    remaining: number;
  };
  /** Every file that is written or deleted, the lock file aside. */
  changes: { file: string; action: 'create' | 'modify' | 'delete' }[];
  assertions: Share;
  /** Mocks and clocks. */
  doubles: Share;
  /** Whether the project now depends on the runtime package. */
  usesRuntime: boolean;
  /** The runners that the project no longer needs. */
  removedRunners: ('jest' | 'mocha')[];
  findings: Finding[];
  verification?: Verification;
  /** Only with `--dry-run`. */
  diff?: string;
}

export interface Share {
  native: number;
  /** On the runtime package, or still on their library. */
  runtime: number;
}

export interface Verification {
  /** Whether the last run showed no difference, flaky tests aside. */
  confirmed: boolean;
  /** Tests that the old runner ran in the files that moved. */
  tests: number;
  same: number;
  flaky: number;
  /** One run of each suite. */
  seconds: { before: number; after: number };
  /** Installed packages. */
  packages: { before: number; after: number };
}

/** What `--json` prints when the migration is refused. */
export interface RefusalReport {
  version: 1;
  stage: 'refused';
  exitCode: 2;
  error: string;
}
