import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../refusal.js';
import { endOfOutput, runShell } from './process.js';

export const LOCK_FILES = [
  'package-lock.json',
  'npm-shrinkwrap.json',
  'yarn.lock',
  'pnpm-lock.yaml',
  'bun.lock',
  'bun.lockb',
];

/** Each updates the lock file, also where CI would freeze it. Neither the runtime nor a removal needs a script to run. */
const INSTALL: Record<string, string> = {
  npm: 'install --ignore-scripts --no-audit --no-fund --include=dev',
  yarn: 'install --ignore-scripts --ignore-engines --non-interactive --production=false',
  'yarn@berry': 'install --no-immutable',
  pnpm: 'install --ignore-scripts --no-frozen-lockfile --config.confirm-modules-purge=false',
  bun: 'install --ignore-scripts',
};

async function installCommand(root: string, signal?: AbortSignal): Promise<string> {
  const { detect } = await import('package-manager-detector/detect');
  const strategies = ['lockfile', 'packageManager-field', 'install-metadata'] as const;
  const found = await detect({ cwd: root, stopDir: root, strategies: [...strategies] });
  const isBerry =
    found?.agent === 'yarn@berry' || (found?.name === 'yarn' && fs.existsSync(path.join(root, '.yarnrc.yml')));
  const name = found && found.name in INSTALL ? found.name : 'npm';
  const flags = INSTALL[isBerry ? 'yarn@berry' : name];
  if (name === 'npm' || (await runShell(`${name} --version`, { cwd: root, signal })).status === 0)
    return `${name} ${flags}`;
  // The project's package manager is not on this machine.
  if (fs.existsSync(path.join(root, 'node_modules/.package-lock.json'))) return `npm ${INSTALL.npm}`;
  const version = /^\d/.test(found?.version ?? '') ? found?.version : undefined;
  const spec = isBerry
    ? `@yarnpkg/cli-dist@${version ?? 'latest'}`
    : `${name}@${version ?? (name === 'yarn' ? 1 : 'latest')}`;
  return `npx --yes --package ${spec} ${name} ${flags}`;
}

/** Brings node_modules and the lock file in line with the manifests. */
export async function install(root: string, signal?: AbortSignal): Promise<void> {
  let command = await installCommand(root, signal);
  let result = await runShell(command, { cwd: root, signal });
  // The conflict was there before: the project was installed past it.
  if (result.status !== 0 && command.startsWith('npm ') && result.output.includes('ERESOLVE')) {
    command += ' --legacy-peer-deps';
    result = await runShell(command, { cwd: root, signal });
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
