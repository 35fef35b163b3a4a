// What the launcher does for a run, done by the adapter where it runs under plain `node --test`.
import { pathToFileURL } from 'node:url';
import type { ResolvedConfig } from '../config/schema.js';
import { currentTestFile } from '../declare/index.js';
import type { TestEvent } from '../register/harness.js';
import * as tree from '../worker/tree.js';
import { nextTurn } from './invoke.js';
import { addChild, addHook, NO_LIMIT, root, type Node } from './node.js';
import { settings } from './settings.js';

const { nextTick } = process;
let launched: boolean | undefined;

/** The launcher keeps the root from starting while it loads the files. */
export const isLaunched = (): boolean => (launched ??= root().startTime === null);

/** An ES module may pause at a top-level `await` with tests still to declare. Importing it again waits for its end. */
async function untilLoaded(): Promise<void> {
  const url = pathToFileURL(currentTestFile()).href;
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Infinity;
  const isModule = new Error().stack?.includes(`${url}:`);
  Error.stackTraceLimit = limit;
  // Its error, if it has one, is already on its way to the user.
  await (isModule ? import(url).catch(() => {}) : nextTurn());
}

/** Reports travel through streams, which stall for good if they meet a faked `process.nextTick`. Returns the last step. */
function protectReports(): () => void {
  const { reporter } = root();
  const push = reporter.push.bind(reporter);
  const held: (TestEvent | null)[] = [];
  const flush = (): void => held.splice(0).forEach((event) => push(event));
  reporter.push = (event) => {
    held.push(event);
    if (process.nextTick === nextTick) flush();
    return true;
  };
  return () => {
    process.nextTick = nextTick;
    flush();
  };
}

/** Holds the tests back until the file has loaded and `prepare` is done, then brings them into Mocha's order. */
export function holdUntilLoaded(focused: Set<Node>, prepare: () => Promise<void>): void {
  const top = root();
  const releaseReports = protectReports();
  const arrange = async (): Promise<void> => {
    await untilLoaded();
    await prepare();
    const nodes = top.subtests.filter((node) => node !== gate);
    tree.applyOnly(nodes, focused);
    tree.applyGrep(nodes, { ...settings(), from: 'mocha' } as ResolvedConfig);
    addHook(top, 'after', releaseReports);
    tree.inheritLaterHooks(nodes);
    tree.runTestsBeforeSuites(top, gate);
  };
  // Outside the gate's body, or the hooks that are added there would be the gate's.
  const arranged = arrange();
  const gate = addChild(top, 'describe', 'loading', NO_LIMIT, () => arranged.catch(() => {}));
  gate.filteredByName = false;
  tree.hide(gate);
  process.once('beforeExit', releaseReports);
}
