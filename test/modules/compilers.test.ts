import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { NODE, ROOT, LAUNCHER, run, runLauncher, writeFiles } from '../support/project.js';
import { expectSameVerdicts, migratedProject } from './support.js';

const sources = {
  'src/mail.ts': `export enum Priority { Low, High }
    export interface Receipt { ok: boolean }
    export function send(): Receipt {
      throw new Error('no server');
    }`,
  'src/app.ts': `import { send, Receipt } from './mail'; export const notify = (): Receipt => send();`,
  'src/log.ts': `export const log = (): string => 'real';`,
};
const mocking = `import * as path from 'path';
  import { log } from './src/log';
  // import runtime
  import { notify } from './src/app';
  import * as mail from './src/mail';
  jest.mock('./src/log', () => ({ log: jest.fn(() => 'mock'), later: async () => ({ ...{ a: 1 } }) }));
  test('a mock is hoisted above imports', () => expect(log()).toBe('mock'));
  test('an enum', () => expect(mail.Priority[1]).toBe('High'));
  test('__dirname', () => expect(path.dirname(__filename)).toBe(__dirname));
  test('a stack shows the source line', () => {
    expect.assertions(1);
    try { notify(); } catch (error) { expect((error as Error).stack).toMatch(/mail\\.ts:4:/); }
  });`;
const spying = `
  test('spyOn a namespace import', () => {
    jest.spyOn(mail, 'send').mockReturnValue({ ok: true });
    expect(notify()).toEqual({ ok: true });
  });`;

test('TypeScript gives what ts-jest gave, also in a package of ES modules', async () => {
  await expectSameVerdicts({
    jest: { transform: { '\\.ts$': ['ts-jest', { diagnostics: false, tsconfig: '<rootDir>/tsconfig.test.json' }] } },
    shared: { setupFiles: ['<rootDir>/setup.ts'] },
    files: {
      ...sources,
      'package.json': { type: 'module' },
      'tsconfig.json': { compilerOptions: { target: 'es2017', module: 'esnext', types: [], lib: ['es2017'] } },
      'tsconfig.test.json': {
        extends: './tsconfig.json',
        compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
      },
      'setup.ts': `export const recorded: unknown[] = [];
        (Reflect as any).metadata = (key: string, value: unknown) => () => { recorded.push(value); };`,
      'src/levels.d.ts': `export declare const enum Level { Top = 9 } export interface Shape {}`,
      'src/ambient.d.ts': `declare const enum Ambient { One = 1 }`,
      'src/index.ts': `export { Shape, Level as Rank } from './levels'; export * from './log';`,
      'src/ranked.ts': `import { Rank } from './index'; export const top = Rank.Top;`,
      'src/one.ts': `export const one = Ambient.One;`,
      'src/service.ts': `import { Priority, Receipt } from './mail';
        const Injectable = (): ClassDecorator => () => {};
        @Injectable()
        export class Service { constructor(a: Priority, b: Receipt, c: Date) {} }`,
      'a.test.ts': `${mocking}${spying}
        test('const enums of declaration files', () => expect([require('./src/ranked').top, require('./src/one').one]).toEqual([9, 1]));
        test('a type is re-exported', () => expect(Object.keys(require('./src/index'))).not.toContain('Shape'));
        test('decorator metadata', () => { require('./src/service'); expect(require('./setup').recorded).toEqual([[Number, Object, Date]]); });`,
    },
  });
});

test('TypeScript as ES modules', async () => {
  await expectSameVerdicts({
    vmModules: true,
    jest: {
      transform: { '\\.ts$': ['ts-jest', { useESM: true, diagnostics: false }] },
      extensionsToTreatAsEsm: ['.ts'],
    },
    shared: { moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' } },
    files: {
      ...sources,
      'tsconfig.json': { compilerOptions: { target: 'es2022', module: 'esnext', isolatedModules: true } },
      'a.test.ts': `import { jest } from '@jest/globals'; // migrated
        import { Priority } from './src/mail.js';
        jest.unstable_mockModule('./src/mail', () => ({ send: () => 'mock' }));
        const { notify } = await import('./src/app.js');
        test('a compiled module is mocked', () => expect([notify(), Priority.High]).toEqual(['mock', 1]));
        test('import.meta', () => expect(import.meta.url).toMatch(/a\\.test\\.ts$/));`,
    },
  });
});

const babelConfig = `module.exports = (api) => ({
  presets: [['@babel/preset-env', { targets: api.env('test') && api.caller((c) => c.name) === 'babel-jest' ? 'node 6' : 'wrong' }], '@babel/preset-typescript'],
});`;

test('Babel, with a package to compile and a transformer for assets', async () => {
  await expectSameVerdicts({
    jest: {
      transform: { '\\.[jt]s$': 'babel-jest', '\\.svg$': '<rootDir>/asset.js' },
      transformIgnorePatterns: ['/node_modules/(?!modern/)', '/runtime/dist/'],
    },
    files: {
      ...sources,
      'babel.config.js': babelConfig,
      'asset.js': `module.exports = { process: (_, file) => ({ code: 'module.exports = ' + JSON.stringify(require('path').basename(file)) }) };`,
      'logo.svg': '<svg/>',
      'node_modules/modern/package.json': { type: 'module' },
      'node_modules/modern/index.js': `export default () => 'modern';`,
      'a.test.ts': `${mocking}${spying}
        test('a package is compiled, and import() sees mocks', async () => {
          jest.doMock('./src/app', () => ({ notify: 1 }));
          expect([(await import('modern')).default(), (await import('./src/app')).notify]).toEqual(['modern', 1]);
        });
        test('an asset', () => expect(require('./logo.svg')).toBe('logo.svg'));`,
    },
  });
});

test('a transformer of the project that builds on babel-jest', async () => {
  await expectSameVerdicts({
    jest: { transform: { '\\.ts$': './wrap.js' } },
    files: {
      ...sources,
      'wrap.js': `module.exports = require('babel-jest').default.createTransformer({
        presets: [['@babel/preset-env', { targets: 'node 20' }], '@babel/preset-typescript'],
      });`,
      'a.test.ts': mocking,
    },
  });
});

const swcrc = '// comment\n{ "jsc": { "target": "es5", "parser": { "syntax": "typescript" } } }';
const bySwc = { transform: { '\\.ts$': '@swc/jest' } };

test('SWC', async () => {
  await expectSameVerdicts({ jest: bySwc, files: { ...sources, '.swcrc': swcrc, 'a.test.ts': mocking } });
});

test('the cache spares the compiler until a source or the configuration changes', async () => {
  const plugin = (value) => `require('fs').appendFileSync(__dirname + '/loads', 'x');
    module.exports = { plugins: [() => ({ visitor: { NumericLiteral(p) { p.node.value += ${value}; delete p.node.extra; } } })] };`;
  const suite = (n) => `require('node:test').test('value ' + ${n}, () => {});`;
  const folder = migratedProject({ files: { 'babel.config.js': plugin(1), 'a.test.js': suite(1) } });
  const step = async (files) => {
    writeFiles(folder, files);
    const { verdicts } = await runLauncher(folder);
    return [Object.keys(verdicts), fs.readFileSync(path.join(folder, 'loads'), 'utf8').length];
  };
  expect(await step({})).toEqual([['value 2'], 1]);
  expect(await step({})).toEqual([['value 2'], 1]);
  const cache = path.join(folder, 'node_modules/.cache/to-node-test/code');
  for (const name of fs.readdirSync(cache)) fs.truncateSync(path.join(cache, name), 40);
  expect(await step({ 'a.test.js': suite(5) })).toEqual([['value 6'], 2]);
  expect(await step({ 'babel.config.js': plugin(10) })).toEqual([['value 15'], 3]);
});

test('with several changed test files, the compiler starts once', async () => {
  const suite = "import './shared'; require('node:test').test('a', () => {});";
  const directory = migratedProject({
    files: {
      'babel.config.js': `require('fs').appendFileSync(__dirname + '/starts', '.');
        module.exports = { plugins: ['@babel/plugin-transform-modules-commonjs'] };`,
      'shared.js': 'export {};',
      ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}.test.js`, suite])),
    },
  });
  expect((await runLauncher(directory)).status).toBe(0);
  expect(fs.readFileSync(`${directory}/starts`, 'utf8')).toBe('.');
});

test('c8 reports the lines of the source', async () => {
  const folder = migratedProject({
    jest: bySwc,
    files: {
      ...sources,
      '.swcrc': swcrc,
      'a.test.ts': `import './src/mail';\n// import runtime\ntest('a', () => {});`,
    },
  });
  const c8 = path.join(ROOT, 'node_modules/c8/bin/c8.js');
  const { stdout } = await run(folder, NODE, [c8, '-r', 'text-lcov', '--include=src/mail.ts', NODE, LAUNCHER]);
  expect(stdout.match(/^DA:\d+,0$/gm)).toEqual(['DA:4,0', 'DA:5,0']);
});

test('a syntax error and a missing compiler are named', async () => {
  const compilers = [
    { pattern: 'a\\.test', compiler: 'typescript' },
    { pattern: 'b\\.test', compiler: 'typescript', options: { compiler: 'no-such-compiler' } },
  ];
  const files = { 'a.test.ts': '\nconst a = ;', 'b.test.ts': '' };
  const { output, status } = await runLauncher(migratedProject({ files, runtime: { compilers } }));
  expect(output).toMatch(/a\.test\.ts:2: Expression expected/);
  expect(output).toContain('needs "no-such-compiler"');
  expect(status).toBe(1);
});
