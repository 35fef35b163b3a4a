// npm asks the registry again for a dependency on a tag, such as `typescript@next`, which a mirror may not have.
import fs from 'node:fs';
import path from 'node:path';
import { installedVersion, type Manifest } from '../project/packages.js';
import { readIfThere } from './write-file.js';

type Installed = Record<string, { dependencies?: Record<string, string> }>;

/** `overrides` that hold each package which asks for that tag to the copy that it has. */
function overridesFor(root: string, name: string, tag: string): Record<string, object> {
  const record = readIfThere(path.join(root, 'node_modules/.package-lock.json'))?.toString() ?? '{}';
  const { packages = {} } = JSON.parse(record) as { packages?: Installed };
  const pins = Object.entries(packages).flatMap(([folder, { dependencies }]) => {
    const version = dependencies?.[name] === tag && installedVersion(path.join(root, folder), name);
    return version ? [[folder.split('node_modules/').at(-1) ?? '', { [name]: version }] as const] : [];
  });
  return Object.fromEntries(pins);
}

/** Installs again with the missing tag that npm's output names pinned. Nothing if it names none. */
export async function withTagPinned<Result>(
  root: string,
  output: string,
  install: () => Promise<Result>,
): Promise<Result | undefined> {
  const [, name, tag] = /No matching version found for (\S+)@([a-z][\w-]*)\.$/m.exec(output) ?? [];
  const pins = name && tag ? overridesFor(root, name, tag) : {};
  if (Object.keys(pins).length === 0) return undefined;
  const file = path.join(root, 'package.json');
  const before = fs.readFileSync(file);
  const manifest = JSON.parse(before.toString().replace(/^\uFEFF/, '')) as Manifest & { overrides?: object };
  fs.writeFileSync(file, JSON.stringify({ ...manifest, overrides: { ...pins, ...manifest.overrides } }, null, 2));
  try {
    return await install();
  } finally {
    fs.writeFileSync(file, before);
  }
}
