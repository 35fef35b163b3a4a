import { describe, expect, it } from 'vitest';
import { runLauncher, runMocha, writeFiles } from '../support/project.js';
import { afterMocha, launch, native, takeLog } from './support.js';

const withGlobals = (text: string) => text.replace(/^.*node:test.*$/m, '');

describe('one process', () => {
  const files = {
    'test/a.js': native(`
      log('load a');
      before(async () => { await sleep(10); log('before a'); });
      describe('A', () => {
        describe('inner', () => { it('x', () => log('A inner x')); });
        it('y', () => log('A y'));
        afterEach(() => log('afterEach A'));
      });
      after(() => log('after a'));`),
    'test/b.mjs': `import { appendFileSync } from 'node:fs';
      import { before, beforeEach, it } from 'node:test';
      const log = (line) => appendFileSync('log.txt', line + '\\n');
      await new Promise((resolve) => setTimeout(resolve, 30));
      log('load b');
      before(() => log('before b'));
      beforeEach(() => log('beforeEach b'));
      it('root', () => log('root'));`,
    'test/c.js': native(`log('load c'); describe('C', () => { it('z', () => log('C z')); });`),
    'setup.js': native(`log('required');`),
  };

  it('loads and runs in Mocha’s order, in this process or in a child', async () => {
    const cwd = afterMocha({ require: ['setup'] }, files);
    const here = await runLauncher(cwd);
    const course = takeLog(cwd);
    const child = await runLauncher(cwd, ['--expose-gc']);
    expect(takeLog(cwd)).toEqual(course);

    writeFiles(cwd, Object.fromEntries(Object.entries(files).map(([name, text]) => [name, withGlobals(text)])));
    const mocha = await runMocha(cwd, ['--require', 'setup']);
    expect(course).toEqual(takeLog(cwd));
    expect([here.status, here.verdicts]).toEqual([0, mocha.verdicts]);
    expect([child.status, child.verdicts]).toEqual([0, mocha.verdicts]);
  });

  it('greps full names, and runs no hook of a suite that is left out', async () => {
    const cwd = afterMocha({}, files);
    expect((await runLauncher(cwd, ['--grep', '/^a INNER x$/i'])).verdicts).toEqual({ 'A inner x': 'pass' });
    takeLog(cwd);
    expect((await runLauncher(cwd, ['--grep', '^A ', '--invert'])).verdicts).toEqual({ root: 'pass', 'C z': 'pass' });
    expect(takeLog(cwd)).not.toContain('afterEach A');
    await launch(cwd, ['--grep', 'nothing']);
    expect(takeLog(cwd)).toEqual(['load a', 'load b', 'load c']);
  });

  it('lets files replace the spec, and keeps `file` and `ignore`', async () => {
    const cwd = afterMocha({ file: ['setup'], ignore: ['test/c.js'] }, files);
    const { stdout } = await launch(cwd, ['--list', 'test/c.js', `${cwd}/test/c.js`, 'test/a.js']);
    expect(stdout).toBe('setup.js\ntest/a.js\n');
  });
});

describe('stopping', () => {
  it('bails at the first failure, and still cleans up', async () => {
    const cwd = afterMocha(
      { bail: 1 },
      {
        'test/a.js': native(`
          after(() => log('root after'));
          describe('A', () => { after(() => log('after A')); it('x', () => assert.fail()); it('y', () => log('y')); });
          describe('B', () => { before(() => log('before B')); it('z', () => {}); });`),
      },
    );
    const { status, verdicts } = await runLauncher(cwd);
    expect([status, verdicts, takeLog(cwd)]).toEqual([1, { 'A x': 'fail' }, ['after A', 'root after']]);
  });

  it('forces the exit with every result, though a fake clock is left on', async () => {
    const cwd = afterMocha(
      { forceExit: true },
      {
        'test/a.js': native(`
          setInterval(() => {}, 1000);
          it('fakes', () => { require('sinon').useFakeTimers({ toFake: ['nextTick', 'setImmediate', 'setTimeout'] }); });
          for (let n = 1; n < 600; n++) it('t' + n, () => { process.exitCode = 1; });`),
      },
    );
    const { status, verdicts, stdout } = await runLauncher(cwd);
    expect([status, Object.keys(verdicts).length]).toEqual([0, 600]);
    expect(stdout).toContain('ℹ pass 600');
  });

  it('accepts process.exit(0) from the last hook', async () => {
    const cwd = afterMocha({}, { 'test/a.js': native(`it('x', () => {}); after(() => process.exit(0));`) });
    const { status, verdicts, stdout } = await runLauncher(cwd);
    expect([status, verdicts, stdout]).toEqual([0, { x: 'pass' }, expect.stringContaining('ℹ pass 1')]);
  });

  it('runs nothing if a file does not load', async () => {
    const cwd = afterMocha(
      {},
      { 'test/a.js': native(`before(() => log('hook')); it('x', () => {});`), 'test/b.js': 'oops' },
    );
    const { status, verdicts, stdout } = await runLauncher(cwd);
    expect([status, verdicts, takeLog(cwd)]).toEqual([1, {}, []]);
    expect(stdout).toContain('test at test/b.js');
  });

  it('fails a test that is busy past its limit', async () => {
    const busy = `it('busy', () => { for (const end = Date.now() + 80; Date.now() < end; ); });`;
    const { verdicts } = await runLauncher(afterMocha({ timeout: 40 }, { 'test/a.js': native(busy) }));
    expect(verdicts).toEqual({ busy: 'fail' });
  });
});

describe('.only and pending tests', () => {
  const files = {
    'test/a.js': native(`describe('A', () => { it.only('x', () => {}); it('y', () => {}); it.skip('s', () => {}); });`),
    'test/b.js': native(`describe('B', () => { it('z', () => {}); it.skip('s', () => {}); });`),
  };

  it('focuses the whole run, and says so', async () => {
    const { verdicts, stdout } = await runLauncher(afterMocha({}, files));
    expect(verdicts).toEqual({ 'A x': 'pass' });
    expect(stdout).toContain('.only at test/a.js:5 leaves other tests out');
  });

  it('can forbid both', async () => {
    const cwd = afterMocha({}, files);
    const only = await runLauncher(cwd, ['--forbid-only']);
    expect([only.status, only.verdicts]).toEqual([1, {}]);
    const pending = await runLauncher(cwd, ['--forbid-pending', 'test/b.js']);
    expect([pending.status, pending.verdicts]).toEqual([1, { 'B z': 'pass', 'B s': 'fail' }]);
  });
});
