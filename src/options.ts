/** What to migrate, and to what. Each has a flag of the same name. */
export interface PlanOptions {
  /** Default: the current folder. */
  cwd?: string;
  /** Files, folders or globs. Default: the whole project. */
  paths?: string[];
  /** Only exact rewrites. */
  exact?: boolean;
  /** Also upgrade node's loose assertions to the strict ones. */
  strictAssert?: boolean;
  /** Default: what the old runner did. */
  isolation?: 'process' | 'none';
  /** The oldest Node that the result must run on. */
  node?: string;
  /** Depend on the runtime by this specifier, not on a packed copy. */
  runtime?: string;
}

export interface ApplyOptions {
  /** Go on despite uncommitted changes, or without a git repository. */
  force?: boolean;
  /** Default: true. */
  install?: boolean;
  /** Aborting stops the processes that were started and restores every file. */
  signal?: AbortSignal;
  /** Called as each long step starts. */
  onProgress?: (step: string) => void;
}

export type VerifyOptions = Omit<ApplyOptions, 'install'>;
