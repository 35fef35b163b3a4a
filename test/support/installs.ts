// Projects that see nothing of this checkout, and that real package managers install from the registry.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { expect } from 'vitest';
import { commit, git } from './cli.js';
import { run, writeFiles, type Files } from './project.js';

const inherited = Object.keys(process.env).filter((name) =>
  /^npm_(package|lifecycle|command|execpath|config_(local_prefix|user_agent))/.test(name),
);

/** A user's shell: the registry's certificates, and nothing of the `npm test` that started these tests. */
export const ONLINE: NodeJS.ProcessEnv = {
  ...Object.fromEntries(inherited.map((name) => [name, undefined])),
  NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};

export function lonelyFolder(files: Files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(process.env.TEST_SCRATCH ?? os.tmpdir(), 'lonely-')));
  writeFiles(folder, files);
  return folder;
}

/** Runs a shell line that has to succeed. */
export async function succeed(cwd: string, line: string, env: NodeJS.ProcessEnv = ONLINE) {
  const { status, output } = await run(cwd, 'sh', ['-c', line], env);
  expect(status, `${line}\n${output}`).toBe(0);
  return output;
}

export async function installedRepository(files: Files, install: string, env: NodeJS.ProcessEnv = ONLINE) {
  const cwd = lonelyFolder({ '.gitignore': 'node_modules\n*.tgz\n', ...files });
  await succeed(cwd, install, env);
  git(cwd, 'init', '-q');
  commit(cwd);
  return cwd;
}

export function commitAndClone(cwd: string) {
  commit(cwd);
  const clone = lonelyFolder();
  git(clone, 'clone', '-q', cwd, '.');
  return clone;
}

/** Two tests that share state through `this` and retry, which takes the runtime. */
export const NEEDS_RUNTIME = `const assert = require('assert');

describe('counter', function () {
  this.retries(2);
  let tries = 0;
  before(function () {
    this.start = 1;
  });
  it('starts at one', function () {
    assert.strictEqual(this.start, 1);
  });
  it('passes when retried', function () {
    assert.strictEqual(++tries, 2);
  });
});
`;
