import type { Config } from '../../runtime/src/config/schema.js';
import type { Finding } from '../../transforms/kit/finding.js';
import type { Tree } from './tree.js';

export type Runner = 'jest' | 'mocha';

/** One argument of a script: as the runner got it, and as the script spells it. */
export interface Word {
  value: string;
  raw: string;
  /** The shell, not the runner, expanded the wildcards in it. */
  isShellGlob: boolean;
}

/** What a reader needs to know of one place where a script starts the old runner. */
export interface SuiteRequest {
  /** The absolute folder of the package.json. */
  directory: string;
  tree: Tree;
  args: Word[];
  /** Variables that the script sets for the runner. */
  env: Record<string, string>;
  /** The oldest Node that the result must run on, such as `20.19.0`. */
  node: string;
  /** Absolute paths of the files that an earlier migration took from this runner. */
  moved: string[];
}

/** One way of running the old runner, translated. */
export interface Suite {
  runner: Runner;
  /** Absolute, in the runner's order, the moved ones included. */
  testFiles: string[];
  /** Absolute paths of what the configuration loads: setup files, root hooks, manual mocks. */
  supportFiles: string[];
  /** Test files that cannot be carried over, each with the reason. */
  blocked: Map<string, string>;
  /** The runner's configuration files, and any flag for which the launcher has none. */
  config: Config;
  /** The other flags, for the launcher, ready to stand in a script. */
  launcherArgs: string[];
  /** Where the suite runs compiled output: the source of each built test file. */
  sources: Map<string, string>;
  /** Packages that the migrated suite needs, with the range to use if the project lacks one. */
  needs: Record<string, string>;
  findings: Finding[];
  /** Stops the old runner selecting these files. Returns flags for its script where no file could be edited. */
  exclude(files: string[]): string[];
  /** Deletes the old runner's configuration, once its last file has moved. */
  removeConfig(): void;
}

export type SuiteReader = (request: SuiteRequest) => Promise<Suite>;
