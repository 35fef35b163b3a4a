import path from 'node:path';
import { expect, test } from 'vitest';
import { chooseCompilers } from '../../src/project/jest/compilers.js';
import { configsOfScripts } from '../../src/project/jest/compilers/scripts.js';
import { makeProject, type Files } from '../support/project.js';

function choose(files: Files, jestConfig = {}, more = {}) {
  const directory = makeProject(files);
  const testFiles = Object.keys(files).flatMap((name) => (name.includes('.test.') ? path.join(directory, name) : []));
  const config = typeof jestConfig === 'function' ? jestConfig(directory) : jestConfig;
  const choice = chooseCompilers({
    directory,
    jestConfig: config,
    jestVersion: 29,
    node: '20.19.0',
    testFiles,
    ...more,
  });
  return {
    ...choice,
    blocked: Object.fromEntries([...choice.blocked].map(([file, why]) => [path.basename(file), why])),
  };
}

const NOTHING = { config: {}, needs: {}, findings: [], blocked: {} };
const tsJest = (options = {}) => ({ transform: { '\\.ts$': ['ts-jest', options] } });

test('implicit Babel without a configuration needs nothing', () => {
  expect(choose({ 'a.test.js': "require('./b')", 'b.js': '' })).toEqual(NOTHING);
});

test.each([
  ['babel.config.js', ''],
  ['src/.babelrc', '{}'],
  ['package.json', { babel: {} }],
])('implicit Babel with %s needs its core', (name, content) => {
  const { config, needs } = choose({ 'a.test.js': "import './src/b'", 'src/b.js': '', [name]: content });
  expect(config).toEqual({ compilers: [{ pattern: '\\.[jt]sx?$', compiler: 'babel' }] });
  expect(Object.keys(needs)).toEqual(['@babel/core']);
});

test('the loader is switched on for names that only Jest finds', () => {
  expect(choose({ 'a.test.js': "require('./b')", 'b.cjs': '' }).config).toHaveProperty('moduleFileExtensions');
  const esm = {
    'package.json': { type: 'module', scripts: { test: 'node --experimental-vm-modules jest' } },
    'b.js': '',
  };
  expect(choose({ ...esm, 'a.test.js': "import './b'" }).config).toHaveProperty('moduleFileExtensions');
  expect(choose({ ...esm, 'a.test.js': "import './b.js'" })).toEqual(NOTHING);
});

test('options of ts-jest are merged, reduced to what bears on the output, and made portable', () => {
  const { config } = choose({ 'a.test.ts': '', 'test/tsconfig.json': {} }, (directory) => ({
    ...tsJest({ tsconfig: path.join(directory, 'test/tsconfig.json'), diagnostics: false }),
    globals: { 'ts-jest': { isolatedModules: true } },
  }));
  expect(config.compilers?.[0]?.options).toEqual({ tsconfig: '<rootDir>/test/tsconfig.json', isolatedModules: true });
});

test.each([
  [{}, {}, 1],
  [{ check: 'tsc --noEmit' }, {}, 0],
  [{ check: 'tsc --noEmit' }, { exclude: ['**/*.test.ts'] }, 1],
  [{ check: 'tsc --noEmit' }, { include: ['src'] }, 1],
  [{ check: 'eslint . && tsc -p test' }, { include: ['src'] }, 0],
  [{ check: 'tsc -b' }, { files: [], references: [{ path: 'test' }] }, 0],
])('the lost type check, with scripts %j and tsconfig %j', (scripts, tsconfig, count) => {
  const files = {
    'package.json': { scripts },
    'tsconfig.json': tsconfig,
    'test/tsconfig.json': {},
    'test/a.test.ts': '',
  };
  expect(choose(files, tsJest()).findings).toHaveLength(count);
});

test('the tsconfigs that scripts check with', () => {
  const scripts = { types: 'tsc --noEmit -p tsconfig.test.json && tsc -p test', 'build:esm': 'tsc -p esm.json' };
  expect(configsOfScripts('/p', scripts)).toEqual(['/p/tsconfig.test.json', '/p/test/tsconfig.json']);
});

const erasable = {
  'package.json': { type: 'module' },
  'tsconfig.json': { compilerOptions: { target: 'es2022', verbatimModuleSyntax: true } },
  'a.test.ts': "import { b } from './b.ts';",
  'b.ts': 'export const b: number = 1; declare enum Ambient {}',
};

test.each([
  ['erasable sources on a Node that strips', {}, '22.18.0', false],
  ['an older Node', {}, '20.19.0', true],
  ['an enum', { 'b.ts': 'export enum B {}' }, '24.3.0', true],
  ['a parameter property', { 'b.ts': 'class B { constructor(private a) {} }' }, '24.3.0', true],
  ['a decorator', { 'b.ts': '@d class B {}' }, '24.3.0', true],
  ['a name without extension', { 'a.test.ts': "import './b';" }, '24.3.0', true],
  ['imports that TypeScript drops', { 'tsconfig.json': { compilerOptions: { target: 'es2022' } } }, '24.3.0', true],
])('type stripping, given %s', (_, files, node, compiles) => {
  const { config } = choose({ ...erasable, ...files }, tsJest({ useESM: true }), { node, vmModules: true });
  expect('compilers' in config).toBe(compiles);
});

test('esbuild becomes tsx', () => {
  const { config, needs } = choose({ 'a.test.ts': '' }, { transform: { '\\.ts$': 'esbuild-jest' } });
  expect([config, Object.keys(needs)]).toEqual([{ nodeOptions: ['--require=tsx/cjs'] }, ['tsx']]);
});

test('a transformer that needs Jest blocks only the tests that reach its files', () => {
  const files = {
    'a.test.js': "require('./view')",
    'view.js': "require('./view.vue')",
    'view.vue': '',
    'b.test.js': "require('./b.md')",
    'b.md': '',
    'c.test.js': "require('./c.css')",
    'c.css': '',
    'wrap.js': "module.exports = { process: require('ts-jest').process };",
  };
  const transform = { '\\.vue$': 'jest-preset-angular', '\\.md$': './wrap.js', '\\.css$': 'jest-transform-stub' };
  const { blocked, config } = choose(files, { transform });
  expect(blocked).toEqual({
    'a.test.js': 'the transformer jest-preset-angular cannot run without Jest',
    'b.test.js': 'the transformer wrap.js cannot run without Jest',
  });
  expect(config.compilers).toEqual([{ pattern: '\\.css$', compiler: 'transformer', module: 'jest-transform-stub' }]);
});

test.each([
  ['ts-jest', { astTransformers: { before: ['x'] } }, /astTransformers/],
  ['babel-jest', { plugins: [() => ({})] }, /hold code/],
])('options of %s that cannot be stored block its files', (name, options, reason) => {
  expect(choose({ 'a.test.ts': '' }, { transform: { '\\.ts$': [name, options] } }).blocked['a.test.ts']).toMatch(
    reason,
  );
});
