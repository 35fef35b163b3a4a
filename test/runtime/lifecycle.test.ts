import { describe, expect, it } from 'vitest';
import { makeProject, runLauncher, runNodeTest } from '../support/project.js';
import { configFile, expectSameAsJest, expectVerdictsAsNamed, header, migrated, runOnRuntime } from './support.js';

const bodies = `
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
test('done', (done) => void setTimeout(done, 1));
test('done with an error FAILS', (done) => void setTimeout(done, 1, new Error('late')));
test('done with a string FAILS', (done) => done('no'));
test('done twice FAILS', (done) => { done(); done(); });
test('done and a promise FAILS', async (done) => done());
test('done, then a throw FAILS', (done) => { done(); throw new Error('after'); });
test('done never called FAILS', (done) => {}, 20);
test('a returned value FAILS', () => 5);
test('a thrown undefined FAILS', () => Promise.reject());
test('a thenable FAILS', () => ({ then: (_, reject) => reject(new Error('no')) }));
test('a promise that never settles FAILS', () => new Promise(() => {}), 20);
test('a timeout of 0 is the default', () => sleep(10), 0);
test('a synchronous overrun', () => { for (const end = Date.now() + 20; Date.now() < end; ); }, 1);
test('a timer that keeps nothing alive', () => new Promise((resolve) => setTimeout(resolve, 10).unref()));
test('a generator', function* () {
  expect(yield Promise.resolve(1)).toBe(1);
  expect(yield [Promise.resolve(2)]).toEqual([2]);
});
test('a generator FAILS', function* () { yield sleep(1); throw new Error('no'); });
test('a throw from a timer FAILS', (done) => void setTimeout(() => { throw new Error('no'); }), 300);
test('an unhandled rejection FAILS', async () => { Promise.reject(new Error('no')); await sleep(10); });
test.failing('failing', () => { throw new Error('known'); });
test.failing('failing by its timeout', () => new Promise(() => {}), 10);
test.failing('failing, but passes FAILS', () => {});
test('a nested test FAILS', () => { test('inner', () => {}); });
test('a nested hook FAILS', () => { beforeEach(() => {}); });
test.todo('todo SKIPPED');
xit('xit SKIPPED', () => {});
xtest('xtest SKIPPED', () => {});
describe(class Widget {}, () => {
  test(7, () => {});
  test(function named() {}, () => {});
  describe('', () => { test('', function unused() {}); });
});
test.each([[1, 'a'], [2, { b: [1] }]])('row %# %i %p', (n) => expect(n).toBeLessThan(3));
test.each([{ a: { b: 1 } }])('object $a.b', ({ a }, done) => done());
test.each\`
  a    | b
  \${1} | \${'x'}
\`('template $a $b', ({ a }) => expect(a).toBe(1));
test.each([])('an empty table FAILS', () => {});
test.failing.each([1])('failing row %i', () => { throw new Error('known'); });
test.skip.each([1])('row %i SKIPPED', () => {});
describe.each([[1], [2]])('suite %i', (n) => { test('sees its row', () => expect(n).toBeGreaterThan(0)); });
`;

const hooks = `
const log = [];
const note = (word) => () => void log.push(word);
const boom = () => { throw new Error('boom'); };
const logged = (title, words) => describe(title, () => { test('ran', () => expect(log.splice(0).join(' ')).toBe(words)); });
beforeAll(async () => { await new Promise((resolve) => setTimeout(resolve, 10)); log.push(late); });
beforeAll(note('second'));
const late = 'first';
logged('root hooks', 'first second');
describe('order', () => {
  describe('inner', () => {
    beforeEach(note('b2')); afterEach(note('a2'));
    test('one', note('test'));
    afterAll(note('end'));
  });
  beforeEach(note('b1')); afterEach(note('a1')); afterEach(note('a1+'));
});
logged('hooks below a suite', 'b1 b2 test a2 a1 a1+ end');
describe('broken beforeAll', () => {
  beforeAll(boom); beforeAll(note('all')); beforeEach(note('before')); afterEach(note('after')); afterAll(note('end'));
  test('FAILS', note('test'));
  test.skip('SKIPPED', () => {});
});
logged('after a broken beforeAll', 'all after end');
describe('broken beforeEach', () => {
  beforeEach(boom); beforeEach(note('before')); afterEach(note('after'));
  test('FAILS', note('test'));
});
describe('broken afterEach', () => {
  afterEach(boom); afterEach(note('later'));
  test('FAILS', () => {});
});
logged('after broken each-hooks', 'after later');
describe('slow hook', () => { beforeEach((done) => {}, 10); test('FAILS', () => {}); });
describe('idle', () => {
  beforeAll(note('all')); afterAll(note('end'));
  test.skip('SKIPPED', () => {});
});
logged('after an idle suite', '');
describe('this', () => {
  beforeEach(function () { expect(this.value).toBeUndefined(); this.value = 1; });
  test('is shared', function () { expect(this.value).toBe(1); });
  test('and new', function () { expect(this.value).toBe(1); });
});
`;

const selection = `
const log = [];
beforeEach(() => void log.push('each'));
describe('earlier', () => { beforeAll(() => void log.push('all')); test('SKIPPED', () => {}); });
test('above SKIPPED', () => {});
describe.only('focused', () => {
  test('runs', () => {});
  describe('nested', () => { test('runs', () => {}); });
});
fdescribe('narrowed', () => { test('SKIPPED', () => {}); fit('runs', () => {}); });
xdescribe('off', () => { log.push('body'); test.only('SKIPPED', () => {}); });
test.only('no hook ran for the others', () => expect(log).toEqual(['body', 'each', 'each', 'each', 'each']));
test('below SKIPPED', () => {});
`;

const retries = `
jest.retryTimes(2, { retryImmediately: true });
const log = [];
const flaky = (failures) => () => { if (failures-- > 0) throw new Error('flaky'); };
describe('retried', () => {
  beforeEach(() => void log.push('before'));
  afterEach(() => void log.push('after'));
  test('passes at last', flaky(2));
});
test('with its hooks', () => expect(log.join(' ')).toBe('before after before after before after'));
test('too often FAILS', flaky(3));
describe('in beforeEach', () => { beforeEach(flaky(1)); test('recovers', () => {}); });
describe('in afterEach', () => { afterEach(flaky(1)); test('recovers', () => {}); });
const inTimer = flaky(1);
test('in a timer', (done) => void setTimeout(() => { inTimer(); done(); }), 200);
`;

const concurrent = `
jest.setTimeout(300);
let release, running = 0, most = 0;
const gate = new Promise((resolve) => (release = resolve));
describe('together', () => {
  test.concurrent('waits', () => gate);
  test.concurrent('opens', async () => release());
  test.concurrent('FAILS', async () => { throw new Error('no'); });
  test.concurrent.each([1, 2, 3, 4, 5, 6, 7])('row %i', async () => {
    most = Math.max(most, ++running);
    await new Promise((resolve) => setTimeout(resolve, 5));
    running--;
  });
});
test('five at a time', () => expect(most).toBe(5));
test('the limit of the file FAILS', () => { jest.setTimeout(5000); return new Promise((resolve) => setTimeout(resolve, 1000)); });
`;

it('gives the verdicts that Jest gives', async () => {
  const suites = { bodies, hooks, selection, retries, concurrent };
  await expectSameAsJest(Object.fromEntries(Object.entries(suites).map(([name, text]) => [`${name}.test.js`, text])));
});

describe("mixed with node:test's own functions", () => {
  const HOOKS = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'];

  it.each([
    ['hooks in native suites and tests', hooks, ['describe', 'test']],
    ['hooks and tests in native suites', hooks, ['describe']],
    ['hooks and suites around native tests', hooks, ['test']],
    ['only, with native hooks', selection, HOOKS],
    ['retries, with native hooks', retries.replace(/^describe\('in .*$/gm, ''), HOOKS],
  ])('%s', async (_, text, native) => {
    expectVerdictsAsNamed(await runOnRuntime({ 'mixed.test.js': text }, native));
  });
});

describe('a failure outside any test', () => {
  it.each([
    ["a suite's afterAll", `describe('a', () => { afterAll(boom); afterAll(later); test('b', () => {}); });`],
    ['a root afterAll', `afterAll(boom); afterAll(later); test('b', () => {});`],
    ["a suite's body", `later(); describe('a', boom);`],
  ])('in %s fails the run', async (_, text) => {
    const helpers = `const boom = () => { throw new Error('boom'); }, later = () => console.log('went on');`;
    const { status, output } = await runOnRuntime({ 'a.test.js': helpers + text });
    expect(status).toBe(1);
    expect(output).toMatch(/boom/);
    expect(output).toContain('went on');
  });
});

it('fails the running test for an error that an earlier one left behind', async () => {
  const text = `
    test('leaves a timer', () => void setTimeout(() => { throw new Error('stray'); }, 20));
    test('FAILS', () => new Promise((resolve) => setTimeout(resolve, 100)));`;
  expectVerdictsAsNamed(await runOnRuntime({ 'a.test.js': text }));
});

it('waits for a top-level await, and offers named imports', async () => {
  const text = `
    import { afterAll, beforeAll, expect, jest, test } from 'to-node-test-runtime';
    let state = 'new';
    beforeAll(() => void (state = late));
    afterAll(() => void (state = 'closed'));
    test('first', () => expect(state).toBe('open'));
    await new Promise((resolve) => setTimeout(resolve, 50));
    const late = 'open';
    test('second', () => expect(jest.fn(() => state)()).toBe('open'));`;
  const { verdicts } = await runNodeTest(makeProject({ 'a.test.mjs': text }), ['a.test.mjs']);
  expect(verdicts).toEqual({ first: 'pass', second: 'pass' });
});

it('applies the configured timeout and name pattern', async () => {
  const text = `describe('Chosen', () => { test('FAILS', () => new Promise((resolve) => setTimeout(resolve, 500))); });
    test('SKIPPED', () => {});`;
  expectVerdictsAsNamed(await runOnRuntime({ 'a.test.js': text, ...configFile({ timeout: 10, grep: '^chosen f' }) }));
});

it('keeps the results of a test that stubs stdout', async () => {
  const text = `
    test('before', () => {});
    test('stubs', async () => {
      const write = jest.spyOn(process.stdout, 'write').mockImplementation(() => true);
      await new Promise((resolve) => setTimeout(resolve, 20));
      expect(write).not.toHaveBeenCalled();
    });
    test('after', () => {});`;
  const { verdicts } = await runOnRuntime({ 'a.test.js': text });
  expect(verdicts).toEqual({ before: 'pass', stubs: 'pass', after: 'pass' });
});

it('works on while process.on is mocked', async () => {
  const text = `
    const on = jest.spyOn(process, 'on').mockImplementation(() => {});
    test('a', () => { expect(1).toMatchInlineSnapshot('1'); expect(on).not.toHaveBeenCalled(); });`;
  expectVerdictsAsNamed(await runOnRuntime({ 'a.test.js': text }));
});

it("points at the user's lines", async () => {
  const text = `${header()}
    test('sync', () => expect(1).toBe(2));
    test('async', () => expect(Promise.resolve(1)).resolves.toBe(2));
    test('slow', () => new Promise(() => {}), 5);`;
  const { output } = await runNodeTest(makeProject({ 'a.test.js': text }), ['a.test.js']);
  const firstFrames = [...output.matchAll(/^(?! +at ).*\n +at .*?([\w.]+:\d+):\d+/gm)].map((match) => match[1]);
  expect(firstFrames).toEqual(['a.test.js:2', 'a.test.js:3', 'a.test.js:4']);
  expect(output).toContain('async: Error: expect(received).resolves.toBe(expected)');
});

it("gives node:test's own tests and hooks the limit of jest.setTimeout under the launcher", async () => {
  const text = `const sleep = (ms) => () => new Promise((resolve) => setTimeout(resolve, ms));
    describe('a hook', () => { beforeAll(sleep(600)); test('FAILS', () => {}); });
    test('cannot raise it', () => void jest.setTimeout(5000));
    test('FAILS', sleep(600));
    test('has a limit of its own', { timeout: 5000 }, sleep(300));
    jest.setTimeout(200);`;
  const files = migrated({ 'a.test.js': text }, ['describe', 'test', 'beforeAll']);
  expectVerdictsAsNamed(await runLauncher(makeProject({ ...files, ...configFile() })));
});
