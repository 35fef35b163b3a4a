import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../refusal.js';
import { projectFolders, readManifest } from './packages.js';
import { isInside } from './paths.js';
import type { Tree } from './tree.js';

export interface Layout {
  /** The nearest folder with a package.json: what is migrated. */
  directory: string;
  /** Where the package manager runs and the lock file lives: `directory`, or the root of its workspace. */
  root: string;
  /** `directory` and the workspace packages inside it. */
  packages: string[];
}

async function pnpmWorkspace(file: string, text: string): Promise<{ packages?: string[] } | null> {
  const { parse } = await import('yaml');
  try {
    return parse(text) as { packages?: string[] } | null;
  } catch (error) {
    throw new Refusal(`${file} is not valid YAML: ${(error as Error).message}`);
  }
}

async function workspacePackages(tree: Tree, folder: string): Promise<string[]> {
  const { workspaces } = readManifest(tree, folder);
  const pnpmFile = path.join(folder, 'pnpm-workspace.yaml');
  const pnpm = tree.read(pnpmFile);
  const listed = pnpm ? await pnpmWorkspace(pnpmFile, pnpm) : workspaces;
  const patterns = (Array.isArray(listed) ? listed : listed?.packages) ?? [];
  if (patterns.length === 0) return [];
  const { globSync } = await import('tinyglobby');
  const manifests = patterns.map((pattern) => `${pattern.replace(/\/$/, '')}/package.json`);
  const found = globSync(manifests, { cwd: folder, ignore: ['**/node_modules/**'], followSymbolicLinks: false });
  const folders = found.sort().map((file) => path.dirname(path.resolve(folder, file)));
  return folders.filter((each) => isInside(folder, each));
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
