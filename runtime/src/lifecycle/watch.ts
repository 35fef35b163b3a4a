// The root hooks and process listeners through which the runtime follows every test, native ones too.
import { pathToFileURL } from 'node:url';
import { currentTestFile } from '../declare/index.js';
import { begin, recordStrayError } from './execute.js';
import { currentFile } from './files.js';
import { timeLimit } from './invoke.js';
import { realTimers } from './originals.js';
import { currentRun } from './run.js';
import { addHook, root } from './tree.js';

let watching = false;
let moduleUrl: string | undefined;
let hasDeclarations = false;
const cleanups: (() => void)[] = [];

/** An ES module may pause at a top-level `await` with tests still to declare. Importing it again waits for its end. */
async function untilLoaded(): Promise<void> {
  const url = moduleUrl;
  if (!url) return;
  let timer: NodeJS.Timeout | undefined;
  // The limit frees a file that itself awaits one of its tests.
  const limit = new Promise((resolve) => (timer = realTimers.setTimeout(resolve, timeLimit(currentFile()))));
  await Promise.race([import(url), limit]).finally(() => realTimers.clearTimeout(timer));
}

async function beforeFirstTest(): Promise<void> {
  await untilLoaded();
  // Added this late, it follows the file's own hooks.
  addHook(root(), 'after', () => cleanups.forEach((cleanup) => cleanup()));
}

/** As in Jest, an error that nothing catches fails the test that is running, whoever caused it. */
function failCurrentTest(error: unknown): void {
  const run = currentRun();
  if (run) recordStrayError(run, error);
}

export function watchTests(): void {
  if (watching) return;
  watching = true;
  addHook(root(), 'before', beforeFirstTest);
  addHook(root(), 'beforeEach', begin);
  process.on('uncaughtExceptionMonitor', failCurrentTest);
  process.on('unhandledRejection', failCurrentTest);
}

/** Called for each test, suite and hook that is declared with the runtime. */
export function noteDeclaration(site: Error): void {
  watchTests();
  if (hasDeclarations) return;
  const file = currentTestFile();
  const stack = site.stack ?? '';
  const url = pathToFileURL(file).href;
  if (stack.includes(`${url}:`)) moduleUrl = url;
  hasDeclarations = moduleUrl !== undefined || stack.includes(file);
}

export function afterLastTest(cleanup: () => void): void {
  cleanups.push(cleanup);
}
