import { describe, expect, test } from 'vitest';
import { pass as chai } from '../../transforms/chai/index.js';
import { candidateKey } from '../../transforms/kit/sites.js';
import { NEEDS_LAUNCHER } from '../../transforms/kit/structure/traits.js';
import { pass } from '../../transforms/sinon/index.js';
import { transform } from '../support/fixtures.js';

const SINON = "const sinon = require('sinon');\n";
const migrate = (body: string, options = {}) =>
  transform(SINON + body, [pass, chai], { hasTrait: () => false, config: { from: 'mocha' }, ...options });
const having = (wanted: string, ...traits: string[]) => ({
  hasTrait: (among, trait) => among === wanted && traits.includes(trait),
});
const inTest = (body: string) => `it('a', () => { ${body} });`;

test.each([
  ['a property of its own', inTest('sinon.stub(a, "b").value(1);'), /property of the mock/],
  ['a value that may change', inTest('sinon.stub().returns(next());'), /evaluated later/],
  ['an error given by its name', inTest('sinon.stub().throws("TypeError");'), /make the error itself/],
  ['behaviours that add up', inTest('const s = sinon.stub().yields(1); s.returns(2);'), /combine/],
  [
    'a numbered call after a reset',
    inTest('const s = sinon.stub(); s.onCall(0).returns(1); s.resetHistory();'),
    /meet a reset/,
  ],
  ['a whole object', inTest('sinon.stub(api);'), /whole object/],
  ['a record that is kept', inTest('const s = sinon.spy(); const all = s.args; run(all);'), /record is read/],
  ['a record that is taken apart', inTest('const s = sinon.spy(); const { args } = s;'), /record is read/],
  [
    'a property named in a text',
    inTest('const s = sinon.spy(); expect(s).to.have.property("callCount", 1);'),
    /is named/,
  ],
  ['a use that cannot be traced', inTest('const all = [sinon.spy()]; all.forEach((s) => use(s.called));'), /traced/],
  ['a comparison of objects as a value', inTest('const s = sinon.spy(); if (s.calledWith({})) f();'), /record is read/],
  [
    'a matcher behind a name',
    inTest('const any = sinon.match.any, s = sinon.spy(); sinon.assert.calledWith(s, [any]);'),
    /matchers/,
  ],
  ['Sinon handed on', inTest('prepare(sinon); sinon.spy();'), /cannot be followed/],
  ['a reset of all histories', 'const s = sinon.spy(); afterEach(() => sinon.resetHistory());', /sandbox is reset/],
  ['a restore passed as a hook', `afterEach(sinon.restore); ${inTest('sinon.stub(a, "b");')}`, /sandbox is reset/],
  [
    "another sandbox's restore",
    'const box = sinon.createSandbox(); before(() => { sinon.stub(a, "b"); }); afterEach(() => box.restore());',
    /would undo it/,
  ],
  [
    'an implementation that a restore would take back',
    'const s = sinon.stub(); before(() => { s.returns(1); }); afterEach(() => sinon.restore());',
    /would undo it/,
  ],
  ['a clock that goes back', inTest('const clock = sinon.useFakeTimers(); clock.tick(-1);'), /these arguments/],
  ['a clock that waits', inTest('const clock = sinon.useFakeTimers(); clock.tickAsync(1);'), /lacks one of/],
  ['a clock that runs by itself', inTest('sinon.useFakeTimers({ shouldAdvanceTime: true });'), /these arguments/],
  ['a clock that is handed on', inTest('const clock = sinon.useFakeTimers(); run(clock);'), /as a value/],
])('keeps %s on Sinon, and says why', (_, body, reason) => {
  const { text, findings, traits } = migrate(body);
  expect(text).not.toContain('mock.');
  expect(findings.map((finding) => finding.reason).join()).toMatch(reason);
  expect(traits).toContain('uses:sinon');
});

test.each([
  ['names taken from Sinon', 'const { spy } = sinon;\nconst s = spy();\n', 'const s = mock.fn();'],
  ['a stub that calls through', inTest('sinon.stub(a, "b").callThrough();'), 'mock.method(a, "b");'],
  [
    'a clock on this',
    inTest('this.clock = sinon.useFakeTimers(5); this.clock.tick(1);'),
    '{ mock.timers.enable({ now: 5 }); mock.timers.tick(1); }',
  ],
  [
    'an answer that another transform may move',
    inTest('const s = sinon.spy(); console.log(s.called);'),
    'log((s.mock.callCount() > 0))',
  ],
  [
    'a spy in an object',
    inTest('const o = { f: sinon.spy() }; console.log(o, o.f.callCount);'),
    'o.f.mock.callCount()',
  ],
])('moves %s, and Sinon goes', (_, body, expected) => {
  const { text, traits } = migrate(body);
  expect(text).toContain(expected);
  expect(text).not.toContain('sinon');
  expect(traits).not.toContain('uses:sinon');
});

test('changes no mock when only exact rewrites are asked for', () => {
  const body = `afterEach(() => sinon.restore());\n${inTest('sinon.assert.called(sinon.spy(a, "b")); sinon.useFakeTimers();')}`;
  const { text, sites } = migrate(body, { exact: true });
  expect(text).toBe(SINON + body);
  expect(sites.map(({ fidelity }) => fidelity)).toEqual(['runtime', 'runtime', 'runtime']);
});

test('a spy goes back to Sinon when one of its assertions has no form left', () => {
  const body = inTest('const s = sinon.spy(); sinon.assert.calledWith(s, a);');
  const { id, candidates } = migrate(body).sites.find(({ kind }) => kind === 'assertion');
  const declining = (numbers) => ({ declined: new Map(numbers.map((number) => [candidateKey(id, number), 'no'])) });
  expect(migrate(body, declining([0])).text).toContain('s.mock.calls[0].arguments.slice(0, 1), [a]');
  expect(migrate(body, declining(candidates)).text).toBe(SINON + body);
});

test('a clock that stays needs the launcher, which keeps reports safe from a faked nextTick', () => {
  const body = inTest('sinon.useFakeTimers();');
  expect(migrate(body).traits).not.toContain(NEEDS_LAUNCHER);
  expect(migrate(body, { exact: true }).traits).toContain(NEEDS_LAUNCHER);
});

describe('a restore that serves other files', () => {
  const ROOT_HOOK = 'exports.mochaHooks = { afterEach() { sinon.restore(); } };\n';
  const helper = (...traits: string[]) => migrate(ROOT_HOOK, { role: 'helper', ...having('suite', ...traits) }).text;

  test('restores their native spies too', () => {
    expect(migrate(inTest('sinon.stub(a, "b");')).traits).toContain('sinon:native');
    expect(helper('sinon:native')).toMatch(/\{ mock\.reset\(\); \}/);
    expect(helper('sinon:native', 'uses:sinon')).toMatch(/sinon\.restore\(\);\s+mock\.reset\(\);/);
    expect(helper('uses:sinon')).toBe(SINON + ROOT_HOOK);
  });

  test('keeps a spy that outlives a test on Sinon', () => {
    const { traits } = migrate(ROOT_HOOK, { role: 'helper' });
    const body = 'const box = sinon.createSandbox(); before(() => { box.stub(a, "b"); });';
    expect(migrate(body).text).toContain('mock.method');
    expect(migrate(body, having('suite', ...traits)).text).toBe(SINON + body);
  });
});

test('a spy that a helper looks at stays on Sinon', () => {
  const { traits } = transform('exports.check = (api) => api.save.calledOnce;', [pass], { role: 'helper' });
  const body = inTest('sinon.stub(api, "save");');
  expect(migrate(body, having('imports', ...traits)).text).toBe(SINON + body);
});
