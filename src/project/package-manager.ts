// Which package manager a project uses, judged from its files alone.
import fs from 'node:fs';
import path from 'node:path';
import { LOCKS as ALL_LOCKS } from 'package-manager-detector/constants';
import { resolveAgent } from 'package-manager-detector/detect';
import type { Finding } from '../../transforms/kit/finding.js';
import { Refusal } from '../refusal.js';
import { readManifest } from './packages.js';
import { Tree } from './tree.js';

/** `berry` is Yarn 2 and later. */
export type ManagerName = 'npm' | 'pnpm' | 'yarn' | 'berry' | 'bun';

export interface PackageManager {
  name: ManagerName;
  /** What package.json's `packageManager` pins. */
  version?: string;
  /** The text of its lock file, if the project has one. */
  lock?: string;
  /** The lock files that are there and belong to another package manager. */
  otherLocks: string[];
}

const isKnown = (name: string | undefined): name is Exclude<ManagerName, 'berry'> =>
  /^(npm|pnpm|yarn|bun)$/.test(name ?? '');

const LOCKS = Object.entries(ALL_LOCKS).flatMap(([file, owner]) =>
  isKnown(owner) && !file.includes('workspace') ? [{ file, owner }] : [],
);
export const LOCK_FILES = LOCKS.map(({ file }) => file);

/** What each leaves in node_modules. The library's `detect` misses Yarn 1's, and cannot tell which is the newest. */
const TRACES: Record<string, ManagerName> = {
  '.modules.yaml': 'pnpm',
  '.yarn-state.yml': 'berry',
  '.yarn-integrity': 'yarn',
  '.package-lock.json': 'npm',
};

function lastInstaller(root: string): ManagerName | undefined {
  const traces = Object.entries(TRACES).flatMap(([file, name]) => {
    const trace = path.join(root, 'node_modules', file);
    return fs.existsSync(trace) ? [{ name, time: fs.statSync(trace).mtimeMs }] : [];
  });
  return traces.sort((a, b) => b.time - a.time)[0]?.name;
}

/** The one that made node_modules comes first: another would replace the packages that the old suite ran on. */
export function packageManagerOf(root: string): PackageManager {
  const tree = new Tree();
  const read = (name: string): string | undefined => tree.original(path.join(root, name));
  const locks = LOCKS.flatMap(({ file, owner }) => {
    const text = read(file);
    const isBerry = owner === 'yarn' && (text ? /^__metadata:/m.test(text) : read('.yarnrc.yml') !== undefined);
    return text === undefined ? [] : [{ file, text, name: isBerry ? ('berry' as const) : owner }];
  });
  const field = String(readManifest(tree, root).packageManager);
  const [, command = '', version = ''] = /^(\w+)@(\d[\w.-]*)/.exec(field) ?? [];
  const named = isKnown(command) ? command : undefined;
  const pinned = named && resolveAgent(named, version)?.agent === 'yarn@berry' ? 'berry' : named;
  const configured = read('pnpm-workspace.yaml') ? 'pnpm' : read('.yarnrc.yml') ? 'berry' : 'npm';
  const name = lastInstaller(root) ?? pinned ?? locks[0]?.name ?? configured;
  return {
    name,
    version: name === pinned ? version : undefined,
    lock: locks.find((each) => each.name === name)?.text,
    otherLocks: locks.filter((each) => each.name !== name).map(({ file }) => file),
  };
}

/** Node's test runner and the runtime's module loader both need packages on disk. */
export function refusePlugAndPlay(tree: Tree, root: string): void {
  if (lastInstaller(root)) return;
  const has = (name: string): boolean => fs.existsSync(path.join(root, name));
  const linker = /^\s*nodeLinker:\s*['"]?([\w-]+)/m.exec(tree.original(path.join(root, '.yarnrc.yml')) ?? '')?.[1];
  const isDefault = (linker ?? process.env.YARN_NODE_LINKER ?? 'pnp') === 'pnp';
  if (
    has('.pnp.cjs') ||
    has('.pnp.js') ||
    (isDefault && !has('node_modules') && packageManagerOf(root).name === 'berry')
  ) {
    throw new Refusal(
      `${root} uses Plug'n'Play, and migrated tests need a node_modules folder.\n` +
        'Put "nodeLinker: node-modules" in .yarnrc.yml, run yarn install and commit, then try again.',
    );
  }
}

export function staleLockNotes(root: string): Finding[] {
  const { name, otherLocks } = packageManagerOf(root);
  const reason = `the packages are installed with ${name === 'berry' ? 'yarn' : name}, which does not keep this lock file: update it with its own package manager`;
  return otherLocks.map((file) => ({
    kind: 'note',
    file: path.join(root, file),
    line: 1,
    rule: 'package/lock',
    reason,
  }));
}
