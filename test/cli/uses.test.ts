import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  changesIn,
  cli,
  CLI,
  cliReport,
  commit,
  git,
  jestManifest,
  makeRepository,
  manifestOf,
  mochaManifest,
  read,
  runScript,
  withNpm,
} from '../support/cli.js';
import { makeProject, NODE, run, writeFiles } from '../support/project.js';

const adds = (name) =>
  `const { add } = require('../add');\n\ntest('${name}', () => {\n  expect(add(1, 2)).toBe(3);\n});\n`;
const SHOP = {
  'package.json': jestManifest(),
  'jest.config.js': "module.exports = { testEnvironment: 'node' };\n",
  'add.js': 'exports.add = (a, b) => a + b + (process.env.BROKEN ? 1 : 0);\n',
  'test/a.test.js': adds('a'),
  'test/b.test.js': adds('b'),
};
const SNAPSHOT = 'test(\'prints\', () => {\n  expect({ a: 1 }).toMatchInlineSnapshot(`\n{\n  "a": 1,\n}\n`);\n});\n';

describe('the whole project', () => {
  test('moves to plain node --test, says what the runs showed, and is left alone by a second run', async () => {
    const env = "test('env', () => {\n  expect(process.env.NODE_ENV).toBe('test');\n});\n";
    const cwd = makeRepository({ ...SHOP, 'test/env.test.js': env });
    const { status, stdout, stderr } = await cli(cwd);
    expect(status, stderr).toBe(0);
    expect(stdout).toBe('');
    expect(stderr).toContain('Running the old suite…\n');
    expect(stderr).toContain('3 of 3 tests give the same verdict');
    expect(stderr).toContain('Assertions: 3 native (100%)');
    expect(stderr).toMatch(/One run: [\d.]+ s before, [\d.]+ s now\. Packages: /);
    expect(manifestOf(cwd).scripts.test).toMatch(/^node .*--test/);
    expect(read(cwd, 'package.json')).not.toMatch(/jest|runtime/);
    expect(fs.existsSync(path.join(cwd, 'jest.config.js'))).toBe(false);
    expect(await runScript(cwd)).toMatchObject({ status: 0, verdicts: { a: 'pass', b: 'pass', env: 'pass' } });
    expect(await runScript(cwd, 'test', { BROKEN: '1' })).toMatchObject({ status: 1, verdicts: { a: 'fail' } });

    commit(cwd);
    expect(await cli(cwd)).toMatchObject({ status: 0, stderr: expect.stringContaining('Nothing to do') });
    expect(changesIn(cwd)).toBe('');
  });

  test('gets a packed runtime that git does not ignore', async () => {
    const cwd = makeRepository({ ...SHOP, '.gitignore': 'node_modules\n*.tgz\n', 'test/s.test.js': SNAPSHOT });
    const { report } = await cliReport(cwd, ['--no-install']);
    const packed = manifestOf(cwd).devDependencies['to-node-test-runtime'].replace('file:', '');
    expect(report).toMatchObject({ stage: 'applied', usesRuntime: true, removedRunners: ['jest'] });
    commit(cwd);
    expect(git(cwd, 'ls-files')).toContain(packed);
  });

  test('depends on the runtime by the specifier that is given', async () => {
    const cwd = makeRepository({ ...SHOP, 'test/s.test.js': SNAPSHOT });
    await cli(cwd, ['--no-install', '--runtime', '^1.2.3']);
    expect(manifestOf(cwd).devDependencies).toEqual({ 'to-node-test-runtime': '^1.2.3' });
    expect(changesIn(cwd)).not.toContain('vendor');
  });

  test('never gets a bare --test-force-exit', async () => {
    const open = "test('listens', () => {\n  setInterval(() => {}, 1000);\n});\n";
    const manifest = jestManifest({ scripts: { test: 'jest --forceExit && echo after' } });
    const cwd = makeRepository({ ...SHOP, 'package.json': manifest, 'test/open.test.js': open });
    await cli(cwd, ['--no-install']);
    expect(manifestOf(cwd).scripts.test).toMatch(/^run-node-test.* && echo after$/);
    expect(await runScript(cwd)).toMatchObject({ status: 0, verdicts: { a: 'pass', b: 'pass', listens: 'pass' } });
  });

  test('leaves a file that does not parse on Jest, names it, and moves the others', async () => {
    const bad = "test('x', () => {\n  expect(1).toBe(;\n});\n";
    const cwd = makeRepository({ ...SHOP, 'test/bad.test.js': bad });
    const { status, stderr, report } = await cliReport(cwd);
    expect(status).toBe(1);
    expect(stderr).toMatch(/test\/bad\.test\.js:2 .*Unexpected token/);
    expect(report.files).toMatchObject({ migrated: ['test/a.test.js', 'test/b.test.js'], left: ['test/bad.test.js'] });
    expect(read(cwd, 'test/bad.test.js')).toBe(bad);
    expect(manifestOf(cwd).devDependencies.jest).toBeDefined();
  });
});

describe('--dry-run', () => {
  test('prints the diff that --no-install writes, and writes and installs nothing', async () => {
    const cwd = makeRepository({ ...SHOP, 'test/s.test.js': SNAPSHOT, 'test/süß $1.test.js': adds('c').trimEnd() });
    const { status, stdout, stderr } = await cli(cwd, ['--dry-run'], withNpm('touch installed'));
    expect(status, stderr).toBe(0);
    expect(changesIn(cwd)).toBe('');
    expect(stdout).toMatch(/new file mode[^]*/);
    expect(stdout).toContain('deleted file mode');
    expect(stdout).not.toContain('\x1b');
    expect(stderr).toContain('Would add the packed runtime');

    const patch = path.join(makeProject({ 'all.patch': stdout }), 'all.patch');
    git(cwd, 'apply', patch);
    commit(cwd);
    const patched = git(cwd, 'rev-parse', 'HEAD').trim();
    git(cwd, 'checkout', '-q', 'HEAD~');
    await cli(cwd, ['--no-install']);
    commit(cwd);
    expect(git(cwd, 'diff', '--name-only', patched)).toMatch(/^vendor\/[^\n]+\.tgz\n$/);
  });

  test('is coloured on a terminal', async () => {
    const terminal = 'Object.assign(process.stdout, { isTTY: true, hasColors: () => true });';
    const cwd = makeRepository({ ...SHOP, 'terminal.cjs': terminal });
    const { stdout } = await run(cwd, NODE, ['--require', './terminal.cjs', CLI, '--dry-run']);
    expect(stdout).toContain('\x1b[32m+');
  });
});

describe('paths', () => {
  test('move only those files; both halves run, share a helper, and Jest goes with the last file', async () => {
    const uses = (name) =>
      `const { isThree } = require('./helper');\n\ntest('${name}', () => {\n  isThree(process.env.BREAK === '${name}' ? 4 : 3);\n});\n`;
    const helper = 'exports.isThree = (value) => {\n  expect(value).toBe(3);\n};\n';
    const cwd = makeRepository({
      ...SHOP,
      'test/a.test.js': uses('a'),
      'test/b.test.js': uses('b'),
      'test/helper.js': helper,
    });
    const first = await cliReport(cwd, ['test/a.test.js']);
    expect(first.report, first.stderr).toMatchObject({
      exitCode: 0,
      files: { migrated: ['test/a.test.js'], remaining: 1 },
      verification: { tests: 1, same: 1 },
    });
    expect(read(cwd, 'test/b.test.js')).toBe(uses('b'));
    const both = await runScript(cwd);
    expect(both, both.output).toMatchObject({
      status: 0,
      output: expect.stringMatching(/Test Suites: 1 passed, 1 total/),
    });
    expect(both.verdicts).toEqual({ a: 'pass' });
    expect((await runScript(cwd, 'test', { BREAK: 'a' })).status).toBe(1);
    expect((await runScript(cwd, 'test', { BREAK: 'b' })).status).toBe(1);

    commit(cwd);
    expect((await cli(cwd, ['test/a.test.js'])).status).toBe(0);
    expect(changesIn(cwd)).toBe('');
    const rest = await cliReport(cwd, ['test/b*']);
    expect(rest.report, rest.stderr).toMatchObject({
      exitCode: 0,
      removedRunners: ['jest'],
      files: { helpers: ['test/helper.js'] },
    });
    expect(read(cwd, 'package.json')).not.toMatch(/jest/);
    expect(await runScript(cwd)).toMatchObject({ status: 0, verdicts: { a: 'pass', b: 'pass' } });
  });

  test('keep a helper working that only the first step loaded', async () => {
    const cwd = makeRepository({
      ...SHOP,
      'checks.js': 'exports.isThree = (value) => expect(value).toBe(3);\n',
      'test/a.test.js': "test('a', () => {\n  require('../checks').isThree(3);\n});\n",
    });
    await cli(cwd, ['--no-install', 'test/a.test.js']);
    await cli(cwd, ['--no-install', '--force']);
    expect(await runScript(cwd)).toMatchObject({ status: 0, verdicts: { a: 'pass', b: 'pass' } });
  });

  test('do the same for Mocha, over three steps', async () => {
    const file = (name) =>
      `it('${name}', function () {\n  require('assert').notStrictEqual(process.env.BREAK, '${name}');\n});\n`;
    const cwd = makeRepository({
      'package.json': mochaManifest(),
      'test/a.js': file('a'),
      'test/b.js': file('b'),
      'test/c.js': file('c'),
    });
    for (const name of ['a', 'b']) {
      expect((await cli(cwd, [`test/${name}.js`])).status).toBe(0);
      commit(cwd);
    }
    const both = await runScript(cwd);
    expect(both, both.output).toMatchObject({ status: 0, output: expect.stringContaining('1 passing') });
    expect(both.verdicts).toEqual({ a: 'pass', b: 'pass' });
    expect((await runScript(cwd, 'test', { BREAK: 'c' })).status).toBe(1);
    expect((await cli(cwd)).status).toBe(0);
    expect(read(cwd, 'package.json')).not.toMatch(/mocha/);
    expect(await runScript(cwd)).toMatchObject({ status: 0, verdicts: { a: 'pass', b: 'pass', c: 'pass' } });
  });
});

describe('a refusal changes nothing and exits with 2', () => {
  test.each([
    ['no runner', { 'package.json': { name: 'x' } }, [], /uses neither Jest nor Mocha/],
    ['a broken package.json', { 'package.json': '{ "scripts": ' }, [], /package\.json/],
    ['a path that matches nothing', {}, ['test/none.test.js'], /test\/none\.test\.js matches no test file/],
    ['a path that is no test', {}, ['add.js'], /add\.js matches no test file/],
    ['an unknown flag', {}, ['--fast'], /Unknown argument: fast/],
    ['too old a Node', {}, ['--node', '18'], /--node 18 is too old/],
    ['no such folder', {}, ['--cwd', 'nowhere'], /nowhere is not a folder/],
  ])('%s', async (_, files, args, message) => {
    const cwd = makeRepository({ ...SHOP, ...files });
    const { status, stderr, report } = await cliReport(cwd, args);
    expect([status, report]).toMatchObject([
      2,
      { version: 1, stage: 'refused', error: expect.stringMatching(message) },
    ]);
    expect(stderr).toMatch(message);
    expect(changesIn(cwd)).toBe('');
  });

  test('no package.json', async () => {
    const cwd = makeRepository(SHOP);
    git(cwd, 'rm', '-q', 'package.json');
    expect(await cli(cwd)).toMatchObject({ status: 2, stderr: expect.stringContaining('no package.json') });
  });

  test('uncommitted changes in a file that it would write, unless forced', async () => {
    const cwd = makeRepository(SHOP);
    writeFiles(cwd, { 'test/a.test.js': adds('edited'), 'notes.txt': 'unrelated' });
    const { status, stderr } = await cli(cwd);
    expect([status, stderr]).toMatchObject([
      2,
      expect.stringMatching(/uncommitted changes.*\n {2}test\/a\.test\.js\n$/),
    ]);
    expect(changesIn(cwd)).toBe(' M test/a.test.js\n?? notes.txt\n');
    expect((await cli(cwd, ['--force', '--no-install'])).status).toBe(0);
  });

  test('no git repository', async () => {
    expect(await cli(makeProject(SHOP))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('not in a git repository'),
    });
  });
});
