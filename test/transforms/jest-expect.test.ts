import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { Project } from 'ts-morph';
import { describe, expect, test } from 'vitest';
import { adoptFromRuntime, leaveJestGlobals } from '../../transforms/jest/adopt.js';
import { expectPass, expectRules } from '../../transforms/jest/expect/index.js';
import { isBuiltIn, MOCK_MATCHERS, SNAPSHOT_MATCHERS } from '../../transforms/jest/expect/names.js';
import { pass } from '../../transforms/jest/index.js';
import type { TransformOptions } from '../../transforms/kit/options.js';
import { candidateKey } from '../../transforms/kit/sites.js';
import { testFixtures, transform } from '../support/fixtures.js';
import { ROOT } from '../support/project.js';

testFixtures('jest-expect', 'jest', [pass]);

type Options = Partial<TransformOptions>;
const migrate = (text: string, options: Options = {}) =>
  transform(text, [expectPass], { hasTrait: () => false, ...options });
const TYPESCRIPT = { path: path.join(ROOT, 'fixtures/example.test.ts') };

/** The last line of the output. */
const written = (text: string, options?: Options) => migrate(`${text};`, options).text.split('\n').at(-1)?.slice(0, -1);
const reasons = (text: string, options?: Options) =>
  migrate(text, options).findings.flatMap(({ kind, reason }) => (kind === 'runtime' ? [reason] : []));

test('migrated TypeScript type-checks', () => {
  const file = path.join(ROOT, 'fixtures/jest-expect/types.input.ts');
  const source = fs.readFileSync(file, 'utf8').replace(/import subject.*/, 'declare const subject: any;');
  const project = new Project({
    compilerOptions: {
      strict: true,
      esModuleInterop: true,
      skipLibCheck: true,
      target: 9,
      moduleResolution: 2,
      types: ['node'],
    },
  });
  const output = project.createSourceFile(file, migrate(source, { path: file }).text, { overwrite: true });
  const errors = project.getProgram().compilerObject.getSemanticDiagnostics(output.compilerNode);
  expect(output.getFullText()).toContain('assert.');
  expect(
    errors.map(({ messageText, start }) => [output.getFullText().slice(start).split('\n')[0], messageText]),
  ).toEqual([]);
});

describe('stays on the runtime', () => {
  test.each([
    ['expect(a).not.toEqual(b)', /under \.not/],
    ['expect(a).not.toMatchObject({ b: 1 })', /under \.not/],
    ['expect(a).not.toHaveLength(2)', /under \.not/],
    ['expect(a).not.toHaveProperty(key)', /under \.not/],
    ['expect(a).toMatchObject(b)', /would pass/],
    ['expect(a).toMatchObject({ length: 1 })', /would pass/],
    ['expect(a).toContain(NaN)', /would pass/],
    ['expect(a).toEqual([new Headers()])', /would pass/],
    ['expect(f).toThrow({ code: 1 })', /would pass/],
    ["expect(f).toThrow(new Error('a', { cause }))", /would pass/],
    ['const any = expect.any(Date); expect(a).toEqual({ at: any })', /asymmetric/],
    ['expect(expect.any(Number)).toEqual(1)', /asymmetric/],
    ['expect(f()).toBeGreaterThan(1)', /twice/],
    ['expect(f()).toMatchObject({ a: 1, b: 2 })', /twice/],
    ['if (c) expect(a).toMatchObject({ a: 1, b: 2 })', /several statements/],
    ['await expect(p).resolves.toBe(f())', /too late/],
    ['await expect(box.next()).resolves.toBe(box.value); const box = make()', /would pass|too late/],
    ['expect(p).resolves.toBe(1)', /nothing waits/],
    ['expect(a).toBeNull(1)', /too many/],
    ["expect(a, 'why').toBe(1)", /exactly one/],
    ['expect(a).toBe(...b)', /spread/],
    ['expect(a)[name](1)', /not named/],
    ['const about = expect(a); about.toBe(1)', /not named/],
    ['expect(a).toBe(1).toBeDefined()', /chained/],
    ['expect(a).toBeEven()', /custom/],
    ['expect(a).toMatchSnapshot()', /snapshots/],
    ['expect.addEqualityTesters([f]); expect(a).toEqual(1)', /changes what/],
    ["jest.mock('node:assert'); expect(a).toBe(1)", /mock node:assert/],
    ["jest.mock('./a', () => () => expect(a).toBe(1))", /factory/],
    ['try { expect(a).toBe(1) } catch (e) { log(e.matcherResult) }', /looks at the error/],
  ])('%s', (text, reason) => {
    const result = migrate(text);
    expect(result.text).toBe(text);
    expect(result.sites.map(({ fidelity }) => fidelity)).toEqual(['runtime']);
    expect(reasons(text)).toEqual([expect.stringMatching(reason)]);
  });

  test('when a setup file replaces the matcher', () => {
    const { traits } = migrate('expect.extend({ toBe() {} })', { role: 'helper' });
    const hasTrait = (_: string, trait: string) => traits.includes(trait);
    expect(reasons('expect(a).toBe(1); expect(a).toBeNull()', { hasTrait })).toHaveLength(1);
  });

  test('an alias that the version in use has dropped', () => {
    const text = 'expect(f).toThrowError()';
    expect(written(text, { config: { fromVersion: 29 } })).toBe('assert.throws(f)');
    expect(written(text, { config: { fromVersion: 30 } })).toBe(text);
  });

  test('a stricter form, if only exact ones were asked for', () => {
    expect(reasons('expect(a).toEqual([1]); expect(a).toEqual(1)', { exact: true })).toEqual([
      expect.stringMatching(/only exact/),
    ]);
  });
});

test('an expect with no matcher is pointed out', () => {
  const { findings } = migrate('expect(a);\nexpect(a).toBeTruthy;');
  expect(findings.filter(({ kind }) => kind === 'manual').map(({ line }) => line)).toEqual([1, 2]);
});

test('another expect is left alone', () => {
  const text = "const { expect } = require('other'); expect(a).toBe(1); agent.expect(200).toBe(1)";
  expect(migrate(text)).toMatchObject({ text, sites: [] });
});

test('the import of expect goes with its last use', () => {
  const text = "import { expect as check } from '@jest/globals';\ncheck(a).toBe(1);\n";
  const passes = [expectPass, (file) => adoptFromRuntime(file, new Set()), leaveJestGlobals];
  expect(transform(text, passes).text).toBe("import assert from 'node:assert';\nassert.strictEqual(a, 1);\n");
});

test.each([
  ['20.19.0', '{ a: 1 }', 'assert.strictEqual(x.a, 1)'],
  ['22.17.0', '{ a: 1 }', 'assert.partialDeepStrictEqual(x, { a: 1 })'],
  ['24.0.0', '{ a: [1] }', 'assert.deepStrictEqual(x.a, [1])'],
  ['24.0.0', '{ a }', 'assert.deepStrictEqual(x.a, a)'],
])('for Node %s, toMatchObject(%s) is %s', (node, fields, form) => {
  expect(written(`expect(x).toMatchObject(${fields})`, { node })).toBe(form);
});

test.each([
  ['toEqual({ a: 1 })', 'assert.deepStrictEqual({ ...x }, { a: 1 })'],
  ['toEqual({})', 'expect(x).toEqual({})'],
  ['toEqual({ 0: 1 })', 'expect(x).toEqual({ 0: 1 })'],
  ['toStrictEqual({ a: 1 })', 'expect(x).toStrictEqual({ a: 1 })'],
])('once the run has refused its first form, %s is %s', (matcher, form) => {
  const [{ id }] = migrate(`expect(x).${matcher}`).sites;
  expect(written(`expect(x).${matcher}`, { declined: new Map([[candidateKey(id, 0), 'it failed']]) })).toBe(form);
});

test('an unknown argument of toThrow is never taken for a message about the assertion', () => {
  const declined = new Map<string, string>();
  const forms = [0, 1, 2].map((number) => {
    const { sites } = migrate('expect(f).toThrow(wanted)');
    const form = written('expect(f).toThrow(wanted)', { declined });
    declined.set(candidateKey(sites[0].id, number), 'the run disagreed');
    return form;
  });
  expect(forms).toEqual([
    'assert.throws(f, { message: wanted })',
    'assert.throws(f, (error) => error.message.includes(wanted))',
    'assert.throws(f, (error) => error instanceof wanted)',
  ]);
});

test.each([
  ["expect(screen.queryByText('a')).toBeNull()", "assert.ok(screen.queryByText('a') === null)"],
  ['expect(document.activeElement).toBe(input)', 'assert.ok(Object.is(document.activeElement, input))'],
  ["expect(screen.queryAllByRole('row')).toEqual([])", "expect(screen.queryAllByRole('row')).toEqual([])"],
  ["expect(input.value).toBe('a')", "assert.strictEqual(input.value, 'a')"],
])('under jsdom, %s prints no node when it fails', (text, form) => {
  expect(written(text, { config: { testEnvironment: 'jsdom' } })).toBe(form);
});

describe('a count of assertions', () => {
  const inTest = (body: string, before = '') => `${before}\ntest('a', async () => {\n  ${body}\n});`;

  test.each([
    'expect.assertions(1); expect(a).toBe(1);',
    'expect.assertions(1); return expect(p).resolves.toBe(1);',
    'expect.hasAssertions(); expect(a).toBe(1); for (const b of c) expect(b).toBe(1);',
  ])('goes from %s', (body) => {
    expect(migrate(inTest(body)).text).not.toContain('expect');
  });

  test.each([
    ['expect.assertions(2); expect(a).toBe(1);'],
    ['expect.assertions(1); expect(a).toBe(1); on(() => expect(b).toBe(1));'],
    ['expect.assertions(1); expect(p).resolves.toBe(1);'],
    ['expect.hasAssertions(); if (a) expect(a).toBe(1);'],
    ['expect.assertions(1); expect(a).toBe(1);', 'afterEach(() => expect(b).toBe(1));'],
    ['expect(a).toBe(1);', 'beforeEach(expect.hasAssertions);'],
  ])('stays in %s', (body, before) => {
    expect(migrate(inTest(body, before)).text).toBe(inTest(body, before));
  });

  test('stays once verification has taken back the file', () => {
    const text = inTest('expect.assertions(1); expect(a).toBe(1);');
    expect(migrate(text, { ...TYPESCRIPT, declined: new Map([[TYPESCRIPT.path, 'it differs']]) }).text).toBe(text);
  });
});

test('types are not loaded where they decide nothing', () => {
  const types = { at: () => expect.unreachable() };
  const text =
    "expect(f()).toBe(g()); expect(f()).toEqual({ a: 1 }); expect(() => f()).toThrow('a'); expect(f()).toBeNull(); expect(f()).toBeTruthy(); expect(f()).toBeFalsy()";
  expect(migrate(text, { ...TYPESCRIPT, types }).sites.map(({ candidates }) => candidates.length)).toEqual([
    1, 2, 1, 1, 1, 1,
  ]);
});

test("the manual has a row for each of Jest's matchers about values", () => {
  // In this process, vitest adds its own matchers to Jest's table.
  const script = "Object.keys(require('expect').expect(0)).join()";
  const names = execFileSync(process.execPath, ['-p', script], { cwd: ROOT, encoding: 'utf8' }).match(/\bto\w+/g);
  const described = expectRules.map(({ rule }) => rule.replace('jest/', ''));
  expect(names.filter((name) => !isBuiltIn(name))).toEqual([]);
  expect(names.filter((name) => ![...described, ...MOCK_MATCHERS, ...SNAPSHOT_MATCHERS].includes(name))).toEqual([]);
});
