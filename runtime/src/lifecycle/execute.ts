// What the runtime does before, as and after the body of each test.
import type { TestContext } from 'node:test';
import { getConfig } from '../config/index.js';
import { combine, errorAt, show, tidy } from './errors.js';
import { currentFile } from './files.js';
import { processEvents, realProcess, realTimers } from './originals.js';
import {
  attempt,
  collect,
  currentRun,
  declarations,
  observers,
  raise,
  runConcurrently,
  setCurrentRun,
  type Declaration,
  type TestRun,
} from './run.js';
import { fullName, lineage, NO_LIMIT, nodeOf, rerunHooks, type TreeNode } from './tree.js';

const DEFAULT_CONCURRENCY = 5;
const STRAY_EVENTS = ['uncaughtException', 'unhandledRejection'];

/** What each suite's `beforeAll` hooks failed with. Every test below fails with the same. */
export const setupErrors = new WeakMap<TreeNode, unknown[]>();

const runs = new WeakMap<TreeNode, TestRun>();
const runningAhead = new WeakMap<TreeNode, Promise<void>>();

export function runOf(node: TreeNode): TestRun {
  let run = runs.get(node);
  if (!run) {
    const declaration = declarations.get(node);
    const file = declaration?.file ?? currentFile();
    const errors = [...lineage(node)].flatMap((suite) => setupErrors.get(suite) ?? []);
    const retriesLeft = declaration && errors.length === 0 ? (file.retries?.times ?? 0) : 0;
    run = { node, name: fullName(node), file, declaration, self: Object.create(null) as object, errors, retriesLeft };
    runs.set(node, run);
  }
  return run;
}

export const hasRun = (node: TreeNode): boolean => runs.has(node);
export const hasPassed = (node: TreeNode): boolean => hasRun(node) && !node.skipped && !node.isTodo && !node.error;

async function runBody(run: TestRun, declaration: Declaration): Promise<void> {
  if (run.errors.length > 0) return;
  const errors = await attempt(run, declaration);
  if (!declaration.failing) run.errors.push(...errors);
  else if (errors.length === 0) {
    const message = 'Failing test passed even though it was supposed to fail. Remove `.failing` to remove error.';
    run.errors.push(errorAt(declaration.site, message));
  }
}

/** Starts a suite's concurrent tests together. node:test still takes them in turn, and finds them under way. */
function startConcurrentTests(suite: TreeNode): void {
  const limit = getConfig().maxConcurrency ?? DEFAULT_CONCURRENCY;
  const queue: (() => Promise<void>)[] = [];
  for (const node of suite.subtests) {
    const declaration = declarations.get(node);
    if (!declaration?.concurrent || node.skipped || runningAhead.has(node)) continue;
    const run = runOf(node);
    const start = (): Promise<void> => runConcurrently(run, () => runBody(run, declaration));
    runningAhead.set(node, new Promise((resolve) => queue.push(() => start().then(resolve))));
  }
  const work = async (): Promise<void> => {
    for (let next = queue.shift(); next; next = queue.shift()) await next();
  };
  for (let workers = Math.min(limit, queue.length); workers > 0; workers--) void work();
}

/** As in Jest, an error that nothing catches fails the test that is running, whoever caused it. */
function catchStrayErrors(run: TestRun): () => void {
  const record = (error: unknown): void => {
    const owner = currentRun() ?? run;
    owner.errors.push(error);
    owner.interrupt?.();
  };
  // node:test would take such an error as final, so a test that can be tried again keeps it from there.
  const captures = run.retriesLeft > 0 && !realProcess.hasUncaughtExceptionCaptureCallback();
  if (captures) realProcess.setUncaughtExceptionCaptureCallback(record);
  for (const event of STRAY_EVENTS) processEvents.on(event, record);
  return () => {
    if (captures) realProcess.setUncaughtExceptionCaptureCallback(null);
    for (const event of STRAY_EVENTS) processEvents.off(event, record);
  };
}

async function retry(run: TestRun, declaration: Declaration, context: TestContext): Promise<void> {
  const { logErrorsBeforeRetry, waitBeforeRetry } = run.file.retries ?? {};
  if (logErrorsBeforeRetry) context.diagnostic(`Retrying after: ${show(combine(run.errors))}`);
  if (waitBeforeRetry) await new Promise((resolve) => realTimers.setTimeout(resolve, waitBeforeRetry));
  for (const observer of observers) observer.onRetry?.(run);
  run.errors = [];
  run.self = Object.create(null) as object;
  for (const key of Object.keys(context)) Reflect.deleteProperty(context, key);
  const keep = (error: Error): number => run.errors.push(error.cause ?? error);
  await rerunHooks(run.node, 'beforeEach', context)?.catch(keep);
  await runBody(run, declaration);
  await rerunHooks(run.node, 'afterEach', context)?.catch(keep);
}

function collectAll(run: TestRun): void {
  collect(run, 'takeDeferredErrors');
  collect(run, 'takeFinalErrors');
}

async function finish(run: TestRun, context: TestContext, stopCatching: () => void): Promise<void> {
  try {
    collectAll(run);
    for (; run.declaration && run.errors.length > 0 && run.retriesLeft > 0 && !run.node.error; run.retriesLeft--) {
      await retry(run, run.declaration, context);
      collectAll(run);
    }
  } finally {
    stopCatching();
    setCurrentRun(undefined);
  }
  if (run.node.error) tidy(run.node.error.cause);
  else raise(run);
}

/** The first `beforeEach` of every test. */
export function begin(context: TestContext): void {
  const run = runOf(nodeOf(context));
  if (run.context) return;
  run.context = context;
  run.file.started = true;
  setCurrentRun(run);
  const stopCatching = catchStrayErrors(run);
  context.after(() => finish(run, context, stopCatching), NO_LIMIT);
  if (!run.node.isTodo && !run.declaration?.concurrent) raise(run);
}

/** The function that node:test calls for a test declared with the runtime. */
export async function execute(context: TestContext): Promise<void> {
  const run = runOf(nodeOf(context));
  const { node, declaration } = run;
  if (!declaration) return;
  if (declaration.concurrent && node.parent) {
    if (!runningAhead.has(node)) startConcurrentTests(node.parent);
    await runningAhead.get(node);
  } else await runBody(run, declaration);
  collect(run, 'takeDeferredErrors');
  raise(run);
}
