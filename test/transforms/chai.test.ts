// What surrounds the assertions of Chai and Should.js: set-up, plugins, other files, and the command line.
import { expect, test } from 'vitest';
import { pass as chai } from '../../transforms/chai/index.js';
import { pass as should } from '../../transforms/should/index.js';
import { cliReport, jestManifest, makeRepository, manifestOf, mochaManifest, read } from '../support/cli.js';
import { transform } from '../support/fixtures.js';

const CHAI = "const chai = require('chai');\nconst { expect } = chai;\n";
const migrate = (text: string, options = {}) => transform(text, [chai, should], { hasTrait: () => false, ...options });

test.each([
  [
    'a plugin that is not known',
    `${CHAI}chai.use(require('chai-other'));\nexpect(a).to.equal(1);`,
    /plugin may have changed/,
  ],
  [
    'a redefined link',
    `${CHAI}chai.Assertion.overwriteMethod('equal', f);\nexpect(a).to.equal(1);`,
    /plugin may have changed/,
  ],
  ['a result that is used', `${CHAI}const result = expect(a).to.equal(1);`, /result is used/],
  ['a subject with effects, read twice', `${CHAI}expect(next()).to.be.within(1, 2);`, /twice or out of turn/],
  ['a promise that nothing waits for', `${CHAI}expect(p).to.be.rejected;`, /nothing waits/],
  ['a subject that may be skipped', "require('should');\na?.should.equal(1);", /skipped/],
])('leaves %s, and says why', (_, text, reason) => {
  const result = migrate(text);
  expect(result.text).toBe(text);
  expect(result.findings.map((finding) => finding.reason).join()).toMatch(reason);
});

test.each([
  `${CHAI}expect(a === 1);`,
  `${CHAI}expect(a).to.be;`,
  `${CHAI}expect(f).to.throw;`,
  "require('should');\n\na.should.be.true;",
])('points out what asserts nothing: %j', (text) => {
  const result = migrate(text);
  expect(result.text).toBe(text);
  expect(result.findings).toContainEqual(expect.objectContaining({ kind: 'manual', line: 3 }));
});

test('a plugin goes with its last use, and Chai stays for its own', () => {
  const text = `${CHAI}chai.use(require('chai-as-promised'));\nit('a', () => expect(p).to.be.rejected);\nexpect(a).to.not.eql(b);\n`;
  const result = migrate(text);
  expect(result.text).not.toContain('promised');
  expect(result.traits.filter((trait) => trait.startsWith('uses:'))).toEqual(['uses:chai']);
});

test('drops an excused error only if its name is still used', () => {
  const start = "require('should');\nconst error = new Error();\n";
  expect(migrate(`${start}(() => f(error)).should.not.throw(error);`).text).toContain('doesNotThrow(() => f(error));');
  expect(migrate(`${start}f.should.not.throw(error);`).text).toContain('should.not.throw(error)');
});

const LIBRARIES = { chai: '^4.5.0', sinon: '^22.0.0' };

test('a Mocha suite loses its libraries, with the forms that the run confirms', async () => {
  const cwd = makeRepository({
    'package.json': mochaManifest({
      devDependencies: { mocha: '^11.0.0', 'sinon-chai': '^3.7.0', ...LIBRARIES },
      mocha: { require: './setup.js' },
    }),
    'setup.js': `const chai = require('chai');
const sinon = require('sinon');

chai.use(require('sinon-chai'));
global.expect = chai.expect;
exports.mochaHooks = {
  afterEach() {
    sinon.restore();
  },
};
`,
    'test/log.js': `const sinon = require('sinon');

const log = { write: () => 'real' };

it('finds the call', () => {
  sinon.stub(log, 'write');
  const failure = (() => new Error('no'))();
  log.write('first');
  log.write(failure, 'more');
  expect(log.write).to.have.been.calledWith(failure);
});

it('is restored', () => {
  expect(log.write()).to.equal('real');
});
`,
  });
  const { status, output } = await cliReport(cwd);
  expect(status, output).toBe(0);
  expect(read(cwd, 'test/log.js')).toContain('assert.strictEqual(log.write.mock.calls[1].arguments[0], failure);');
  expect(read(cwd, 'setup.js')).toContain('mock.reset();');
  expect(Object.keys(manifestOf(cwd).devDependencies)).toEqual(['to-node-test-runtime']);
});

test('the libraries are converted in a Jest project too', async () => {
  const cwd = makeRepository({
    'package.json': jestManifest({ devDependencies: { jest: '^30.0.0', should: '^13.0.0', ...LIBRARIES } }),
    'a.test.js': `const { assert } = require('chai');
const sinon = require('sinon');
require('should');

test('all at once', () => {
  const spy = sinon.spy();
  spy({ id: 1 });
  expect(spy.calledWith({ id: 1 })).toBe(true);
  expect(spy.calledTwice).toBeFalsy();
  assert.isTrue(spy.called);
  spy.calledOnce.should.be.true();
  spy.firstCall.args.should.eql([{ id: 1 }]);
});
`,
  });
  const { status, output } = await cliReport(cwd);
  expect(status, output).toBe(0);
  expect(read(cwd, 'a.test.js')).not.toMatch(/chai|sinon|should|expect/);
  expect(JSON.stringify(manifestOf(cwd))).not.toMatch(/chai|sinon|should/);
});
