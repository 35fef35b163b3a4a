// What the runtime needs to keep working while a test has it faked or mocked.
import fs from 'node:fs';
import path from 'node:path';
import timers from 'node:timers';
import { suspendMockFs } from '../register/mock-fs.js';

export const realTimers = { setTimeout: timers.setTimeout, clearTimeout: timers.clearTimeout };

const { Date, setTimeout, clearTimeout, setInterval, clearInterval, setImmediate, clearImmediate } = globalThis;
export const startupGlobals = {
  Date,
  setTimeout,
  clearTimeout,
  setInterval,
  clearInterval,
  setImmediate,
  clearImmediate,
};
export const realNow = Date.now;

/** Tests spy on `process.on`, and some replace `process.env` or the whole global. */
export const realProcess = process;
export const processEvents = { on: process.on.bind(process), off: process.off.bind(process) };
export const startup = { ci: process.env.CI, flags: `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS ?? ''}` };

const originalsOf = (owner: object, names: string[]): [object, string, unknown][] =>
  names.map((name) => [owner, name, Reflect.get(owner, name)]);

const IO_FUNCTIONS = [
  ...originalsOf(fs, ['existsSync', 'lstatSync', 'readFileSync', 'realpathSync', 'statSync']),
  ...originalsOf(fs, ['closeSync', 'mkdirSync', 'openSync', 'readSync', 'unlinkSync', 'writeFileSync', 'writeSync']),
  ...originalsOf(path, ['basename', 'dirname', 'extname', 'join', 'normalize', 'relative', 'resolve']),
  ...originalsOf(process, ['cwd']),
];

/** `require` works through the public `fs` and `path`, so a spy there would see, or break, the loading of a part. */
export function withRealIo<Result>(action: () => Result): Result {
  const resumeMockFs = suspendMockFs();
  const replaced = IO_FUNCTIONS.filter(([owner, name, real]) => Reflect.get(owner, name) !== real);
  const spies = replaced.map(([owner, name]) => [owner, name, Reflect.get(owner, name)] as const);
  for (const [owner, name, real] of replaced) Reflect.set(owner, name, real);
  try {
    return action();
  } finally {
    for (const [owner, name, spy] of spies) Reflect.set(owner, name, spy);
    resumeMockFs();
  }
}

/** Loads a part on first use. */
export function lazily<Part>(load: () => Part): () => Part {
  let part: Part | undefined;
  return () => (part ??= withRealIo(load));
}
