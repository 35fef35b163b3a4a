import { describe, expect, test } from 'vitest';
import { pass, rules } from '../../transforms/jest/index.js';
import { transform } from '../support/fixtures.js';

const migrate = (text, options = {}) =>
  transform(text, [pass], { hasTrait: () => false, types: undefined, config: { from: 'jest' }, ...options });
const having = (among, trait) => ({ hasTrait: (asked, name) => asked === among && name === trait });
const typeScript = { path: '/project/a.test.ts' };

/** The names that the output takes from the runtime. */
function fromRuntime(text, options = {}) {
  const result = migrate(text, options);
  expect(result.findings.filter(({ kind }) => kind === 'blocked')).toEqual([]);
  for (const { rule } of result.findings) expect(rules.map((each) => each.rule)).toContain(rule);
  const names = /\{ ([^{}]*) \}( = require\(| from )'to-node-test-runtime'/.exec(result.text)?.[1] ?? '';
  return names.replace(/(:| as) \w+/g, '');
}

const A = `it('a', () => {});`;
const SUITE = `describe('s', () => { ${A} });`;

describe('stays on the runtime', () => {
  test.each([
    ['an empty title', `it('', () => {});`, 'it'],
    [
      'a title that may be a function',
      `const { getName } = require('./a'); describe(getName, () => { ${A} });`,
      'describe',
    ],
    ['a title from a list of functions', `for (const name of require('./a')) { name(); it(name, () => {}); }`, 'it'],
    ['a test without a function', `it('a');`, 'it'],
    ['a function from elsewhere', `it('a', require('./a'));`, 'it'],
    ['a function that is also called', `function f(done) { done(); } it('a', f); f(() => {});`, 'it'],
    [
      'a function shared with a runtime test',
      `function f(done) { done(); } it('a', f); test.failing('b', f);`,
      'it, test',
    ],
    ['a default parameter', `it('a', (size = 1) => {});`, 'it'],
    ['arguments', `it('a', function () { use(arguments); });`, 'it'],
    ['done with a promise', `it('a', async (done) => { done(); });`, 'it'],
    ['done.fail', `it('a', (done) => { done.fail(); });`, 'it'],
    ['a returned value', `it('a', () => 5);`, 'it'],
    ['an asynchronous suite', `describe('s', async () => { ${A} });`, 'describe'],
    ['a nested test', `test('a', () => { ${A} });`, 'it'],
    ['this in a beforeAll', `describe('s', () => { beforeAll(function () { this.a = 1; }); ${A} });`, 'beforeAll'],
    ['a timeout that node:test refuses', `it('a', () => {}, 1e10);`, 'it'],
    ['a rival of another library', `(slow ? it : other)('a', () => {});`, 'it'],
    ['a name that is reassigned', `let run = it; run = it.skip; run('a', () => {});`, 'it'],
    ['a name that is passed on', `shared(it); describe('s', () => {});`, 'it'],
    ['all uses of an alias', `const run = slow ? it : it.skip; run('a', () => {}); run('b', imported);`, 'it'],
    ['a computed variant', `it[mode]('a', () => {}); describe('s', () => {});`, 'describe, it'],
    ['a chosen .only', `(slow ? it.only : it)('a', () => {}); test('b', () => {});`, 'it, test'],
    ['two root beforeAll hooks', `beforeAll(async () => {}); beforeAll(() => {}); ${A}`, 'beforeAll'],
    ['a root beforeAll above a let', `beforeAll(() => { a = 1; }); let a; ${A}`, 'beforeAll'],
    [
      'a root beforeAll above a read',
      `beforeAll(() => {}); describe('s', () => { const { a } = process.env; ${A} });`,
      'beforeAll',
    ],
    [
      'a hook in a helper function',
      `function use() { afterAll(() => {}); beforeEach(() => {}); } use(); ${A}`,
      'afterAll, beforeEach',
    ],
    [
      'a hook of tests that may be skipped',
      `describe('s', () => { afterAll(() => {}); (a ? it : xit)('a', () => {}); });`,
      'afterAll',
    ],
    [
      'a hook below a call that declares a suite',
      `shared(); afterEach(() => {}); function shared() { ${SUITE} }`,
      'afterEach',
    ],
    ['a concurrent test among others', `describe('s', () => { test.concurrent('c', async () => {}); ${A} });`, 'test'],
    [
      'concurrent tests and their hook',
      `describe('s', () => { afterEach(() => {}); it.concurrent('c', async () => {}); });`,
      'afterEach, it',
    ],
    [
      'concurrent snapshots',
      `describe('s', () => { it.concurrent('c', async () => expect(1).toMatchSnapshot()); });`,
      'expect, it',
    ],
    ['the limit of many tests', `jest.setTimeout(9); ${A.repeat(9)}`, 'jest'],
    ['a limit that is set twice', `jest.setTimeout(9); describe('s', () => { jest.setTimeout(8); ${A} });`, 'jest'],
    [
      'a limit under a hidden name',
      `const ms = 9; jest.setTimeout(ms); describe('s', () => { const ms = 1; ${A} });`,
      'jest',
    ],
    ['an empty table', `it.each([])('a', (a) => use(a));`, 'it'],
    ['a table that is changed', `const rows = [1]; rows.pop(); it.each(rows)('%s', (a) => use(a));`, 'it'],
    ['rows that may all be arrays', `it.each([one, two])('a', (a) => use(a));`, 'it'],
    ['rows of different lengths', `it.each([[1, 2], [1]])('a', (a, b) => use(a, b));`, 'it'],
    ['a parameter that is assigned', `it.each([1])('a', (a) => { a++; });`, 'it'],
    ['a parameter that hides a cell', `const a = 1; it.each([[a]])('a', (a) => use(a));`, 'it'],
    ['a parameter that hides the test function', `test.each([1])('a', (test) => use(test));`, 'test'],
    ['a string that spans lines', "it.each([1])('%s', (a) => use(a, `\n`));", 'it'],
    ['a table as an expression', `describe('s', () => it.each([1])('%s', (a) => use(a)));`, 'it'],
  ])('%s', (_, text, names) => expect(fromRuntime(text)).toBe(names));

  test.each([
    ['a hook below a suite', `${SUITE} beforeEach(() => {});`, {}, { node: '22.0.0' }, 'beforeEach'],
    ['a computed timeout', `it('a', () => {}, limits.long);`, { exact: true }, {}, 'it'],
    [
      'a title that is only named like text',
      `rows.forEach((row) => { it(row.title, () => {}); });`,
      { exact: true },
      {},
      'it',
    ],
    ['a top-level await', `${A} await 1; ${A}`, { config: {}, path: '/a.mjs' }, { path: '/a.mjs' }, 'it'],
    [
      "a setup file's limit",
      A,
      { ...having('imports', 'jest:timeout'), config: {} },
      having('imports', 'jest:timeout'),
      'it',
    ],
    [
      "a helper's test function with .only",
      `lent.only('b', () => {}); ${A}`,
      having('imports', 'jest:lends-tests'),
      {},
      'it',
    ],
    ["a setup file's retries", A, having('imports', 'jest:retries'), {}, 'it'],
    [
      "an importer's focus",
      `exports.shared = () => { ${A} };`,
      { role: 'helper', ...having('importers', 'jest:focus') },
      { role: 'helper' },
      'it',
    ],
    ["a setup file's root hook", 'beforeAll(() => {});', { role: 'helper' }, {}, 'beforeAll'],
    ['a file that was taken back', SUITE, { path: '/a.js', declined: new Map([['/a.js', 'why']]) }, {}, 'describe, it'],
    ['a typed template table', "it.each`\na\n${1}\n`('$a', ({ a }) => { use(a); });", typeScript, {}, 'it'],
    ['a promise with a declared value', `it('a', /*T*/ => { return load(); });`, typeScript, {}, 'it'],
  ])('%s, only under some conditions', (_, text, staying, native, names) => {
    const withHead = (head) => text.replace('/*T*/', head);
    expect(fromRuntime(withHead('(): Promise<number>'), staying)).toBe(names);
    expect(fromRuntime(withHead('()'), native)).toBe('');
  });
});

describe('writes', () => {
  test.each([
    [
      'a local name',
      `import { it as spec } from '@jest/globals';\nspec('a', () => {});\n`,
      `import { it as spec } from 'node:test';\nspec('a', () => {});\n`,
    ],
    [
      'beside a variable named before',
      `const before = 1;\nbeforeAll(() => {});\n`,
      `const { before: nodeBefore } = require('node:test');\n\nconst before = 1;\nnodeBefore(() => {});\n`,
    ],
    [
      'a loop with tabs, CRLF and no semicolons',
      `describe('s', () => {\r\n\tit.each([1])('%s', a => { // why\r\n\t\tuse(a)\r\n\t})\r\n})\r\n`,
      "const { describe, it } = require('node:test')\r\n\r\ndescribe('s', () => {\r\n\tfor (const a of [1]) {\r\n\t\tit(`${a}`, () => { // why\r\n\t\t\tuse(a)\r\n\t\t})\r\n\t}\r\n})\r\n",
    ],
  ])('%s', (_, text, output) => expect(migrate(text).text).toBe(output));

  test('no assert.fail whose message a catch would accept', () => {
    const text = (expected) =>
      `try { run(); fail('should throw'); } catch (error) { check(error.message, ${expected}); }`;
    expect(migrate(text('/throw/')).text).toBe(text('/throw/'));
    expect(migrate(text('/other/')).text).toContain(`assert.fail('should throw')`);
  });

  test('nothing for a global that a setup file replaces', () => {
    const { text, traits } = migrate(A, having('imports', 'jest:replaces-it'));
    expect([text, traits.includes('needs-globals')]).toEqual([A, true]);
    expect(migrate('global.it = wrap(global.it);', { role: 'helper' }).traits).toContain('jest:replaces-it');
  });
});

describe('tells the plan', () => {
  const PLAN_TRAITS = ['needs-launcher', 'needs-globals', 'suite-after', 'leaks'];
  test.each([
    ['nothing of an everyday file', `describe('s', () => { let a; const b = [1]; beforeEach(() => {}); ${A} });`, []],
    ['of a file without tests', `describe('s', () => {});`, ['needs-launcher']],
    ['of a top-level await', `import 'a'; ${A} await 1;`, ['needs-launcher']],
    ['of an exit code', `it('a', () => { process.exitCode = 1; });`, ['needs-launcher']],
    ['of a stub on stdout', `it('a', () => { process.stdout.write = () => {}; });`, ['needs-launcher']],
    ["of an unref'd timer", `it('a', (done) => { setTimeout(done).unref(); });`, ['needs-launcher']],
    [
      'of a suite that may throw below a todo',
      `describe('s', () => { it.todo('t'); start(); ${A} });`,
      ['suite-after'],
    ],
    [
      'of a loop that may throw',
      `describe('s', () => { rows.forEach((row) => { start(row); ${A} }); });`,
      ['suite-after'],
    ],
    [
      'of a beforeAll with only a todo',
      `describe('s', () => { beforeAll(() => {}); it.todo('t'); });`,
      ['suite-after'],
    ],
    ['nothing of a throw below a test', `describe('s', () => { ${A} start(); });`, []],
    ["of a suite's afterAll", `describe('s', () => { afterAll(() => {}); ${A} });`, ['suite-after']],
    [
      'of a suite that may throw before its first test',
      `describe('s', () => { const a = new App(); ${A} });`,
      ['suite-after'],
    ],
    ['of a hook that a function may put at the root', `exports.use = () => { afterEach(() => {}); }; ${A}`, ['leaks']],
  ])('%s', (_, text, traits) =>
    expect(migrate(text).traits.filter((each) => PLAN_TRAITS.includes(each))).toEqual(traits),
  );
});

describe('blocks a file', () => {
  test.each([
    [`it('a', () => {\n  jasmine.clock();\n});`, 2, 'jasmine'],
    [`\n\nspyOn(a, 'b');`, 3, 'spyOn'],
    [`${A}\nconst { toMatchSnapshot } = require('jest-snapshot');`, 2, 'jest-snapshot'],
    [`jest.addMatchers({});`, 1, 'jest.addMatchers'],
  ])('%j', (text, line, cause) => {
    const result = migrate(text);
    expect(result.text).toBe(text);
    expect(result.findings).toMatchObject([{ kind: 'blocked', line, reason: expect.stringContaining(cause) }]);
  });

  test.each([
    `if (typeof jasmine !== 'undefined') jasmine.clock();`,
    `const pending = []; pending.push(1);`,
    `require.resolve('jest');`,
  ])('not for %j', (text) => expect(fromRuntime(`${text} ${A}`)).toBe(''));
});
