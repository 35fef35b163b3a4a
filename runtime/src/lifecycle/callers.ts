import path from 'node:path';
import { fileURLToPath } from 'node:url';

const RUNTIME = __dirname + path.sep;

/** The files on the stack, the nearest first, without the runtime's own. An ES module shows as its URL. */
export function callerFiles(depth: number): string[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.prepareStackTrace = (_, sites) => sites;
    Error.stackTraceLimit = depth;
    Error.captureStackTrace(holder, callerFiles);
    const files = Array.isArray(holder.stack) ? holder.stack.map((site) => site.getFileName() ?? '') : [];
    return files.filter((file) => file && !file.startsWith(RUNTIME));
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** The same as paths, without Node's own modules. */
export function callerPaths(depth: number): string[] {
  const files = callerFiles(depth).filter((file) => !file.startsWith('node:'));
  return files.map((file) => (file.startsWith('file:') ? fileURLToPath(file) : file));
}
