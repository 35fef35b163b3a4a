// The objects that a Mocha test sees: its context, itself, its hooks and its suites.
import { currentTestFile } from '../declare/index.js';
import { isSuite, type HookKind } from '../register/harness.js';
import { toMilliseconds } from './duration.js';
import type { Node } from './node.js';
import { settings } from './settings.js';

export type Done = (error?: unknown) => void;
export type Body = (this: Context, done: Done) => unknown;

export const LONGEST_TIMER = 2 ** 31 - 1;
const DEFAULT_TIMEOUT = 2000;
const DEFAULT_SLOW = 75;

/** What `this.skip()` throws to stop the function. */
export class Pending {
  readonly message = 'this.skip() stopped the test';
}

type Accessor = 'timeout' | 'slow' | 'retries';

function delegate(context: Context, name: Accessor, args: unknown[]): Context | number {
  const result = context.runnable()[name](...(args as [number]));
  return typeof result === 'number' ? result : context;
}

/** Each suite's context inherits from its parent's, and is shared by its tests and hooks. */
export class Context {
  declare test: Runnable;
  declare _runnable: Runnable;
  declare currentTest?: Test;

  runnable(): Runnable {
    return this._runnable;
  }

  timeout(...args: unknown[]): Context | number {
    return delegate(this, 'timeout', args);
  }

  slow(...args: unknown[]): Context | number {
    return delegate(this, 'slow', args);
  }

  retries(...args: unknown[]): Context | number {
    return delegate(this, 'retries', args);
  }

  /** Mocha had this until version 8. */
  enableTimeouts(...args: [boolean?]): Context | boolean {
    const result = this.runnable().enableTimeouts(...args);
    return typeof result === 'boolean' ? result : this;
  }

  skip(): never {
    return this.runnable().skip();
  }
}

/** What suites, tests and hooks have in common: each starts with the settings that its suite has at that moment. */
abstract class Titled {
  pending = false;
  file: string | undefined = currentTestFile();
  _timeout: number;
  _slow: number;
  _retries: number;
  _enableTimeouts: boolean;

  constructor(
    public title: string,
    readonly parent: Suite | undefined,
  ) {
    this._timeout = parent?._timeout ?? settings().timeout ?? DEFAULT_TIMEOUT;
    this._slow = parent?._slow ?? DEFAULT_SLOW;
    this._retries = parent?._retries ?? settings().retries ?? -1;
    this._enableTimeouts = parent?._enableTimeouts ?? true;
  }

  protected abstract onNewLimit(): void;

  timeout(...args: [(number | string)?]): this | number {
    if (args.length === 0) return this._timeout;
    const limit = toMilliseconds(args[0]);
    this._timeout = limit > 0 && limit < LONGEST_TIMER ? limit : 0;
    this.onNewLimit();
    return this;
  }

  enableTimeouts(...args: [boolean?]): this | boolean {
    if (args.length === 0) return this._enableTimeouts;
    this._enableTimeouts = Boolean(args[0]);
    return this;
  }

  slow(threshold?: number | string): this | number {
    if (threshold === undefined) return this._slow;
    this._slow = toMilliseconds(threshold);
    return this;
  }

  retries(...args: [(number | string)?]): this | number {
    if (args.length === 0) return this._retries;
    this._retries = Number(args[0]) || 0;
    return this;
  }

  isPending(): boolean {
    return this.pending || (this.parent?.isPending() ?? false);
  }

  titlePath(): string[] {
    return this.parent ? [...this.parent.titlePath(), this.title] : [];
  }

  fullTitle(): string {
    return this.titlePath().join(' ');
  }
}

/** The handle on a function that is running. */
export interface Call {
  restartTimer(): void;
  skip(): void;
}

export class Runnable extends Titled {
  declare readonly parent: Suite;
  readonly ctx: Context;
  state?: 'passed' | 'failed' | 'pending';
  err?: Error;
  duration?: number;
  timedOut = false;
  _currentRetry = 0;
  _allowedGlobals?: string[];
  _call?: Call;

  constructor(
    readonly type: 'test' | 'hook',
    title: string,
    public fn: Body | undefined,
    parent: Suite,
  ) {
    super(title, parent);
    this.ctx = parent.ctx;
  }

  get body(): string {
    return String(this.fn ?? '');
  }

  protected onNewLimit(): void {
    this._call?.restartTimer();
  }

  resetTimeout(): void {
    this.onNewLimit();
  }

  currentRetry(): number {
    return this._currentRetry;
  }

  globals(names?: string[]): string[] | undefined {
    return (this._allowedGlobals = names ?? this._allowedGlobals);
  }

  isFailed(): boolean {
    return !this.isPending() && this.state === 'failed';
  }

  isPassed(): boolean {
    return !this.isPending() && this.state === 'passed';
  }

  skip(): never {
    this.pending = true;
    this._call?.skip();
    throw new Pending();
  }
}

export class Test extends Runnable {
  constructor(title: string, fn: Body | undefined, parent: Suite) {
    super('test', title, fn, parent);
  }
}

const HOOK_TITLES = { before: 'before all', after: 'after all', beforeEach: 'before each', afterEach: 'after each' };

export class Hook extends Runnable {
  readonly originalTitle: string;
  _error?: Error;

  constructor(
    readonly kind: HookKind,
    name: string,
    fn: Body | undefined,
    parent: Suite,
  ) {
    super('hook', `"${HOOK_TITLES[kind]}" hook${name ? `: ${name}` : ''}`, fn, parent);
    this.originalTitle = this.title;
  }

  /** Fails the current test from its hook. */
  error(error: Error): void {
    this._error = error;
  }
}

export class Suite extends Titled {
  readonly ctx: Context;
  readonly root: boolean;
  _bail: boolean;
  readonly #node: Node;

  constructor(node: Node, parent: Suite | undefined) {
    super(parent ? node.name : '', parent);
    this.#node = node;
    this.ctx = Object.create(parent?.ctx ?? new Context()) as Context;
    this.root = !parent;
    this._bail = parent?._bail ?? Boolean(settings().bail);
  }

  static nodeOf(suite: Suite): Node {
    return suite.#node;
  }

  get tests(): Test[] {
    return this.#node.subtests.filter((node) => !isSuite(node)).map(testOf);
  }

  get suites(): Suite[] {
    return this.#node.subtests.filter(isSuite).map(suiteOf);
  }

  /** From Mocha 11 on, a limit also reaches what the suite has already declared. */
  protected onNewLimit(): void {
    if (settings().fromVersion < 11) return;
    for (const child of [...this.tests, ...this.suites]) child.timeout(this._timeout);
  }

  bail(...args: [boolean?]): this | boolean {
    if (args.length === 0) return this._bail;
    this._bail = Boolean(args[0]);
    return this;
  }

  eachTest(visit: (test: Test) => void): this {
    this.tests.forEach((test) => visit(test));
    for (const suite of this.suites) suite.eachTest(visit);
    return this;
  }

  total(): number {
    return this.suites.reduce((sum, suite) => sum + suite.total(), this.tests.length);
  }
}

const suites = new WeakMap<Node, Suite>();
export const declaredTests = new WeakMap<Node, Test>();
const nativeTests = new WeakMap<Node, Test>();

/** Suites and tests of plain node:test get theirs when something first asks. */
export function suiteOf(node: Node): Suite {
  if (!suites.has(node)) suites.set(node, new Suite(node, node.parent ? suiteOf(node.parent) : undefined));
  return suites.get(node) as Suite;
}

export function testOf(node: Node): Test {
  let test = declaredTests.get(node) ?? nativeTests.get(node);
  if (!test) {
    test = new Test(node.name, node.fn, suiteOf(node.parent ?? node.root));
    test.file = node.loc?.file;
    test.pending = node.skipped || node.isTodo;
    nativeTests.set(node, test);
  }
  return test;
}
