import path from 'node:path';
import { removeJson } from '../json-edit.js';
import { readManifest } from '../packages.js';
import type { Reading } from './options.js';
import { isInside, withExtension } from './paths.js';

/** Modules such as jest.base.js that a configuration is built from. */
function partsOf({ tree }: Reading, file: string): string[] {
  const imports = tree.original(file)?.matchAll(/(?:\brequire\(|\bfrom)\s*['"](\.[^'"]*jest[^'"/]*)['"]/g) ?? [];
  return [...imports].flatMap(([, name = '']) => withExtension(path.resolve(path.dirname(file), name)) ?? []);
}

/** `kept` are files that the migrated suite still loads. */
export function removeJestConfig(reading: Reading, kept: string[]): void {
  const { tree, directory } = reading;
  const manifest = readManifest(tree, directory);
  // The packages of a workspace may build on the same parts and presets.
  const isShared = manifest.workspaces !== undefined || tree.exists(path.join(directory, 'pnpm-workspace.yaml'));
  const files = new Set([...reading.configFiles, path.join(directory, 'package.json')]);
  for (const file of files) {
    if (!isInside(directory, file) || kept.includes(file)) continue;
    if (path.basename(file) === 'package.json') {
      for (const key of ['jest', 'jest-junit', 'jestSonar']) removeJson(tree, file, [key]);
    } else if (!isShared || !/preset/.test(path.basename(file))) {
      tree.delete(file);
      if (!isShared) for (const part of partsOf(reading, file)) files.add(part);
    }
  }
}
