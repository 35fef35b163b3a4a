// Committed scratch projects, and the built command line run on them.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { makeProject, NODE, ROOT, run, runReported, type Files } from './project.js';

export const CLI = path.join(ROOT, 'bin/to-node-test.js');

export const git = (cwd: string, ...args: string[]) =>
  execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], { cwd, encoding: 'utf8' });

export function commit(cwd: string) {
  git(cwd, 'add', '-A');
  git(cwd, 'commit', '-qm', 'state', '--allow-empty');
}

export function makeRepository(files: Files) {
  const cwd = makeProject({ '.gitignore': 'node_modules\n', ...files });
  git(cwd, 'init', '-q');
  commit(cwd);
  return cwd;
}

export const jestManifest = (more = {}) => ({
  name: 'scratch',
  scripts: { test: 'jest' },
  devDependencies: { jest: '^30.0.0' },
  ...more,
});
export const mochaManifest = (more = {}) =>
  jestManifest({ scripts: { test: 'mocha' }, devDependencies: { mocha: '^11.0.0' }, ...more });

/**
 * An environment whose `npm` is this shell script. Scratch projects find the runners and the runtime in the folders
 * above them, so by default it has nothing to do.
 */
export function withNpm(script = 'exit 0') {
  const folder = makeProject({ npm: `#!/bin/sh\n${script}\n` });
  fs.chmodSync(path.join(folder, 'npm'), 0o755);
  return { PATH: [folder, path.dirname(NODE), process.env.PATH].join(path.delimiter) };
}

export const cli = (cwd: string, args: string[] = [], env: NodeJS.ProcessEnv = withNpm()) =>
  run(cwd, NODE, [CLI, ...args], env);

export async function cliReport(cwd: string, args: string[] = [], env?: NodeJS.ProcessEnv) {
  const result = await cli(cwd, ['--json', ...args], env);
  return { ...result, report: JSON.parse(result.stdout) };
}

export const read = (cwd: string, name: string) => fs.readFileSync(path.join(cwd, name), 'utf8');
export const manifestOf = (cwd: string) => JSON.parse(read(cwd, 'package.json'));
/** What differs from the last commit, ignored files included. */
export const changesIn = (cwd: string) => git(cwd, 'status', '--porcelain', '--ignored', '--', '.', ':!node_modules');

/** Runs a script of the project with the real npm. The verdicts are those of the tests on node:test. */
export const runScript = (cwd: string, name = 'test', env: NodeJS.ProcessEnv = {}) =>
  runReported(cwd, 'npm', ['run', '--silent', name], env);
