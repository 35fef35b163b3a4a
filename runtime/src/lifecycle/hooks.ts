import { combine, errorAtCaller, show } from './errors.js';
import { runOf, setupErrors } from './execute.js';
import { currentFile } from './files.js';
import { invoke, type Body, type Callable } from './invoke.js';
import { isChildOfNodeTest } from './process.js';
import { attempt, currentRun, raise, type TestRun } from './run.js';
import { addHook, currentSuite, hasTestToRun, nodeOf, type HookKind, type NativeHook, type TreeNode } from './tree.js';
import { noteDeclaration } from './watch.js';

export type Hook = (body: Body, timeout?: number) => void;

const teardowns = new WeakMap<TreeNode, { left: number; errors: unknown[] }>();

/** Jest runs no each-hook around these. */
const goesWithoutHooks = (run: TestRun): boolean => !!(run.node.isTodo || run.declaration?.concurrent);

function forAll(hook: Callable, suite: TreeNode, errors: unknown[]): () => Promise<void> {
  const file = currentFile();
  return async () => {
    if (hasTestToRun(suite)) await invoke(hook, {}, file).ended.catch((error: unknown) => errors.push(error));
  };
}

function failSuite(errors: unknown[]): void {
  // Node 22 exits with 0 when a suite fails and none of its tests does, but it heeds a file's exit code.
  if (!isChildOfNodeTest || !process.versions.node.startsWith('22.')) throw combine(errors);
  process.stderr.write(`An afterAll hook failed: ${show(combine(errors))}\n`);
  process.exitCode = 1;
}

const adapters: Record<HookKind, (hook: Callable, suite: TreeNode) => NativeHook> = {
  before(hook, suite) {
    const errors = setupErrors.get(suite) ?? [];
    setupErrors.set(suite, errors);
    return forAll(hook, suite, errors);
  },
  after(hook, suite) {
    const teardown = teardowns.get(suite) ?? { left: 0, errors: [] };
    teardowns.set(suite, teardown);
    teardown.left++;
    const call = forAll(hook, suite, teardown.errors);
    // A hook that threw would keep the later ones from running, so the last one throws for all.
    return async () => {
      await call();
      if (--teardown.left === 0 && teardown.errors.length > 0) failSuite(teardown.errors);
    };
  },
  beforeEach: (hook) => async (context) => {
    const run = runOf(nodeOf(context));
    if (goesWithoutHooks(run) || run.errors.length > 0) return;
    run.errors.push(...(await attempt(run, hook)));
    raise(run);
  },
  afterEach: (hook) => async (context) => {
    const run = runOf(nodeOf(context));
    if (!goesWithoutHooks(run)) run.errors.push(...(await attempt(run, hook)));
  },
};

function hookFunction(kind: HookKind): Hook {
  const declare: Hook = (body, timeout) => {
    if (typeof body !== 'function')
      throw errorAtCaller(declare, 'Invalid first argument. It must be a callback function.');
    const running = currentRun();
    if (running) {
      const message = `Hooks cannot be defined inside tests. This one is nested within "${running.name}".`;
      running.errors.push(errorAtCaller(declare, message));
      return;
    }
    const site = errorAtCaller(declare);
    noteDeclaration();
    const suite = currentSuite();
    addHook(suite, kind, adapters[kind]({ kind: 'hook', body, timeout, site }, suite));
  };
  return declare;
}

export const beforeAll = hookFunction('before');
export const afterAll = hookFunction('after');
export const beforeEach = hookFunction('beforeEach');
export const afterEach = hookFunction('afterEach');
