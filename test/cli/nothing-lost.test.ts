import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { changesIn, cli, CLI, makeRepository, mochaManifest, read, withNpm } from '../support/cli.js';
import { makeProject, NODE, writeFiles } from '../support/project.js';

const PASSING = "it('passes', function () {});\n";
const project = (files = {}) =>
  makeRepository({
    'package.json': mochaManifest(),
    'package-lock.json': '{}\n',
    '.mocharc.yml': 'timeout: 0\n',
    'test/a.js': PASSING,
    ...files,
  });

function isRunning(pid) {
  try {
    // A process that has ended may linger until someone reaps it.
    return (
      process.kill(pid, 0) && !/\) Z/.test(fs.existsSync('/proc') ? fs.readFileSync(`/proc/${pid}/stat`, 'utf8') : '')
    );
  } catch {
    return false;
  }
}

/** Starts a migration, and returns once its files are rewritten and a migrated test is running. */
async function startAndHold() {
  const mark = path.join(makeProject({}), 'pid');
  const holds = `it('holds', async function () {
  if (!process.env.HOLD || new Error().stack.includes('runnable.js')) return;
  require('fs').writeFileSync(process.env.HOLD, String(process.pid));
  await new Promise(() => setInterval(() => {}, 1000));
});
`;
  const cwd = project({ 'test/holds.js': holds });
  const child = spawn(NODE, [CLI], {
    cwd,
    env: { ...process.env, ...withNpm('echo changed > package-lock.json'), HOLD: mark },
  });
  const ended = once(child, 'close');
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  await vi.waitUntil(() => fs.existsSync(mark) && fs.statSync(mark).size > 0, { timeout: 120_000 });
  expect(read(cwd, 'test/a.js')).not.toBe(PASSING);
  const stop = async (signal) => (child.kill(signal), { status: (await ended)[0], stderr });
  return { cwd, stop, testPid: Number(fs.readFileSync(mark, 'utf8')) };
}

test('Ctrl-C stops the tests and restores every file', async () => {
  const { cwd, stop, testPid } = await startAndHold();
  expect(await stop('SIGINT')).toMatchObject({ status: 130, stderr: expect.stringContaining('Interrupted') });
  expect(changesIn(cwd)).toBe('');
  await vi.waitUntil(() => !isRunning(testPid), { timeout: 30_000 });
});

test('after a hard kill the next run recovers, and keeps an edit made meanwhile', async () => {
  const { cwd, stop, testPid } = await startAndHold();
  expect(await cli(cwd)).toMatchObject({ status: 2, stderr: expect.stringContaining('Another migration') });
  await stop('SIGKILL');
  expect(await cli(cwd, ['--dry-run'])).toMatchObject({ status: 2, stderr: expect.stringContaining('has not ended') });
  writeFiles(cwd, { 'test/a.js': '// my work\n' });

  const { status, stderr } = await cli(cwd);
  expect(status, stderr).toBe(0);
  expect(stderr).toContain('An earlier migration was killed');
  expect(stderr).toContain('2 of 2 tests give the same verdict');
  expect(read(cwd, /kept in (\S+)\.$/m.exec(stderr)[1])).toBe('// my work\n');
  expect(read(cwd, 'package-lock.json')).toBe('{}\n');
  expect(changesIn(cwd)).not.toContain('recovery');
  await vi.waitUntil(() => !isRunning(testPid), { timeout: 30_000 });
});

test.each([[[]], [['--no-verify']]])('a failed install is explained and undone (%j)', async (args) => {
  const cwd = project();
  const npm = withNpm('echo changed > package-lock.json; echo "npm error code E404" >&2; exit 1');
  const { status, stderr } = await cli(cwd, args, npm);
  expect(status).toBe(2);
  expect(stderr).toMatch(/The install failed[^]*npm error code E404[^]*The project is as it was/);
  expect(changesIn(cwd)).toBe('');
});

test('an old suite that cannot start is explained, and nothing is changed', async () => {
  const cwd = project({ '.mocharc.yml': 'require: ./setup.js\n', 'setup.js': "throw new Error('no database');\n" });
  expect(await cli(cwd)).toMatchObject({ status: 2, stderr: expect.stringMatching(/ran no test[^]*no database/) });
  expect(changesIn(cwd)).toBe('');
});
