import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { optionName } from '../../src/project/mocha/options.js';
import { makeProject } from '../support/project.js';
import { readSuite } from './support.js';

const TESTS = { 'test/a.js': `it('x', () => {});` };
const read = (files, script = '', request = {}) =>
  readSuite(makeProject({ ...TESTS, ...files }), script, { version: 11, ...request });

describe('sources', () => {
  it.each([
    ['.mocharc.json', '{ "timeout": "3s", "checkLeaks": true }', 11],
    ['.mocharc.jsonc', '{ /* slow machines */ "timeout": 3000, "check-leaks": true }', 11],
    ['.mocharc.yaml', 'timeout: 3000\ncheck-leaks: true\n', 11],
    ['.mocharc.cjs', 'module.exports = { timeout: [3].map((n) => n * 1000)[0], checkLeaks: true };', 11],
    ['.mocharc.mjs', 'export default { timeout: 3000, checkLeaks: true };', 12],
    ['test/mocha.opts', '-t 3000\n--check-leaks\n', 5],
  ])('reads %s, and removes it in the end', async (name, text, version) => {
    const suite = await read({ [name]: text }, '', { version });
    expect([suite.settings, suite.places]).toEqual([{ timeout: 3000, checkLeaks: true }, []]);
    suite.removeConfig();
    expect(suite.tree.changes().map(({ file, after }) => [...suite.relative([file]), !after])).toEqual([[name, true]]);
  });

  it('ranks the script over .mocharc over package.json, and adds lists up', async () => {
    const { settings, launcherArgs } = await read(
      {
        '.mocharc.json': { timeout: 1, retries: 2, require: 'b', bail: true, extends: './base.json' },
        'base.json': { grep: 'base', retries: 9 },
        'package.json': { mocha: { retries: 3, require: ['c'], ui: 'tdd' } },
      },
      '-t 5 -r a --no-bail',
    );
    expect(settings).toEqual({ retries: 2, require: ['a', 'b', 'c'], ui: 'tdd', grep: 'base' });
    expect(launcherArgs).toEqual(['--timeout', '5']);
  });

  it.each([
    [{ '.mocharc.yml': 'spec: [' }, '', /\.mocharc\.yml is not valid YAML/],
    [{ '.mocharc.json': '[]' }, '', /\.mocharc\.json must hold an object/],
    [{ '.mocharc.yml': '\ntimeout: soon' }, '', /\.mocharc\.yml:2: .*"timeout" must be a time/],
    [{}, '--config gone.json', /gone\.json, .* does not exist/],
  ])('refuses %j %s', (files, script, message) => expect(read(files, script)).rejects.toThrow(message));
});

describe('options', () => {
  it("knows each of Mocha's", () => {
    const { types, aliases } = createRequire(import.meta.url)('mocha/lib/cli/run-option-metadata.js');
    expect([...Object.values(types), ...Object.values(aliases)].flat().filter((name) => !optionName(name))).toEqual([]);
  });

  it.each([
    ['--exit -b --forbid-only --check-leaks', '--force-exit --bail --forbid-only --check-leaks', {}],
    ['--no-timeouts', '--timeout 0', {}],
    ['--timeout=1s --retries 2 -w', '--timeout 1000 --retries 2 --watch', {}],
    ['-g "$NOT_SET"', '--grep "$NOT_SET"', {}],
    ['-f "a (b)" -i', '--grep "a \\(b\\)" --invert', {}],
    [
      '-r ts-node/register,./x --require=@babel/register',
      '--require ts-node/register --require ./x --require @babel/register',
      {},
    ],
    ['--import tsx --loader=ts-node/esm -n no-warnings', '--import=tsx --loader=ts-node/esm --no-warnings', {}],
    ['--use_strict --v8-stack-size=900 -gc', '--use_strict --stack-size=900 --expose-gc', {}],
    ['-p -j 3', '', { isolation: 'process', maxWorkers: 3 }],
    ['-R dot', '--reporter dot', {}],
    ['-R xunit -O output=out.xml', '--reporter junit=out.xml', {}],
    ['-u exports --globals a,b --delay', '', { ui: 'exports', allowedGlobals: ['a', 'b'], delay: true }],
    ['-R spec --colors --slow 5 --full-trace', '', {}],
  ])('mocha %s', async (script, flags, keys) => {
    const { launcherArgs, settings, places } = await read({}, script);
    expect([launcherArgs.join(' '), settings, places]).toEqual([flags, keys, []]);
  });

  it('keeps a reporter out of the reach of an old nyc, which has a flag of the same name', async () => {
    const { launcherArgs } = await read({ 'package.json': { devDependencies: { nyc: '^11.9.0' } } }, '-R dot');
    expect(launcherArgs).toEqual(['--test-reporter=dot', '--test-reporter-destination=stdout']);
  });

  it('reports a timeout from a variable that is not set', async () => {
    const { launcherArgs, places } = await read({}, '-t $NOT_SET');
    expect([launcherArgs, places]).toEqual([[], ['manual config/timeout package.json:1']]);
  });

  it("takes loaders from a file, and Mocha 5's compilers", async () => {
    const loaders = await read({ '.mocharc.json': { loader: 'ts-node/esm', 'node-option': ['import=tsx'] } });
    expect(loaders.settings).toEqual({ nodeOptions: ['--loader=ts-node/esm', '--import=tsx'] });
    const { settings } = await read({ 'test/mocha.opts': '--compilers ts:ts-node/register' }, '', { version: 5 });
    expect(settings).toEqual({ extension: ['js', 'ts'], require: ['ts-node/register'] });
  });

  it('reports what has no equivalent, where it stands', async () => {
    const rc = 'reporter: mochawesome\nasync-only: true\nbrowser: chrome\nparallel: true\nrequire: ./setup.js\n';
    const { places, settings } = await read({ '.mocharc.yml': rc, 'setup.js': 'exports.mochaGlobalSetup = () => {};' });
    expect([settings, places]).toEqual([
      { require: ['./setup.js'] },
      [
        'manual config/reporter .mocharc.yml:1',
        'manual config/async-only .mocharc.yml:2',
        'manual config/unknown .mocharc.yml:3',
        'note config/parallel .mocharc.yml:4',
      ],
    ]);
  });

  it.each([
    ['-u mocha-cakes-2', 'it is written for the custom interface mocha-cakes-2'],
    ['-r co-mocha', 'co-mocha changes Mocha itself'],
  ])('leaves the files of mocha %s where they are', async (script, reason) => {
    const { blocked } = await read({ 'package.json': { devDependencies: { 'co-mocha': '1' } } }, script);
    expect([...blocked.values()]).toEqual([reason]);
  });

  it('provides the globals for a package that declares tests', async () => {
    const withPackage = (name) => read({ 'package.json': { devDependencies: { [name]: '1' } } });
    expect((await withPackage('mocha-each')).settings).toEqual({ injectGlobals: true });
    expect((await withPackage('eslint-plugin-mocha')).settings).toEqual({});
  });
});

describe('compiled output', () => {
  const sourcesOf = async (files, script) => {
    const { sources, relative, testFiles } = await read(files, script);
    return testFiles.map((file) => relative([file, sources.get(file) ?? file]).join(' < '));
  };
  const tsconfig = { compilerOptions: { outDir: 'build' }, include: ['src'] };

  it.each([
    ['tsc, not built yet', { 'tsconfig.json': tsconfig, 'src/t/a.ts': '' }, 'build/t', 'build/t/a.js < src/t/a.ts'],
    [
      'an unquoted glob, not built yet',
      { 'tsconfig.json': tsconfig, 'src/t/a.ts': '', 'src/t/u/b.ts': '' },
      'build/**/*.js',
      'build/t/a.js < src/t/a.ts',
    ],
    ['tsc, beside the source', { 'spec/a.ts': '', 'spec/a.js': '' }, 'spec', 'spec/a.js < spec/a.ts'],
    [
      'Babel',
      { 'package.json': { scripts: { build: 'babel src -d lib' } }, 'src/t/a.js': '', 'lib/t/a.js': '' },
      'lib/t',
      'lib/t/a.js < src/t/a.js',
    ],
    [
      'a source map',
      { 'out/a.js': '//# sourceMappingURL=a.js.map', 'out/a.js.map': { sources: ['../in/b.ts'] }, 'in/b.ts': '' },
      'out',
      'out/a.js < in/b.ts',
    ],
  ])('finds the source: %s', async (_name, files, script, expected) => {
    expect(await sourcesOf(files, script)).toEqual([expected]);
  });

  it('never edits a built file that has no source', async () => {
    const { blocked } = await read({ 'tsconfig.json': tsconfig, 'build/old.js': '' }, 'build');
    expect([...blocked.values()]).toEqual(['it is built output, and its source was not found']);
  });
});
