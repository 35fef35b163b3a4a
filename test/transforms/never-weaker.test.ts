// Ordinary assertions in surroundings that change what a rewrite means.
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { pass as chai } from '../../transforms/chai/index.js';
import { pass as jest } from '../../transforms/jest/index.js';
import { pass as should } from '../../transforms/should/index.js';
import { pass as sinon } from '../../transforms/sinon/index.js';
import { transform } from '../support/fixtures.js';
import { ROOT } from '../support/project.js';

const CHAI = "const { assert, expect } = require('chai');\n";
const SHOULD = "require('should');\n";
const SINON = "const sinon = require('sinon');\n";

function migrate(text: string, options = {}) {
  const passes = /require\('(chai|should|sinon)'\)/.test(text) ? [sinon, chai, should] : [jest];
  const result = transform(text, passes, { hasTrait: () => false, ...options });
  expect(result.findings.filter(({ kind }) => kind === 'blocked')).toEqual([]);
  return { text: result.text, reasons: result.findings.map(({ reason }) => reason).join() };
}

describe('an assertion whose failure lets the test pass', () => {
  test.each([
    'expect(() => { expect(a).toEqual({}); }).toThrow();',
    'const check = () => expect(a).toEqual({});\nexpect(check).toThrow();',
    'try { expect(a).toEqual({}); } catch { retry(); }',
    'p.then(() => expect(a).toEqual({})).catch(() => retry());',
    "test.failing('a', () => { expect(a).toEqual({}); });",
    'const f = jest.fn();\nexpect(() => { expect(f).toHaveBeenCalledWith({}); }).toThrow();',
    `${CHAI}expect(() => { expect(a).to.eql({}); }).to.throw();`,
    `${CHAI}assert.throws(() => { assert.deepEqual(a, {}); });`,
    `${SHOULD}(function () { a.should.eql({}); }).should.throw();`,
  ])('gets no stricter form: %j', (text) => {
    const result = migrate(text);
    expect(result.text).not.toMatch(/deepStrictEqual/i);
    expect(result.reasons).toMatch(/expects or catches its failure/);
  });

  test('still gets an exact form', () => {
    expect(migrate('expect(() => { expect(a).toBe(1); }).toThrow();').text).toContain('assert.strictEqual(a, 1)');
  });

  test.each([
    'try { expect(a).toEqual({}); done(); } catch (error) { done(error); }',
    'try { expect(a).toEqual({}); } finally { close(); }',
    'p.then(() => expect(a).toEqual({})).catch((error) => { throw error; });',
    'expect(() => { expect(a).toEqual({}); }).not.toThrow();',
    `${CHAI}try { expect(a).to.eql({}); } catch (error) { console.log(error); done(new Error(error)); }`,
  ])('is told from one whose failure goes on: %j', (text) => {
    expect(migrate(text).text).toContain('assert.deepStrictEqual(a, {})');
  });
});

test.each([
  [`${CHAI}try { expect(f()).to.equal(1); } catch (e) { expect(e.message).to.match(/Expected/); }`, 'to.equal(1)'],
  [`${CHAI}try { f(); expect.fail('no'); } catch (e) { expect(e.code).to.equal('ERR_ASSERTION'); }`, 'expect.fail'],
  [`${CHAI}try { f(); assert.fail('no'); } catch (e) { expect(e.code).to.exist; }`, " assert.fail('no')"],
  [`${CHAI}try { f(); expect.fail(); } catch (e) { expect(e.message).to.include('Failed'); }`, 'expect.fail'],
  [`${SHOULD}(function () { a.should.equal(1); }).should.throw(/to be/);`, 'a.should.equal(1)'],
])('an assertion whose error is looked at stays on its library: %j', (text, kept) => {
  const result = migrate(text);
  expect(result.text).toContain(kept);
  expect(result.reasons).toMatch(/looks at the error/);
});

test.each([
  ["const { Error } = require('./errors');\n", 'expect(p).rejects.toThrow()'],
  ["const Math = require('./math');\n", 'expect(a).toBeCloseTo(1)'],
  [`${CHAI}const { Array } = require('./schema');\n`, "expect(a).to.be.an('array')"],
])('new code uses no built-in that the file hides: %j', (head, assertion) => {
  const result = migrate(`${head}it('a', () => ${assertion});`);
  expect(result.text).toContain(assertion);
  expect(result.reasons).toMatch(/needs the built-in/);
});

test('a cast does not prove a type', () => {
  const { text } = migrate(
    `declare const maybe: number | null, some: unknown;
    const n = some as number;
    expect(maybe!).toBeGreaterThanOrEqual(0);
    expect(some as number).toBeLessThan(1);
    expect(n).toBeCloseTo(0);
    await expect(some as Promise<number>).resolves.toBe(1);`,
    { path: path.join(ROOT, 'fixtures/example.test.ts') },
  );
  expect(text).toContain("typeof maybe! === 'number'");
  expect(text).toContain("typeof (some as number) === 'number'");
  expect(text).toContain("typeof n === 'number' && Math.abs(n) < 0.005");
  expect(text).toContain('.then(');
});

test('fail goes native before a catch that cannot take it for the error', () => {
  const { text } = migrate(`${CHAI}try { f(); expect.fail('no'); } catch (e) { expect(e.code).to.equal('ENOENT'); }`);
  expect(text).not.toContain('chai');
});

test.each(['toBeUndefined()', 'toBe(undefined)', 'not.toBe(1)'])('a call that threw cannot pass %s', (matcher) => {
  const { text } = migrate(`const f = jest.spyOn(a, 'b');\nexpect(f.mock.results[0].value).${matcher};`);
  expect(text).toContain('f.mock.results[0].value');
});

test('a count stays where expect is handed to other code', () => {
  const { text } = migrate("test('a', () => { expect.assertions(1); run(expect); expect(a).toBe(1); });");
  expect(text).toContain('expect.assertions(1)');
});

describe('node:assert is given no DOM node to print', () => {
  const underDom = (text: string) => migrate(text, { config: { testEnvironment: 'jsdom' } });

  test.each([
    ['expect(a.firstChild).to.equal(b);', 'assert.ok(a.firstChild === b);'],
    ["expect(a.querySelector('p')).to.be.null;", "assert.ok(a.querySelector('p') === null);"],
    ["expect(a.querySelector('p')).to.not.exist;", "assert.ok(a.querySelector('p') == null);"],
    ['expect(a).to.eql([b.firstChild]);', 'expect(a).to.eql([b.firstChild]);'],
    ["expect(a.firstChild.id).to.equal('b');", "assert.strictEqual(a.firstChild.id, 'b');"],
  ])('by Chai: %s', (assertion, written) => {
    expect(underDom(CHAI + assertion).text).toContain(written);
  });

  test.each([
    "const f = jest.fn();\nconst button = screen.getByRole('button');\nexpect(f).toHaveBeenCalledWith(button);",
    'const f = jest.fn();\nexpect(f).toHaveBeenLastCalledWith({ target: a.firstChild });',
    `${SINON}const f = sinon.spy();\nsinon.assert.calledWith(f, a.firstChild);`,
  ])('by a call matcher: %j', (text) => {
    const result = underDom(text);
    expect(result.text).not.toContain('trictEqual');
    expect(result.reasons).toMatch(/DOM node/);
  });
});

describe('the subject is not read before an expected value that may change it', () => {
  test.each([
    ['', 'expect(list).toHaveLength(fill(list));'],
    ['', "expect(user).toHaveProperty('id', await save());"],
    ['const f = jest.fn();\n', 'expect(f).toHaveBeenCalledTimes(run(f));'],
    [`${SINON}const f = sinon.spy();\n`, 'sinon.assert.callCount(f, run(f));'],
    [CHAI, 'expect(list).to.have.length(list.push(1));'],
  ])('%j %s', (head, assertion) => {
    expect(migrate(head + assertion, { moduleType: 'module' }).text).toContain(assertion);
  });

  test.each(['expect(list).toHaveLength(count(other));', 'expect(list).toEqual(sorted(list));'])(
    'but %s goes native',
    (assertion) => expect(migrate(assertion).text).not.toContain('expect'),
  );
});

test.each([
  ["expect(a).to.be.an('object').that.is.empty;", 'assert.deepStrictEqual(a, {});'],
  ["expect(a).to.be.a('string').that.is.not.empty;", "'string');\nassert.notStrictEqual(a.length, 0);"],
  ["expect(a).to.be.a('number').above(1);", "\n\nassert.strictEqual(typeof a, 'number');\nassert.ok(a > 1);"],
  ['expect(a.length).to.be.above(0);', '\n\nassert.ok(a.length > 0);'],
  ['expect(a.length).to.be.below(1);', "'number');\nassert.ok(a.length < 1);"],
])('what is known of the subject shapes the form of %s', (assertion, written) => {
  expect(migrate(`${CHAI}\n${assertion}`).text).toContain(written);
});
