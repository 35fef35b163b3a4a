import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { changesIn, cli, cliReport, commit, git, manifestOf, mochaManifest, read } from '../support/cli.js';
import {
  commitAndClone,
  installedRepository,
  lonelyFolder,
  NEEDS_RUNTIME,
  ONLINE,
  succeed,
} from '../support/installs.js';
import { NODE, ROOT, type Files } from '../support/project.js';

const registry = execSync('npm config get registry', { encoding: 'utf8' }).trim();

/** A shell in which this command is this script of node_modules. */
function withCommand(name: string, script: string, env: NodeJS.ProcessEnv) {
  const folder = lonelyFolder();
  fs.symlinkSync(path.join(ROOT, 'node_modules', script), path.join(folder, name));
  return { ...ONLINE, ...env, PATH: [folder, path.dirname(NODE), process.env.PATH].join(path.delimiter) };
}

const npmPackages = (lock: string) =>
  Object.entries<{ version?: string; link?: boolean }>(JSON.parse(lock).packages)
    .filter(([key, { link }]) => key.includes('node_modules/') && !link)
    .map(([key, { version }]) => `${key.split('node_modules/').at(-1)}@${version}`);
const matches = (pattern: RegExp) => (lock: string) =>
  [...lock.matchAll(pattern)].map((each) => each.slice(1).join('@'));

const MANAGERS = [
  { name: 'npm', command: 'npm', env: ONLINE, lock: 'package-lock.json', frozen: 'npm ci', packages: npmPackages },
  {
    name: 'pnpm',
    command: 'pnpm',
    env: withCommand('pnpm', 'pnpm/bin/pnpm.cjs', { npm_config_update_notifier: 'false' }),
    files: { 'pnpm-workspace.yaml': 'packages:\n  - packages/*\n' },
    lock: 'pnpm-lock.yaml',
    frozen: 'pnpm install --frozen-lockfile',
    packages: matches(/^ {2}'?(\S+?)'?:\n {4}resolution:/gm),
  },
  {
    name: 'Yarn 1',
    command: 'yarn',
    env: withCommand('yarn', 'yarn/bin/yarn.js', { YARN_REGISTRY: registry, YARN_DISABLE_SELF_UPDATE_CHECK: 'true' }),
    lock: 'yarn.lock',
    frozen: 'yarn install --frozen-lockfile --ignore-engines',
    packages: matches(/^"?(@?[^@\s]+)@.*\n {2}version "(.*)"/gm),
  },
  {
    name: 'Yarn Berry',
    command: 'yarn',
    env: withCommand('yarn', '@yarnpkg/cli-dist/bin/yarn.js', {
      YARN_NPM_REGISTRY_SERVER: registry.replace(/\/$/, ''),
      YARN_ENABLE_TELEMETRY: '0',
    }),
    files: { '.yarnrc.yml': 'nodeLinker: node-modules\n', '.gitignore': 'node_modules\n.yarn\n*.tgz\n' },
    lock: 'yarn.lock',
    frozen: 'yarn install --immutable',
    packages: matches(/^ {2}resolution: "(.*)"/gm),
  },
];

// Mocha 5 has few packages. The range of `ms` allows a later version than the one that Mocha pins.
const member = (name: string) =>
  mochaManifest({ name, version: '1.0.0', devDependencies: { mocha: '5.2.0', ms: '^2.0.0' } });

test.each(MANAGERS)('$name: a workspace moves from inside one package, then from its root', async (manager) => {
  const { command, env, lock, frozen, packages } = manager;
  const files = {
    'package.json': { name: 'root', private: true, ...(command !== 'pnpm' && { workspaces: ['packages/*'] }) },
    'packages/a/package.json': member('a'),
    'packages/a/test/counter.js': NEEDS_RUNTIME,
    'packages/b c/package.json': member('b'),
    'packages/b c/test/counter.js': NEEDS_RUNTIME,
    ...(manager.files as Files),
  };
  const cwd = await installedRepository(files, `${command} install`, env);
  const before = packages(read(cwd, lock));
  const [a, b] = [path.join(cwd, 'packages/a'), path.join(cwd, 'packages/b c')];

  const first = await cli(a, ['--no-verify'], { ...env, CI: 'true', NODE_ENV: 'production' });
  expect(first.status, first.output).toBe(0);
  expect(git(cwd, 'status', '--porcelain', 'packages/b c')).toBe('');
  expect(
    packages(read(cwd, lock))
      .filter((each) => !each.startsWith('to-node-test-runtime@'))
      .sort(),
  ).toEqual(before.sort());
  commit(cwd);

  const { report, output } = await cliReport(cwd, [], env);
  expect(report, output).toMatchObject({ exitCode: 0, verification: { confirmed: true, same: 2 } });
  expect(report.verification.packages.after).toBeLessThan(5);
  const after = packages(read(cwd, lock));
  expect(after.filter((each) => !before.includes(each) && !each.startsWith('to-node-test-runtime@'))).toEqual([]);
  expect(after.filter((each) => each.startsWith('mocha@'))).toEqual([]);
  expect(Object.keys(manifestOf(b).devDependencies)).toEqual(['ms', 'to-node-test-runtime']);

  const clone = commitAndClone(cwd);
  expect(git(clone, 'ls-files', '*.tgz')).toMatch(/^vendor\/\S+\n$/);
  expect(git(clone, 'ls-files', '*lock*')).toBe(`${lock}\n`);
  await succeed(clone, frozen, env);
  expect(git(clone, 'status', '--porcelain')).toBe('');
  for (const name of ['a', 'b c']) {
    expect(await succeed(path.join(clone, 'packages', name), `${command} test`, env)).toMatch(/pass 2\b/);
  }
});

describe("npm's lock file", () => {
  const files = { 'package.json': member('a'), 'test/counter.js': NEEDS_RUNTIME };
  const migrate = async (cwd: string, env: NodeJS.ProcessEnv = {}) => {
    const { status, output } = await cli(cwd, ['--no-verify'], { ...ONLINE, ...env });
    expect(status, output).toBe(0);
    expect(fs.existsSync(path.join(cwd, 'node_modules/.bin/run-node-test'))).toBe(true);
    return output;
  };

  test("keeps its version and its addresses, whatever the user's settings", async () => {
    const install = 'npm install --lockfile-version=1 --omit-lockfile-registry-resolved=false';
    const cwd = await installedRepository(files, install);
    const { ms } = JSON.parse(read(cwd, 'package-lock.json')).dependencies;
    await migrate(cwd, { npm_config_omit_lockfile_registry_resolved: 'true', npm_config_package_lock: 'false' });
    const { lockfileVersion, dependencies } = JSON.parse(read(cwd, 'package-lock.json'));
    expect(lockfileVersion).toBe(1);
    expect(dependencies).toEqual({ ms, 'to-node-test-runtime': expect.anything() });
  });

  test('gains no peer dependency that it was made without', async () => {
    const manifest = mochaManifest({ devDependencies: { 'acorn-jsx': '5.3.2', mocha: '5.2.0' } });
    const cwd = await installedRepository({ ...files, 'package.json': manifest }, 'npm install --legacy-peer-deps');
    await migrate(cwd);
    expect(fs.existsSync(path.join(cwd, 'node_modules/mocha'))).toBe(false);
    expect(npmPackages(read(cwd, 'package-lock.json')).map((each) => each.split('@')[0])).toEqual([
      'acorn-jsx',
      'to-node-test-runtime',
    ]);
  });

  test("is not made where there was none, and another package manager's is left and named", async () => {
    const cwd = await installedRepository(
      files,
      "npm install --no-package-lock && echo '# yarn lockfile v1' > yarn.lock",
    );
    expect(await migrate(cwd)).toMatch(/yarn\.lock[^]*update it with its own package manager/);
    expect(changesIn(cwd)).not.toContain('lock');
  });
});
