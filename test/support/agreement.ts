// Runs an assertion and each native form that a transform gives for it, in this process, on generated values.
import assert from 'node:assert';
import { createRequire } from 'node:module';
import util from 'node:util';
import fc from 'fast-check';
import { expect } from 'vitest';
import { CORNERS } from '../../transforms/kit/corners.js';
import { standaloneOptions, type TransformOptions } from '../../transforms/kit/options.js';
import { candidateKey } from '../../transforms/kit/sites.js';
import { transformText, type Pass } from '../../transforms/kit/transform.js';
import { CustomError, errors, LegacyError, Point, primitives, recipePairs, recipes, type Recipe } from './values.js';

const require = createRequire(import.meta.url);
const sample = (arbitrary: fc.Arbitrary<Recipe[]>, numRuns: number) => fc.sample(arbitrary, { seed: 4, numRuns });
const always = (value: unknown) => () => value;

const FEW = [undefined, null, 0, -0, 1, NaN, '', '1', 'a', true, false];
const EDGES = FEW.flatMap((a) => FEW.map((b) => [always(a), always(b)]));
export const PAIRS = [...EDGES, ...sample(recipePairs, Number(process.env.PAIRS ?? 300))];

const EXPECTED = ['a', 'ab', 'a (b)', '', /a/, /^Error/, Error, TypeError, CustomError, LegacyError, Point, undefined];
export const FAILURES = [
  ...sample(fc.tuple(fc.oneof(errors, errors, primitives, recipes), fc.constantFrom(...EXPECTED).map(always)), 150),
  ...sample(
    errors.map((error) => [always(error())]).map(([error]) => [error, error]),
    10,
  ),
  ...sample(
    errors.map((error) => [error, error]),
    10,
  ),
];

export interface Subject {
  passes: Pass[];
  /** What goes before the assertion, which finds the generated values in `a` and `b`. */
  header: string;
  modules: Record<string, unknown>;
  options?: Partial<TransformOptions>;
  /** Whether the actual value is in a corner that the manual lists for every rule. */
  excuse?(actual: unknown, expected: unknown): boolean;
}

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

// Given an error to throw, node:assert spends no time on describing a failure.
const FAILED = new Error('failed');
const quickAssert = {
  ...assert,
  ok: (value) => assert.ok(value, FAILED),
  ...Object.fromEntries(
    ['equal', 'strictEqual', 'notStrictEqual', 'deepStrictEqual'].map((name) => [
      name,
      (actual, expected) => assert[name](actual, expected, FAILED),
    ]),
  ),
};

function compile(text: string, modules: Subject['modules']) {
  const body = new AsyncFunction('require', 'a', 'b', '__probe', 'LegacyError', `${text}\nawait check();`);
  const loaded = new Map(Object.entries({ ...modules, 'node:assert': quickAssert }));
  const load = (name: string) => loaded.get(name) ?? loaded.set(name, require(name)).get(name);
  return ([a, b]: Recipe[], probe?: object): Promise<boolean> =>
    body(load, a(), b(), probe, LegacyError).then(always(true), always(false));
}

/** Asks the trial run's text whether the first candidate is in one of its corners. */
async function isInCorner(run: ReturnType<typeof compile>, pair: Recipe[]) {
  let found = false;
  const check = (_id, operands, _invoked, _original, [[, corners]]) => {
    found = corners.some(([name, at]) => CORNERS[name].applies(operands[at]));
  };
  const mock = () => ({ like: () => require('node:test').mock });
  await run(pair, { check, checkAsync: check, mock });
  return found;
}

/** What is wrong with the native forms of an assertion: nothing, if they keep the rule. */
export async function faultsOf(subject: Subject, assertion: string, pairs: Recipe[][], excuse?: Subject['excuse']) {
  const source = `${subject.header}\nasync function check() {\n${assertion};\n}`;
  const declined = new Map<string, string>();
  const migrate = (trial: boolean) =>
    transformText(
      source,
      standaloneOptions('/a.js', { declined, trial, hasTrait: () => false, ...subject.options }),
      subject.passes,
    );
  const original = compile(source, subject.modules);
  const known = new Map<Recipe[], boolean>();
  const faults: string[] = [];
  let isEverPassed = false;
  for (;;) {
    const result = migrate(false);
    const site = result.sites.find(({ kind }) => kind === 'assertion');
    // A candidate that is part of its mock comes again, and so does the assertion once its mock has been taken back.
    if (!site?.candidates.length || declined.has(candidateKey(site.id, site.candidates[0]))) break;
    if (result.sites.some(({ kind, fidelity }) => kind === 'mock' && fidelity === 'runtime') && declined.size > 0)
      break;
    const { id, fidelity, candidates } = site;
    const native = compile(result.text, subject.modules);
    let trial: typeof native | undefined;
    for (const pair of pairs) {
      const passes = await native(pair);
      isEverPassed ||= passes;
      if (!passes && fidelity === 'stricter') continue;
      if (!known.has(pair)) known.set(pair, await original(pair));
      if (known.get(pair) === passes) continue;
      const [a, b] = pair.map((recipe) => recipe());
      const isListed = async () =>
        subject.excuse?.(a, b) ||
        excuse?.(a, b) ||
        (await isInCorner((trial ??= compile(migrate(true).text, subject.modules)), pair));
      if (fidelity === 'stricter' && (await isListed())) continue;
      const form = result.text.split('check() {')[1].replace(/\s+/g, ' ').slice(0, -2);
      faults.push(
        `${fidelity} ${form} ${passes ? 'passes' : 'fails'} on ${util.inspect([a, b], { depth: 4, breakLength: Infinity, compact: true })}`,
      );
      break;
    }
    declined.set(candidateKey(id, candidates[0]), 'checked');
  }
  return isEverPassed ? faults : [declined.size > 0 ? 'no value passes' : 'no native form'];
}

export const isBoxed = (value: unknown) => util.types.isBoxedPrimitive(value);

/** The corners of the `should` getter. */
export const isOddForGetter = (value: unknown) =>
  isBoxed(value) || (typeof value === 'object' && value !== null && !(value instanceof Object));

/** `assertion` once plain and once negated, for a text with `[not.]` in it. */
export const withNegations = (assertions: string[]) =>
  assertions.flatMap((each) => [...new Set([each.replace('[not.]', ''), each.replace('[not.]', 'not.')])]);

export async function expectSound(...args: Parameters<typeof faultsOf>) {
  const faults = await faultsOf(...args);
  expect(faults.length, faults.join('\n')).toBe(0);
}
