import { expect, test } from 'vitest';
import { makeProject, runLauncher, runNodeTest } from '../support/project.js';
import { expectSameVerdicts, migratedProject } from './support.js';

const library = {
  'lib/store.js': `class Store { read() { throw new Error('real'); } }
    module.exports = { Store, open: () => 'real', limits: { size: 3, names: ['a'] } };`,
  'lib/app.js': `const store = require('./store'); exports.opened = () => store.open();`,
  'lib/counter.js': `let n = 0; exports.next = () => ++n;`,
  'lib/mail.js': `exports.send = () => 'real mail';`,
  'lib/__mocks__/mail.js': `// require runtime\nexports.send = jest.fn(() => 'manual mail');`,
  'lib/view.jsx': `module.exports = 'view';`,
  'lib/data.json': '{ "a": 1 }',
  'lib/style.js': `module.exports = 'style';`,
  'shared/deep/tool.js': `module.exports = 'tool';`,
  'vendor/tiny/index.js': `module.exports = 'tiny';`,
  'node_modules/clock/index.js': `module.exports = () => 'real clock';`,
  'node_modules/state/package.json': { exports: { '.': { browser: './web.js', node: './node.js' } } },
  'node_modules/state/node.js': `exports.items = []; exports.os = require('os');`,
  '__mocks__/clock.js': `const real = require('clock'); module.exports = () => 'mock of ' + real();`,
  '__mocks__/child_process.js': `exports.exec = 'manual exec';`,
  'helpers/mock-mail.js': `const { jest: j } = require('@jest/globals'); module.exports = () => j.doMock('../lib/mail', () => 'from helper');`,
  'setup.js': `// require runtime\njest.mock('from-setup', () => 'set up', { virtual: true });`,
};

test('mocks, the registry and resolution behave as in Jest', async () => {
  await expectSameVerdicts({
    shared: {
      moduleNameMapper: {
        '^~/(.*)$': ['<rootDir>/none/$1', '<rootDir>/lib/$1'],
        '\\.css$': '<rootDir>/lib/style.js',
        '^lost$': '<rootDir>/lost',
      },
      modulePaths: ['<rootDir>/shared'],
      moduleDirectories: ['node_modules', 'vendor'],
      setupFilesAfterEnv: ['<rootDir>/setup.js'],
    },
    runtime: { packageMocks: { clock: '__mocks__/clock.js' } },
    files: {
      ...library,
      'factory.test.js': `'use strict'
        const app = require('~/app')
        const early = require('absent')
        // require runtime
        const mockOpen = jest.fn(() => 'fake'), other = 2
        const label = 'constant'; const named = () => {}
        jest.mock('./lib/store', () => ({
          ...jest.requireActual('./lib/store'),
          open: () => mockOpen(),
        })).mock('absent', () => ({ label, named, spy: jest.fn() }), { virtual: true })
        jest.mock('./no/file', () => 42, { virtual: true })
        test('a factory is hoisted above require', () => expect(app.opened()).toBe('fake'))
        test('the rest is actual', () => expect(require('./lib/store').limits.names).toEqual(['a']))
        test('a constant is hoisted with it', () => expect([early.label, early.named.name, other]).toEqual(['constant', 'named', 2]))
        test('a virtual path', () => expect(require('./lib/../no/file')).toBe(42))
        test('strict mode stays', () => expect((function () { return this })()).toBe(undefined))
        test('lines stay', () => expect(new Error().stack.split('\\n')[1]).toMatch(/factory.test.js:17:/))
        test('a call is hoisted within its block', () => {
          const mail = require('./lib/mail')
          jest.mock('./lib/mail', () => 'block')
          expect(mail).toBe('block')
        })
        test('a missing module cannot be mocked', () => expect(() => jest.doMock('nowhere', () => 1)).toThrow(/Cannot find module 'nowhere'/))
        test('process.env is a copy that holds strings', () => { const hour = new Date(0).getHours(); process.env.TZ = hour === 9 ? 'UTC' : 'Asia/Tokyo'; process.env.SIZE = 1; expect([new Date(0).getHours(), process.env.SIZE]).toEqual([hour, '1']); })
        test('a setup file mocks', () => expect(require('from-setup')).toBe('set up'))`,
      'automock.test.js': `const fs = require('node:fs');
        const { Store, limits } = require('./lib/store');
        // require runtime
        jest.mock('./lib/store');
        jest.mock('./lib/mail');
        jest.mock('fs');
        jest.mock('child_process');
        test('a class is automocked', () => { new Store().read('k'); expect(Store.mock.instances[0].read).toHaveBeenCalledWith('k'); });
        test('primitives stay and arrays empty', () => expect(limits).toEqual({ size: 3, names: [] }));
        test('a manual mock beside the module', () => expect(require('./lib/mail').send()).toBe('manual mail'));
        test('requireMock gives the same instance', () => expect(jest.requireMock('./lib/store').Store).toBe(Store));
        test('a package is mocked by its file alone', () => expect(require('clock')()).toBe('mock of real clock'));
        test('until it is unmocked', () => { jest.dontMock('clock'); expect(require('clock')()).toBe('real clock'); });
        test('a built-in under either name', () => { expect(require('fs')).toBe(fs); expect(fs.existsSync(__filename)).toBe(undefined); });
        test('a manual mock of a built-in', () => expect(require('child_process').exec).toBe('manual exec'));
        test('createMockFromModule leaves the real one', () => {
          jest.onGenerateMock((file, mock) => ({ ...mock, file }));
          const mock = jest.createMockFromModule('./lib/counter');
          expect([mock.next(), mock.file]).toEqual([undefined, require.resolve('./lib/counter')]);
          expect(require('./lib/counter').next()).toBe(1);
        });
        test('setMock', () => { jest.setMock('./lib/style', 7); expect(require('./lib/style')).toBe(7); });`,
      'registry.test.js': `// require runtime
        beforeEach(() => { jest.resetModules(); });
        test('a fresh module', () => expect(require('./lib/counter').next()).toBe(1));
        test('and fresh again', () => expect(require('./lib/counter').next()).toBe(1));
        test('a package is fresh too', () => { require('state').items.push(1); jest.resetModules(); expect(require('state').items).toEqual([]); });
        test('a package sees mocks', () => { jest.doMock('os', () => 'no os'); expect(require('state').os).toBe('no os'); jest.dontMock('os'); });
        test('doMock is not hoisted', () => {
          expect(require('./lib/app').opened()).toBe('real');
          jest.resetModules();
          jest.doMock('./lib/store', () => ({ open: () => 'late' }));
          expect(require('./lib/app').opened()).toBe('late');
          jest.dontMock('./lib/store');
        });
        test('isolateModules', async () => {
          require('./lib/counter').next();
          jest.isolateModules(() => expect(require('./lib/counter').next()).toBe(1));
          await jest.isolateModulesAsync(async () => { await null; expect(require('./lib/counter').next()).toBe(1); });
          expect(require('./lib/counter').next()).toBe(2);
          expect(() => jest.isolateModules(() => jest.isolateModules(() => {}))).toThrow('cannot be nested');
        });
        test('a helper resolves from its own folder', () => { require('./helpers/mock-mail')(); expect(require('./lib/mail')).toBe('from helper'); });
        test('the loader goes past spies', () => {
          const spies = ['readFileSync'].map((name) => jest.spyOn(require('fs'), name).mockReturnValue('broken'));
          const loaded = [require('./lib/view'), require('./lib/data')];
          const calls = spies.map((spy) => spy.mock.calls.length);
          jest.restoreAllMocks();
          expect([loaded, calls]).toEqual([['view', { a: 1 }], [0]]);
        });
        test('configured places', () => expect([require('deep/tool'), require('tiny'), require('./a.css')]).toEqual(['tool', 'tiny', 'style']));
        test('require.resolve is mapped', () => expect(require.resolve('~/app')).toBe(require.resolve('./lib/app')));
        test('a mapping to nothing throws', () => expect(() => require('lost')).toThrow(/lost/));
        test('enableAutomock', () => {
          jest.autoMockOn();
          expect(require('./lib/counter').next()).toBe(undefined);
          jest.dontMock('./lib/app');
          expect(require('./lib/app').opened).not.toHaveProperty('mock');
          jest.autoMockOff();
        });`,
    },
  });
});

test('automock spares what it is told to, and nothing is hoisted without a transformer', async () => {
  await expectSameVerdicts({
    shared: { automock: true, unmockedModulePathPatterns: ['<rootDir>/lib/counter'] },
    jest: { transform: {} },
    files: {
      ...library,
      'a.test.js': `const before = require('./lib/mail');
        // require runtime
        jest.unmock('./lib/mail');
        jest.deepUnmock('./lib/app');
        test('not hoisted', () => expect([before.send(), require('./lib/mail').send()]).toEqual(['manual mail', 'real mail']));
        test('spared by pattern', () => expect(require('./lib/counter').next()).toBe(1));
        test('deepUnmock reaches dependencies', () => expect(require('./lib/app').opened()).toBe('real'));`,
    },
  });
});

test('a mock of assert does not reach the assertions of a migrated file', async () => {
  const files = {
    'a.test.js': `const assert = require('node:assert');
      // require runtime
      jest.mock('assert');
      test('real', () => assert.strictEqual(1, 2));
      test('mocked', () => require('assert').strictEqual(1, 2));`,
  };
  const { verdicts } = await runLauncher(migratedProject({ files }));
  expect(verdicts).toEqual({ real: 'fail', mocked: 'pass' });
});

test('without the loader, a mock that came too late is an error', async () => {
  const folder = makeProject({
    ...library,
    'a.test.js': `require('./lib/store'); require('to-node-test-runtime').jest.mock('./lib/store');`,
  });
  const { status, output } = await runNodeTest(folder, ['a.test.js']);
  expect(output).toContain("jest.mock('./lib/store')");
  expect(output).toContain('was not hoisted');
  expect(status).toBe(1);
});
