// What the runtime needs to keep working while a test has it faked or mocked.
import fs from 'node:fs';
import timers from 'node:timers';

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

const FS_NAMES = [
  'closeSync',
  'existsSync',
  'lstatSync',
  'mkdirSync',
  'openSync',
  'readFileSync',
  'readSync',
  'realpathSync',
  'statSync',
  'unlinkSync',
  'writeFileSync',
  'writeSync',
] as const;
const realFs = FS_NAMES.map((name) => [name, fs[name]] as const);

/** `require` reads through the public `fs`, so a spy on it would see, or break, the loading of a lazy part. */
export function withRealFs<Result>(action: () => Result): Result {
  const replaced = realFs.filter(([name, real]) => fs[name] !== real);
  const spies = replaced.map(([name]) => [name, fs[name]] as const);
  for (const [name, real] of replaced) Reflect.set(fs, name, real);
  try {
    return action();
  } finally {
    for (const [name, spy] of spies) Reflect.set(fs, name, spy);
  }
}

/** Loads a part on first use. */
export function lazily<Part>(load: () => Part): () => Part {
  let part: Part | undefined;
  return () => (part ??= withRealFs(load));
}
