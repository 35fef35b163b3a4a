// Whole Mocha projects, through the command line.
import { expect, it } from 'vitest';
import { cli, commit, makeRepository, manifestOf, mochaManifest, read, runScript, withNpm } from '../support/cli.js';
import { ROOT, writeFiles } from '../support/project.js';

const tools = () => ({ PATH: `${ROOT}/node_modules/.bin:${process.env.PATH}` });

it('migrates the sources of compiled tests, and verifies a fresh build of them', async () => {
  const scripts = {
    make: 'esbuild src/*.ts --outdir=out --format=cjs --sourcemap',
    pretest: 'npm run make',
    test: 'mocha out',
  };
  const cwd = makeRepository({
    'package.json': mochaManifest({ scripts }),
    '.gitignore': 'node_modules\nout\n',
    'src/a.ts': `describe('A', function () {\n  this.timeout(9000);\n  it('x', () => {});\n});\n`,
  });
  await runScript(cwd, 'make', tools());
  const npm = withNpm(`[ "$1 $2" != "run make" ] || ${ROOT}/node_modules/.bin/${scripts.make}`);
  const { status, output } = await cli(cwd, [], npm);
  expect(status, output).toBe(0);
  expect(read(cwd, 'src/a.ts')).toMatch(/^import \{ describe, it \} from 'to-node-test-runtime\/mocha'/);
  expect(read(cwd, 'out/a.js')).toContain('to-node-test-runtime/mocha');
  expect(JSON.parse(read(cwd, 'node-test.config.json'))).toEqual({ version: 1, from: 'mocha', fromVersion: 11 });
});

it("moves one file and then the rest, and keeps c8's threshold throughout", async () => {
  const test = (name) => `const lib = require('../lib');\nit('${name}', () => lib.${name}());\n`;
  const lib = `exports.a = () => {};\nexports.b = () => {};\n`;
  const cwd = makeRepository({
    'package.json': mochaManifest({ scripts: { test: 'c8 --100 --include lib.js mocha --exit' } }),
    '.gitignore': 'node_modules\ncoverage\n',
    '.mocharc.yml': 'spec: spec/*.js\n',
    'lib.js': lib,
    'spec/a.js': test('a'),
    'spec/b.js': test('b'),
  });
  await cli(cwd, ['--no-install', 'spec/a.js']);
  const half = await runScript(cwd, 'test', tools());
  expect([half.status, half.verdicts, half.stdout]).toEqual([0, { a: 'pass' }, expect.stringContaining('1 passing')]);

  commit(cwd);
  await cli(cwd, ['--no-install']);
  const { scripts, mocha } = manifestOf(cwd);
  expect([scripts.test, mocha]).toEqual(['c8 --100 --include lib.js run-node-test --force-exit', undefined]);
  expect(await runScript(cwd, 'test', tools())).toMatchObject({ status: 0, verdicts: { a: 'pass', b: 'pass' } });
  writeFiles(cwd, { 'lib.js': `${lib}exports.c = () => {};\n` });
  expect(await runScript(cwd, 'test', tools())).toMatchObject({ status: 1, verdicts: { a: 'pass', b: 'pass' } });
});

it("keeps the tests that ESLint's RuleTester declares, and an ES module loader", async () => {
  const cwd = makeRepository({
    'package.json': mochaManifest({ type: 'module' }),
    '.mocharc.json': { import: 'tsx', extension: ['ts'] },
    'test/rule.ts': `import { RuleTester } from 'eslint';
      enum Case { Valid = 'a;' }
      describe('plugin', () => {
        const cases = { valid: [Case.Valid], invalid: [{ code: 'b;', errors: 1 }] };
        new RuleTester().run('quiet', { create: () => ({}) }, cases);
      });`,
  });
  await cli(cwd, ['--no-install']);
  const { verdicts, output } = await runScript(cwd);
  expect(verdicts, output).toEqual({ 'plugin quiet valid a;': 'pass', 'plugin quiet invalid b;': 'fail' });
});
