import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { missedThresholds } from '../../runtime/src/launcher/coverage/thresholds.js';
import { LAUNCHER, NODE, ROOT, run } from '../support/project.js';
import { afterJest, afterMocha, launch, native, read } from './support.js';

const HALF_USED = `exports.used = function used() {\n  return 1;\n};\nexports.unused = function unused() {\n  return 2;\n};\n`;

describe.each(['node', 'c8'])('coverage by %s', (provider) => {
  it('reports Jest’s choice of files, at their source lines, and fails below a threshold', async () => {
    const coverage = {
      provider,
      include: ['**/*.{js,ts}', '!<rootDir>/src/left-out.js'],
      ignorePatterns: ['/generated/'],
      directory: 'out',
      reporters: ['text', 'lcovonly', 'json-summary'],
      thresholds: { './src/half.js': { functions: 50 }, global: { lines: 99 } },
    };
    const compilers = [
      { pattern: '\\.ts$', compiler: 'typescript', options: { module: 'commonjs', target: 'es2020' } },
    ];
    const cwd = afterJest(
      { coverage, compilers, setupFiles: ['setup.js'] },
      {
        'setup.js': 'require("./generated/x.js"); require("./src/left-out.js");',
        'generated/x.js': HALF_USED,
        'src/left-out.js': HALF_USED,
        'src/half.js': HALF_USED,
        'src/never-loaded.js': HALF_USED,
        'src/typed.ts': `interface A {\n  a: 1;\n}\nexport function typed(early: boolean) {\n  if (early) return 1;\n  const late = 2;\n  return late;\n}\n`,
        'a.test.js': native(`it('a', () => { require('./src/half.js').used(); });`),
        'b.test.js': native(`it('b', () => { require('./src/typed').typed(true); });`),
      },
    );
    const { status, stdout, stderr } = await launch(cwd, ['--coverage']);
    const summary = JSON.parse(read(cwd, 'out/coverage-summary.json'));
    const names = Object.keys(summary).map((file) => path.basename(file));
    expect(names.sort()).toEqual(['half.js', 'never-loaded.js', 'total', 'typed.ts']);
    expect(summary[path.join(cwd, 'src/never-loaded.js')].lines.pct).toBe(0);
    expect(summary[path.join(cwd, 'src/half.js')].functions.pct).toBe(50);
    expect(read(cwd, 'out/lcov.info')).toContain('SF:src/half.js');
    expect(stdout).toMatch(/typed\.ts .*\| .*\b[67]-[78]\b/);
    expect(stderr.trim()).toMatch(/^Coverage is too low\. global: [\d.]+% of lines are covered, and 99% must be\.$/);
    expect(status).toBe(1);
  });
});

it('is measured by a c8 that wraps the launcher', async () => {
  const cwd = afterMocha(
    { forceExit: true },
    { 'half.js': HALF_USED, 'test/a.js': native(`it('a', () => { require('../half.js').used(); });`) },
  );
  const { status, stdout } = await run(cwd, NODE, [path.join(ROOT, 'node_modules/c8/bin/c8.js'), NODE, LAUNCHER]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/half\.js .*\| +50 .*\| 5/)]);
  expect(fs.existsSync(path.join(cwd, 'coverage'))).toBe(true);
});

it('judges a folder as a whole, a glob by file, and the rest together', () => {
  const summary = (covered) => {
    const tally = { covered, total: 10 };
    return { lines: tally, statements: tally, functions: tally, branches: tally };
  };
  const covered = { '/p/lib/a.js': 10, '/p/lib/b.js': 6, '/p/api/c.js': 10, '/p/api/d.js': 6, '/p/e.js': 9 };
  const summaries = new Map(Object.entries(covered).map(([file, count]) => [file, summary(count)]));
  const thresholds = {
    './lib/': { lines: 80 },
    './api/*.js': { lines: 80, branches: -3 },
    './gone': {},
    global: { lines: 90 },
  };
  expect(missedThresholds(summaries, thresholds, '/p')).toEqual([
    'api/d.js: 4 branches are uncovered, and 3 may be.',
    'api/d.js: 60% of lines are covered, and 80% must be.',
    './gone: has a threshold, but no file in the coverage report.',
  ]);
});
