// Errors that are not simply a test's: from hooks, and those that nothing caught.
import { latestCall, toError } from './invoke.js';
import { Pending, Suite } from './model.js';
import { asFailure, hasTests, root, skipUnstarted, type Node } from './node.js';
import { settings } from './settings.js';
import { isLaunched } from './standalone.js';

type Listener = (error: unknown) => void;

/** Fails the run, for an error that no test can be given any more. node:test reports its own in this way. */
export function failRun(error: Error, heading: string = 'An error came outside any test'): void {
  const { endTime, diagnostics, harness } = root();
  // Once the results are out, only a crash still shows it.
  if (endTime !== null) throw error;
  diagnostics.push(`Error: ${heading}. ${error.stack ?? error.message}`);
  Object.assign(harness, { success: false });
  process.exitCode = 1;
}

export function failTest(node: Node, error: Error): void {
  if (node.endTime === null) node.fail(asFailure(error, 'testCodeFailure'));
  else failRun(error);
}

/** Its body has run, as in Mocha, and may have declared with the adapter or with plain node:test. */
export function skipSuite(node: Node): void {
  if (settings().forbidPending && !hasTests(node)) throw new Error('Pending test forbidden');
  node.hooks.before.length = node.hooks.after.length = 0;
  skipUnstarted(node);
}

/** Nothing more starts in the suite, or in the outermost one around it that bails. */
export function stopSuite(suite: Suite, reason: string): void {
  while (suite._bail && suite.parent?._bail) suite = suite.parent;
  skipUnstarted(Suite.nodeOf(suite), reason);
}

/** As in Mocha, a hook's failure is its own: the tests that it cuts off neither pass nor fail. */
export function failSuite(suite: Suite, hookTitle: string, error: Error): void {
  const node = Suite.nodeOf(suite);
  const failure = asFailure(error, 'hookFailed', `${hookTitle} failed: ${error.message}`);
  // The root is never reported, and Node 22 exits with 0 when a suite fails and none of its tests does.
  const isUnheeded = suite.root || (process.versions.node.startsWith('22.') && !isLaunched());
  if (isUnheeded || node.endTime !== null) failRun(error, `${hookTitle} failed`);
  else node.fail(failure);
  stopSuite(suite, `${hookTitle} failed`);
}

/** Takes node:test's listener off, so that tests find a single one, as they did under Mocha. */
function removeNodeListener(event: 'uncaughtException' | 'unhandledRejection'): void {
  const listeners = (process as NodeJS.EventEmitter).listeners(event) as Listener[];
  const found = listeners.find((listener) => String(listener).includes('generated asynchronous'));
  if (found) process.off(event, found);
}

/** node:test blames the test that started the work; Mocha the function that is running. */
export function blameAsMocha(): void {
  const blame = (thrown: unknown): void => {
    if (thrown instanceof Pending) return;
    const call = latestCall();
    if (!call) failRun(toError(thrown));
    else if (!call.interrupt(toError(thrown))) skipUnstarted(root(), 'an error was thrown after its test had ended');
  };
  const onRejection = (reason: unknown): void => {
    if (process.listenerCount('unhandledRejection') > 1 || reason instanceof Pending) return;
    // Before version 8 Mocha had no listener, and Node made the rejection an uncaught error.
    if (settings().fromVersion < 8) return blame(reason);
    root().diagnostics.push(`A promise was rejected and nothing handled it: ${toError(reason).message}`);
  };
  removeNodeListener('uncaughtException');
  removeNodeListener('unhandledRejection');
  process.on('uncaughtException', blame);
  process.on('unhandledRejection', onRejection);
}
