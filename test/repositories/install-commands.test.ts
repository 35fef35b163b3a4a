// Which command is chosen where the machine's package manager is not the project's. Here each is a script that logs.
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { install } from '../../src/apply/install.js';
import { read } from '../support/cli.js';
import { lonelyFolder } from '../support/installs.js';
import type { Files } from '../support/project.js';

afterEach(() => vi.unstubAllEnvs());

async function commandsFor(files: Files, programs: Record<string, string>) {
  const cwd = lonelyFolder({ 'package.json': {}, ...files });
  for (const [name, script] of Object.entries({ npm: '', npx: '', yarn: 'exit 127', pnpm: 'exit 127', ...programs })) {
    const text = `#!/bin/sh\n[ "$1" = --version ] || echo ${name} "$@" >> log\n${script}\n`;
    fs.mkdirSync(path.join(cwd, 'bin'), { recursive: true });
    fs.writeFileSync(path.join(cwd, 'bin', name), text, { mode: 0o755 });
  }
  vi.stubEnv('PATH', [path.join(cwd, 'bin'), path.dirname(process.execPath), process.env.PATH].join(path.delimiter));
  await install(cwd);
  return read(cwd, 'log');
}

const BERRY = { 'yarn.lock': '__metadata:\n  version: 8\n' };
const CLASSIC = { 'yarn.lock': '# yarn lockfile v1\n' };
const CONFLICT = 'case "$*" in *--force*|*--legacy*) ;; *) echo ERESOLVE; exit 1;; esac';

test.each<[string, Files, Record<string, string>, RegExp]>([
  ['Yarn 1 does not convert a Berry project', BERRY, { yarn: 'echo 1.22.22' }, /^npx .*cli-dist@4 yarn install/],
  ['Berry does not convert a Yarn 1 project', CLASSIC, { yarn: 'echo 4.0.0' }, /^npx .* yarn@1 yarn install/],
  [
    'a newer pnpm does not convert an older lock file',
    { 'pnpm-lock.yaml': "lockfileVersion: '6.0'\n" },
    { pnpm: 'echo 10.0.0' },
    /^npx .* pnpm@8 pnpm install/,
  ],
  [
    'a missing one is fetched at the pinned version',
    { 'package.json': { packageManager: 'pnpm@9.1.0+sha512.abc' } },
    {},
    /^npx .* pnpm@9\.1\.0 pnpm install/,
  ],
  [
    'of two lock files, node_modules says which counts',
    { ...CLASSIC, 'package-lock.json': {}, 'node_modules/.package-lock.json': {} },
    { yarn: 'echo 1.22.22' },
    /^npm install --ignore-scripts/,
  ],
  ['a first install runs scripts', {}, {}, /^npm install (?!.*--ignore-scripts)/],
  ['package-lock=false holds', { 'package-lock.json': {}, '.npmrc': 'package-lock=false\n' }, {}, /--no-package-lock/],
  [
    'a conflict that was forced is forced again',
    { 'package-lock.json': { packages: { 'node_modules/a': { peer: true } } } },
    { npm: CONFLICT },
    /\nnpm install .* --force\n$/,
  ],
  [
    'patches are applied again after Yarn 1',
    { ...CLASSIC, 'package.json': { scripts: { postinstall: 'patch-package' } }, 'node_modules/.yarn-integrity': '' },
    { yarn: 'echo 1.22.22' },
    /^yarn install .*\nyarn run postinstall\n$/,
  ],
])('%s', async (_, files, programs, expected) => {
  expect(await commandsFor(files, programs)).toMatch(expected);
});
