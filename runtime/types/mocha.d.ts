/** Ends a test or a hook; with an error, fails it. */
export type Done = (error?: any) => void;
export type Func = (this: Context, done: Done) => void;
export type AsyncFunc = (this: Context) => PromiseLike<any>;

interface Settings {
  /** Milliseconds, or a text such as `2s`; 0 for no limit. */
  timeout(limit: number | string): this;
  timeout(): number;
  /** Kept for tests that read it: node:test marks no test as slow. */
  slow(threshold: number | string): this;
  slow(): number;
  retries(count: number): this;
  retries(): number;
}

interface Titled extends Settings {
  title: string;
  file?: string;
  parent?: Suite;
  pending: boolean;
  isPending(): boolean;
  fullTitle(): string;
  titlePath(): string[];
}

/** The `this` of tests and hooks. A suite's inherits what was stored on its parent's. */
export interface Context extends Settings {
  /** The test or hook that is running. */
  test?: Runnable;
  /** In a hook, the test that it runs for. */
  currentTest?: Test;
  runnable(): Runnable;
  skip(): never;
  [key: string]: any;
}

export interface Runnable extends Titled {
  ctx?: Context;
  fn: Func | AsyncFunc | undefined;
  body: string;
  state?: 'passed' | 'failed' | 'pending';
  duration?: number;
  timedOut: boolean;
  currentRetry(): number;
  globals(names?: readonly string[]): string[] | undefined;
  isFailed(): boolean;
  isPassed(): boolean;
  resetTimeout(): void;
  skip(): never;
}

export interface Test extends Runnable {
  type: 'test';
  err?: Error;
}

export interface Hook extends Runnable {
  type: 'hook';
  originalTitle?: string;
  /** Fails the current test. */
  error(error: any): void;
}

/** The `this` of a suite's body. */
export interface Suite extends Titled {
  ctx: Context;
  root: boolean;
  readonly tests: Test[];
  readonly suites: Suite[];
  bail(bail: boolean): this;
  bail(): boolean;
  eachTest(visit: (test: Test) => void): this;
  total(): number;
  beforeAll: HookFunction;
  afterAll: HookFunction;
  beforeEach: HookFunction;
  afterEach: HookFunction;
}

export interface HookFunction {
  (body: Func): Hook;
  (body: AsyncFunc): Hook;
  (name: string, body?: Func): Hook;
  (name: string, body?: AsyncFunc): Hook;
}

export interface PendingSuiteFunction {
  (title: string, body?: (this: Suite) => void): Suite;
}
export type ExclusiveSuiteFunction = PendingSuiteFunction;
export interface SuiteFunction extends PendingSuiteFunction {
  only: ExclusiveSuiteFunction;
  skip: PendingSuiteFunction;
}

export interface PendingTestFunction {
  (title: string, body?: Func): Test;
  (title: string, body?: AsyncFunc): Test;
}
export type ExclusiveTestFunction = PendingTestFunction;
export interface TestFunction extends PendingTestFunction {
  only: ExclusiveTestFunction;
  skip: PendingTestFunction;
}

/** What a module of `require` exports as `mochaHooks`. */
export interface RootHookObject {
  beforeAll?: Func | AsyncFunc | Func[] | AsyncFunc[];
  beforeEach?: Func | AsyncFunc | Func[] | AsyncFunc[];
  afterEach?: Func | AsyncFunc | Func[] | AsyncFunc[];
  afterAll?: Func | AsyncFunc | Func[] | AsyncFunc[];
}

export const describe: SuiteFunction;
export const context: SuiteFunction;
/** With a function, the tdd interface's; without one, the qunit interface's. */
export const suite: SuiteFunction;
export const xdescribe: PendingSuiteFunction;
export const xcontext: PendingSuiteFunction;

export const it: TestFunction;
export const specify: TestFunction;
export const test: TestFunction;
export const xit: PendingTestFunction;
export const xspecify: PendingTestFunction;

export const before: HookFunction;
export const after: HookFunction;
export const beforeEach: HookFunction;
export const afterEach: HookFunction;
export const suiteSetup: HookFunction;
export const suiteTeardown: HookFunction;
export const setup: HookFunction;
export const teardown: HookFunction;

/** The exports interface: an object is a suite, and a function is a hook or a test according to its key. */
export function describeExports(exported: object): void;

/** With `delay` in the configuration, starts the tests. */
export function run(): void;

export {};
