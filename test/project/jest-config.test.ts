import path from 'node:path';
import { yargsOptions } from 'jest-cli';
import { defaults } from 'jest-config';
import * as tsJest from 'ts-jest';
import { describe, expect, it } from 'vitest';
import { parseFlags } from '../../runtime/src/launcher/flags.js';
import { FLAGS } from '../../src/project/jest/flags.js';
import { KEYS } from '../../src/project/jest/keys.js';
import { renderJestConfigTables } from '../../src/project/jest/manual.js';
import { standIns } from '../../src/project/jest/presets.js';
import { majorVersion } from '../../src/project/packages.js';
import { Tree } from '../../src/project/tree.js';
import { Refusal } from '../../src/refusal.js';
import { makeProject, runLauncher, writeFiles } from '../support/project.js';
import { makeBareProject } from './bare-project.js';
import { readSuite } from './jest-support.js';

/** A project on Jest 29 that is not installed. */
function read(jest, files = {}, script = '', request = {}) {
  const manifest = {
    scripts: { test: `jest ${script}` },
    jest,
    devDependencies: { jest: '^29.0.0' },
    ...files['package.json'],
  };
  return readSuite(makeBareProject({ 'a.test.js': '', ...files, 'package.json': manifest }), script, request);
}

describe('the tables', () => {
  it('hold every key and flag of the installed Jest', () => {
    expect(Object.keys(defaults).filter((key) => !(key in KEYS))).toEqual([]);
    expect(Object.keys(yargsOptions).filter((flag) => !(flag in FLAGS))).toEqual([]);
    expect(renderJestConfigTables()).toContain('| `--testNamePattern`, `-t` | Translated | `--grep` |');
  });

  it('name only flags that the launcher has', () => {
    const words = Object.values(FLAGS).flatMap(({ launcher, type }) =>
      launcher ? (type === 'boolean' ? launcher : `${launcher}=${launcher === '--shard' ? '1/2' : 1}`) : [],
    );
    expect(parseFlags(words).nodeArgs).toEqual([]);
  });
});

describe('keys', () => {
  it("writes nothing for Jest's own defaults", async () => {
    // The default of `ci` is read from the machine.
    const config = { ...defaults, ci: false };
    const suite = await readSuite(makeProject({ 'jest.config.json': config, 'a.test.js': '' }));
    expect([suite.header, suite.settings, suite.places]).toEqual([
      { version: 1, from: 'jest', fromVersion: 30 },
      {},
      [],
    ]);
  });

  it('translates them, with no absolute path', async () => {
    const config = `process.env.TZ = 'UTC';
      module.exports = {
        roots: [__dirname + '/src'], setupFilesAfterEnv: [require.resolve('./setup'), require.resolve('jest-extended/all')],
        globalSetup: '<rootDir>/start', testTimeout: 9000, bail: true, clearMocks: true, verbose: true, timers: 'fake',
        moduleNameMapper: { '^@/(.*)$': __dirname + '/src/$1' }, globals: { DEV: true, 'ts-jest': {} },
        testEnvironment: 'jest-environment-jsdom', testURL: 'https://a.example/', maxWorkers: '2',
        reporters: ['default', ['jest-junit', { outputDirectory: 'reports' }]],
      };`;
    const files = { 'jest.config.js': config, 'setup.js': '', 'start.cjs': '', 'src/b.test.js': '' };
    const suite = await read(undefined, files);
    expect(suite.settings).toEqual({
      env: { TZ: 'UTC' },
      roots: ['src'],
      setupFilesAfterEnv: ['./setup.js', 'jest-extended/all'],
      globalSetup: './start.cjs',
      timeout: 9000,
      bail: 1,
      clearMocks: true,
      fakeTimers: { enableGlobally: true },
      moduleNameMapper: { '^@/(.*)$': '<rootDir>/src/$1' },
      globals: { DEV: true },
      testEnvironment: 'jsdom',
      testEnvironmentOptions: { url: 'https://a.example/' },
      maxWorkers: 2,
      reporters: [{ name: 'spec' }, { name: 'junit', destination: 'reports/junit.xml' }],
      injectGlobals: true,
    });
    expect([suite.relative(suite.supportFiles), suite.needs, suite.places]).toEqual([
      ['setup.js'],
      { jsdom: '^20.0.0' },
      [],
    ]);
  });

  it('writes no value that the configuration took from a file of secrets', async () => {
    const config = `process.env.TOKEN = require('fs').readFileSync('.env', 'utf8');
      module.exports = { globals: { token: process.env.TOKEN, DEV: true } };`;
    const suite = await read(undefined, { 'jest.config.js': config, '.env': 'made-up-value' });
    expect(suite.settings).toEqual({ globals: { DEV: true } });
    expect(suite.places).toEqual(
      expect.arrayContaining(['manual config/variables jest.config.js:1', 'manual config/globals jest.config.js:2']),
    );
  });

  it('reports what it leaves out, by line', async () => {
    const config = `require('nock').disableNetConnect();
      module.exports = {
        bail: process.env.NEVER_SET ? 1 : 0,
        randomize: true,
        reporters: ['github-actions'],
        tsetMatch: ['x'],
      };`;
    expect((await read(undefined, { 'jest.config.js': config })).places.sort()).toEqual([
      'manual config/environment jest.config.js:3',
      'manual config/randomize jest.config.js:4',
      'manual config/reporters jest.config.js:5',
      'manual config/side-effect jest.config.js:1',
      'note config/unknown-key jest.config.js:6',
    ]);
  });

  it.each([
    [{ testMatch: 5 }, '', /package\.json cannot be read: testMatch must be an array of strings/],
    [{ testRegex: '(' }, '', /package\.json cannot be read: in testRegex: Invalid regular expression/],
    [{ preset: 'ours' }, '', /package\.json cannot be read: its preset ours is not installed/],
    [{ rootDir: 'gone' }, '', /package\.json cannot be read: its rootDir .*gone does not exist/],
    [{}, '-c gone.js', /gone\.js cannot be read: there is no such Jest configuration/],
    [{}, '--globals {', /package\.json:3: the value of --globals is not valid JSON/],
  ])('refuses %j %s', async (jest, script, message) => {
    const error = await read(jest, {}, script).catch((thrown) => thrown);
    expect([error instanceof Refusal, error.message]).toEqual([true, expect.stringMatching(message)]);
  });
});

it.each([
  ['--forceExit --ci --no-coverage --verbose --watchAll=false', '--force-exit --ci --no-coverage', {}],
  [
    '-iu -t "a b" --test-timeout 50 --bail 2',
    '--max-workers=1 --update-snapshots --grep="a b" --timeout=50 --bail=2',
    {},
  ],
  ['--bail a.test -w50% --shard="1/2"', 'a.test --bail --max-workers="50%" --shard="1/2"', {}],
  ['--reporters default jest-junit --watchAll', '--reporter=spec --reporter=junit=junit.xml --watch', {}],
  ['--env=jsdom --resetMocks --testPathPattern=a', 'a', { testEnvironment: 'jsdom', resetMocks: true }],
  ['lib', '"(lib)"', {}],
])('translates the flags %s', async (script, launcherArgs, settings) => {
  const suite = await read({}, { 'lib/b.js': '', 'lib.test.js': '' }, script);
  expect([suite.launcherArgs.join(' '), suite.settings, suite.places]).toEqual([launcherArgs, settings, []]);
});

it('reports flags that have no counterpart', async () => {
  const suite = await read({}, {}, '--onlyChanged --seed 3 --nonsense');
  expect(suite.places.sort()).toEqual(
    ['onlyChanged', 'seed', 'unknown-flag'].map((rule) => `manual config/${rule} package.json:3`),
  );
});

describe('coverage', () => {
  const jest = { collectCoverageFrom: ['<rootDir>/src/**', '!**/x.js'], coverageThreshold: { global: { lines: 90 } } };
  const coverage = { include: ['src/**', '!**/x.js'], thresholds: { global: { lines: 90 } } };

  it.each([
    ['20.19.0', {}, '--coverage', 'c8', { c8: '^12.0.0' }],
    ['20.19.0', {}, '', 'c8', {}],
    ['24.0.0', {}, '--coverage', 'node', {}],
    ['22.9.0', { coverageReporters: ['html'] }, '--coverage', 'c8', { c8: '^10.1.3' }],
  ])('on Node %s with %j %s uses %s', async (node, more, script, provider, needs) => {
    const suite = await read({ ...jest, ...more }, {}, script, { node });
    expect(suite.settings.coverage).toEqual({ provider, ...coverage, reporters: more.coverageReporters });
    expect(suite.needs).toEqual(needs);
  });

  it.each([
    ['a comment for Istanbul', {}, { 'src/a.js': '/* istanbul ignore next */' }, 'istanbul'],
    ['100% of compiled code', { coverageThreshold: { global: { lines: 100 } } }, { '.babelrc': '{}' }, 'istanbul'],
    ['less of compiled code', {}, { '.babelrc': '{}' }, 'c8'],
    ["V8's counts under Jest", { coverageProvider: 'v8' }, { 'src/a.js': '/* istanbul ignore next */' }, 'c8'],
  ])('with thresholds and %s', async (_, more, files, provider) => {
    const { settings, needs } = await read({ ...jest, ...more }, files, '--coverage');
    expect([settings.coverage.provider, 'c8' in needs]).toEqual([provider, provider === 'c8']);
  });

  it('gives scripts with and without --coverage one configuration', async () => {
    const files = { 'package.json': { scripts: { test: 'jest', cover: 'jest --coverage' } } };
    expect((await read({}, files)).config).toEqual((await read({}, files, '--coverage')).config);
  });
});

it.each([
  [{ runner: 'jest-runner-eslint' }, 3, 'A custom runner'],
  [{ preset: 'react-native' }, 3, 'The preset react-native'],
  [{ testEnvironment: './env.js' }, 2, 'A custom environment'],
  [{ testRunner: 'jest-circus/runner', runner: 'jest-runner' }, 0, ''],
])('with %j, leaves %i files on Jest', async (jest, count, reason) => {
  const files = { 'b.test.js': '/**\n * @jest-environment node\n */', 'c.test.js': 'expect(1).toMatchSnapshot();' };
  expect([...(await read(jest, files)).blocked.values()]).toEqual(Array(count).fill(expect.stringContaining(reason)));
});

it('keeps the colours that a script asked for', async () => {
  expect((await read({}, {}, '--color=true')).settings).toEqual({ env: { FORCE_COLOR: '1' } });
});

it('reads the paths of transformers from where Jest was started', async () => {
  const transform = { ts$: ['ts-jest', { tsconfig: './test/tsconfig.json' }], js$: 'babel-jest' };
  const files = { 'test/b.test.js': '', 'test/tsconfig.json': {}, '.babelrc': '{}' };
  const { settings } = await read({ rootDir: 'test', transform }, files);
  expect(settings.compilers.map(({ options }) => options)).toEqual([
    { tsconfig: '<rootDir>/tsconfig.json' },
    { cwd: '<rootDir>/..' },
  ]);
});

it('switches the loader on for a package that imports @jest/globals', async () => {
  const files = {
    'package.json': { devDependencies: { mocks: '1' } },
    'node_modules/mocks/package.json': { peerDependencies: { '@jest/globals': '*' } },
  };
  expect((await read({}, files)).settings).toEqual({ injectGlobals: true, moduleMocks: true });
});

it('says with a mapping what ts-jest-resolver did', async () => {
  const { settings, blocked } = await read({ resolver: 'ts-jest-resolver' });
  expect([blocked.size, Object.keys(settings)]).toEqual([0, ['moduleNameMapper']]);
});

it('needs jsdom for a docblock, at the locked version', async () => {
  const lock = { packages: { 'node_modules/jsdom': { version: '20.0.3' } } };
  const suite = await read({}, { 'b.test.js': '/** @jest-environment jsdom */', 'package-lock.json': lock });
  expect([suite.needs, suite.settings]).toEqual([{ jsdom: '^20.0.3' }, {}]);
});

it.each([
  [{ '@testing-library/react': '1' }, {}, true],
  [{ 'jest-when': '1' }, {}, true],
  [{ eslint: '1' }, { 'b.test.js': 'new RuleTester().run();' }, true],
  [{ helper: '1' }, { 'node_modules/helper/package.json': { peerDependencies: { jest: '*' } } }, true],
  [{ 'ts-jest': '1', 'eslint-plugin-jest': '1', '@types/jest': '1', 'jest-junit': '1', eslint: '1' }, {}, undefined],
])('with %j, injectGlobals is as it must be', async (dependencies, files, expected) => {
  expect((await read({}, { ...files, 'package.json': { dependencies } })).settings.injectGlobals).toBe(expected);
});

it('finds the mocks that stand in for packages unasked', async () => {
  const mocks = [
    '__mocks__/@scope/p.js',
    '__mocks__/file.js',
    '__mocks__/fs.js',
    '__mocks__/vscode.js',
    'lib/__mocks__/db.js',
  ];
  const files = {
    ...Object.fromEntries(mocks.map((name) => [name, ''])),
    'package.json': { dependencies: { '@scope/p': '1' } },
  };
  const suite = await read({ moduleNameMapper: { '\\.png$': '<rootDir>/__mocks__/file.js' } }, files);
  expect(suite.settings.packageMocks).toEqual({
    '@scope/p': './__mocks__/@scope/p.js',
    vscode: './__mocks__/vscode.js',
  });
  expect(suite.relative(suite.supportFiles)).toEqual(mocks);
});

describe('before npm install', () => {
  it("has a stand-in for ts-jest that gives what ts-jest's helpers give", () => {
    const standIn = {};
    new Function('exports', standIns(29)['ts-jest'])(standIn);
    const paths = { '@a/*': ['src/*'], 'b.c': ['x', 'y'] };
    const mapper = (helpers) => helpers.pathsToModuleNameMapper(paths, { prefix: '<rootDir>', useESM: true });
    expect(mapper(standIn)).toEqual(mapper(tsJest));
    for (const name of Object.keys(tsJest).filter((key) => /^create(Default|JsWithTs)(Esm)?Preset$/.test(key))) {
      expect(standIn[name]({ tsconfig: 't.json' })).toEqual(tsJest[name]({ tsconfig: 't.json' }));
    }
  });

  it("reads ts-jest's preset", async () => {
    const { settings, blocked } = await read({ preset: 'ts-jest' }, { 'b.test.ts': 'enum E {}' });
    expect([settings.compilers, blocked.size]).toEqual([[{ pattern: '^.+\\.tsx?$', compiler: 'typescript' }], 0]);
  });

  it.each([
    ['package-lock.json', '{ "packages": { "node_modules/jest": {\n "version": "28.1.0" } } }', 28],
    ['yarn.lock', 'jest@^26:\n  version "26.0.0"\n\njest@*, "jest@>=27":\n  version "28.1.0"\n', 28],
    ['yarn.lock', '"jest@npm:>=27":\n  version: 28.1.0\n', 28],
    [
      'pnpm-lock.yaml',
      "importers:\n  .:\n    devDependencies:\n      jest:\n        specifier: '>=27'\n        version: 28.1.0(x@1)\n",
      28,
    ],
    ['other.txt', '', 27],
  ])("takes Jest's version from %s", (name, text, major) => {
    const folder = makeBareProject({ 'package.json': { devDependencies: { jest: '>=27' } }, [name]: text });
    expect(majorVersion(new Tree(), folder, 'jest')).toBe(major);
  });
});

it('removes the configuration and what it is built from, again after a reset', async () => {
  const files = {
    'jest.config.js': "module.exports = { ...require('./jest.base'), setupFiles: ['./jest.setup.js'] };",
    'jest.base.js': 'module.exports = {};',
    'jest.setup.js': '',
    'package.json': { 'jest-junit': {} },
  };
  const { tree, removeConfig } = await read(undefined, files);
  removeConfig();
  tree.reset();
  removeConfig();
  const changes = tree.changes().map(({ file, after }) => [path.basename(file), after?.includes('jest-junit')]);
  expect(changes).toEqual([
    ['jest.base.js', undefined],
    ['jest.config.js', undefined],
    ['package.json', false],
  ]);
});

it.each([
  [{}, false],
  [{ 'other/jest.config.js': "module.exports = require('../jest.base');" }, true],
])("removes a workspace's shared base unless a package still builds on it", async (more, stays) => {
  const directory = makeBareProject({
    'package.json': { workspaces: ['a', 'other'] },
    'jest.config.json': { projects: ['<rootDir>/a'] },
    'jest.base.js': 'module.exports = {};',
    'a/jest.config.js': "module.exports = require('../jest.base');",
    'a/a.test.js': '',
    ...more,
  });
  const suite = await readSuite(directory);
  suite.removeConfig();
  expect(suite.tree.exists(`${directory}/jest.base.js`)).toBe(stays);
});

it('takes the deleted configuration out of a lint script', async () => {
  const directory = makeBareProject({
    'package.json': { scripts: { lint: 'eslint src jest.config.js jest.setup.js && tsc' } },
    'jest.config.js': 'module.exports = {};',
    'jest.setup.js': '',
  });
  const suite = await readSuite(directory);
  suite.removeConfig();
  expect(suite.tree.read(`${directory}/package.json`)).toContain('"eslint src jest.setup.js && tsc"');
});

it('gives the migrated tests the variables that the configuration set', async () => {
  const folder = makeProject({
    'jest.config.js': "process.env.TZ = 'Asia/Tokyo';\nmodule.exports = {};",
    'a.test.js': "require('node:test')('zone', () => require('node:assert').equal(new Date(0).getHours(), 9));",
  });
  writeFiles(folder, { 'node-test.config.json': (await readSuite(folder)).config });
  expect((await runLauncher(folder)).verdicts).toEqual({ zone: 'pass' });
});
