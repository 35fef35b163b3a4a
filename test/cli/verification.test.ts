import path from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  changesIn,
  cliReport,
  git,
  jestManifest,
  makeRepository,
  manifestOf,
  mochaManifest,
  read,
  runScript,
} from '../support/cli.js';
import { makeProject } from '../support/project.js';

const jestProject = (files, more?) => makeRepository({ 'package.json': jestManifest(more), ...files });
const reasonsOf = (report, kind) => report.findings.filter((finding) => finding.kind === kind);

/** A line for a test file that counts its runs outside the project, as `runs`. */
function counter() {
  const folder = makeProject({ runs: '' });
  const file = JSON.stringify(path.join(folder, 'runs'));
  const code = `require('fs').appendFileSync(${file}, '.');\nconst runs = require('fs').statSync(${file}).size;\n`;
  return { code, count: () => read(folder, 'runs').length };
}

describe('taking back', () => {
  test('one assertion at a time, in three runs and with no trace', async () => {
    const { code, count } = counter();
    const cwd = jestProject({
      'code.js':
        'exports.plain = () => ({ a: 1 });\nexports.sparse = () => ({ a: 1, b: undefined });\nexports.query = (text) => new URLSearchParams(text);\n',
      'a.test.js': `${code}const { plain, sparse, query } = require('./code');
test('equal', () => {
  expect(plain()).toEqual({ a: 1 });
  expect(sparse()).toEqual({ a: 1 });
  expect(query('a=1')).toEqual(query('a=1'));
  if (runs < 0) expect(plain()).toEqual({ never: true });
});
test('second call', () => {
  const send = jest.fn();
  ['a', 'b'].forEach((letter) => send(letter));
  expect(send).toHaveBeenCalledWith('b');
});
test('fails already', () => {
  expect(plain()).toEqual({ a: 2 });
});
`,
    });
    const { report, stderr } = await cliReport(cwd);
    expect(report, stderr).toMatchObject({
      exitCode: 0,
      stage: 'verified',
      verification: { confirmed: true, tests: 3, same: 3, flaky: 0 },
    });
    expect(count()).toBe(3);
    const text = read(cwd, 'a.test.js');
    expect(text).toContain('assert.deepStrictEqual(plain(), { a: 1 });');
    expect(text).toContain('expect(sparse()).toEqual({ a: 1 });');
    expect(text).toContain("expect(query('a=1')).toEqual(query('a=1'));");
    expect(text).toContain('expect(plain()).toEqual({ never: true });');
    expect(text).toContain("assert.deepStrictEqual(send.mock.calls[1].arguments, ['b']);");
    expect(reasonsOf(report, 'runtime')).toMatchObject([
      { file: 'a.test.js', line: 6, rule: 'jest/toEqual', reason: expect.stringContaining('failed in the run') },
      { line: 7 },
      { line: 8, reason: expect.stringContaining('no test reached it') },
    ]);
    expect(git(cwd, 'diff')).not.toContain('__probe');
    expect(changesIn(cwd)).not.toContain('recovery');
    expect(await runScript(cwd)).toMatchObject({ status: 1, verdicts: { equal: 'pass', 'fails already': 'fail' } });
  });

  test('a clock that the run shows to differ, even though the verdict held', async () => {
    const timed = (call) => `const code = require('./code');
beforeEach(() => {
  jest.useFakeTimers();
});
afterEach(() => {
  jest.useRealTimers();
});
test('${call}', () => {
  let calls = 0;
  code.${call}(() => calls++);
  jest.advanceTimersByTime(100);
  expect(calls).toBe(1);
});
`;
    const cwd = jestProject({
      'code.js':
        'exports.once = (f) => setTimeout(f, 10);\nexports.chained = (f) => setTimeout(() => { f(); setTimeout(() => {}, 10); }, 10);\n',
      'once.test.js': timed('once'),
      'chained.test.js': timed('chained'),
    });
    const { report, stderr } = await cliReport(cwd);
    expect(report, stderr).toMatchObject({ exitCode: 0, doubles: { native: 1, runtime: 1 } });
    expect(read(cwd, 'once.test.js')).toContain('mock.timers.tick(100)');
    expect(read(cwd, 'chained.test.js')).toContain('jest.advanceTimersByTime(100)');
  });

  test('the move itself, rerunning only the file that differs', async () => {
    const { code, count } = counter();
    const onJest = "test('on Jest', () => {\n  expect(new Error().stack).toContain('jest-circus');\n});\n";
    const cwd = jestProject({ 'a.test.js': `${code}test('a', () => {});\n`, 'jest.test.js': onJest });
    const { report, stderr } = await cliReport(cwd);
    expect(report, stderr).toMatchObject({
      exitCode: 1,
      files: { migrated: ['a.test.js'], left: ['jest.test.js'] },
      verification: { confirmed: true },
    });
    expect(reasonsOf(report, 'blocked')).toMatchObject([
      { file: 'jest.test.js', reason: expect.stringContaining('"on Jest" passed and now fails') },
    ]);
    expect(count()).toBe(3);
    expect(read(cwd, 'jest.test.js')).toBe(onJest);
    expect((await runScript(cwd)).status).toBe(0);
  });

  test('a file whose test vanishes', async () => {
    const vanishing =
      "test('stays', () => {});\nif (new Error().stack.includes('jest-runtime')) test('vanishes', () => {});\n";
    const { report } = await cliReport(jestProject({ 'a.test.js': "test('a', () => {});\n", 'v.test.js': vanishing }));
    expect(reasonsOf(report, 'blocked')).toMatchObject([
      { file: 'v.test.js', reason: expect.stringContaining('"vanishes" passed and now does not run') },
    ]);
  });

  test('a run that hangs is stopped and explained', async () => {
    const hanging =
      "it('hangs', function () {\n  if (!new Error().stack.includes('runnable.js')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);\n});\n";
    const cwd = makeRepository({ 'package.json': mochaManifest(), 'test/hangs.js': hanging });
    const { report, stderr } = await cliReport(cwd);
    expect(report, stderr).toMatchObject({ exitCode: 1, files: { left: ['test/hangs.js'] } });
    expect(stderr).toMatch(/it does not end \(stopped after \d+ s; the old suite took/);
    expect(changesIn(cwd)).toBe('');
  });

  test('with paths, no other file is run', async () => {
    const { code, count } = counter();
    const cwd = jestProject({ 'a.test.js': "test('a', () => {});\n", 'b.test.js': `${code}test('b', () => {});\n` });
    expect((await cliReport(cwd, ['a.test.js'])).report).toMatchObject({ exitCode: 0, verification: { tests: 1 } });
    expect(count()).toBe(0);
  });
});

describe('a flaky test is reported, and no rewrite is blamed', () => {
  test.each([
    ['on the old runner', 1],
    ['in the trial', 2],
    ['in the last run', 3],
  ])('when it fails %s', async (_, failingRun) => {
    const cwd = jestProject({
      'a.test.js': `${counter().code}test('flips', () => {\n  expect({ runs }).not.toBe(null);\n  expect(runs === ${failingRun}).toBe(false);\n});\ntest('steady', () => {});\n`,
    });
    const { report, stderr } = await cliReport(cwd);
    expect(report, stderr).toMatchObject({
      exitCode: 0,
      assertions: { native: 2, runtime: 0 },
      verification: { tests: 2, same: 1, flaky: 1 },
    });
    expect(reasonsOf(report, 'manual')).toMatchObject([{ file: 'a.test.js', rule: 'verify/flaky' }]);
  });

  test('but a Mocha test that fails only beside another file is not flaky', async () => {
    const cwd = makeRepository({
      'package.json': mochaManifest(),
      'test/a.js': "it('marks', function () {\n  global.isMarked = !new Error().stack.includes('runnable.js');\n});\n",
      'test/b.js': "it('minds', function () {\n  if (global.isMarked) throw new Error('marked');\n});\n",
    });
    const { report, stderr } = await cliReport(cwd);
    expect(report, stderr).toMatchObject({ exitCode: 1, files: { left: ['test/b.js'] }, verification: { flaky: 0 } });
    expect((await runScript(cwd)).status).toBe(0);
  });
});

describe('a title that differs in each run', () => {
  const seeded = (body) => `it(\`holds (with seed=\${Math.random()}) for all\`, () => {\n  ${body}\n});\n`;

  test.each([
    ['Jest', jestManifest()],
    ['Mocha', mochaManifest()],
  ])('is compared by the words that stay, in %s, also when a helper declares the test', async (_, manifest) => {
    const cwd = makeRepository({
      'package.json': manifest,
      'property.js': `module.exports = (it) => {\n${seeded('')}};\n`,
      'test/a.test.js': `${seeded('')}${seeded("throw new Error('fails');")}it('is fixed', () => {});\n`,
      'test/b.test.js': "require('../property')(it);\nit('is fixed too', () => {});\n",
    });
    const { report, stderr } = await cliReport(cwd);
    expect(report, stderr).toMatchObject({
      exitCode: 0,
      verification: { confirmed: true, tests: 5, same: 5, flaky: 0 },
    });
  });

  test('does not hide a changed verdict', async () => {
    const cwd = jestProject({
      'a.test.js': seeded("if (!new Error().stack.includes('jest-circus')) throw new Error('not on Jest');"),
      'b.test.js': "it('moves', () => {});\n",
    });
    const { report, stderr } = await cliReport(cwd);
    expect(report, stderr).toMatchObject({ exitCode: 1, files: { left: ['a.test.js'] }, verification: { flaky: 0 } });
    expect(JSON.stringify(report.findings)).toContain('holds (with … for all');
  });
});

test('--isolation none shares a process, except among files that cannot', async () => {
  const folder = makeProject({ pids: '' });
  const logs = (name, body = '') =>
    `test('${name}', () => {\n  require('fs').appendFileSync(${JSON.stringify(path.join(folder, 'pids'))}, \`${name} \${process.pid}\\n\`);\n  ${body}\n});\n`;
  const cwd = jestProject({
    'state.js': 'exports.items = [];\n',
    'a.test.js': logs('a', "require('./state').items.push(1);"),
    'b.test.js': logs('b'),
    'clean.test.js': logs('clean', "expect(require('./state').items).toHaveLength(0);"),
    'mocks.test.js': `jest.mock('./state', () => ({}));\n${logs('mocks')}`,
  });
  const { report, stderr } = await cliReport(cwd, ['--isolation', 'none']);
  expect(report, stderr).toMatchObject({ exitCode: 0, verification: { same: 4, flaky: 0 } });
  expect(JSON.parse(read(cwd, 'node-test.config.json'))).toMatchObject({
    isolation: 'none',
    isolated: ['clean.test.js', 'mocks.test.js'],
  });
  const pids = Object.fromEntries(
    read(folder, 'pids')
      .trim()
      .split('\n')
      .map((line) => line.split(' ')),
  );
  expect(pids.a).toBe(pids.b);
  expect(new Set(Object.values(pids)).size).toBe(3);
});

test('--strict-assert upgrades what the run confirms', async () => {
  const loose =
    "const assert = require('assert');\n\nit('compares', function () {\n  assert.equal(1 + 1, Number('2'));\n  assert.equal(1 + 1, String(2));\n});\n";
  const cwd = makeRepository({ 'package.json': mochaManifest(), 'test/a.js': loose });
  expect((await cliReport(cwd, ['--strict-assert'])).status).toBe(0);
  expect(read(cwd, 'test/a.js')).toContain(
    "assert.strictEqual(1 + 1, Number('2'));\n  assert.equal(1 + 1, String(2));",
  );
  expect(manifestOf(cwd).devDependencies?.mocha).toBeUndefined();
});

test('a second script that cannot run gets exact rewrites only, and a stale one is left', async () => {
  const file = (name) => `test('${name}', () => {\n  expect([1]).toEqual([1]);\n  expect(1).toBe(1);\n});\n`;
  const scripts = {
    e2e: 'jest --config e2e.json',
    stale: 'jest --config gone.json',
    unit: 'jest unit',
    test: 'npm run unit',
  };
  const cwd = jestProject(
    {
      'unit/a.test.js': file('unit'),
      'e2e/b.e2e.js': file('e2e'),
      'e2e.json': { testRegex: 'e2e\\.js$', globalSetup: './connect.js' },
      'connect.js': "module.exports = () => {\n  throw new Error('no database');\n};\n",
    },
    { scripts },
  );
  const { report, stderr } = await cliReport(cwd);
  expect(report, stderr).toMatchObject({
    exitCode: 0,
    assertions: { native: 3, runtime: 1 },
    verification: { tests: 1 },
  });
  expect(stderr).toMatch(/exact rewrites only, and were not run\. The old suite \("e2e"/);
  expect(stderr).toMatch(/the script "stale" is left as it is.*gone\.json/);
  expect(read(cwd, 'e2e/b.e2e.js')).toContain('expect([1]).toEqual([1]);');
});

test('a trial does not use up an iterator', async () => {
  const { code, count } = counter();
  const body = "test('keys', () => {\n  const keys = require('./map').keys();\n  expect(keys).toContain('a');\n});\n";
  const cwd = jestProject({ 'map.js': "module.exports = new Map([['a', 1]]);\n", 'a.test.js': code + body });
  expect((await cliReport(cwd)).report).toMatchObject({ exitCode: 0, assertions: { native: 0, runtime: 1 } });
  expect(count()).toBe(3);
});

test('a rewrite that the project’s tsc rejects is taken back', async () => {
  const tsc = `const lines = require('fs').readFileSync('test/a.ts', 'utf8').split('\\n');
const at = lines.findIndex((line) => line.includes('assert.deepStrictEqual'));
if (at >= 0) console.log('test/a.ts(' + (at + 1) + ',1): error TS2345: no');
`;
  const cwd = makeRepository({
    'package.json': mochaManifest({ scripts: { test: 'mocha --require tsx/cjs test/a.ts' } }),
    'tsconfig.json': { compilerOptions: { esModuleInterop: true } },
    'node_modules/typescript/package.json': { name: 'typescript', version: '5.9.3' },
    'node_modules/typescript/bin/tsc': tsc,
    'test/a.ts':
      "import { expect } from 'chai';\n\nit('a', () => {\n  expect(1 + 1).to.equal(2);\n  expect([1]).to.eql([1]);\n});\n",
  });
  const { report, stderr } = await cliReport(cwd);
  expect(report, stderr).toMatchObject({ exitCode: 0, assertions: { native: 1, runtime: 1 } });
  expect(reasonsOf(report, 'runtime')).toMatchObject([{ line: 5, reason: 'the native form did not type-check' }]);
});
