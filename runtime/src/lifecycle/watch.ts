// The root hooks through which the runtime follows every test, native ones too.
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { getConfig } from '../config/index.js';
import { currentTestFile } from '../declare/index.js';
import { snapPathOf } from '../snapshots/snap-path.js';
import { callerFiles } from './callers.js';
import { begin } from './execute.js';
import { currentFile, files } from './files.js';
import { timeLimit } from './invoke.js';
import { lazily, realTimers, withRealIo } from './originals.js';
import { isChildOfNodeTest } from './process.js';
import { protectReports } from './reports.js';
import { addOwnHook, root } from './tree.js';

const CALLER_DEPTH = 20;

const importer = lazily(() => require('../importer/index.js') as typeof import('../importer/index.js'));

let watching = false;
/** The test file's URL if it is an ES module, `null` if it is not. */
let moduleUrl: string | null | undefined;
const cleanups: (() => void)[] = [];

/** An ES module may pause at a top-level `await` with tests still to declare. Importing it again waits for its end. */
async function untilLoaded(url: string): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  // The limit frees a file that itself awaits one of its tests.
  const limit = new Promise((resolve) => (timer = realTimers.setTimeout(resolve, timeLimit(currentFile()))));
  await Promise.race([importer().importUrl(url), limit]).finally(() => realTimers.clearTimeout(timer));
}

/** A file may have lost its last snapshot matcher, and still has obsolete snapshots to report. */
function openSnapshots(): void {
  for (const file of files.values()) {
    if (!file.started || !fs.existsSync(snapPathOf(file.path))) continue;
    (require('../snapshots/index.js') as typeof import('../snapshots/index.js')).review(file);
  }
}

async function beforeFirstTest(): Promise<void> {
  if (moduleUrl) await untilLoaded(moduleUrl);
  currentFile().started = true;
  // Added this late, it follows the file's own hooks.
  addOwnHook('after', () => {
    withRealIo(openSnapshots);
    for (const cleanup of cleanups) cleanup();
  });
}

export function watchTests(): void {
  if (watching) return;
  watching = true;
  if (isChildOfNodeTest) protectReports();
  addOwnHook('before', beforeFirstTest);
  addOwnHook('beforeEach', begin);
}

/** Called for each test, suite and hook that is declared with the runtime. */
export function noteDeclaration(): void {
  watchTests();
  // The launcher holds the run back by itself, and after `jest.resetModules` an import would run the file again.
  if (moduleUrl !== undefined || root().startTime === null || getConfig().moduleMocks) return;
  const file = currentTestFile();
  const url = pathToFileURL(file).href;
  const callers = callerFiles(CALLER_DEPTH);
  if (callers.includes(url)) moduleUrl = url;
  else if (callers.includes(file)) moduleUrl = null;
}

export function afterLastTest(cleanup: () => void): void {
  cleanups.push(cleanup);
}
