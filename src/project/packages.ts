// What a package depends on and at which version, with or without node_modules.
import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../refusal.js';
import { readJson } from './json-edit.js';
import type { Tree } from './tree.js';

export const DEPENDENCY_FIELDS = [
  'dependencies',
  'devDependencies',
  'optionalDependencies',
  'peerDependencies',
] as const;

export interface Manifest extends Partial<Record<(typeof DEPENDENCY_FIELDS)[number], Record<string, string>>> {
  name?: string;
  version?: string;
  type?: string;
  scripts?: Record<string, string>;
  engines?: Record<string, string>;
  workspaces?: string[] | { packages?: string[] };
  packageManager?: string;
  bin?: string | Record<string, string>;
  [key: string]: unknown;
}

/** The folder and each one above it. */
export function ancestors(directory: string): string[] {
  const parent = path.dirname(directory);
  return parent === directory ? [directory] : [directory, ...ancestors(parent)];
}

/** The folder and those above it, as far as the root of its repository. */
export function projectFolders(directory: string): string[] {
  const folders = ancestors(directory);
  const root = folders.findIndex((folder) => fs.existsSync(path.join(folder, '.git')));
  return root < 0 ? folders : folders.slice(0, root + 1);
}

/** An empty manifest where the folder has none. */
export function readManifest(tree: Tree, directory: string): Manifest {
  const file = path.join(directory, 'package.json');
  const manifest = readJson<Manifest | null>(tree, file);
  if (manifest === undefined) return {};
  if (typeof manifest !== 'object' || !manifest || Array.isArray(manifest))
    throw new Refusal(`${file} does not hold an object.`);
  return manifest;
}

/** Every dependency of any kind, with its range. */
export function dependenciesOf(manifest: Manifest): Record<string, string> {
  return Object.fromEntries(DEPENDENCY_FIELDS.toReversed().flatMap((field) => Object.entries(manifest[field] ?? {})));
}

/** `@scope/name` of `@scope/name/file.js`. */
export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

/** The real folder of the package that Node would find from `directory`. */
export function installedFolder(directory: string, name: string): string | undefined {
  const folder = ancestors(directory)
    .map((each) => path.join(each, 'node_modules', name))
    .find((each) => fs.existsSync(path.join(each, 'package.json')));
  return folder && fs.realpathSync(folder);
}

export function installedManifest(directory: string, name: string): Manifest | undefined {
  const folder = installedFolder(directory, name);
  try {
    return folder ? (JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8')) as Manifest) : undefined;
  } catch {
    // A damaged installation says as little as none.
    return undefined;
  }
}

export function installedVersion(directory: string, name: string): string | undefined {
  return installedManifest(directory, name)?.version;
}

/** The range in this package's manifest, else in the nearest one above it, such as a workspace's root. */
export function declaredRange(tree: Tree, directory: string, name: string): string | undefined {
  for (const folder of projectFolders(directory)) {
    const range = dependenciesOf(readManifest(tree, folder))[name];
    if (range !== undefined) return range;
  }
  return undefined;
}

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Lock files run to megabytes, so they are searched, not parsed. */
function lockedVersion(tree: Tree, directory: string, name: string, range: string | undefined): string | undefined {
  const id = escapeRegExp(name);
  const spec = range === undefined ? '' : `(?:npm:)?${escapeRegExp(range)}["',:]`;
  for (const folder of projectFolders(directory)) {
    const workspace = path.relative(folder, directory).replaceAll('\\', '/');
    const npm = [`${escapeRegExp(workspace)}/node_modules/${id}`, `node_modules/${id}`, id].map(
      (key) => `"${key}": \\{\\s*"version": "(\\d[^"]*)"`,
    );
    const searches: Record<string, string[]> = {
      'package-lock.json': npm,
      'npm-shrinkwrap.json': npm,
      'yarn.lock': [`^(?:\\S.*, )?"?${id}@${spec}.*\\s+version:? "?(\\d[^"\\s]*)`],
      'pnpm-lock.yaml': [
        `^ +'?${id}'?:\\s+specifier: '?${escapeRegExp(range ?? '')}'?\\s+version: (\\d[^\\s(_]*)`,
        `^  '?/?${id}[@/](\\d[^\\s(_:']*)`,
      ],
    };
    for (const [lockFile, patterns] of Object.entries(searches)) {
      const text = tree.original(path.join(folder, lockFile));
      for (const pattern of text ? patterns : []) {
        const version = new RegExp(pattern, 'm').exec(text ?? '')?.[1];
        if (version) return version;
      }
    }
  }
  return undefined;
}

/** From node_modules, else the lock file, else the lowest version that the range spells out. */
export function packageVersion(tree: Tree, directory: string, name: string): string | undefined {
  const range = declaredRange(tree, directory, name);
  const lowest = /^(?:npm:.+@)?[\s^~>=v]*(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(range ?? '');
  const spelled = lowest ? `${lowest[1]}.${lowest[2] ?? 0}.${lowest[3] ?? 0}` : undefined;
  return installedVersion(directory, name) ?? lockedVersion(tree, directory, name, range) ?? spelled;
}

export function majorVersion(tree: Tree, directory: string, name: string): number | undefined {
  const version = packageVersion(tree, directory, name);
  return version === undefined ? undefined : Number.parseInt(version, 10);
}
