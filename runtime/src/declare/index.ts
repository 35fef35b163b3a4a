import path from 'node:path';
import vm from 'node:vm';

type Relay = (fn: unknown, args: unknown[]) => unknown;

const RUNTIME = __dirname + path.sep;
const RELAY = 'return fn(...args)';
/** The caller is nearly always among the first few frames, and capturing costs by the frame. */
const DEPTHS = [5, 40];

const relays = new Map<string, Relay>();
// Read now: tests of command-line tools replace process.argv.
let testFile = process.argv[1] ?? '';

/** The test file that is being loaded or run. */
export function currentTestFile(): string {
  return testFile;
}

/** For the entry that loads several files into one process. */
export function setCurrentTestFile(file: string): void {
  testFile = file;
}

/** Asked for the limit of each of node:test's own tests and hooks that has none, once `jest.setTimeout` was called. */
export const fileTimeout: { read?: () => number | undefined } = {};

function callSites(depth: number): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.prepareStackTrace = (_, sites) => sites;
    Error.stackTraceLimit = depth;
    Error.captureStackTrace(holder, callFromUser);
    return Array.isArray(holder.stack) ? holder.stack : [];
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function isUsers(site: NodeJS.CallSite): boolean {
  const file = site.getFileName();
  return !!file && !file.startsWith('node:') && !file.startsWith(RUNTIME);
}

/** A function that makes one call, and that V8 believes to stand at the given place. */
function relayAt(site: NodeJS.CallSite): Relay {
  const filename = site.getFileName() ?? '';
  const lineOffset = (site.getLineNumber() ?? 1) - 1;
  const columnOffset = (site.getColumnNumber() ?? 1) - 1 - RELAY.indexOf('fn');
  const key = `${filename}:${lineOffset}:${columnOffset}`;
  let relay = relays.get(key);
  if (!relay) {
    relay = vm.compileFunction(RELAY, ['fn', 'args'], { filename, lineOffset, columnOffset }) as Relay;
    relays.set(key, relay);
  }
  return relay;
}

/** Calls a node:test function so that the location it records is the nearest caller outside the runtime. */
export function callFromUser<Result>(fn: (...args: never[]) => Result, args: unknown[]): Result {
  for (const depth of DEPTHS) {
    const site = callSites(depth).find(isUsers);
    if (site) return relayAt(site)(fn, args) as Result;
  }
  return fn(...(args as never[]));
}
