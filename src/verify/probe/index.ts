// Preloaded into a trial run, whose text calls `__probe`.
import fs from 'node:fs';
import { withoutMockFs } from '../../../runtime/src/register/mock-fs.js';
import { PROBE_VARIABLE } from '../results.js';
import { createChecks } from './check.js';
import type { Observation } from './evidence.js';
import { watchedMock } from './watch-mock.js';

// Taken before any test can replace them.
const { openSync, writeSync } = fs;
const { stringify } = JSON;
const file = process.env[PROBE_VARIABLE];
const seen = new Set<string>();
let log: number | undefined;

function observe(observation: Observation): void {
  const line = `${stringify(observation)}\n`;
  if (!file || seen.has(line)) return;
  seen.add(line);
  withoutMockFs(() => writeSync((log ??= openSync(file, 'a')), line));
}

const mocks = new Map<string, ReturnType<typeof watchedMock>>();

function mock(id: string): ReturnType<typeof watchedMock> {
  const watched =
    mocks.get(id) ?? watchedMock({ reached: () => observe({ id }), object: (objection) => observe({ id, objection }) });
  mocks.set(id, watched);
  return watched;
}

Object.defineProperty(globalThis, '__probe', { value: { ...createChecks(observe), mock }, configurable: true });
