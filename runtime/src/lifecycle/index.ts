// Jest's describe, test and hooks, as adapters over node:test's.
export { runsTests } from './process.js';

export { hasPassed, hasRun } from './execute.js';
export { changeSettings, currentFile, type Retries, type TestFile } from './files.js';
export { afterAll, afterEach, beforeAll, beforeEach } from './hooks.js';
export { lazily, processEvents, realNow, realProcess, startup, startupGlobals, withRealIo } from './originals.js';
export { currentRun, observers, type TestRun } from './run.js';
export { describe, test, type Declare } from './tests.js';
export { addOwnHook, descendants, fullName, isSuite, root } from './tree.js';
export { afterLastTest, watchTests } from './watch.js';
