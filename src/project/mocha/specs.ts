// The specs for the launcher that select what Mocha got, on every shell.
import fs from 'node:fs';
import path from 'node:path';
import type { Config } from '../../../runtime/src/config/schema.js';
import { extensionsOf } from '../../../runtime/src/launcher/select-mocha.js';
import { selectFiles } from '../../../runtime/src/launcher/select.js';
import { quote } from '../shell.js';
import type { Reading } from './read-config.js';
import type { Setting } from './settings.js';
import { asShellReads, expandInShell } from './shell-glob.js';
import type { Translation } from './translate.js';

type Choice = Pick<Config, 'spec' | 'sort'>;

/** Chooses the specs, puts them in the translation, and reports what a person might not expect of them. */
export function translateSpecs(
  reading: Reading,
  settings: Setting[],
  translation: Translation,
  isBuilt: (spec: string) => boolean,
): void {
  const { directory, findings } = reading;
  const { config, effective, launcherArgs } = translation;
  const given = settings.filter(({ name, value }) => name === 'spec' && value !== false);
  if (given.length === 0) return;
  const entries = given.map(({ value, word }) => {
    const text = String(value);
    const matches = word?.isShellGlob ? expandInShell(directory, text) : [];
    // The shell will expand it once the build has run.
    const isExpanded = matches.length > 0 || (word?.isShellGlob && isBuilt(text));
    return { text, pattern: isExpanded ? asShellReads(text) : text, matches };
  });
  const select = (choice: Choice): string[] => selectFiles({ ...effective, ...choice, rootDir: directory });
  const isFolder = (match: string): boolean => fs.statSync(path.resolve(directory, match)).isDirectory();

  const patterns = entries.map(({ pattern }) => pattern);
  let chosen: Choice = { spec: patterns };
  const expanded = entries.find(({ matches }) => matches.length > 0);
  if (expanded) {
    const { file, line } = given[entries.indexOf(expanded)] as Setting;
    const note = (kind: 'note' | 'manual', reason: string): number =>
      findings.push({ kind, file, line, rule: 'config/spec', reason });
    const listed: Choice = { spec: entries.flatMap(({ text, matches }) => (matches.length > 0 ? matches : [text])) };
    const withFolders = entries.flatMap(({ pattern, matches }) => [
      ...(matches.length > 0 && matches.every(isFolder) ? [] : [pattern]),
      ...matches.filter(isFolder),
    ]);
    // Better than a list of folders, which would miss the next one.
    const extensions = extensionsOf(effective).map((name) => name.slice(1));
    const ending = extensions.length > 1 ? `{${extensions.join(',')}}` : extensions.join('');
    const deep = entries.map(({ pattern, matches }) =>
      matches.some(isFolder) ? pattern.replace(/\/\*$/, `/**/*.${ending}`) : pattern,
    );
    const wanted = select(listed);
    const candidates = [patterns, deep, withFolders].flatMap((spec): Choice[] => [{ spec }, { spec, sort: true }]);
    chosen = candidates.find((choice) => select(choice).join('\0') === wanted.join('\0')) ?? listed;
    if (chosen === listed)
      note(
        'manual',
        'no pattern selects what the shell did in the same order, so the files are listed; add new ones to "spec"',
      );
    const missed = select({ spec: entries.map(({ text }) => text) }).filter((each) => !wanted.includes(each));
    if (missed.length > 0) {
      const first = path.relative(directory, missed[0] ?? '');
      const others = missed.length > 1 ? ` and ${missed.length - 1} more` : '';
      note(
        'note',
        `the shell reads an unquoted ** as *, so ${first}${others} never ran, and the script still leaves that out`,
      );
    }
    if (chosen === listed) return void [config, effective].forEach((target) => Object.assign(target, chosen));
  }

  const spec = [...new Set(chosen.spec)];
  const sort = chosen.sort && !effective.sort;
  Object.assign(effective, chosen, { spec });
  // The launcher's arguments replace the file's specs, where Mocha's add to them.
  if (!given.every(({ isFlag }) => isFlag)) return void Object.assign(config, { spec }, sort && { sort });
  const rawOf = (text: string): string | undefined =>
    given.find(({ word }) => word?.value === text && /^[^'*]*\$/.test(word.raw))?.word?.raw;
  launcherArgs.push(...(sort ? ['--sort'] : []), ...spec.map((text) => rawOf(text) ?? quote(text)));
}
