import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { plan } from '../../src/index.js';
import {
  changesIn,
  cliReport,
  commit,
  jestManifest,
  makeRepository,
  manifestOf,
  mochaManifest,
  read,
  runScript,
} from '../support/cli.js';
import { NEEDS_RUNTIME } from '../support/installs.js';
import { migrate, passing } from '../support/library.js';

const ON_NODE_TEST = "const { test } = require('node:test');\n\ntest('already', () => {});\n";
const changed = ({ changes }) => changes.map(({ file }) => file);

describe('Jest and Mocha in one repository', () => {
  const files = {
    'package.json': {
      name: 'both',
      scripts: { test: 'npm run unit && npm run api', unit: 'jest src', api: 'mocha api' },
      devDependencies: { jest: '^30.0.0', mocha: '^11.0.0' },
    },
    'src/a.test.js': "test('on jest', () => {\n  expect(1).toBe(1);\n});\n",
    'api/a.js': passing('on mocha'),
  };
  const verdicts = { 'on jest': 'pass', 'unit on mocha': 'pass' };

  test('both move at once', async () => {
    const cwd = makeRepository(files);
    const { report, output } = await cliReport(cwd);
    expect(report, output).toMatchObject({ exitCode: 0, verification: { confirmed: true, same: 2 } });
    expect(report.removedRunners.sort()).toEqual(['jest', 'mocha']);
    expect(await runScript(cwd)).toMatchObject({ status: 0, verdicts });
  });

  test('one moves, and later the other', async () => {
    const cwd = makeRepository({ ...files, 'api/b.js': NEEDS_RUNTIME });
    expect(await migrate(cwd, { paths: ['api'] })).toMatchObject({ removedRunners: ['mocha'] });
    expect(manifestOf(cwd).scripts.unit).toBe('jest src');
    commit(cwd);
    expect(await migrate(cwd)).toMatchObject({ removedRunners: ['jest'] });
    expect(await runScript(cwd)).toMatchObject({ status: 0, verdicts });
  });
});

describe('files already on node:test', () => {
  test('with a script of their own stay as they are, and do not run twice', async () => {
    const scripts = { test: 'mocha', native: 'node --test native/a.test.js' };
    const cwd = makeRepository({
      'package.json': mochaManifest({ scripts }),
      'test/a.js': passing(),
      'native/a.test.js': ON_NODE_TEST,
    });
    expect(changed(await migrate(cwd))).not.toContain('native/a.test.js');
    expect(manifestOf(cwd).scripts.native).toBe(scripts.native);
    expect((await runScript(cwd)).verdicts).toEqual({ 'unit passes': 'pass' });
  });

  test.each([
    ['Jest', jestManifest()],
    ['Mocha', mochaManifest()],
  ])('that %s selects too keep their text, and run', async (_, manifest) => {
    const cwd = makeRepository({
      'package.json': manifest,
      'test/a.test.js': passing(),
      'test/b.test.js': ON_NODE_TEST,
    });
    const { report, output } = await cliReport(cwd);
    expect(report.exitCode, output).toBe(0);
    expect(read(cwd, 'test/b.test.js')).toBe(ON_NODE_TEST);
    expect(await runScript(cwd)).toMatchObject({ status: 0, verdicts: { 'unit passes': 'pass', already: 'pass' } });
  });
});

describe('what is left alone', () => {
  test("suites of a browser's runner", async () => {
    const browser = {
      'karma.conf.js': "module.exports = (c) => c.set({ frameworks: ['mocha'], files: ['test/browser/*.js'] });\n",
      'test/browser/dom.js': passing(),
      'cypress.config.js': 'module.exports = { e2e: {} };\n',
      'cypress/e2e/home.cy.js': "it('opens', () => {\n  cy.visit('/');\n});\n",
      'wdio.conf.js': "exports.config = { framework: 'mocha', specs: ['./test/specs/*.js'] };\n",
      'test/specs/login.js': "it('opens', async () => {\n  await browser.url('/');\n});\n",
    };
    const devDependencies = { karma: '^6.4.0', 'karma-mocha': '^2.0.1', mocha: '^11.0.0' };
    const cwd = makeRepository({
      'package.json': mochaManifest({ devDependencies }),
      'test/a.js': passing(),
      ...browser,
    });
    const report = await migrate(cwd);
    expect(report.files.migrated).toEqual(['test/a.js']);
    for (const [name, text] of Object.entries(browser)) expect(read(cwd, name)).toBe(text);
    expect(manifestOf(cwd).devDependencies).toMatchObject(devDependencies);
    expect((await runScript(cwd)).verdicts).toEqual({ 'unit passes': 'pass' });
  });

  test('a file that both Mocha and Karma run', async () => {
    const cwd = makeRepository({
      'package.json': mochaManifest(),
      'karma.conf.js': "module.exports = (c) => c.set({ files: ['test/shared.js'] });\n",
      'test/shared.js': passing(),
      'test/a.js': passing(),
    });
    const report = await migrate(cwd);
    expect(report).toMatchObject({ exitCode: 1, files: { migrated: ['test/a.js'], left: ['test/shared.js'] } });
    expect(read(cwd, 'test/shared.js')).toBe(passing());
  });

  test.each([
    ['Jest', jestManifest({ jest: { testPathIgnorePatterns: ['/fixtures/'] } })],
    ['Mocha', mochaManifest()],
  ])('fixtures that only look like tests, under %s', async (_, manifest) => {
    const fixtures = {
      'test/fixtures/sample.test.js': passing('a sample'),
      'test/fixtures/loaded.js': "module.exports = () => it('is data', () => expect(1).toBe(2));\n",
      'test/fixtures/project/package.json': `${JSON.stringify(jestManifest({ name: 'inner' }))}\n`,
      'test/fixtures/project/jest.config.js': 'module.exports = {};\n',
      'test/fixtures/project/test/a.test.js': passing('an inner one'),
    };
    const reader =
      "// Gives require('./fixtures/loaded') to a linter.\nconst code = \"import './fixtures/sample.test.js'\";\n";
    const cwd = makeRepository({ 'package.json': manifest, 'test/a.test.js': reader + passing(), ...fixtures });
    await migrate(cwd);
    for (const [name, text] of Object.entries(fixtures)) expect(read(cwd, name), name).toBe(text);
    expect((await runScript(cwd)).verdicts).toEqual({ 'unit passes': 'pass' });
  });
});

describe('workspaces', () => {
  const root = { name: 'root', private: true, workspaces: ['packages/*', '!packages/old'] };
  const member = (name: string) => ({
    [`packages/${name}/package.json`]: { name, scripts: { test: 'mocha' } },
    [`packages/${name}/test/a.js`]: passing(name),
  });

  test("the root's runner goes with the last package, and excluded packages stay", async () => {
    const cwd = makeRepository({
      'package.json': { ...root, devDependencies: { mocha: '^11.0.0' } },
      ...member('a'),
      ...member('b'),
      ...member('old'),
      'packages/old/package.json': jestManifest(),
    });
    await migrate(path.join(cwd, 'packages/a/test'));
    expect(manifestOf(cwd).devDependencies).toHaveProperty('mocha');
    commit(cwd);
    expect((await migrate(cwd)).files.migrated).toEqual(['packages/b/test/a.js']);
    expect(manifestOf(cwd).devDependencies?.mocha).toBeUndefined();
  });

  test('one runner at the root for all packages', async () => {
    const cwd = makeRepository({
      'package.json': { ...root, ...mochaManifest({ scripts: { test: 'mocha "packages/*/test/*.js"' } }) },
      ...member('a'),
      ...member('b'),
      'packages/b/package.json': { name: 'b' },
    });
    await migrate(cwd);
    expect((await runScript(cwd)).verdicts).toEqual({ 'unit a': 'pass', 'unit b': 'pass' });
    expect((await runScript(path.join(cwd, 'packages/a'))).verdicts).toEqual({ 'unit a': 'pass' });
  });

  test("inside a package whose tests the root's script runs too, that script goes on working", async () => {
    const cwd = makeRepository({
      'package.json': { ...root, ...mochaManifest({ scripts: { test: 'mocha "packages/*/test/*.js"' } }) },
      ...member('a'),
      ...member('b'),
    });
    expect((await migrate(path.join(cwd, 'packages/a'))).files.migrated).toHaveLength(1);
    const { status, verdicts, output } = await runScript(cwd);
    expect({ status, verdicts }).toEqual({ status: 0, verdicts: { 'unit a': 'pass' } });
    expect(output).toMatch(/\b1 passing/);
  });

  test('a pattern that leads out of the project adds no package', async () => {
    const cwd = makeRepository({
      'app/package.json': mochaManifest({ workspaces: ['../packages/*'] }),
      'app/test/a.js': passing(),
      ...member('a'),
    });
    expect((await migrate(path.join(cwd, 'app'))).files).toMatchObject({ migrated: ['test/a.js'], left: [] });
  });

  test('a broken pnpm-workspace.yaml is named', async () => {
    const cwd = makeRepository({ 'pnpm-workspace.yaml': 'packages: [a\n' });
    await expect(plan({ cwd })).rejects.toMatchObject({
      name: 'Refusal',
      message: expect.stringContaining('pnpm-workspace.yaml'),
    });
  });
});

test.each([
  ['installed', { '.pnp.cjs': '' }],
  ["by Berry's default", { 'yarn.lock': '__metadata:\n  version: 8\n' }],
])("Plug'n'Play, %s, is refused with the way out", async (_, files) => {
  const cwd = makeRepository({ 'package.json': mochaManifest(), 'test/a.js': passing(), ...files });
  await expect(migrate(cwd)).rejects.toThrow(/Plug'n'Play[^]*nodeLinker: node-modules/);
  expect(changesIn(cwd)).toBe('');
});

test.each([
  ['Go has a claim on it', { 'go.mod': 'module example\n' }],
  ['git ignores it', { '.gitignore': 'vendor/\n*.tgz\n' }],
])('the packed runtime stays out of vendor/ where %s', async (_, files) => {
  const cwd = makeRepository({ 'package.json': mochaManifest(), 'test/a.js': NEEDS_RUNTIME, ...files });
  await migrate(cwd);
  expect(fs.existsSync(path.join(cwd, 'vendor'))).toBe(false);
  expect(changesIn(cwd)).toMatch(/^\?\? to-node-test-runtime-.*\.tgz$/m);
});
