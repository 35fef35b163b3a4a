// What the runtime uses of node:test beyond its documented API. It is the same from Node 20 to 26, but where noted.
import { createHook, type AsyncHook } from 'node:async_hooks';

export type HookKind = 'before' | 'after' | 'beforeEach' | 'afterEach';

export interface TestEvent {
  type: string;
  data: {
    name?: string;
    nesting?: number;
    file?: string;
    line?: number;
    column?: number;
    message?: string;
    skip?: string | boolean;
    todo?: string | boolean;
    details?: { type?: string; duration_ms?: number; error?: unknown };
    [more: string]: unknown;
  };
}

export interface EventStream {
  push(event: TestEvent | null): boolean;
}

/** A test, a suite, a hook or the root. */
export interface TestNode {
  name: string;
  fn: (...args: unknown[]) => unknown;
  loc?: { file: string; line: number; column: number };
  parent: TestNode | null;
  /** Of a hook. */
  parentTest?: TestNode;
  reportedType?: string;
  subtests: TestNode[];
  pendingSubtests: { test: TestNode }[];
  hooks: Record<HookKind, TestNode[]> & { ownAfterEachCount: number };
  reporter: EventStream;
  diagnostics: string[];
  timeout: number | null;
  startTime: bigint | null;
  skipped: boolean;
  error: (Error & { failureType?: string }) | null;
  buildSuite?: Promise<void>;
  /** Results are reported in the order of `childNumber`; on Node 20, of `testNumber`. */
  childNumber?: number;
  testNumber: number;
  /** Node 22 and later. */
  filteredByName?: boolean;
  /** Node 22 and later. */
  computeInheritedHooks?(): void;
  /** Of the root, under the launcher and before Node 24: the hook by which node:test knows whose work is running. */
  tracker?: AsyncHook;
  harness: { teardown(isKilled: boolean): Promise<void> };
  run(): Promise<void>;
  fail(error: Error): void;
  runInAsyncScope(...args: unknown[]): unknown;
  addPendingSubtest(pending: { test: TestNode }): void;
  createSubtest(kind: unknown, name: unknown, options: unknown, fn: unknown, overrides?: Options): TestNode;
  createHook(kind: HookKind, fn: unknown, options?: Options): unknown;
}

export interface Options {
  timeout?: number;
  only?: boolean;
}

export const isSuite = (node: TestNode): boolean => node.reportedType === 'suite';

/** The prototype behind every test, suite and hook, however node:test was imported. */
export function sharedPrototype(anyNode: object | undefined): TestNode {
  let shared = anyNode as TestNode | null | undefined;
  while (shared && !Object.hasOwn(shared, 'createSubtest')) shared = Object.getPrototypeOf(shared) as TestNode | null;
  if (!shared) throw new Error(`This to-node-test-runtime does not work with node:test of Node ${process.version}.`);
  return shared;
}

/** Calls the listener with each test and suite as it is declared, before it starts. */
export function onDeclaration(anyNode: object, listener: (node: TestNode, options: Options) => void): void {
  const shared = sharedPrototype(anyNode);
  const { createSubtest } = shared;
  shared.createSubtest = function (kind, name, options, fn, overrides) {
    const node = createSubtest.call(this, kind, name, options, fn, overrides);
    const given = [name, options].find((argument) => typeof argument === 'object' && argument !== null);
    listener(node, { ...given, ...overrides });
    return node;
  };
}

/**
 * As a child of `node --test`, the harness starts no reporter that prints, and treats `.only` alike on every Node.
 * Node 20 looks at that when node:test loads; later versions, at its first use.
 */
export function asChildOfNodeTest(use: (nodeTest: typeof import('node:test')) => void): void {
  process.env.NODE_TEST_CONTEXT = 'child-v8';
  use(require('node:test') as typeof import('node:test'));
  delete process.env.NODE_TEST_CONTEXT;
}

/** From Node 24 on, node:test needs no such hook. */
export function hookEnabledBy(start: () => void): AsyncHook | undefined {
  const prototype = Object.getPrototypeOf(createHook({})) as AsyncHook;
  const { enable } = prototype;
  const enabled: AsyncHook[] = [];
  prototype.enable = function (this: AsyncHook) {
    enabled.push(this);
    return enable.call(this);
  };
  start();
  prototype.enable = enable;
  return Number.parseInt(process.versions.node) < 24 ? enabled[0] : undefined;
}

/** Waits for node:test to start, so that a process that never uses it is left alone. */
export function onFirstUse(listener: (root: object) => void): void {
  const hook = createHook({
    init(_id, type, _trigger, resource) {
      if (type !== 'Test') return;
      hook.disable();
      listener(resource);
    },
  }).enable();
}
