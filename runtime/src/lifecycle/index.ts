// Jest's describe, test and hooks, as adapters over node:test's.
export { hasPassed } from './execute.js';
export { currentFile, type Retries, type TestFile } from './files.js';
export { afterAll, afterEach, beforeAll, beforeEach } from './hooks.js';
export { lazily, realNow, startupGlobals, withRealFs } from './originals.js';
export { currentRun, observers, type TestRun } from './run.js';
export { describe, test, type Declare } from './tests.js';
export { addHook, descendants, fullName, isSuite, root } from './tree.js';
export { afterLastTest, watchTests } from './watch.js';
