import fs from 'node:fs';
import path from 'node:path';
import { LOCK_FILES, packageManagerOf, type PackageManager } from '../project/package-manager.js';
import { ancestors, readManifest } from '../project/packages.js';
import { Tree } from '../project/tree.js';
import { Refusal } from '../refusal.js';
import { withTagPinned } from './pin-tags.js';
import { endOfOutput, runShell } from './process.js';
import { putFile, readIfThere } from './write-file.js';

interface LockedPackage {
  peerDependencies?: Record<string, string>;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
}

/** Whether the lock file was made with --legacy-peer-deps, so that a plain install would add packages. */
function lacksPeers(lock: string): boolean {
  let packages: Record<string, LockedPackage>;
  try {
    packages = (JSON.parse(lock) as { packages?: typeof packages }).packages ?? {};
  } catch {
    // npm says what is wrong with it.
    return false;
  }
  const names = new Set(Object.keys(packages).map((key) => key.split('node_modules/').at(-1)));
  return Object.values(packages).some(({ peerDependencies = {}, peerDependenciesMeta = {} }) =>
    Object.keys(peerDependencies).some((name) => !names.has(name) && !peerDependenciesMeta[name]?.optional),
  );
}

/** Keeps the lock file in the form that it has, whatever this machine's npm would choose. */
function npmLockFlags(lock: string | undefined, npmrc: string): string[] {
  if (lock === undefined || /^\s*package-lock\s*=\s*false/m.test(npmrc)) return ['--no-package-lock'];
  const version = /"lockfileVersion":\s*([123])\b/.exec(lock)?.[1];
  const hasAddresses = /"resolved":\s*"https?:[^"]*\/-\//.test(lock);
  return [
    '--package-lock',
    ...(version ? [`--lockfile-version=${version}`] : []),
    ...(lock.includes('"integrity"') ? [`--omit-lockfile-registry-resolved=${!hasAddresses}`] : []),
    ...(lacksPeers(lock) ? ['--legacy-peer-deps'] : []),
  ];
}

/** Each updates the lock file, also where CI would freeze it, and stays out of any workspace around the project. */
function installFlags(root: string, { name, lock }: PackageManager): string[] {
  const tree = new Tree();
  const when = (condition: unknown, flag: string): string[] => (condition ? [flag] : []);
  const hasWorkspaces = (folder: string): boolean =>
    /"workspaces"\s*:/.test(tree.read(path.join(folder, 'package.json')) ?? '');
  // Neither the runtime nor a removal needs a script to run; a first install may.
  const scripts = when(fs.existsSync(path.join(root, 'node_modules')), '--ignore-scripts');
  switch (name) {
    case 'npm':
      return [
        ...[...scripts, '--no-audit', '--no-fund', '--include=dev'],
        ...npmLockFlags(lock, tree.read(path.join(root, '.npmrc')) ?? ''),
        // Only where it is needed, as with this flag npm leaves removed packages in node_modules.
        ...when(!hasWorkspaces(root) && ancestors(path.dirname(root)).some(hasWorkspaces), '--workspaces=false'),
      ];
    case 'pnpm':
      return [
        ...[...scripts, '--no-frozen-lockfile', '--prod=false', '--config.confirm-modules-purge=false'],
        // Otherwise removed packages stay in node_modules for a week.
        '--config.modules-cache-max-age=0',
        ...when(!tree.exists(path.join(root, 'pnpm-workspace.yaml')), '--ignore-workspace'),
      ];
    case 'yarn':
      return [...scripts, '--ignore-engines', '--non-interactive', '--production=false'];
    case 'berry':
      return ['--no-immutable'];
    case 'bun':
      return scripts;
  }
}

/** By the major version of its lock file, the pnpm that keeps that format. */
const PNPM_FOR_LOCK: Record<string, string> = { 5: '7', 6: '8' };

/** The installed command, unless it is missing or would convert the lock file: then npx fetches the right one. */
async function commandFor(
  root: string,
  { name, version, lock }: PackageManager,
  signal?: AbortSignal,
): Promise<string> {
  if (name === 'npm') return name;
  const command = name === 'berry' ? 'yarn' : name;
  const oldPnpm = name === 'pnpm' ? PNPM_FOR_LOCK[/^lockfileVersion: '?(\d+)/m.exec(lock ?? '')?.[1] ?? ''] : undefined;
  const { status, output } = await runShell(`${command} --version`, { cwd: root, signal });
  const major = /^(\d+)\.\d+\.\d/m.exec(output)?.[1];
  const fits = command === 'yarn' ? (major === '1') === (name === 'yarn') : !oldPnpm || major === oldPnpm;
  if (status === 0 && fits) return command;
  const fallback = { pnpm: oldPnpm ?? '10', yarn: '1', berry: '4', bun: '1' }[name];
  return `npx --yes --package ${name === 'berry' ? '@yarnpkg/cli-dist' : name}@${version ?? fallback} ${command}`;
}

/** Brings node_modules and the lock file in line with the manifests. It makes no lock file, and edits no other's. */
export async function install(root: string, signal?: AbortSignal): Promise<void> {
  const manager = packageManagerOf(root);
  const untouched = LOCK_FILES.filter(
    (name) => manager.otherLocks.includes(name) || !fs.existsSync(path.join(root, name)),
  )
    .map((name) => path.join(root, name))
    .map((file) => ({ file, content: readIfThere(file) }));
  const run = (line: string): ReturnType<typeof runShell> => runShell(line, { cwd: root, signal });
  const program = await commandFor(root, manager, signal);
  let command = [program, 'install', ...installFlags(root, manager)].join(' ');
  const attempt = async (): ReturnType<typeof runShell> => {
    const first = await run(command);
    const mayPin = first.status !== 0 && manager.name === 'npm';
    return (mayPin && (await withTagPinned(root, first.output, () => run(command)))) || first;
  };
  let result = await attempt();
  // The conflict was there before, and the project was installed past it in one of two ways.
  if (result.status !== 0 && manager.name === 'npm' && result.output.includes('ERESOLVE')) {
    command += /"peer":\s*true/.test(manager.lock ?? '') ? ' --force' : ' --legacy-peer-deps';
    result = await attempt();
  }
  // Yarn 1 copies every changed file from its cache again, which undoes patches.
  const isPatched = readManifest(new Tree(), root).scripts?.postinstall?.includes('patch-package');
  if (result.status === 0 && manager.name === 'yarn' && isPatched) {
    command = `${program} run postinstall`;
    result = await run(command);
  }
  for (const { file, content } of untouched) {
    if (!content || !readIfThere(file)?.equals(content)) putFile(file, content);
  }
  if (result.status !== 0) throw new Refusal(`The install failed (${command}):\n${endOfOutput(result.output)}`);
}

/** How many packages are installed, each copy counted. */
export function countPackages(folder: string): number {
  const list = (at: string): string[] =>
    fs.existsSync(at)
      ? fs.readdirSync(at, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? [entry.name] : []))
      : [];
  const modules = path.join(folder, 'node_modules');
  const store = path.join(modules, '.pnpm');
  if (fs.existsSync(store)) return list(store).filter((name) => name !== 'node_modules').length;
  return list(modules)
    .filter((name) => !name.startsWith('.'))
    .flatMap((name) =>
      name.startsWith('@') ? list(path.join(modules, name)).map((each) => `${name}/${each}`) : [name],
    )
    .reduce((count, name) => count + 1 + countPackages(path.join(modules, name)), 0);
}
