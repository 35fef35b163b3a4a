import { beforeAll, describe, expect, it } from 'vitest';
import { NODE, runLauncher, runNodeTest, writeFiles } from '../support/project.js';
import { afterJest, launch, native, read, takeLog } from './support.js';

describe('a process for each file', () => {
  let cwd, result;
  beforeAll(async () => {
    cwd = afterJest(
      {
        timeout: 300,
        env: { TZ: 'Asia/Tokyo' },
        globals: { __DEV__: true },
        setupFiles: ['./first'],
        setupFilesAfterEnv: ['<rootDir>/second.mjs'],
      },
      {
        'first.js': 'module.exports = async () => { await null; globalThis.order = [__DEV__]; };',
        'second.mjs': 'await null; order.push("second");',
        'child.js': 'process.send([process.execArgv, Object.keys(process.env).filter((k) => /NODE_TEST/.test(k))]);',
        '[id] $x/a (1).test.js': native(`
          it('sees a clean process', { timeout: 60000 }, async () => {
            assert.deepStrictEqual(process.argv.slice(1), [__filename]);
            assert.strictEqual(new Date(0).getHours(), 9);
            assert.strictEqual(require.main, module);
            assert.strictEqual(process.env.NODE_ENV, 'test');
            assert.match(process.env.JEST_WORKER_ID, /^[1-9]/);
            const [seen] = await require('node:events').once(require('node:child_process').fork('child.js'), 'message');
            assert.deepStrictEqual(seen, [[], []]);
          });
          it('is set up in order', () => assert.deepStrictEqual(order, [true, 'second']));
          it('leaves a code and a handle', () => { process.exitCode = 3; setInterval(() => {}, 1000); });`),
        'timeouts.test.mjs': `import test, { before, describe, it } from 'node:test';
          import { setTimeout as sleep } from 'node:timers/promises';
          it('never settles', () => new Promise(() => {}));
          test('default export', () => sleep(5000));
          it('own limit', { timeout: Infinity }, () => sleep(400));
          describe('slow hook', () => { before(() => sleep(5000)); it('test', () => {}); });
          describe('long suite', () => { for (const n of [1, 2, 3, 4, 5]) it('step ' + n, () => sleep(70)); });
          await sleep(20);
          it('after an await', () => sleep(1, null, { ref: false }));`,
        'hostile.test.js': native(`
          const real = setTimeout;
          it('stubs everything', async () => {
            process.stdout.write = process.nextTick = process.exit = globalThis.setImmediate = () => {};
            for (const name of ['writeSync', 'write', 'writeFileSync']) require('node:fs')[name] = () => { throw new Error(); };
            await new Promise((resolve) => real(resolve, 5));
          });
          it('fails afterwards', () => { throw Object.assign(new TypeError('odd'), { big: 1n, self: globalThis }); });`),
      },
    );
    result = await runLauncher(cwd);
  });

  it('gives every verdict, and no more', () => {
    const steps = Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`long suite step ${n}`, 'pass']));
    expect(result.verdicts).toEqual({
      'sees a clean process': 'pass',
      'is set up in order': 'pass',
      'leaves a code and a handle': 'pass',
      'never settles': 'fail',
      'default export': 'fail',
      'own limit': 'pass',
      'slow hook test': 'fail',
      ...steps,
      'after an await': 'pass',
      'stubs everything': 'pass',
      'fails afterwards': 'fail',
    });
    expect(result.status).toBe(1);
  });

  it('prints spec beside the reporter of NODE_OPTIONS, with one summary and true locations', () => {
    expect(result.stdout.match(/ℹ tests \d+/g)).toEqual(['ℹ tests 15']);
    expect(result.stdout).toContain('test at timeouts.test.mjs:3:11');
    expect(result.stdout).toMatch(/TypeError: odd\n.*hostile\.test\.js:12[^]*big: 1n/);
  });

  it('takes a path or a pattern, and passes despite the exit code that a test left', async () => {
    const { status, stdout } = await launch(cwd, ['[id] $x', '-t', 'LEAVES']);
    expect([status, stdout.match(/ℹ tests \d+/g)]).toEqual([0, ['ℹ tests 1']]);
    expect(stdout).toMatch(/^✔ leaves/);
    expect((await launch(cwd, ['--list', 'HOST', 'outs\\.'])).stdout).toBe('hostile.test.js\ntimeouts.test.mjs\n');
  });

  it('applies the configuration under plain node --test too', async () => {
    writeFiles(cwd, {
      'plain.js': native(`
        it('is set up', () => assert.deepStrictEqual(order, [true, 'second']));
        it('hides the preload', () => assert.ok(!process.execArgv.join().includes('register')));
        it('times out', () => sleep(600));`),
    });
    const { verdicts } = await runNodeTest(cwd, ['--require', 'to-node-test-runtime/register', 'plain.js']);
    expect(verdicts).toEqual({ 'is set up': 'pass', 'hides the preload': 'pass', 'times out': 'fail' });
  });
});

describe('failures that are no test’s', () => {
  const files = {
    'after.test.js': native(
      `describe('s', () => { after(() => { throw new Error('in after'); }); it('a', () => {}); });`,
    ),
    'adapted.test.js': `const { afterAll, it } = require('to-node-test-runtime');
      afterAll(() => { throw new Error('in afterAll'); }); it('j', () => {});`,
    'root-after.test.js': native(`after(() => { throw new Error('in root after'); }); it('b', () => {});`),
    'declaring.test.js': native(`it('c', () => {}); describe('s', () => { throw new Error('in describe'); });`),
    'empty.test.js': native(`describe('s', () => {});`),
    'syntax.test.js': 'it(',
    'exits.test.js': native(`it('d', () => {}); it('e', () => process.exit(0)); it('f', () => {});`),
    'killed.test.js': native(
      `describe('k', () => { it('g', () => {}); it('h', () => process.kill(process.pid, 9)); });`,
    ),
    'late.test.js': native(`it('i', () => {}); after(() => { Promise.reject(new Error('late')); return sleep(5); });`),
  };

  it('are each named, add no test, and fail the run', async () => {
    const { status, stdout, verdicts } = await runLauncher(afterJest({}, files));
    expect(verdicts).toEqual({
      's a': 'pass',
      b: 'pass',
      d: 'pass',
      e: 'fail',
      f: 'fail',
      'k g': 'pass',
      i: 'pass',
      j: 'pass',
    });
    for (const name of Object.keys(files)) expect(stdout).toContain(`test at ${name}:`);
    for (const cause of ['in after', 'in root after', 'in describe', 'at least one test', 'SyntaxError', 'SIGKILL']) {
      expect(stdout).toContain(cause);
    }
    expect(status).toBe(1);
  });

  it.each(['after', 'adapted', 'empty'])('fail the run alone: %s', async (name) => {
    expect((await launch(afterJest({}, files), [`${name}.test.js`])).status).toBe(1);
  });
});

describe('one process for several files', () => {
  it('keeps each file’s root hooks and .only to itself, and isolates the listed files', async () => {
    const file = (name) =>
      native(`
        log('load ${name} ' + (globalThis.first ??= '${name}'));
        for (const hook of [before, beforeEach, after]) hook(() => log('hook ${name}'));
        it${name === 'a' ? '.only' : ''}('${name}', () => log('test ${name}'));
        ${name === 'a' ? "it('left out', () => {});" : ''}`);
    const cwd = afterJest(
      { isolation: 'none', isolated: ['d.test.js'], maxWorkers: 1 },
      { 'a.test.js': file('a'), 'b.test.js': 'throw 1', 'c.test.js': file('c'), 'd.test.js': file('d') },
    );
    const { verdicts, status } = await runLauncher(cwd);
    const course = (name, first) => [
      `load ${name} ${first}`,
      `hook ${name}`,
      `hook ${name}`,
      `test ${name}`,
      `hook ${name}`,
    ];
    expect(takeLog(cwd)).toEqual([...course('a', 'a'), ...course('c', 'a'), ...course('d', 'd')]);
    expect([status, verdicts]).toEqual([1, { a: 'pass', c: 'pass', d: 'pass' }]);
  });

  it('keeps the runtime’s snapshots, counts and settings apart by file', async () => {
    const file = (name, more = '') => `const { expect, it, jest } = require('to-node-test-runtime'); ${more}
      it('${name} counts', () => { expect.assertions(1); });
      it('${name} waits', async () => { expect('${name}').toMatchSnapshot(); await new Promise((r) => setTimeout(r, 50)); });`;
    const cwd = afterJest(
      { isolation: 'none' },
      { 'a.test.js': file('a', 'jest.setTimeout(10);'), 'b.test.js': file('b') },
    );
    const { verdicts } = await runLauncher(cwd);
    expect(verdicts).toEqual({ 'a counts': 'fail', 'a waits': 'fail', 'b counts': 'fail', 'b waits': 'pass' });
    expect(read(cwd, '__snapshots__/b.test.js.snap')).toContain('exports[`b waits 1`] = `"b"`;');
  });
});

describe('the run as a whole', () => {
  const passing = (name) =>
    native(`it('${name}', () => log('${name} ' + process.env.FROM_SETUP + ' ' + globalThis.P));`);

  it('runs global setup, projects and teardown, and writes junit', async () => {
    const cwd = afterJest(
      {
        globalSetup: 'setup.mjs',
        globalTeardown: 'teardown.js',
        reporters: [{ name: 'junit', destination: 'reports/junit.xml' }],
        maxWorkers: 1,
        projects: [
          { displayName: 'one', globals: { P: 1 } },
          { displayName: 'two', rootDir: 'sub', globals: { P: 2 } },
        ],
      },
      {
        'setup.mjs': 'export default async () => { globalThis.kept = "kept"; process.env.FROM_SETUP = "set"; };',
        'teardown.js': native('module.exports = () => log(kept);'),
        'a.test.js': passing('a'),
        'sub/b.test.js': passing('b'),
      },
    );
    const { status, stdout } = await launch(cwd);
    expect(takeLog(cwd)).toEqual(['a set 1', 'b set 1', 'b set 2', 'kept']);
    expect(read(cwd, 'reports/junit.xml').match(/<testcase name="\w"/g)).toHaveLength(3);
    expect([status, stdout]).toEqual([0, expect.stringContaining('ℹ pass 3')]);
    expect((await launch(cwd, ['--list', '--project', 'two'])).stdout).toBe('sub/b.test.js\n');
  });

  const halves = () =>
    afterJest(
      { migrated: ['a.test.js', 'b.test.js', 'c.test.js'], maxWorkers: 1 },
      {
        'a.test.js': native(
          `it('a', () => assert.fail()); it('a2', () => assert.ok(!process.env.TO_NODE_TEST_FILES));`,
        ),
        'b.test.js': passing('b'),
        'c.test.js': passing('c'),
        'old.test.js': 'throw new Error("not migrated");',
        'old.js': native('log("old " + process.argv[2]); process.exitCode = Number(process.argv[2]);'),
      },
    );

  it('bails after the file that failed, still runs the other half, and fails if either does', async () => {
    const cwd = halves();
    const first = await runLauncher(cwd, ['--bail', '--alongside', NODE, 'old.js', '0']);
    expect([first.status, first.verdicts, takeLog(cwd)]).toEqual([1, { a: 'fail', a2: 'pass' }, ['old 0']]);
    expect((await launch(cwd, ['b.test', '--alongside', NODE, 'old.js', '2'])).status).toBe(1);
    expect((await launch(cwd, ['old.test', '--alongside', NODE, 'old.js', '0'])).status).toBe(0);
  });

  it('runs only the files of TO_NODE_TEST_FILES, with no bail and no other half', async () => {
    const cwd = halves();
    writeFiles(cwd, { 'list.json': ['a', 'c', 'old'].map((name) => `${cwd}/${name}.test.js`) });
    const env = { TO_NODE_TEST_FILES: `${cwd}/list.json` };
    const { verdicts } = await runLauncher(cwd, ['--bail', '--watch', '--alongside', NODE, 'old.js', '0'], env);
    expect(verdicts).toEqual({ a: 'fail', a2: 'pass', c: 'pass' });
    expect(takeLog(cwd)).toEqual(['c undefined undefined']);
  });

  it('shards the migrated files', async () => {
    const cwd = halves();
    expect((await launch(cwd, ['--list', '--shard=1/2'])).stdout).toBe('a.test.js\nc.test.js\n');
    expect((await launch(cwd, ['--test-shard', '2/2', '--list'])).stdout).toBe('b.test.js\n');
    expect((await launch(cwd, ['--shard=4/4'])).status).toBe(0);
  });

  it('hands flags to node wherever they stand, and numbers TAP across files', async () => {
    const { stdout } = await launch(halves(), [
      'b.test',
      'c.test',
      '--test-name-pattern',
      '^[bc]$',
      '--test-reporter=tap',
    ]);
    expect(stdout.match(/^(ok .*|1\.\..*)$/gm)).toEqual(['ok 1 - b', 'ok 2 - c', '1..2']);
  });

  it.each([
    [{}, [], 'No test files found'],
    [{ testMatch: '*.js' }, [], 'node-test.config.json cannot be read: "testMatch" must be a list of strings'],
    [{}, ['--project', 'x'], 'No project is named "x"'],
    [{}, ['-t', '('], '--grep needs a regular expression'],
    [{ testMatch: ['**/package.json'] }, ['--reporter', 'nyan'], 'The reporter "nyan" cannot be used'],
  ])('refuses %j %j', async (config, args, message) => {
    const { status, stderr } = await launch(afterJest(config, {}), args);
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
    expect(stderr).not.toContain('    at ');
  });
});
