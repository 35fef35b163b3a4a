// One run of one test, from its first hook to its last. It may be declared with the runtime or with node:test.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { TestContext } from 'node:test';
import { combine } from './errors.js';
import type { TestFile } from './files.js';
import { invoke, takesDone, type Callable } from './invoke.js';
import type { TreeNode } from './tree.js';

/** A test declared with the runtime. */
export interface Declaration extends Callable {
  file: TestFile;
  failing: boolean;
  concurrent: boolean;
}

export interface TestRun {
  readonly node: TreeNode;
  readonly name: string;
  readonly file: TestFile;
  readonly declaration?: Declaration;
  /** Missing while a concurrent test runs ahead of its turn. */
  context?: TestContext;
  /** The `this` of the test and its each-hooks. */
  self: object;
  errors: unknown[];
  retriesLeft: number;
  /** Called when an error was thrown outside the promise that is being awaited. */
  interrupt?: () => void;
}

/** How the lazy parts take part in a run. */
export interface Observer {
  /** Errors that were held back so that the test could go on. */
  takeDeferredErrors?(run: TestRun): unknown[];
  /** Errors that show only when the last hook is over. */
  takeFinalErrors?(run: TestRun): unknown[];
  onRetry?(run: TestRun): void;
}

export const declarations = new WeakMap<TreeNode, Declaration>();
export const observers: Observer[] = [];

let sequential: TestRun | undefined;
let concurrent: AsyncLocalStorage<TestRun> | undefined;

export const currentRun = (): TestRun | undefined => concurrent?.getStore() ?? sequential;

export function setCurrentRun(run: TestRun | undefined): void {
  sequential = run;
}

export function runConcurrently<Result>(run: TestRun, action: () => Result): Result {
  return (concurrent ??= new AsyncLocalStorage()).run(run, action);
}

/** Functions declared with node:test get its context as `this`, so what either side sets is copied to the other. */
function shareThis({ self, context }: TestRun, direction: 'in' | 'out'): void {
  if (!context) return;
  if (direction === 'in') Object.assign(self, context);
  else {
    const reserved = Object.getPrototypeOf(context) as object;
    for (const [key, value] of Object.entries(self)) if (!(key in reserved)) Reflect.set(context, key, value);
  }
}

/** Calls a test's function or one of its each-hooks, and gives back what it failed with. */
export async function attempt(run: TestRun, callable: Callable): Promise<unknown[]> {
  shareThis(run, 'in');
  const { ended, abandon } = invoke(callable, run.self, run.file);
  // node:test aborts a test when one of its timers throws; `done` will then hardly be called either.
  run.node.signal.addEventListener('abort', abandon);
  if (takesDone(callable)) run.interrupt = abandon;
  try {
    await ended;
    return [];
  } catch (error) {
    return [error];
  } finally {
    run.interrupt = undefined;
    run.node.signal.removeEventListener('abort', abandon);
    shareThis(run, 'out');
  }
}

export function collect(run: TestRun, kind: 'takeDeferredErrors' | 'takeFinalErrors'): void {
  for (const observer of observers) run.errors.push(...(observer[kind]?.(run) ?? []));
}

/** Hands the errors so far to node:test, unless another try may still pass. */
export function raise(run: TestRun): void {
  if (run.errors.length > 0 && run.retriesLeft === 0) throw combine(run.errors);
}
