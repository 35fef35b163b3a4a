// Suites written once in Jest's dialect, to be run on Jest and on the runtime.
import { expect } from 'vitest';
import { makeProject, ran, runJest, runNodeTest, type Files, type Verdicts } from '../support/project.js';

const NAMES = 'describe it test beforeAll beforeEach afterEach afterAll xit xtest xdescribe fit fdescribe expect jest';
const NATIVE_NAMES = { beforeAll: 'before: beforeAll', afterAll: 'after: afterAll' };

/** One line that takes the listed names from node:test, and the others from the runtime. */
export function header(native: string[] = []) {
  const others = NAMES.split(' ').filter((name) => !native.includes(name));
  const fromNode = native.map((name) => NATIVE_NAMES[name] ?? name);
  return `const { ${fromNode} } = require('node:test'); const { ${others} } = require('to-node-test-runtime');`;
}

export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

const isTestFile = (name: string) => name.endsWith('.test.js');

export const migrated = (files: Files, native: string[] = []): Files =>
  mapValues(files, (text, name) => (isTestFile(name) ? header(native) + text : text));

export const configFile = (settings: object = {}) => ({
  'node-test.config.json': { version: 1, from: 'jest', fromVersion: 30, ...settings },
});

export const runOnRuntime = (files: Files, native: string[] = [], env = {}) =>
  runNodeTest(makeProject(migrated(files, native)), Object.keys(files).filter(isTestFile), env);

/** A failure outside any test is reported under the file's name. */
export const ofTests = (verdicts: Verdicts) =>
  Object.fromEntries(Object.entries(verdicts).filter(([name]) => !/\.test\.[cm]?js( \(\d+\))?$/.test(name)));

/** A test's name tells its verdict: "FAILS" or "SKIPPED" in it, else it passes. */
export function expectVerdictsAsNamed({ verdicts, output }: { verdicts: Verdicts; output: string }) {
  const named = (_, name) => (name.includes('SKIPPED') ? 'skip' : name.includes('FAILS') ? 'fail' : 'pass');
  expect(Object.keys(ofTests(verdicts)).length, output).toBeGreaterThan(0);
  expect(ofTests(verdicts), output).toEqual(mapValues(ofTests(verdicts), named));
}

export async function expectSameAsJest(files: Files) {
  const [onJest, onRuntime] = await Promise.all([runJest(makeProject(files)), runOnRuntime(files)]);
  expectVerdictsAsNamed(onJest);
  expectVerdictsAsNamed(onRuntime);
  expect(ran(ofTests(onRuntime.verdicts))).toEqual(ran(onJest.verdicts));
  expect(Object.keys(ofTests(onRuntime.verdicts)).sort()).toEqual(Object.keys(onJest.verdicts).sort());
  expect(onRuntime.status).toBe(onJest.status);
  return onRuntime;
}
