// The rewritten code and the original run in this process, on node:test's mock and on Jest's own packages.
import assert from 'node:assert';
import { createRequire } from 'node:module';
import { ModernFakeTimers } from '@jest/fake-timers';
import { expect as jestExpect } from 'expect';
import fc from 'fast-check';
import { ModuleMocker } from 'jest-mock';
import { describe, expect, test } from 'vitest';
import { watchedMock } from '../../src/verify/probe/watch-mock.js';
import { doublesPass } from '../../transforms/jest/doubles.js';
import { standaloneOptions } from '../../transforms/kit/options.js';
import { transformText } from '../../transforms/kit/transform.js';
import { expectSound, PAIRS, withNegations } from '../support/agreement.js';

const require = createRequire(import.meta.url);
/** One pair for each kind of actual value, for the matchers that take no generated one. */
const FIRST_VALUES = PAIRS.filter((_, at) => at % 11 === 0);
const numRuns = Number(process.env.RUNS ?? 300);

describe.each([
  ['native', ''],
  ['Jest-style', ".mockName('f')"],
])('call matchers on a %s mock', (_, suffix) => {
  const mocker = new ModuleMocker(globalThis);
  const subject = {
    passes: [doublesPass],
    modules: { '@jest/globals': { expect: jestExpect, jest: { fn: mocker.fn.bind(mocker) } } },
    header: `const { expect, jest } = require('@jest/globals');
if (__probe) __probe.mock = () => require('node:test').mock;
const f = jest.fn((x) => { if (x === true) throw new Error('no'); return x; })${suffix};
for (const args of a === null ? [] : a === 'a' ? [[a], [a, undefined]] : a === 1 ? [[a], [b]] : [[a]]) try { f(...args); } catch {}`,
  };
  const matchers = withNegations([
    '[not.]toHaveBeenCalled()',
    '[not.]toHaveBeenCalledTimes(1)',
    'toHaveBeenCalledTimes(b)',
    "[not.]toHaveBeenCalledWith('a')",
    '[not.]toHaveBeenCalledWith(0)',
    '[not.]toHaveBeenLastCalledWith(undefined)',
    "[not.]toHaveBeenNthCalledWith(2, 'a', undefined)",
    'toHaveBeenCalledWith(b)',
    'toHaveBeenLastCalledWith(b)',
    'toHaveBeenNthCalledWith(1, b)',
    'toHaveBeenNthCalledWith(b, 1)',
    '[not.]toHaveReturned()',
    '[not.]toHaveReturnedTimes(1)',
    'toHaveReturnedWith(b)',
    'toHaveLastReturnedWith(b)',
    'toHaveNthReturnedWith(1, b)',
  ]);
  // Only the assertion is declined, candidate by candidate.
  const assertionsFirst = (file) => (doublesPass(file), file.sites.sort((a, b) => a.kind.localeCompare(b.kind)));
  test.each(matchers)('%s keeps the rule', (matcher) =>
    expectSound(
      { ...subject, passes: [assertionsFirst] },
      `expect(f).${matcher}`,
      matcher.includes('b)') || matcher.includes('(b') ? PAIRS.slice(0, 260) : FIRST_VALUES,
    ),
  );
});

/** What a program logs, and how it ends. */
function outcomeOf(text: string, names: Record<string, unknown>) {
  const log: unknown[] = [];
  const given = { ...names, require, test: (_, body) => body(), log: (value) => log.push(structuredClone(value)) };
  try {
    new Function(...Object.keys(given), text)(...Object.values(given));
  } catch {
    log.push('threw');
  }
  return log;
}

/** Runs the trial's text. A program that went native, and that the watcher lets pass, must do as it did on Jest. */
function compare(source: string, onJest: (text: string) => unknown[]) {
  const migrate = (trial: boolean) =>
    transformText(source, standaloneOptions('/a.js', { trial, hasTrait: () => false }), [doublesPass]);
  const trial = migrate(true).text;
  if (trial.includes('jest.')) return 'left';
  const objections: string[] = [];
  const mock = watchedMock({ reached() {}, object: (reason) => objections.push(reason) });
  const watched = outcomeOf(trial, { __probe: { mock: () => mock } });
  mock.reset();
  if (objections.length > 0) return 'objected';
  const native = outcomeOf(migrate(false).text, {});
  mock.reset();
  const original = onJest(source);
  assert.deepStrictEqual(native, original);
  assert.deepStrictEqual(watched, original);
  return 'same';
}

function checkPrograms(programs: fc.Arbitrary<string>, onJest: (text: string) => unknown[]) {
  const outcomes: string[] = [];
  fc.assert(
    fc.property(programs, (source) => void outcomes.push(compare(source, onJest))),
    { seed: 7, numRuns },
  );
  expect(outcomes.filter((each) => each === 'same').length).toBeGreaterThan(numRuns / 5);
  expect(outcomes).toContain('objected');
}

const steps = (...lines: string[]) =>
  fc.array(fc.constantFrom(...lines), { minLength: 2, maxLength: 8 }).map((all) => all.join('\n'));

test('a native mock does what the Jest mock did', () => {
  const made = fc.constantFrom('jest.fn()', "jest.fn((x) => x + '!')", "jest.spyOn(o, 'm')");
  const chained = fc.constantFrom('', '', '.mockReturnValue(1)', '.mockReturnValueOnce(2).mockReturnValueOnce(3)');
  const body = steps(
    "log(f('a'));",
    "log(f('b', 1));",
    "log(o.m('c'));",
    'f.mockReturnValue(4);',
    'f.mockReturnValue([]);',
    'f.mockReturnValueOnce(5);',
    'f.mockReturnValueOnce(6).mockImplementationOnce(() => 7);',
    "f.mockImplementation((x) => (x === 'a' ? f('b') : f.mock.calls.length));",
    'f.mockImplementation();',
    'f.mockClear();',
    'f.mockReset();',
    'f.mockRestore();',
    'jest.clearAllMocks();',
    'jest.resetAllMocks();',
    'jest.restoreAllMocks();',
    "o.m = () => 'assigned';",
    'log(f() === f());',
    'log(f.mock.calls);',
    'log(f.mock.lastCall);',
    'log(f.mock.calls[1]);',
  );
  const programs = fc
    .tuple(made, chained, body)
    .map(
      ([start, chain, rest]) =>
        `test('a', () => {\nconst o = { m: () => 'real' };\nconst f = ${start}${chain};\n${rest}\nlog(o.m());\n});`,
    );
  checkPrograms(programs, (text) => outcomeOf(text, { jest: new ModuleMocker(globalThis) }));
});

test("a native clock does what Jest's did", () => {
  // The timers are set out of the transform's sight, as by the code under test.
  const body = steps(
    ...[0, 10, 20, 50].map((ms) => `t = g.setTimeout(() => log(${ms}), ${ms});`),
    "t = g.setInterval(() => log('again'), 15);",
    "g.setImmediate(() => log('at once'));",
    "g.setTimeout(() => log('no delay'));",
    'g.setTimeout(() => log(Date.now()), 10);',
    "g.setTimeout(() => g.setTimeout(() => log('inner'), 5), 10);",
    'g.setTimeout(() => g.clearTimeout(t), 10);',
    'g.clearTimeout(t);',
    ...[0, 10, 10, 25, 60].map((ms) => `jest.advanceTimersByTime(${ms});`),
    'jest.runOnlyPendingTimers();',
    'jest.runAllTimers();',
    'jest.setSystemTime(5000);',
    'jest.useFakeTimers({ now: 70 });',
  );
  const programs = body.map(
    (rest) => `const g = new Proxy({}, { get: (_, name) => globalThis[name] });
let t;
jest.useFakeTimers({ now: 1000 });
${rest}
log(Date.now());
jest.advanceTimersByTime(60);`,
  );
  checkPrograms(programs, (text) => {
    const jest = new ModernFakeTimers({ global: globalThis, config: { fakeTimers: { timerLimit: 100 } } as never });
    const log = outcomeOf(text, { jest });
    jest.useRealTimers();
    return log;
  });
});
