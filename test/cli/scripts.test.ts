import { expect, test } from 'vitest';
import { cli, makeRepository, manifestOf, mochaManifest, runScript } from '../support/cli.js';

const FILES = { 'test/a.spec.js': "it('a', function () {});\n", 'test/deep/b.spec.js': "it('b', function () {});\n" };

test.each([
  ['istanbul cover _mocha', 'istanbul cover run-node-test'],
  [
    'istanbul cover node_modules/mocha/bin/_mocha --report lcovonly -- --check-leaks && echo sent',
    'istanbul cover run-node-test --report lcovonly -- --check-leaks && echo sent',
  ],
  [
    'node ./node_modules/istanbul/lib/cli.js cover _mocha -- --recursive',
    'node ./node_modules/istanbul/lib/cli.js cover run-node-test -- --recursive',
  ],
])('Istanbul keeps its flags: %s', async (cover, expected) => {
  const cwd = makeRepository({ ...FILES, 'package.json': mochaManifest({ scripts: { test: 'mocha', cover } }) });
  expect((await cli(cwd, ['--no-install'])).status).toBe(0);
  expect(manifestOf(cwd).scripts.cover).toBe(expected);
  expect(manifestOf(cwd).devDependencies.mocha).toBeUndefined();
});

test('a list of files from find becomes a glob', async () => {
  const scripts = { test: "mocha $(find test -name '*.spec.js')" };
  const cwd = makeRepository({ ...FILES, 'test/data.js': 'throw 1;\n', 'package.json': mochaManifest({ scripts }) });
  expect((await cli(cwd)).status).toBe(0);
  expect(manifestOf(cwd).scripts.test).toBe('run-node-test "test/**/*.spec.js"');
  expect(await runScript(cwd)).toMatchObject({ status: 0, verdicts: { a: 'pass', b: 'pass' } });
});

test('under Istanbul, both halves of a half-done migration run', async () => {
  const scripts = { test: 'istanbul cover _mocha --report none -- --recursive' };
  const cwd = makeRepository({ ...FILES, 'package.json': mochaManifest({ scripts }) });
  await cli(cwd, ['--no-install', 'test/deep']);
  expect(manifestOf(cwd).scripts.test).toMatch(
    /^istanbul cover run-node-test --report none -- --recursive --alongside _mocha --recursive/,
  );
  await cli(cwd, ['--no-install', '--force']);
  expect(manifestOf(cwd).scripts.test).toBe('istanbul cover run-node-test --report none -- --recursive');
});
