// The files of one package as the plan leaves them.
import fs from 'node:fs';
import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import picomatch from 'picomatch';
import { toPosix } from '../../../runtime/src/launcher/patterns.js';
import type { Finding, FindingKind } from '../../../transforms/kit/finding.js';
import { isInside } from '../paths.js';
import { projectFolders, readManifest } from '../packages.js';
import type { Tree } from '../tree.js';

export interface Scope {
  tree: Tree;
  directory: string;
  /** Its own files and those of the packages inside it, without what git ignores. */
  files: string[];
  /** The folder of the package.json that a file belongs to. */
  ownerOf: (file: string) => string;
  /** The package's own folder and those of its workspaces. */
  members: string[];
  /** Shared by all scopes of one update. */
  findings: Finding[];
}

const SKIPPED = new Set(['node_modules', '.git', '.hg', '.yarn', '.pnpm-store', '.nyc_output']);
const LARGEST_SOURCE = 2_000_000;

function ignoresIn(folder: string): [string, Ignore][] {
  const file = path.join(folder, '.gitignore');
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) return [];
  return [[folder, ignore({ allowRelativePaths: true }).add(fs.readFileSync(file, 'utf8'))]];
}

/** The rules of the folders above, unless they would hide the whole package. */
function ignoresAbove(directory: string): [string, Ignore][] {
  const above = projectFolders(directory).slice(1).flatMap(ignoresIn);
  return above.filter(([base, rules]) => !rules.ignores(`${toPosix(path.relative(base, directory))}/package.json`));
}

function listFiles(folder: string, inherited: [string, Ignore][], found: string[]): string[] {
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return found;
  }
  const ignores = [...inherited, ...ignoresIn(folder)];
  for (const entry of entries) {
    const file = path.join(folder, entry.name);
    const end = entry.isDirectory() ? '/' : '';
    if (SKIPPED.has(entry.name)) continue;
    if (ignores.some(([base, rules]) => rules.ignores(toPosix(file.slice(base.length + 1)) + end))) continue;
    if (entry.isDirectory()) listFiles(file, ignores, found);
    else if (entry.isFile()) found.push(file);
  }
  return found;
}

const listings = new WeakMap<Tree, Map<string, string[]>>();

/** A tree stands for one look at the disk, so its plans share one listing. */
export function filesOnDisk(tree: Tree, directory: string): string[] {
  const byFolder = listings.get(tree) ?? new Map<string, string[]>();
  const files = byFolder.get(directory) ?? listFiles(directory, ignoresAbove(directory), []);
  listings.set(tree, byFolder.set(directory, files));
  return files;
}

function workspaceGlobs(tree: Tree, directory: string): string[] {
  const { workspaces } = readManifest(tree, directory);
  const pnpm = tree.read(path.join(directory, 'pnpm-workspace.yaml'))?.matchAll(/^\s*-\s*['"]?([^'"\s#]+)/gm) ?? [];
  const globs = [
    ...((Array.isArray(workspaces) ? workspaces : workspaces?.packages) ?? []),
    ...[...pnpm].map(([, glob = '']) => glob),
  ];
  return globs.filter((glob) => !glob.startsWith('!')).map((glob) => glob.replace(/^\.\/|\/$/g, '') || '.');
}

export function scopeOf(tree: Tree, directory: string, findings: Finding[]): Scope {
  const changes = tree.changes().filter(({ file }) => isInside(directory, file));
  const deleted = new Set(changes.filter(({ after }) => !after).map(({ file }) => file));
  const all = new Set([...filesOnDisk(tree, directory), ...changes.map(({ file }) => file)]);
  const files = [...all].filter((file) => !deleted.has(file));
  const packages = new Set(
    files.filter((file) => path.basename(file) === 'package.json').map((file) => path.dirname(file)),
  );
  const ownerOf = (file: string): string => {
    const folder = path.dirname(file);
    return packages.has(folder) || folder.length <= directory.length ? folder : ownerOf(folder);
  };
  const isWorkspace = picomatch(workspaceGlobs(tree, directory));
  const workspaces = [...packages].filter(
    (folder) => folder !== directory && isWorkspace(toPosix(path.relative(directory, folder))),
  );
  return { tree, directory, files, ownerOf, members: [directory, ...workspaces], findings };
}

/** Empty for a file too large to be written by hand, such as a bundle. */
export function textOf({ tree }: Scope, file: string): string {
  return (fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0) > LARGEST_SOURCE ? '' : (tree.read(file) ?? '');
}

/** The files that the package and its workspaces own: not those of an example or a fixture with a package.json. */
export function ownFiles(scope: Scope, pattern: RegExp): string[] {
  return scope.files.filter(
    (file) => pattern.test(toPosix(file.slice(scope.directory.length))) && scope.members.includes(scope.ownerOf(file)),
  );
}

export function addFinding(
  { findings }: Scope,
  kind: FindingKind,
  file: string,
  line: number,
  rule: string,
  reason: string,
): void {
  if (findings.some((other) => other.file === file && other.line === line && other.reason === reason)) return;
  findings.push({ kind, file, line, rule: `surroundings/${rule}`, reason });
}
