import path from 'node:path';
import { removeJson, setJson } from '../json-edit.js';
import { readManifest } from '../packages.js';
import { filesOnDisk } from '../surroundings/scope.js';
import type { Reading } from './options.js';
import { isInside } from '../paths.js';
import { withExtension } from './paths.js';

/** Modules such as jest.base.js that a configuration is built from. */
function partsOf({ tree }: Reading, file: string): string[] {
  const imports = tree.original(file)?.matchAll(/(?:\brequire\(|\bfrom)\s*['"](\.[^'"]*jest[^'"/]*)['"]/g) ?? [];
  return [...imports].flatMap(([, name = '']) => withExtension(path.resolve(path.dirname(file), name)) ?? []);
}

/** The packages of a workspace may build on the same parts and presets. */
function isBuiltOn({ tree, directory }: Reading, part: string, leaving: Set<string>): boolean {
  const stem = path.basename(part, path.extname(part));
  const names = (text: string): boolean =>
    text.includes(stem) || (stem === 'jest-preset' && /\bpreset['"]?:/.test(text));
  return filesOnDisk(tree, directory).some(
    (file) => /jest|^package\.json$/.test(path.basename(file)) && !leaving.has(file) && names(tree.read(file) ?? ''),
  );
}

/** A linter or a formatter fails on a file that it is given and cannot find. */
function forgetInLintScripts({ tree, directory }: Reading): void {
  const isDeleted = (name: string): boolean => {
    const file = path.resolve(directory, name);
    return tree.original(file) !== undefined && !tree.exists(file);
  };
  for (const [name, script] of Object.entries(readManifest(tree, directory).scripts ?? {})) {
    const next = script.replace(/\b(eslint|prettier|xo|standard|oxlint) [^&|;]*/g, (command) =>
      command.replace(/ (["']?)([\w./-]*jest[\w./-]*\.\w+)\1(?= |$)/g, (word, _, file: string) =>
        isDeleted(file) ? '' : word,
      ),
    );
    if (next !== script) setJson(tree, path.join(directory, 'package.json'), ['scripts', name], next);
  }
}

/** `kept` are files that the migrated suite still loads. */
export function removeJestConfig(reading: Reading, kept: string[]): void {
  const { tree, directory } = reading;
  const isDeletable = (file: string): boolean => isInside(directory, file) && !kept.includes(file);
  const parts = new Set<string>();
  for (const file of [...reading.configFiles, path.join(directory, 'package.json')].filter(isDeletable)) {
    if (path.basename(file) === 'package.json') {
      for (const key of ['jest', 'jest-junit', 'jestSonar']) removeJson(tree, file, [key]);
    } else if (/preset/.test(path.basename(file))) parts.add(file);
    else {
      tree.delete(file);
      for (const part of partsOf(reading, file)) parts.add(part);
    }
  }
  for (const part of parts) {
    if (!isDeletable(part) || isBuiltOn(reading, part, parts)) continue;
    tree.delete(part);
    for (const next of partsOf(reading, part)) parts.add(next);
  }
  forgetInLintScripts(reading);
}
