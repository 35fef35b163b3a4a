// Tests spy on `fs` and `path`. Under Jest the loader did not notice, and the spies did not count its calls.
import fs from 'node:fs';
import path from 'node:path';
import { suspendMockFs } from '../register/mock-fs.js';

type Owner = Record<string, unknown>;

const functionsOf = (owner: object, names: string[]): [Owner, string, unknown][] =>
  names.map((name) => [owner as Owner, name, (owner as Owner)[name]]);

const ORIGINALS = [
  ...functionsOf(fs, ['readFileSync', 'statSync', 'lstatSync', 'existsSync', 'realpathSync', 'readdirSync']),
  ...functionsOf(fs, ['openSync', 'readSync', 'closeSync', 'writeFileSync', 'writeSync', 'mkdirSync', 'renameSync']),
  ...functionsOf(path, ['resolve', 'join', 'dirname', 'basename', 'extname', 'relative', 'normalize', 'isAbsolute']),
  ...functionsOf(process, ['cwd']),
  ...functionsOf(JSON, ['parse', 'stringify']),
];

/** Puts the real functions back, until the returned function is called. */
export function suspendSpies(): () => void {
  let resumeMockFs: (() => void) | undefined = suspendMockFs();
  const spies: [Owner, string, PropertyDescriptor | undefined][] = [];
  for (const [owner, name, value] of ORIGINALS) {
    if (owner[name] === value) continue;
    const spy = Object.getOwnPropertyDescriptor(owner, name);
    if (Reflect.defineProperty(owner, name, { value, writable: true })) spies.push([owner, name, spy]);
  }
  return () => {
    resumeMockFs?.();
    resumeMockFs = undefined;
    for (const [owner, name, spy] of spies.splice(0)) {
      if (spy) Object.defineProperty(owner, name, spy);
      else delete owner[name];
    }
  };
}

export function withRealIo<T>(work: () => T): T {
  const resume = suspendSpies();
  try {
    return work();
  } finally {
    resume();
  }
}
