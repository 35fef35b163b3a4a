import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { doublesPass } from '../../transforms/jest/doubles.js';
import { pass } from '../../transforms/jest/index.js';
import type { TransformOptions } from '../../transforms/kit/options.js';
import { testFixtures, transform } from '../support/fixtures.js';
import { makeProject, NODE, ROOT, run, runJest, runNodeTest } from '../support/project.js';

testFixtures('jest-mocks', 'jest', [pass]);

const migrate = (text: string, options: Partial<TransformOptions> = {}) =>
  transform(text, [doublesPass], { hasTrait: () => false, ...options });
const inTest = (body: string) => `test('a', async () => {\n${body}\n});\n`;
const withTraits = (...traits: string[]) => ({ hasTrait: (_, trait) => traits.includes(trait) });

/** Why the file's first mock or clock stays on the runtime. */
function obstacle(text: string, options?: Partial<TransformOptions>) {
  const { sites, findings } = migrate(text, options);
  const site = sites.find(({ kind }) => kind !== 'assertion');
  expect(site, findings[0]?.reason).toBeDefined();
  return findings.find(({ line, rule }) => line === site.line && rule === site.rule)?.reason ?? 'native';
}

describe('a mock stays Jest-style', () => {
  test.each([
    ['const f = jest.fn().mockReturnValue(load());', /evaluated later/],
    ['let n = 1; const f = jest.fn().mockReturnValue(n); n++;', /evaluated later/],
    ['const f = jest.fn(); new f();', /with new/],
    ['const f = jest.fn(); class A extends f {}', /with new/],
    ['const f = jest.fn(); f.extra = 1;', /property of the mock/],
    ['const f = jest.fn(); use(f.mockReturnValue(1));', /value of one of its methods/],
    ['const f = jest.fn(); f.mock.calls.length = 0;', /record/],
    ['const f = jest.fn(); f.mock.calls.pop();', /record/],
    ['const f = jest.fn(); use(f.mock.invocationCallOrder[0]);', /record/],
    ['const f = jest.fn(); expect(f).toMatchSnapshot();', /snapshot/],
    ['const f = jest.fn(); expect({ f }).toBeFancy();', /custom matcher/],
    ['const f = jest.fn(); expect(first).toHaveBeenCalledBefore(f);', /custom matcher/],
    ['const f = jest.fn(); jest.isMockFunction(f);', /isMockFunction/],
    ["const f = jest.fn(); jest.doMock('./a', () => ({ f }));", /mocked module/],
    ["const f = jest.fn(); require('jest-when').when(f);", /package/],
    ['const f = jest.fn(); for (const n of [1, 2]) { f.mockReturnValueOnce(1); }', /queue up/],
    ['const f = jest.fn().mockReturnValueOnce(1); f.mockReset();', /meet a reset/],
    ['const all = [jest.fn()]; all.forEach((f) => f.mockClear());', /cannot be traced/],
    ['const lib = {}; const job = lib.start(jest.fn()); job.callback.mockClear();', /cannot be traced/],
    ["const s = jest.spyOn(a, 'b'); s.mockRestore(); expect(s).not.toHaveBeenCalled();", /after it is restored/],
    ["jest.spyOn(process.stdout, 'write');", /reports through/],
    ['process.stdout.write = jest.fn();', /reports through/],
    ['const f = jest.fn(); use(jest);', /cannot be followed/],
  ])('for %s', (body, reason) => expect(obstacle(inTest(body))).toMatch(reason));

  const SHARED = `const f = jest.fn();\n${inTest('expect(f).toHaveBeenCalled();')}`;
  const SPY = inTest("jest.spyOn(a, 'b');");
  test.each([
    ['with --exact', SHARED, { exact: true }, /only exact/],
    ['in a helper', SHARED, { role: 'helper' }, /helper/],
    ['under clearMocks', SHARED, { config: { clearMocks: true } }, /all mocks at once/],
    ['under resetMocks', SPY, { config: { resetMocks: true } }, /all mocks at once/],
    ['under restoreMocks', SPY, { config: { restoreMocks: true } }, /restores all/],
    ['when a setup file clears', SHARED, withTraits('jest-doubles:clearAllMocks'), /all mocks at once/],
    ['when given to a helper', "require('./h').check(jest.fn());", { isHelper: () => true }, /helper/],
    ['when exported', 'export const f = jest.fn();', {}, /exported/],
    ['on a namespace', `import * as a from './a';\n${SPY}`, {}, /namespace/],
    [
      'when an earlier suite resets it',
      "describe('a', () => afterEach(() => jest.resetAllMocks()));\ndescribe('b', () => { const f = jest.fn(() => 1); });",
      {},
      /all mocks/,
    ],
    [
      "with a type of jest-mock's",
      "import type { Mock } from 'jest-mock';\nconst f: Mock = jest.fn();",
      { path: '/p/a.test.ts' },
      /library's types/,
    ],
    ['when never restored', "beforeEach(() => { jest.spyOn(a, 'b'); });", {}, /again/],
    ['out of reach', `afterEach(() => jest.clearAllMocks());\ndescribe('a', () => {\n${SHARED}});`, {}, /all mocks/],
  ])('%s', (_, text, options, reason) => expect(obstacle(text, options)).toMatch(reason));

  test('but not under clearMocks if each test makes its own', () => {
    const text = inTest('const f = jest.fn(); expect(f).toHaveBeenCalled();');
    expect(obstacle(text, { config: { clearMocks: true } })).toBe('native');
  });

  test('once declined, with its assertions still native and under the same ids', () => {
    const before = migrate(SHARED);
    const after = migrate(SHARED, { declined: new Map([[before.sites[0].id, 'taken back']]) });
    expect(after.text).toContain('const f = jest.fn();');
    expect(after.text).toContain('assert.ok(f.mock.calls.length > 0)');
    expect(after.sites.map(({ id }) => id)).toEqual(before.sites.map(({ id }) => id));
  });
});

describe('the clock stays on the runtime', () => {
  test.each([
    ['await jest.advanceTimersByTimeAsync(1);', /lacks/],
    ['jest.getTimerCount();', /lacks/],
    ['jest.useFakeTimers({ advanceTimers: true });', /arguments/],
    ["jest.useFakeTimers('legacy');", /arguments/],
    ['performance.now();', /performance/],
    ['process.nextTick(a);', /nextTick/],
    ["const { setTimeout } = require('node:timers/promises');", /node:timers/],
    ["jest.spyOn(global, 'setTimeout');", /spied/],
    ["const { waitFor } = require('@testing-library/dom');", /Testing Library/],
  ])('for %s', (body, reason) => expect(obstacle(`jest.useFakeTimers();\n${body}`)).toMatch(reason));

  test.each([{ testEnvironment: 'jsdom' }, { fakeTimers: { now: 1 } }])('under %j', (config) => {
    expect(obstacle('jest.useFakeTimers();', { config })).not.toBe('native');
  });

  test('but not for what it was told to leave real', () => {
    expect(obstacle("jest.useFakeTimers({ doNotFake: ['nextTick'] });\nprocess.nextTick(a);")).toBe('native');
  });
});

describe('call matchers', () => {
  test.each([
    ['toBeCalled()', 'toHaveBeenCalled()'],
    ['toBeCalledTimes(1)', 'toHaveBeenCalledTimes(1)'],
    ['toBeCalledWith(1)', 'toHaveBeenCalledWith(1)'],
    ['lastCalledWith(1)', 'toHaveBeenLastCalledWith(1)'],
    ['nthCalledWith(2, 1)', 'toHaveBeenNthCalledWith(2, 1)'],
    ['toReturn()', 'toHaveReturned()'],
    ['toReturnTimes(1)', 'toHaveReturnedTimes(1)'],
    ['toReturnWith(1)', 'toHaveReturnedWith(1)'],
    ['lastReturnedWith(1)', 'toHaveLastReturnedWith(1)'],
    ['nthReturnedWith(2, 1)', 'toHaveNthReturnedWith(2, 1)'],
  ])('%s is %s', (alias, name) => {
    const [old, current] = [alias, name].map((each) => migrate(`const f = jest.fn();\nexpect(f).${each};`).text);
    expect(old).toBe(current);
    expect(old).not.toContain('expect');
  });

  test('are recorded as one site each', () => {
    const text = fs.readFileSync(path.join(ROOT, 'fixtures/jest-mocks/matchers.input.js'), 'utf8');
    const sites = transform(text, [pass]).sites.filter(({ kind }) => kind === 'assertion');
    expect(sites).toHaveLength(text.match(/expect\(/g).length);
  });

  test('are not negated by hand where the mock may be of either kind', () => {
    const text = inTest(
      "const lib = {}; const job = lib.start(jest.fn()); expect(job.callback).not.toHaveBeenCalledWith('a');",
    );
    const migrated = migrate(text, withTraits('jest-doubles:fn')).text;
    expect(migrated).toContain("lib.start(mock.fn()); expect(job.callback).not.toHaveBeenCalledWith('a')");
  });
});

test('a jest or an expect of the file itself is left alone', () => {
  const text = 'const { jest, expect } = mine;\nconst f = jest.fn();\nexpect(f).toHaveBeenCalled();\n';
  expect(migrate(text).text).toBe(text);
});

test('new lines follow the style of the file', () => {
  const text =
    'test("a", () => {\r\n\tconst f = jest.fn()\r\n\tf.mockReturnValueOnce(1) // one\r\n\t\t.mockReturnValue(2)\r\n})\r\n';
  expect(migrate(text).text).toContain(
    '\tf.mock.mockImplementationOnce(() => 1) // one\r\n\tf.mock.mockImplementation(() => 2)\r\n})\r\n',
  );
});

describe('module mocks', () => {
  const ESM = { path: '/p/a.test.mjs' };
  const MOCKED = `import { jest } from '@jest/globals';
const read = jest.fn(() => 'fake');
jest.unstable_mockModule('./disk.mjs', () => ({ read }));
const { load } = await import('./load.mjs');
test('gets the mock', () => expect(load()).toBe('fake'));
test('does not get the real one', () => expect(load()).toBe('real'));
`;

  test('become mock.module at the top of an ES module, with the same verdicts', async () => {
    const { text, traits } = transform(MOCKED, [pass], { hasTrait: () => false, ...ESM });
    expect(text).toContain("mock.module('./disk.mjs', { namedExports: { read } });");
    expect(traits).toContain('mock.module');
    const sources = {
      'disk.mjs': "export const read = () => 'real';",
      'load.mjs': "import { read } from './disk.mjs';\nexport const load = () => read();",
    };
    const [before, after] = await Promise.all([
      runJest(makeProject({ ...sources, 'a.test.mjs': MOCKED }), [], { NODE_OPTIONS: '--experimental-vm-modules' }),
      runNodeTest(makeProject({ ...sources, 'a.test.mjs': text }), ['--experimental-test-module-mocks', 'a.test.mjs']),
    ]);
    expect(Object.values(before.verdicts)).toEqual(['pass', 'fail']);
    expect(after.verdicts, after.output).toEqual(before.verdicts);
  });

  test.each([
    ['jest.mock', "jest.mock('./a.js', () => ({}));", {}],
    ['a factory that computes', MOCKED.replace('{ read }', '{ read: make() }'), ESM],
    ['another module function', `${MOCKED}jest.resetModules();`, ESM],
    ['spies that are all restored', `${MOCKED}jest.spyOn(a, 'b');\njest.restoreAllMocks();`, ESM],
    ['a mapper', MOCKED, { ...ESM, config: { moduleNameMapper: { a: 'b' } } }],
    ['--exact', MOCKED, { ...ESM, exact: true }],
  ])('stay on the runtime with %s', (_, source, options) => {
    const { text, traits } = migrate(source, options);
    expect(text).not.toContain('mock.module');
    expect(traits).toEqual(['module-mocks']);
  });
});

test("TypeScript's output type-checks without Jest's types", async () => {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'nodenext', types: ['node'] };
  const cwd = makeProject({
    'tsconfig.json': { compilerOptions },
    'subject.d.cts': 'export function got<T>(right: T, wrong: T): T;',
    'types.test.ts': fs.readFileSync(path.join(ROOT, 'fixtures/jest-mocks/types.output.ts')),
  });
  expect(await run(cwd, NODE, [path.join(ROOT, 'node_modules/typescript/bin/tsc')])).toMatchObject({
    status: 0,
    output: '',
  });
});
