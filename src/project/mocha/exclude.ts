// Makes Mocha stop selecting the files that have moved, and tells those entries from the user's own.
import path from 'node:path';
import type { Config } from '../../../runtime/src/config/schema.js';
import { toPosix } from '../../../runtime/src/launcher/patterns.js';
import { lookUpSpec } from '../../../runtime/src/launcher/select-mocha.js';
import { readJson, setJson } from '../json-edit.js';
import { quote } from '../shell.js';
import type { Given, Reading } from './read-config.js';
import type { Setting } from './settings.js';

/** Characters that a class or a shell would still act on, each as a class of what it is not. */
const BY_OTHERS: Record<string, string> = {
  '{': '[! -z|-~]',
  '}': '[! -|~]',
  '\\': '[! -Z^-~]',
  '"': '[! !#-~]',
  '`': '[! -_a-~]',
  '%': '[! -$&-~]',
};

/** Mocha's matcher has no escape that works on Windows, so special characters go in classes. */
const asPattern = (name: string): string =>
  name.replace(/[[*?(${}\\"`%]|^#/g, (character) => BY_OTHERS[character] ?? `[${character}]`).replace(/^!/, '?');

/** Mocha compares `ignore` with each path as its spec spells it. */
function spellingsOf({ directory }: Reading, file: string): string[] {
  const relative = toPosix(path.relative(directory, file));
  return [relative, `./${relative}`, toPosix(file)];
}

export function withoutExclusions(reading: Reading, { settings, readsManifest }: Given): Setting[] {
  const written = new Set(reading.moved.flatMap((file) => spellingsOf(reading, file)).map(asPattern));
  const manifest = path.join(reading.directory, 'package.json');
  const isOurs = ({ name, value, file, isFlag }: Setting): boolean =>
    name === 'ignore' && file === manifest && isFlag !== readsManifest && written.has(String(value));
  return settings.filter((setting) => !isOurs(setting));
}

/** Lists add up over all sources, so package.json's key will do whatever format `.mocharc` has. */
export function excludeFromMocha(reading: Reading, given: Given, effective: Config, files: string[]): string[] {
  const { tree, directory, version } = reading;
  const config = { ...effective, rootDir: directory };
  const found = (config.spec ?? ['./test']).flatMap((spec) => lookUpSpec(config, spec)).map(toPosix);
  const spelled = new Set(found);
  const isDotted = version < 11 && config.spec?.every((spec) => spec.startsWith('./') && spec.includes('*'));
  const patterns = files.flatMap((file) => {
    const all = spellingsOf(reading, file);
    const used = all.filter((name) => spelled.has(name));
    // A built file may not exist yet.
    return (used.length > 0 ? used : all.slice(isDotted ? 1 : 0, isDotted ? 2 : 1)).map(asPattern);
  });
  if (!given.readsManifest) {
    const present = given.settings.filter(({ name }) => name === 'ignore').map(({ value }) => value);
    return patterns.filter((each) => !present.includes(each)).flatMap((each) => ['--exclude', quote(each)]);
  }
  const manifest = path.join(directory, 'package.json');
  const own = readJson<{ mocha?: Record<string, string | string[]> }>(tree, manifest)?.mocha ?? {};
  const key = 'exclude' in own ? 'exclude' : 'ignore';
  if (patterns.length > 0) setJson(tree, manifest, ['mocha', key], [...new Set([own[key] ?? [], patterns].flat())]);
  return [];
}
