import path from 'node:path';
import { inspect } from 'node:util';

const RUNTIME = __dirname + path.sep;
const RUNNER = /node:async_hooks|node:internal\/test_runner|new Promise \(<anonymous>\)/;
const FRAME = /^\s+at /;

/** An error whose stack starts at the caller of `boundary`. Its message comes later, if it is ever needed. */
export function errorAtCaller(boundary: (...args: never[]) => unknown, message = ''): Error {
  const error = new Error(message);
  Error.captureStackTrace(error, boundary);
  return error;
}

/** A new error that points at where `site` was made. */
export function errorAt(site: Error, message: string): Error {
  const error = new Error(message);
  error.stack = [`Error: ${message}`, ...(site.stack ?? '').split('\n').filter((line) => FRAME.test(line))].join('\n');
  return error;
}

export const show = (value: unknown): string => inspect(value, { depth: 3 });

/** Leaves the message and the user's frames, which is all that Jest shows of a failure. */
export function tidy(error: unknown): unknown {
  if (!(error instanceof Error) || typeof error.stack !== 'string') return error;
  let lines = error.stack.split('\n');
  // `expect` makes some errors ahead of their message.
  if (lines[0]?.trim().replace(/:$/, '') === error.name && FRAME.test(lines[1] ?? '') && error.message) {
    lines[0] = `${error.name}: ${error.message}`;
    Reflect.defineProperty(error, 'message', { enumerable: false });
  }
  lines = lines.filter((line) => !FRAME.test(line) || !(line.includes(RUNTIME) || RUNNER.test(line)));
  Reflect.set(error, 'stack', lines.join('\n'));
  if ('matcherResult' in error) Reflect.defineProperty(error, 'matcherResult', { enumerable: false });
  return error;
}

/** node:test reports one error for a test. */
export function combine(errors: unknown[]): unknown {
  const distinct = [...new Set(errors)].map(tidy);
  if (distinct.length === 1) return distinct[0];
  const text = distinct.map((error) => (error instanceof Error && error.stack) || show(error)).join('\n\n');
  const error = new Error(`${distinct.length} errors:\n\n${text}`);
  error.stack = `Error: ${error.message}`;
  return error;
}
