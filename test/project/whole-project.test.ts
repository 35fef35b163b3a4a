// Configurations as projects have them, taken through the command line and then run.
import { expect, test } from 'vitest';
import { cliReport, jestManifest, makeRepository, read, runScript, withNpm } from '../support/cli.js';

test('projects, global hooks, setup files, clocks and serializers', async () => {
  const cwd = makeRepository({
    'package.json': jestManifest({ scripts: { test: 'jest --config config/jest.mjs -i -t "^(?!left out)"' } }),
    'config/jest.mjs': `export default async () => ({
      rootDir: '..',
      globalSetup: './config/start.js',
      globalTeardown: './config/stop.js',
      testTimeout: 60000,
      projects: [
        {
          displayName: 'server',
          rootDir: 'server',
          setupFilesAfterEnv: ['<rootDir>/setup.js'],
          globals: { LIMIT: 3 },
          modulePaths: ['<rootDir>/lib'],
          resetMocks: true,
          fakeTimers: { enableGlobally: true, now: 5 },
          snapshotSerializers: ['<rootDir>/money.js'],
        },
        { displayName: 'page', rootDir: 'page', testEnvironment: 'jsdom', testEnvironmentOptions: { url: 'http://localhost/shop' } },
      ],
    });`,
    'config/start.js': "module.exports = async () => { process.env.STARTED = 'yes'; };",
    'config/stop.js': "module.exports = async () => require('fs').writeFileSync('node_modules/stopped', '');",
    'node_modules/.keep': '',
    'server/setup.js': `jest.mock('mail');
expect.extend({ toBeSmall: (value) => ({ pass: value < LIMIT, message: () => 'too large' }) });
beforeEach(() => { globalThis.fresh = true; });\n`,
    'server/money.js':
      'module.exports = { test: (value) => value?.cents, serialize: ({ cents }) => `$${cents / 100}` };',
    'server/lib/mail.js': "exports.send = () => 'real';",
    'server/a.test.js': `const { send } = require('mail');
test('set up', () => { expect([process.env.STARTED, fresh, Date.now()]).toEqual(['yes', true, 5]); });
test('mocked', () => { send.mockReturnValue(2); expect(send()).toBeSmall(); });
test('reset', () => { expect(send()).toBeUndefined(); });
test('too large', () => { expect(4).toBeSmall(); });
test('serialized', () => { expect({ cents: 200 }).toMatchInlineSnapshot(\`$2\`); });
test('left out', () => { throw new Error('ran'); });\n`,
    'page/a.test.js':
      "test('page', () => { expect([location.pathname, typeof LIMIT]).toEqual(['/shop', 'undefined']); });\n",
  });
  const { report, stderr } = await cliReport(cwd);
  expect(report, stderr).toMatchObject({ exitCode: 0, verification: { confirmed: true, tests: 6, same: 6 } });
  expect(read(cwd, 'package.json')).not.toContain('jest');
  const { verdicts, status } = await runScript(cwd);
  expect([status, verdicts['too large'], verdicts.page]).toEqual([1, 'fail', 'pass']);
  expect(read(cwd, 'node_modules/stopped')).toBe('');
});

test('packages that wrap the global expect, or read the state of its snapshots', async () => {
  const cwd = makeRepository({
    'package.json': jestManifest({ jest: { setupFilesAfterEnv: ['jest-messages'] } }),
    'node_modules/jest-messages/index.js': `const plain = global.expect;
      global.expect = Object.assign((value, message) => plain(value), plain);
      expect.extend({ toWrite(mode) { return { pass: this.snapshotState._updateSnapshot === mode }; } });`,
    'a.test.js': `test('a message', () => { expect(1, 'one').toBe(1); });
test('a wrong value', () => { expect(1, 'one').toBe(2); });
test('no writing in CI', () => { expect('none').toWrite(); });\n`,
  });
  const { report, stderr } = await cliReport(cwd);
  expect(report, stderr).toMatchObject({ exitCode: 0, verification: { confirmed: true, same: 3 } });
  const { verdicts } = await runScript(cwd, 'test', { CI: '1' });
  expect(verdicts).toEqual({ 'a message': 'pass', 'a wrong value': 'fail', 'no writing in CI': 'pass' });
});

test('an install goes past a tag that the registry lacks, with the copy that is there', async () => {
  const cwd = makeRepository({
    'package.json': jestManifest(),
    'a.test.js': "test('a', () => {});\n",
    'node_modules/.package-lock.json': { packages: { 'node_modules/tool': { dependencies: { compiler: 'next' } } } },
    'node_modules/compiler/package.json': { version: '4.9.4' },
  });
  const npm = withNpm(`grep -q '"compiler": "4.9.4"' package.json && exit 0
    echo 'npm error notarget No matching version found for compiler@next.'; exit 1`);
  const { report, stderr } = await cliReport(cwd, ['--no-verify'], npm);
  expect(report.exitCode, stderr).toBe(0);
  expect(read(cwd, 'package.json')).not.toContain('overrides');
});

test('tests that run while mock-fs has taken the place of the disk', async () => {
  const suite = `const fs = require('fs');
const mockFs = require('mock-fs');
beforeAll(() => { mockFs({ 'a.txt': 'text' }); });
afterAll(() => { mockFs.restore(); });
test('reads', async () => { expect([await fs.promises.readFile('a.txt', 'utf8')]).toEqual(['text']); });
test('differs', () => { expect(fs.readdirSync('.')).toEqual([expect.any(Number)]); });
test('has nothing else', () => { expect(fs.readdirSync('.')).toEqual([expect.any(String)]); });\n`;
  const cwd = makeRepository({ 'package.json': jestManifest(), 'a.test.js': suite, 'b.test.js': suite });
  const { report, stderr } = await cliReport(cwd);
  expect(report, stderr).toMatchObject({ exitCode: 0, verification: { confirmed: true, same: 6 } });
  expect(read(cwd, 'a.test.js')).toContain('assert.deepStrictEqual([await');
  expect((await runScript(cwd)).verdicts).toMatchObject({ reads: 'pass', differs: 'fail' });
});
