// The moments of a run: the first declaration, and the end of loading.
import { isSuite } from '../register/harness.js';
import { hide } from '../worker/tree.js';
import { blameAsMocha, failRun } from './failures.js';
import { toError } from './invoke.js';
import { startLeakCheck } from './leaks.js';
import { adaptPlainDeclarations } from './native.js';
import { root, skipUnstarted, type Node } from './node.js';
import { settings } from './settings.js';
import { holdUntilLoaded, isLaunched } from './standalone.js';
import { pauseTracking } from './tracking.js';

/** The tests and suites that were declared with the adapter's `.only`. */
export const focused = new Set<Node>();
/** What is left to do between loading and the first test. */
export const preparations: (() => Promise<void>)[] = [];

let isStarted = false;
let signalReady = (): void => {};
const ready = new Promise<void>((resolve) => (signalReady = resolve));

/** With `delay`, nothing starts until a file calls this. */
export function run(): void {
  signalReady();
}

/** Where a test has `.only`, Mocha also drops the suites beside it, whatever they hold. */
function dropSuitesBesideFocus(): void {
  for (const node of focused) {
    if (!isSuite(node)) node.parent?.subtests.filter(isSuite).forEach((suite) => (focused.delete(suite), hide(suite)));
  }
}

export async function prepare(): Promise<void> {
  if (settings().checkLeaks) startLeakCheck();
  for (const preparation of preparations.splice(0)) await preparation();
  if (settings().delay) await ready;
  dropSuitesBesideFocus();
  pauseTracking();
}

function abandonRun(error: unknown): void {
  skipUnstarted(root(), 'the global setup failed');
  root().hooks.before.length = 0;
  root().hooks.after.length = 0;
  failRun(toError(error));
}

export function start(): void {
  if (isStarted) return;
  isStarted = true;
  adaptPlainDeclarations();
  blameAsMocha();
  if (!isLaunched()) holdUntilLoaded(focused, () => prepare().catch(abandonRun));
}
