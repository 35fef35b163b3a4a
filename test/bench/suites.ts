// How quick a migrated suite is.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { findInvocations } from '../../src/project/invocations.js';
import { CLI, manifestOf, mochaManifest } from '../support/cli.js';
import { LAUNCHER, makeProject, ROOT } from '../support/project.js';
import { corpus } from './corpus.js';
import { compare, median, ratio, ROUNDS, runOnce, type Figure } from './measure.js';

const node = (cwd: string, ...args: string[]) => ({ cwd, args });

function migrated(files, ...flags: string[]) {
  const cwd = makeProject(files);
  runOnce(node(cwd, CLI, '--force', '--no-install', ...flags));
  return cwd;
}

function mochaFigure(what: string, ours: number, mocha: number, start: number): Figure {
  return {
    what,
    measured: ratio(ours, mocha),
    target: 'at most 1.1×, plus one start',
    isMet: ours <= 1.1 * mocha + start,
  };
}

export function generated(): Figure[] {
  const files = corpus(50, 10);
  const [shared, isolated] = [migrated(files, '--isolation', 'none'), migrated(files)];
  const commands = [
    node(makeProject(files), path.join(ROOT, 'node_modules/jest/bin/jest.js')),
    node(shared, LAUNCHER),
    node(isolated, LAUNCHER),
    node(isolated, '--test'),
  ];
  const [jest, none, launcher, plain] = compare(commands, 5).map(({ seconds }) => seconds);

  const tests = (n) =>
    Array.from({ length: 10 }, (_, at) => `  it('${at}', function () {\n    assert.equal(${n}, ${n});\n  });\n`);
  const file = (n) => `const assert = require('assert');\n\ndescribe('${n}', function () {\n${tests(n).join('')}});\n`;
  const suite = {
    'package.json': mochaManifest(),
    ...Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`test/${n}.js`, file(n)])),
  };
  const mochaCommands = [
    node(migrated(suite), LAUNCHER),
    node(makeProject(suite), path.join(ROOT, 'node_modules/mocha/bin/mocha.js')),
    node(ROOT, '-e', '0'),
  ];
  const [ours, mocha, start] = compare(mochaCommands, 11).map(({ seconds }) => seconds);
  return [
    {
      what: '500 tests in 50 files: Jest to `--isolation none`',
      measured: ratio(jest, none),
      target: 'at least 3.7×',
      isMet: jest >= 3.7 * none,
    },
    {
      what: 'The same, a process each: `node --test` to the launcher',
      measured: ratio(plain, launcher),
      target: 'none',
    },
    mochaFigure('500 tests in 50 files: migrated to Mocha', ours, mocha, start),
  ];
}

export function runtime(): Figure[] {
  const body = (check) =>
    `describe('suite', () => {\n  beforeEach(() => {});\n  it('test', () => {\n    ${check};\n  });\n});\n`;
  const [native, jest] = ["require('node:assert').strictEqual(1, 1)", 'expect({ a: 1 }).toEqual({ a: 1 })'];
  const cwd = makeProject({
    'native.js': `const { beforeEach, describe, it } = require('node:test');\n${body(native)}`,
    'lifecycle.js': `const { beforeEach, describe, it } = require('to-node-test-runtime');\n${body(native)}`,
    'expect.js': `const { beforeEach, describe, expect, it } = require('to-node-test-runtime');\n${body(jest)}`,
  });
  const [base, ...others] = compare(
    ['native.js', 'lifecycle.js', 'expect.js'].map((file) => node(cwd, file)),
    61,
    true,
  );
  return (
    [
      ['only the lifecycle', 5],
      ['`expect`', 25],
    ] as const
  ).map(([what, limit], at) => {
    const added = 1000 * (others[at].cpu - base.cpu);
    return {
      what: `CPU that the runtime adds, with ${what}`,
      measured: `${added.toFixed(1)} ms (to ${Math.round(1000 * base.cpu)} ms)`,
      target: `at most ${limit} ms`,
      isMet: added <= limit,
    };
  });
}

/** The step of a script that runs the tests, without the linters and builds around it. */
function testStep(cwd: string, script: string, runner: string) {
  const step = manifestOf(cwd)
    .scripts[script].split('&&')
    .find((each) => new RegExp(runner).test(each));
  // In one process, Jest exits with any code that a passing test left behind.
  return { cwd, program: 'sh', args: ['-c', step], passes: /^Test Suites: (?!.*failed)/m };
}

function copyOf(folder: string) {
  const copy = path.join(fs.mkdtempSync(path.join(process.env.TEST_SCRATCH, 'copy-')), path.basename(folder));
  execFileSync('cp', ['-a', folder, copy]);
  return copy;
}

/** Each project is an installed checkout, given as `folder[#script][=a migrated copy]`. Without one, a copy is migrated. */
export function projects(given: string[]): Figure[] {
  const speedUps = [];
  const figures = given.map((each) => {
    const [original, ready] = each.split('=');
    const [folder, script = 'test'] = original.split('#');
    const { runner } = findInvocations(manifestOf(folder).scripts).find((found) => found.script === script);
    const [old, moved] = [copyOf(folder), ready ?? copyOf(folder)];
    if (!ready) execFileSync(process.execPath, [CLI, '--force'], { cwd: moved, stdio: 'ignore' });
    const commands = [
      testStep(old, script, runner),
      testStep(moved, script, 'run-node-test|--test'),
      node(ROOT, '-e', '0'),
    ];
    const [before, after, start] = compare(commands, ROUNDS).map(({ seconds }) => seconds);
    const name = path.basename(folder);
    if (runner === 'mocha') return mochaFigure(`${name}: migrated to Mocha`, after, before, start);
    speedUps.push(before / after);
    return {
      what: `${name}: Jest to migrated`,
      measured: ratio(before, after),
      target: 'at least 1×',
      isMet: after <= before,
    };
  });
  const middle = median(speedUps);
  const overall = {
    what: 'The median of those Jest projects',
    measured: `${middle.toFixed(2)}×`,
    target: 'at least 1.5×',
    isMet: middle >= 1.5,
  };
  return speedUps.length > 0 ? [...figures, overall] : figures;
}
