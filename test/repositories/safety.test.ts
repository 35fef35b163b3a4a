import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { apply, plan } from '../../src/index.js';
import { changesIn, CLI, cli, commit, git, makeRepository, mochaManifest, read, withNpm } from '../support/cli.js';
import { lonelyFolder, NEEDS_RUNTIME } from '../support/installs.js';
import { migrate, passing } from '../support/library.js';
import { NODE, run, writeFiles, type Files } from '../support/project.js';

const project = (files: Files = {}) =>
  makeRepository({ 'package.json': mochaManifest(), 'test/a.js': NEEDS_RUNTIME, ...files });

describe('nothing is written outside the project', () => {
  /** A project in which `name` is a link to the same name in a folder elsewhere. */
  function linked(name: string, outsideFiles: Files, files: Files = {}) {
    const outside = lonelyFolder(outsideFiles);
    const cwd = project(files);
    fs.rmSync(path.join(cwd, name), { force: true });
    fs.symlinkSync(path.join(outside, name), path.join(cwd, name));
    commit(cwd);
    const state = () =>
      fs.readdirSync(outside, { recursive: true, encoding: 'utf8' }).map((each) => {
        const { ino, mtimeMs } = fs.statSync(path.join(outside, each));
        return { each, ino, mtimeMs };
      });
    const before = state();
    return { cwd, expectUntouched: () => expect(state()).toEqual(before) };
  }

  test('a linked test file stays on the old runner', async () => {
    const { cwd, expectUntouched } = linked('test/b.js', { 'test/b.js': passing() });
    const { files, findings } = await migrate(cwd);
    expect(files).toMatchObject({ migrated: ['test/a.js'], left: ['test/b.js'] });
    expect(findings).toContainEqual(expect.objectContaining({ reason: 'it lies outside the project' }));
    expectUntouched();
  });

  test('a helper in a linked folder keeps its text', async () => {
    const helper = { 'test/shared/behaviour.js': "module.exports = () => it('shared', () => {});\n" };
    const { cwd, expectUntouched } = linked('test/shared', helper, {
      'test/a.js': "require('./shared/behaviour')();\n",
    });
    expect((await migrate(cwd)).exitCode).toBe(0);
    expectUntouched();
  });

  test('the packed runtime does not go into a linked vendor folder', async () => {
    const { cwd, expectUntouched } = linked('vendor', { 'vendor/other.js': '' });
    expect((await migrate(cwd)).exitCode).toBe(0);
    expectUntouched();
  });

  test('a linked configuration loses only its link, in the diff too, and gets it back after a failure', async () => {
    const { cwd, expectUntouched } = linked('.mocharc.json', { '.mocharc.json': { timeout: 3000 } });
    expect((await cli(cwd, ['--no-verify'], withNpm('exit 1'))).stderr).toContain('The install failed');
    expect(changesIn(cwd)).toBe('');
    execFileSync('git', ['apply', '--check'], { cwd, input: (await plan({ cwd })).diff() });
    await migrate(cwd);
    expect(changesIn(cwd)).toContain(' D .mocharc.json');
    expectUntouched();
  });

  test.each([
    ['package.json', { 'package.json': mochaManifest() }],
    ['package-lock.json', { 'package-lock.json': {} }],
    ['package-lock.json', {}],
    ['node_modules', { 'node_modules/other/index.js': '' }],
    ['.to-node-test-recovery', { '.to-node-test-recovery/other.js': '' }],
  ])('a linked %s is refused by name (%#)', async (name, files) => {
    const { cwd, expectUntouched } = linked(name, files);
    await expect(plan({ cwd }).then(apply)).rejects.toThrow(name === '.to-node-test-recovery' ? 'has not ended' : name);
    expect(changesIn(cwd)).toBe('');
    expectUntouched();
  });

  test('the other name of a hard link keeps its text', async () => {
    const cwd = project();
    const outside = lonelyFolder();
    fs.linkSync(path.join(cwd, 'test/a.js'), path.join(outside, 'a.js'));
    await migrate(cwd);
    expect(read(cwd, 'test/a.js')).not.toBe(NEEDS_RUNTIME);
    expect(read(outside, 'a.js')).toBe(NEEDS_RUNTIME);
  });

  test('a spec above the project stays', async () => {
    const cwd = makeRepository({
      'app/package.json': mochaManifest({ scripts: { test: 'mocha test ../common' } }),
      'app/test/a.js': passing(),
      'common/a.js': passing(),
    });
    expect((await migrate(path.join(cwd, 'app'))).files.left).toEqual(['../common/a.js']);
    expect(changesIn(cwd)).not.toContain('common');
  });
});

test('a link within the project stays a link, and an uncommitted target is refused', async () => {
  const cwd = project({ 'lib/b.js': passing() });
  fs.symlinkSync('../lib/b.js', path.join(cwd, 'test/b.js'));
  commit(cwd);
  writeFiles(cwd, { 'lib/b.js': passing('edited') });
  await expect(migrate(cwd)).rejects.toThrow('uncommitted');
  commit(cwd);
  await migrate(cwd);
  expect(fs.readlinkSync(path.join(cwd, 'test/b.js'))).toBe('../lib/b.js');
  expect(read(cwd, 'lib/b.js')).toContain('node:test');
});

test('uncommitted changes in a submodule are refused', async () => {
  const cwd = project({ 'package.json': mochaManifest({ scripts: { test: 'mocha --recursive' } }) });
  const inner = path.join(cwd, 'test/inner');
  writeFiles(inner, { 'b.js': passing() });
  git(inner, 'init', '-q');
  commit(inner);
  git(cwd, 'add', '--no-warn-embedded-repo', '.');
  commit(cwd);
  writeFiles(inner, { 'b.js': passing('edited') });
  await expect(migrate(cwd)).rejects.toThrow(/uncommitted[^]*test\/inner\/b\.js/);
});

test.each(['test/a.js', 'test', 'package.json', 'package-lock.json'])(
  'a read-only %s changes nothing',
  async (name) => {
    const cwd = project({ 'package-lock.json': {} });
    const { mode } = fs.statSync(path.join(cwd, name));
    fs.chmodSync(path.join(cwd, name), mode & ~0o222);
    await expect(plan({ cwd }).then(apply)).rejects.toThrow(new RegExp(`read-only[^]*${name}`));
    fs.chmodSync(path.join(cwd, name), mode);
    expect(changesIn(cwd)).toBe('');
  },
);

// A limit on the size of files makes a write fail part of the way, as a full disk does.
test.each([
  ['the recovery journal', 1, 'journal.json'],
  ['the last file', 100, '.tgz'],
])('a disk that fills up at %s leaves every file as it was', async (_, blocks, name) => {
  const cwd = project({ '.mocharc.json': { timeout: 3000 } });
  const { status, stderr } = await run(cwd, 'sh', [
    '-c',
    `ulimit -f ${blocks}; exec "$@"`,
    'sh',
    NODE,
    CLI,
    '--no-install',
  ]);
  expect(stderr).toContain(`${name} could not be written`);
  expect(status).toBe(2);
  expect(changesIn(cwd)).toBe('');
  expect(fs.readdirSync(cwd).sort()).toEqual(['.git', '.gitignore', '.mocharc.json', 'package.json', 'test']);
});

describe('limits', () => {
  const nested = (depth: number) =>
    `${"describe('a', () => {\n".repeat(depth)}it('b', () => {});\n${'});\n'.repeat(depth)}`;
  const sum = (terms: number) => `it('b', () => {\n  void (${Array(terms).fill('x').join(' + ')});\n});\n`;

  test('past one, a file is named and the others move', async () => {
    const cwd = project({
      'test/long.js': `${passing()}${'// padding\n'.repeat(1_000_000)}`,
      'test/huge.js': '',
      'test/nested.js': nested(5000),
      'test/sum.js': sum(1100),
    });
    // Sparse, and longer than any string can be.
    fs.truncateSync(path.join(cwd, 'test/huge.js'), 2 ** 32);
    const { files, findings } = (await plan({ cwd })).report;
    expect(files.migrated).toEqual(['test/a.js']);
    expect(
      Object.fromEntries(findings.filter(({ kind }) => kind === 'blocked').map(({ file, reason }) => [file, reason])),
    ).toEqual({
      'test/long.js': expect.stringContaining('limit of 10,000,000'),
      'test/huge.js': expect.stringContaining('limit of 10,000,000'),
      'test/nested.js': expect.stringContaining('nested'),
      'test/sum.js': expect.stringContaining('limit of 1000 levels'),
    });
  });

  test('within them, it moves', async () => {
    const cwd = project({
      'test/long.js': `${passing()}const data = '${'x'.repeat(9_000_000)}';\n`,
      'test/nested.js': nested(100),
      'test/sum.js': sum(900),
    });
    expect((await plan({ cwd })).report).toMatchObject({ exitCode: 0, files: { left: [] } });
  });
});
