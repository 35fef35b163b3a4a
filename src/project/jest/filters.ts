// The patterns that a script gives Jest for the paths of its tests.
import fs from 'node:fs';
import path from 'node:path';
import { escapeRegExp, toPosix } from '../../../runtime/src/launcher/patterns.js';
import { quote } from '../shell.js';
import type { Word } from '../suite.js';
import type { Arguments } from './arguments.js';
import type { Reading } from './options.js';
import { isInside } from '../paths.js';
import { relativeOrDot } from './paths.js';

function matcherOf({ directory, version }: Reading, { value }: Word): (file: string) => boolean {
  let pattern: RegExp;
  try {
    pattern = new RegExp(version >= 30 ? value.replace(/^\.\//, '^') : value, 'i');
  } catch {
    pattern = new RegExp(escapeRegExp(value), 'i');
  }
  const named = path.resolve(directory, value);
  return (file) => file === named || pattern.test(toPosix(file)) || pattern.test(relativeOrDot(directory, file));
}

export interface Filtered {
  files: string[];
  /** The same filters for the launcher. */
  words: string[];
}

export function applyFilters(reading: Reading, { flags, filters }: Arguments, files: string[]): Filtered {
  if (filters.length === 0) return { files, words: [] };
  const isByPath = flags.some(({ name, isOn }) => name === 'runTestsByPath' && isOn);
  const chosen = new Set<string>();
  const words = filters.map((word) => {
    const named = path.resolve(reading.directory, word.value);
    const matched = files.filter(isByPath ? (file) => file === named : matcherOf(reading, word));
    for (const file of matched) chosen.add(file);
    // To the launcher, a word that names a folder means that folder; to Jest it is a pattern like any other.
    const reachesFurther = fs.existsSync(named) && matched.some((file) => !isInside(named, file));
    return reachesFurther && !word.isShellGlob ? quote(`(${word.value})`) : word.raw;
  });
  return { files: files.filter((file) => chosen.has(file)), words: [...new Set(words)] };
}
