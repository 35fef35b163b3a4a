import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { plan } from '../../src/index.js';
import {
  cliReport,
  commit,
  jestManifest,
  makeRepository,
  manifestOf,
  mochaManifest,
  runScript,
} from '../support/cli.js';
import { migrate, passing } from '../support/library.js';

/** Each name, and one that it would match if it were read as a pattern. */
const TWINS = [
  ['a b', 'a'],
  ['[id]', 'i'],
  ['(group)', 'group'],
  ['{c,d}', '(c,d)'],
  ['$HOME', 'HOME'],
  ['$(echo e)`echo f`', 'ef'],
  ["it's", 'its'],
  ['say "g"', 'say g'],
  ['%PATH%^&!', 'PATH'],
  ['h+', 'hh'],
  ['j*', 'jj'],
  ['k?', 'kk'],
  ['l|m', 'l'],
  ['n\\d', 'n1'],
  ['-o', 'o'],
  ['#тест試験', 'p'],
];
const fileFor = (name: string) => `test/${name}.test.js`;
const filesFor = (names: string[]) => Object.fromEntries(names.map((name) => [fileFor(name), passing(name)]));
const passes = (names: string[]) => Object.fromEntries(names.map((name) => [`unit ${name}`, 'pass']));
const odd = TWINS.map(([name]) => name);

/** What cmd would read otherwise than sh: single quotes, variables, escapes of the shell's own, and `;`. */
function expectPortable(script: string) {
  expect(script.replace(/"[^"]*"/g, '')).toMatch(/^[\w @+=:,./&-]*$/);
  expect(script).not.toMatch(/^\w+=|[%`]|\$[^"\]&]|\\["$\\]/);
}

test.each([
  ["Jest's configuration", jestManifest({ scripts: { test: 'jest -i' }, jest: {} }), /Tests: +16 passed, 16 total/],
  [
    "Jest's flags",
    jestManifest({ scripts: { test: 'jest -i --testPathIgnorePatterns=/none/' } }),
    /Tests: +16 passed, 16 total/,
  ],
  ["Mocha's configuration", mochaManifest(), /\b16 passing/],
  ["Mocha's flags", mochaManifest({ scripts: { test: 'mocha --no-package' } }), /\b16 passing/],
])('a partial migration excludes exactly the named files, in %s', async (_, manifest, oldHalf) => {
  const cwd = makeRepository({ 'package.json': manifest, ...filesFor(TWINS.flat()) });
  const options = { isolation: 'none' as const };
  await migrate(cwd, { ...options, paths: odd.slice(0, 8).map(fileFor) });
  commit(cwd);
  await migrate(cwd, { ...options, paths: odd.slice(8).map(fileFor) });
  const { status, verdicts, output } = await runScript(cwd);
  expect({ status, verdicts }, output).toEqual({ status: 0, verdicts: passes(odd) });
  expect(output).toMatch(oldHalf);
  expectPortable(manifestOf(cwd).scripts.test);

  commit(cwd);
  await migrate(cwd);
  expect((await runScript(cwd)).verdicts).toEqual(passes(TWINS.flat()));
  expect(manifestOf(cwd).scripts.test).not.toContain('.test');
  expectPortable(manifestOf(cwd).scripts.test);
});

test.each([
  [
    'Jest',
    jestManifest(),
    "test('t', () => {\n  expect({ a: undefined }).toEqual({});\n  expect([1]).toEqual([1]);\n});\n",
  ],
  [
    'Mocha',
    mochaManifest(),
    "const { expect } = require('chai');\nit('t', () => {\n  expect(0).to.equal(-0);\n  expect([1]).to.eql([1]);\n});\n",
  ],
])('%s: a project and files with odd names are verified', async (_, manifest, source) => {
  const folder = `my app's [v1] (ü) $HOME & 100% #1`;
  const names = ['[id] $x', `it's "тест"`];
  const repository = makeRepository({
    [`${folder}/package.json`]: manifest,
    ...Object.fromEntries(names.map((name) => [`${folder}/${fileFor(name)}`, source])),
  });
  const cwd = path.join(repository, folder);
  execFileSync('git', ['apply', '--check'], { cwd: repository, input: (await plan({ cwd })).diff() });
  const { report, output } = await cliReport(cwd);
  expect(report, output).toMatchObject({ exitCode: 0, verification: { confirmed: true, same: 2 } });
  expect(await runScript(cwd)).toMatchObject({ status: 0, verdicts: { t: 'pass', 't (2)': 'pass' } });
});

test('titles and messages stay text', async () => {
  const text = String.raw`a "b" 'c' $1 $& %s \d (e) [f] /g/ */ тест`;
  const literal = JSON.stringify(text);
  const source = `test(${literal}, () => {
  expect(() => { throw new Error(${literal}); }).toThrow(${literal});
  expect(${literal}).toMatch(${literal});
});
test('near miss', () => {
  expect(() => { throw new Error('a-b'); }).toThrow('a.b');
});
`;
  const cwd = makeRepository({ 'package.json': jestManifest(), 'a.test.js': source });
  await migrate(cwd);
  expect(fs.readFileSync(path.join(cwd, 'a.test.js'), 'utf8')).not.toContain('expect(');
  expect((await runScript(cwd)).verdicts).toEqual({ [text]: 'pass', 'near miss': 'fail' });
});

test.each([
  ["mocha 'test/**/*.js' --grep 'unit passes'", mochaManifest],
  ["NODE_OPTIONS='--max-old-space-size=512 --no-warnings' mocha", mochaManifest],
  ["jest -t 'unit passes' --testPathPatterns 'test/a'", jestManifest],
  ['NODE_OPTIONS=--experimental-vm-modules jest', jestManifest],
])('the script for %s runs under cmd too', async (script, manifest) => {
  const cwd = makeRepository({
    'package.json': manifest({ scripts: { test: script } }),
    ...filesFor(['a']),
    [fileFor('a')]: passing(),
  });
  await migrate(cwd);
  expectPortable(manifestOf(cwd).scripts.test);
  expect((await runScript(cwd)).verdicts).toEqual({ 'unit passes': 'pass' });
});
