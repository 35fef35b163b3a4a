import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { LAUNCHER, NODE, writeFiles } from '../support/project.js';
import { afterJest, native, read, takeLog } from './support.js';

const until = (check) => vi.waitFor(check, { timeout: 120_000 });

function start(cwd: string, args: string[], env = {}) {
  const child = spawn(NODE, [LAUNCHER, ...args], {
    cwd,
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env },
  });
  const seen = { stderr: '' };
  child.stdout.resume();
  child.stderr.on('data', (chunk) => (seen.stderr += chunk));
  onTestFinished(() => void child.kill());
  return { child, seen };
}

it('stops its test processes on a signal, tears down, and leaves nothing behind', async () => {
  const waiting = native(`it('waits', () => { log(process.pid); return sleep(1e6); });`);
  const cwd = afterJest(
    { timeout: 0, maxWorkers: 2, globalTeardown: 'down.js' },
    {
      'a.test.js': waiting,
      'b.test.js': waiting,
      'down.js': native(`module.exports = () => log('down');`),
      'tmp/.keep': '',
    },
  );
  const { child } = start(cwd, [], { TMPDIR: `${cwd}/tmp` });
  await until(() => expect(read(cwd, 'log.txt')).toMatch(/^\d+\n\d+\n$/));
  const pids = takeLog(cwd).map(Number);
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([null, 'SIGTERM']);
  for (const pid of pids) expect(() => process.kill(pid, 0)).toThrow('ESRCH');
  expect(takeLog(cwd)).toEqual(['down']);
  expect(fs.readdirSync(`${cwd}/tmp`).filter((name) => name.startsWith('run-node-test'))).toEqual([]);
});

it('runs a changed test file again, and all of them when other code changes', async () => {
  const file = (name) => native(`it('x', () => require('node:fs').appendFileSync('runs.log', '${name}'));`);
  const cwd = afterJest({ maxWorkers: 1 }, { 'a.test.js': file('a'), 'b.test.js': file('b'), 'src/x.js': '' });
  const { seen } = start(cwd, ['--watch']);
  const runs = (count) => until(() => expect(seen.stderr.match(/Watching/g)).toHaveLength(count));
  await runs(1);
  writeFiles(cwd, { 'b.test.js': file('B') });
  await runs(2);
  writeFiles(cwd, { 'src/x.js': '1' });
  await runs(3);
  expect(read(cwd, 'runs.log')).toBe('abBaB');
});
