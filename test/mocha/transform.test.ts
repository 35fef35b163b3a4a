// Which names of a file go to node:test and which to the adapter, in the cases that no fixture shows.
import { describe, expect, it } from 'vitest';
import { pass } from '../../transforms/mocha/index.js';
import { transform } from '../support/fixtures.js';

const inProject = { config: { from: 'mocha' }, hasTrait: () => false };
function migrate(text, options = {}) {
  const result = transform(text, [pass], { ...inProject, ...options });
  return { ...result, imports: result.text.match(/node:test|to-node-test-runtime\/mocha/g) };
}
const inSuite = (body) => `describe('s', function () {\n  ${body}\n});\n`;

describe('goes to the adapter', () => {
  it.each([
    [`it('x', imported);`, /defined elsewhere/],
    [`it('x', function () { helper.call(this); });`, /shares state/],
    [`it('x', function () { work(); this.timeout(9); });`, /changes its timeout/],
    [`it('x', function () { const ms = 9; this.timeout(ms); });`, /not a known number/],
    [`it('x', function () { try { this.skip(); } catch {} });`, /skip does not stop/],
    [`it('x', function () { list.forEach(() => { this.skip(); }); });`, /skip does not stop/],
    [`it('x', function () { arguments[0](); });`, /would see the arguments/],
    [`it('x', (done = noop) => {});`, /would see the arguments/],
    [`it('x', async (done) => {});`, /also returns a promise/],
    [`it('x', () => {}, 500);`, /arguments differently/],
    [`it('x', () => { it('y', () => {}); });`, /while the tests run/],
    [`it.only('x', () => {});`, /\.only/],
    [`const test = it('x', () => {});`, /own test objects/],
    [`register(it);`, /passed on as a value/],
  ])('%s', (body, reason) => {
    const { imports, findings, text } = migrate(inSuite(body));
    expect([imports, findings]).toMatchObject([
      ['to-node-test-runtime/mocha'],
      [{ reason: expect.stringMatching(reason) }],
    ]);
    expect(text).toContain(body);
  });

  it("a helper's tests, where a suite in another file sets their timeout", () => {
    const { traits } = migrate(inSuite(`this.timeout(9); behaves();`));
    const hasTrait = (among, trait) => among === 'importers' && traits.includes(trait);
    const helper = `exports.behaves = () => { it('x', () => {}); };`;
    expect(migrate(helper, { role: 'helper', hasTrait }).imports).toEqual(['to-node-test-runtime/mocha']);
    expect(migrate(helper, { role: 'helper' }).imports).toEqual(['node:test']);
  });

  it("a test whose value node:test's types would reject", () => {
    const { imports } = migrate(`it('x', () => Promise.resolve(5));`, { path: '/a.ts' });
    expect(imports).toEqual(['to-node-test-runtime/mocha']);
  });
});

describe('stays on node:test only under the launcher', () => {
  it.each([
    `describe('inner', () => { it('a', () => {}); }); it('b', () => {});`,
    `describe('inner', () => { it('a', () => {}); }); beforeEach(() => {});`,
    `afterEach(() => {}); it('a', function () { this.skip(); });`,
  ])('%s', (body) => {
    const { imports, traits } = migrate(inSuite(body));
    expect([imports, traits]).toEqual([['node:test'], expect.arrayContaining(['needs-launcher'])]);
    expect(migrate(inSuite(body), { config: {} }).imports).toContain('to-node-test-runtime/mocha');
  });
});

describe('globals', () => {
  it('are provided for RuleTester', () => {
    const text = `const { RuleTester } = require('eslint');\nnew RuleTester().run('rule', rule, cases);\n`;
    expect(migrate(text)).toMatchObject({ text, traits: ['needs-globals'] });
  });

  it('stay globals where a file replaces them', () => {
    const { text, traits } = migrate(`global.it = wrap(global.it);\n${inSuite(`it('x', () => {});`)}`);
    expect(text).toMatch(/^const \{ describe \} = require\('to-node-test-runtime\/mocha'\)/);
    expect(traits).toContain('needs-globals');
  });

  it("of another interface are not Mocha's", () => {
    const text = `setup();\nsuite.add(1);\n`;
    expect(migrate(text).text).toBe(text);
  });
});

describe('imports from mocha', () => {
  it.each([
    [`import 'mocha';\nit('x', () => {});\n`, `import { it } from 'node:test';\nit('x', () => {});\n`],
    [
      `const mocha = require('mocha');\nconst it = mocha.it;\nit('x', () => {});\n`,
      `const { it } = require('node:test');\nit('x', () => {});\n`,
    ],
    [
      `import { Context } from 'mocha';\nexport const title = (c: Context) => c.test;\n`,
      `import { Context } from 'to-node-test-runtime/mocha';\nexport const title = (c: Context) => c.test;\n`,
    ],
    [
      `export const title = (c: Mocha.Context) => c.test;\n`,
      `import type * as Mocha from 'to-node-test-runtime/mocha';\nexport const title = (c: Mocha.Context) => c.test;\n`,
    ],
  ])('%s', (input, output) => {
    const path = input.includes('require') ? '/a.js' : '/a.ts';
    expect(migrate(input, { path }).text.replaceAll('\n\n', '\n')).toBe(output);
  });

  it.each([`const Mocha = require('mocha');\nnew Mocha().run();`, `const Suite = require('mocha/lib/suite');`])(
    'keep a file on Mocha: %s',
    (text) => expect(migrate(text)).toMatchObject({ text, findings: [{ kind: 'blocked', rule: 'mocha/import' }] }),
  );
});
