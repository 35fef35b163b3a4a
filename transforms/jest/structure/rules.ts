import type { RuleDescription } from '../../kit/transform.js';

const native = (name: string, from: string, to: string, note?: string): RuleDescription => ({
  rule: `jest/${name}`,
  from,
  to,
  fidelity: 'exact',
  note,
});
const kept = (name: string, from: string, note: string): RuleDescription => ({
  rule: `jest/${name}`,
  from,
  fidelity: 'runtime',
  note,
});

const EACH_HOOK = 'For Node 20, one that stands below a nested suite or in a helper function stays on the runtime';
const LOOP =
  'Where the text shows every row, and each value in a title is a literal that prints as in Jest. Otherwise the runtime, as for `%#`, `%o` and computed tables';

export const structureRules: RuleDescription[] = [
  native('describe', "describe('a', fn)", "describe('a', fn)", 'A class or a function as title becomes its `.name`'),
  native(
    'test',
    "it('a', fn), test('a', fn)",
    "it('a', fn), test('a', fn)",
    'The runtime takes a generator, an empty or unknown title, and a function from another file, which may take `done`. In TypeScript a returned call is awaited instead',
  ),
  native(
    'chosen',
    "(slow ? it.skip : it)('a', fn)",
    "(slow ? it.skip : it)('a', fn)",
    'Also through a constant or a function of the same file',
  ),
  native('done', "it('a', (done) => …)", "it('a', (t, done) => …)", 'In hooks too'),
  native(
    'timeout',
    "it('a', fn, 500), beforeEach(fn, 500)",
    "it('a', { timeout: 500 }, fn), beforeEach(fn, { timeout: 500 })",
    '0 is dropped, as it meant the default. With `--exact`, a computed limit stays on the runtime',
  ),
  native(
    'setTimeout',
    'jest.setTimeout(500)',
    '{ timeout: 500 }',
    "On each test and hook, in a file with at most eight. Otherwise it stays, and under the launcher also limits node:test's own tests",
  ),
  native(
    'beforeAll',
    'beforeAll(fn)',
    'before(fn)',
    'Not where every test may be skipped. At the top of a file, only if nothing below it runs code while the file loads',
  ),
  native('afterAll', 'afterAll(fn)', 'after(fn)', 'Not where every test may be skipped'),
  native('beforeEach', 'beforeEach(fn)', 'beforeEach(fn)', EACH_HOOK),
  native('afterEach', 'afterEach(fn)', 'afterEach(fn)', EACH_HOOK),
  native('skip', "it.skip('a', fn), xit, xtest", "it.skip('a', fn), test.skip"),
  native(
    'describe.skip',
    "describe.skip('a', fn), xdescribe",
    "describe.skip('a', fn)",
    'Its tests are no longer counted. If its function does more than declare things, the runtime, which runs it as Jest did',
  ),
  native('todo', "it.todo('a')", "it.todo('a')", 'With `{ skip: true }` where an each-hook would run for it'),
  kept(
    'only',
    'it.only, describe.only, fit, fdescribe',
    "All of the file's suites and tests stay on the runtime, so that other files still run",
  ),
  native(
    'each',
    "it.each([[1, 2]])('%i, %i', (a, b) => …)",
    'for (const [a, b] of [[1, 2]]) it(`${a}, ${b}`, () => …)',
    LOOP,
  ),
  native(
    'each-template',
    "it.each`a | b …`('$a', ({ a, b }) => …)",
    'for (const { a, b } of [{ a: 1, b: 2 }]) it(`${a}`, () => …)',
    'As for arrays, in JavaScript only',
  ),
  native(
    'describe.each',
    "describe.each(['a'])('%s', (name) => …)",
    "for (const name of ['a']) describe(name, () => …)",
    'As for tests',
  ),
  native(
    'concurrent',
    "it.concurrent('a', fn)",
    "describe('s', { concurrency: 5 }, …)",
    'Where a suite has only such tests, and no each-hook, snapshot or counted assertion. Otherwise the runtime',
  ),
  kept('failing', "it.failing('a', fn)", 'A failing hook must still fail the test'),
  kept('retryTimes', 'jest.retryTimes(2)', "The file's tests and each-hooks stay on the runtime with it"),
  native('fail', "fail('why')", "assert.fail('why')", 'Not where a `catch` around it looks for that message'),
  kept('jasmine', 'jasmine, spyOn, pending', 'Not carried over: the file stays on Jest'),
  kept('internals', "require('jest-snapshot'), require('jest-circus')", 'Not carried over: the file stays on Jest'),
];
