import { test } from 'vitest';
import { expectSameVerdicts } from './support.js';

test('ES modules are mocked, reset and resolved as in Jest', async () => {
  await expectSameVerdicts({
    vmModules: true,
    shared: { moduleNameMapper: { '^~/(.*)$': '<rootDir>/src/$1' }, setupFilesAfterEnv: ['<rootDir>/setup.js'] },
    files: {
      'package.json': { type: 'module' },
      'setup.js': `import { jest } from '@jest/globals'; jest.unstable_mockModule('from-setup', () => ({ a: 1 }), { virtual: true });`,
      'src/http.js': `export const get = () => 'real'; export * from './verbs.js'; export default 'http';`,
      'src/verbs.js': `export const put = () => 'real put';`,
      'src/client.js': `import name, { get, put } from './http.js'; export const all = () => [name, get(), put()];`,
      'src/host.js': `import { hostname } from 'os'; export default hostname;`,
      'src/counter.js': `let n = 0; export const next = () => ++n;`,
      'src/old.cjs': `let n = 0; exports.next = () => ++n; exports.inner = require('./inner.cjs');`,
      'src/inner.cjs': `module.exports = 'real inner';`,
      'src/data.json': '{ "a": 1 }',
      'a.test.js': `import { jest } from '@jest/globals'; // migrated
        import * as http from './src/http.js';
        import { next } from '~/counter';
        import data from './src/data.json';
        import { next as oldNext } from './src/old.cjs';
        beforeEach(() => { jest.resetModules(); });
        test('names without extension, mapped names and JSON', () => expect([next(), oldNext(), data]).toEqual([1, 1, { a: 1 }]));
        test('a reset gives fresh modules of both kinds', async () => {
          expect([(await import('./src/counter.js')).next(), (await import('./src/old.cjs')).next()]).toEqual([1, 1]);
          expect((await import('./src/counter.js')).next()).toBe(2);
        });
        test('a factory runs once, on first import', async () => {
          const factory = jest.fn(() => ({ default: 'mock', get: () => 'a', put: () => 'b' }));
          jest.unstable_mockModule('./src/http.js', factory);
          expect(factory).not.toHaveBeenCalled();
          expect((await import('./src/client.js')).all()).toEqual(['mock', 'a', 'b']);
          await import('~/http');
          expect(factory).toHaveBeenCalledTimes(1);
        });
        test('an async factory with the rest of the real module', async () => {
          jest.unstable_mockModule('./src/http.js', async () => { await import('./src/counter.js'); return { ...http, get: () => 'later' }; });
          expect((await import('./src/client.js')).all()).toEqual(['http', 'later', 'real put']);
        });
        test('a name that the mock lacks cannot be imported', async () => {
          jest.unstable_mockModule('./src/http.js', async () => ({ get() {} }));
          await expect(import('./src/client.js')).rejects.toThrow(/export named/);
        });
        test('an error of the factory rejects the import', async () => {
          jest.unstable_mockModule('./src/http.js', () => { throw new Error('no mock'); });
          await expect(import('./src/http.js')).rejects.toThrow('no mock');
        });
        test('unmocking', async () => {
          jest.unstable_unmockModule('./src/http.js');
          expect((await import('./src/client.js')).all()[1]).toBe('real');
        });
        test('a built-in under its other name', async () => {
          jest.unstable_mockModule('node:os', () => ({ hostname: 'nowhere' }));
          expect((await import('./src/host.js')).default).toBe('nowhere');
        });
        test('jest.mock reaches imported CommonJS', async () => {
          jest.doMock('./src/inner.cjs', () => 'mock inner');
          expect([(await import('./src/old.cjs')).inner, (await import('./src/inner.cjs')).default]).toEqual(['mock inner', 'mock inner']);
        });
        test('isolateModulesAsync', async () => {
          (await import('./src/counter.js')).next();
          await jest.isolateModulesAsync(async () => expect((await import('./src/counter.js')).next()).toBe(1));
          expect((await import('./src/counter.js')).next()).toBe(2);
        });
        test('a virtual mock from a setup file', async () => expect((await import('from-setup')).a).toBe(1));`,
      'b.test.cjs': `// require runtime
        test('CommonJS imports an ES module by a mapped name', async () => expect((await import('~/verbs')).put()).toBe('real put'));`,
    },
  });
});
