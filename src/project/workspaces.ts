import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../refusal.js';
import { projectFolders, readManifest } from './packages.js';
import type { Tree } from './tree.js';

export interface Layout {
  /** The nearest folder with a package.json: what is migrated. */
  directory: string;
  /** Where the package manager runs and the lock file lives: `directory`, or the root of its workspace. */
  root: string;
  /** `directory` and the workspace packages inside it. */
  packages: string[];
}

async function workspacePackages(tree: Tree, folder: string): Promise<string[]> {
  const { workspaces } = readManifest(tree, folder);
  const pnpm = tree.read(path.join(folder, 'pnpm-workspace.yaml'));
  const listed = pnpm ? ((await import('yaml')).parse(pnpm) as { packages?: string[] } | null) : workspaces;
  const patterns = (Array.isArray(listed) ? listed : listed?.packages) ?? [];
  if (patterns.length === 0) return [];
  const { globSync } = await import('tinyglobby');
  const manifests = patterns.map((pattern) => `${pattern.replace(/\/$/, '')}/package.json`);
  const found = globSync(manifests, { cwd: folder, ignore: ['**/node_modules/**'], followSymbolicLinks: false });
  return found.sort().map((file) => path.dirname(path.resolve(folder, file)));
}

export async function findLayout(tree: Tree, cwd: string): Promise<Layout> {
  const hasManifest = (folder: string): boolean => fs.existsSync(path.join(folder, 'package.json'));
  const [directory, ...above] = projectFolders(cwd).filter(hasManifest);
  if (!directory) throw new Refusal(`There is no package.json in ${cwd} or above it.`);
  const packages = [...new Set([directory, ...(await workspacePackages(tree, directory))])];
  for (const folder of above) {
    if ((await workspacePackages(tree, folder)).includes(directory)) return { directory, root: folder, packages };
  }
  return { directory, root: directory, packages };
}
