// The same suites on Mocha and, migrated, on node:test: verdicts, course and exit status.
import { beforeAll, describe, expect, it } from 'vitest';
import { afterMocha, native, takeLog } from '../launcher/support.js';
import { runLauncher } from '../support/project.js';
import { SUITES } from './suites.js';
import { onItsOwn, onLauncher, onMocha, VERSION } from './support.js';

describe('suites', () => {
  const names = Object.keys(SUITES);
  const files = Object.fromEntries(
    names.map((name, at) => [
      `test/${String(at).padStart(2, '0')}.js`,
      `const log = (line) => global.log('[${name}] ' + line);\ndescribe('[${name}]', function () {${SUITES[name]}\n});\n`,
    ]),
  );
  const runs = {};
  beforeAll(async () => {
    runs.mocha = await onMocha(files);
    runs.plain = await onLauncher(files, '', 'plain');
    runs.adapter = await onLauncher(files, '', 'adapter');
    runs.alone = await onItsOwn(files);
  });

  it.each(names)('%s', (name) => {
    const isOwn = (text) => text.startsWith(`[${name}]`);
    const partOf = ({ outcome: { verdicts, log } }) => ({
      verdicts: Object.fromEntries(Object.entries(verdicts).filter(([title]) => isOwn(title))),
      log: log.filter(isOwn),
    });
    expect(Object.keys(runs.mocha.outcome.verdicts).length, runs.mocha.output).toBeGreaterThan(names.length);
    for (const form of ['plain', 'adapter', 'alone']) expect(partOf(runs[form]), form).toEqual(partOf(runs.mocha));
  });
});

const one = (body) => ({ 'test/a.js': body });
const PASSING = `describe('A', () => { it('x', () => log('x')); });`;

/** Name, the first Mocha that has it, whether the run passes, files and flags. */
const RUNS: [string, number, boolean, Record<string, string>, string?][] = [
  [
    'root hooks wait for every file, and reach them all',
    5,
    true,
    {
      'test/a.js': `before(async () => { await sleep(5); log(later); }); const later = 'first';
        describe('A', () => { it('x', function () { log(this.shared); }); });`,
      'test/b.js': `log('load b'); before(function () { log('second'); this.shared = 1; }); after(() => log('after'));
        afterEach(function () { log(this.currentTest.fullTitle()); }); it('root', () => log('root'));`,
    },
  ],
  [
    'root hook plugins and global fixtures',
    8,
    true,
    {
      ...one(`beforeEach(() => log('file hook')); it('x', function () { log(this.made); });`),
      'hooks.js': `exports.mochaHooks = async () => ({ beforeAll: [() => log('all')], afterAll: () => log('after all'),
          beforeEach(done) { this.made = this.currentTest.title; log('plugin hook'); done(); } });
        exports.mochaGlobalSetup = async function () { await sleep(2); this.port = 1; log('setup'); };
        exports.mochaGlobalTeardown = function () { log('teardown ' + this.port); };`,
    },
    '-r hooks.js',
  ],
  ['a root before throws', 5, false, one(`before(() => fail()); after(() => log('after')); ${PASSING}`)],
  ['a root after throws', 5, false, one(`after(() => fail()); ${PASSING}`)],
  ["a suite's after throws", 5, false, one(`describe('A', () => { after(() => fail()); it('x', () => {}); });`)],
  ["a suite's body throws", 5, false, one(`${PASSING} describe('B', () => { fail(); });`)],
  [
    'a rejection that nothing handles',
    9,
    true,
    one(`it('x', async () => { Promise.reject(new Error('no')); await sleep(5); }); it('y', () => {});`),
  ],
  [
    '.only',
    5,
    true,
    {
      'test/a.js': `describe('A', () => { before(() => log('A')); it.only('x', () => {}); it('y', fail);
          describe('beside', () => { it('z', fail); }); });
        describe.only('B', () => { it('x', () => {}); describe('inner', () => { it('y', () => {}); }); });`,
      'test/b.js': `describe('C', () => { before(() => log('C')); it('x', () => fail()); });`,
    },
  ],
  ['--forbid-only', 6, false, one(`it.only('x', () => log('x'));`), '--forbid-only'],
  [
    '--retries',
    5,
    false,
    one(`let n = 0; describe('A', () => { beforeEach(() => log('each')); afterEach(() => log('after each'));
      it('x', (done) => { done(++n < 2 && new Error('no')); }); it('y', () => fail()); });`),
    '--retries 1',
  ],
  [
    '--bail and --timeout',
    6,
    false,
    one(
      `describe('A', () => { after(() => log('after')); it('x', () => sleep(300)); it('y', () => log('y')); }); ${PASSING}`,
    ),
    '-b -t 20',
  ],
  [
    '--bail after a hook',
    6,
    false,
    one(`describe('B', () => { before(() => fail()); it('y', () => {}); }); ${PASSING}`),
    '--bail',
  ],
  [
    '--fgrep and --invert',
    5,
    true,
    one(
      `describe('a.c', () => { before(() => log('out')); it('x', fail); }); describe('abc', () => { it('x', () => {}); });`,
    ),
    '--fgrep a.c -i',
  ],
  [
    '--check-leaks',
    5,
    false,
    one(
      `global.early = 1; it('x', () => { global.allowed1 = 1; }); it('y', () => { global.leak = 1; }); it('z', () => {});`,
    ),
    '--check-leaks --globals "allowed*"',
  ],
  [
    'suites that a hook or a test declares',
    5,
    true,
    one(`describe('A', () => {
      before(async () => { await sleep(1); describe('late', () => { before(() => log('hook')); it('x', () => log('x')); }); });
      it('placeholder', () => { it('never runs', () => fail()); describe('later', () => { it('y', () => log('y')); }); });
    }); describe('B', () => { it('z', () => log('z')); });`),
  ],
  [
    'suites that a root hook declares',
    5,
    true,
    one(`before(async () => { await sleep(1); describe('late', () => { it('x', () => log('x')); }); it('y', () => log('y')); });
      it('placeholder', () => log('placeholder'));`),
  ],
  [
    'this.bail()',
    6,
    false,
    one(`describe('B', function () { this.bail(true); it('a', () => fail()); it('b', () => log('b')); }); ${PASSING}`),
  ],
  ['--delay', 5, true, one(`setTimeout(() => { ${PASSING} run(); }, 10);`), '--delay'],
  [
    'top-level await between tests',
    9,
    true,
    {
      'test/a.mjs': `after(() => log('after')); it('x', () => log('x')); await sleep(10); log('loaded'); it('y', () => log('y'));`,
    },
  ],
  [
    'a qunit suite that goes on in the next file',
    5,
    true,
    {
      'test/a.js': `const shared = 1; suite('A'); beforeEach(function () { this.n = shared; }); test('x', function () { log(this.n); });
        suite('B'); test('y', function () { log(this.n); });`,
      'test/b.js': `test('z', function () { log(this.test.fullTitle()); });`,
    },
    '-u qunit',
  ],
];

describe('runs', () => {
  it.each(RUNS.filter(([, since]) => VERSION >= since))('%s', async (_name, _since, passed, files, flags = '') => {
    const mocha = await onMocha(files, flags);
    expect(mocha.outcome.passed, mocha.output).toBe(passed);
    for (const form of ['plain', 'adapter'] as const) {
      const { outcome, output } = await onLauncher(files, flags, form);
      expect(outcome, `${form}\n${output}`).toEqual(mocha.outcome);
    }
  });
});

describe('errors that come late', () => {
  it.each([
    ['after the last test', `it('x', () => { setTimeout(fail, 30); });`, 'on purpose'],
    ['in the turn after a test', `it('x', () => { setImmediate(fail); }); it('y', () => log('y'));`, 'on purpose'],
    ['a second done', `it('x', (done) => { done(); done(); });`, 'done() called multiple times'],
  ])('fail the run and are shown: %s', async (_name, body, message) => {
    const { outcome, output } = await onLauncher(one(body), '', 'plain');
    expect([outcome.passed, outcome.log, output]).toEqual([false, [], expect.stringContaining(message)]);
  });
});

it('leaves subtests, mocks and the signal of plain node:test working', async () => {
  const text = native(`
    describe('A', () => {
      beforeEach((t) => log('each ' + t.name));
      it('outer', async (t) => {
        t.signal.addEventListener('abort', () => log('aborted'));
        t.mock.method(Math, 'random', () => 2);
        await sleep(1);
        await it('bare', () => {});
        await t.test('own', () => assert.fail());
      });
      it('next', () => assert.ok(Math.random() < 1));
    });`);
  const cwd = afterMocha({}, { 'test/a.js': text });
  const { verdicts, output } = await runLauncher(cwd);
  expect(verdicts, output).toEqual({
    'A outer bare': 'pass',
    'A outer own': 'fail',
    'A outer': 'fail',
    'A next': 'pass',
  });
  expect(takeLog(cwd)).toEqual(['each outer', 'each bare', 'each own', 'aborted', 'each next']);
});
