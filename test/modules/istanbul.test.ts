import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { cliReport, jestManifest, makeRepository, read } from '../support/cli.js';
import { makeProject, runJest, runLauncher } from '../support/project.js';
import { migratedProject } from './support.js';

const body = (name) => `function ${name}(early, more = 1) {
  /* istanbul ignore next */
  if (more > 5) throw new Error('never');
  if (early) return 1;
  return more ? 2 : 3;
}\n`;

function figures(directory) {
  const summary = JSON.parse(fs.readFileSync(path.join(directory, 'coverage/coverage-summary.json'), 'utf8'));
  return Object.fromEntries(Object.entries(summary).map(([file, counts]) => [path.basename(file), counts]));
}

test("Istanbul gives Jest's figures, for every compiler and for files that no test loads", async () => {
  const files = {
    'tsconfig.json': { compilerOptions: { target: 'es2020', isolatedModules: true } },
    'src/plain.js': `${body('plain')}exports.plain = plain;\n`,
    'src/module.mjs': `export ${body('esm')}`,
    'src/typed.ts': `interface A {}\nexport ${body('typed')}`,
    'src/unloaded.ts': `export ${body('unloaded')}`,
    'src/babel.jsx': `export ${body('babel')}`,
    'a.test.js': `// require runtime
      test('a', async () => {
        require('./src/plain').plain(true);
        require('./src/typed').typed(false);
        require('./src/babel').babel(true, 2);
        (await import('./src/module.mjs')).esm(true);
      });`,
  };
  const transform = { '\\.ts$': 'ts-jest', '\\.jsx$': ['babel-jest', { presets: ['@babel/preset-env'] }] };
  const jest = { transform, testTimeout: 60_000, collectCoverageFrom: ['src/**'], coverageReporters: ['json-summary'] };
  const original = makeProject({ ...files, 'jest.config.json': jest });
  const coverage = { provider: 'istanbul', include: ['src/**'], reporters: ['json-summary'] };
  const directory = migratedProject({ files, jest, runtime: { coverage, timeout: 0 }, vmModules: true });
  const [before, after] = await Promise.all([
    runJest(original, ['--coverage', '--no-cache'], { NODE_OPTIONS: '--experimental-vm-modules' }),
    runLauncher(directory, ['--coverage']),
  ]);
  expect([before.verdicts, after.verdicts], before.output + after.output).toEqual([{ a: 'pass' }, { a: 'pass' }]);
  expect(Object.keys(figures(original))).toHaveLength(6);
  expect(figures(directory)).toEqual(figures(original));
});

test("a migration keeps Istanbul where V8's counts miss a threshold", async () => {
  const jest = { collectCoverage: true, coverageThreshold: { global: { lines: 60 } } };
  const cwd = makeRepository({
    'package.json': jestManifest({ jest }),
    'code.js': `exports.used = () => 1;\nexports.unused = () => [\n${'  1,\n'.repeat(20)}];\n`,
    'a.test.js': "test('a', () => {\n  expect(require('./code').used()).toBe(1);\n});\n",
  });
  const { report, stderr } = await cliReport(cwd);
  expect(report.exitCode, stderr).toBe(0);
  expect(JSON.parse(read(cwd, 'node-test.config.json')).coverage.provider).toBe('istanbul');
  expect(read(cwd, 'package.json')).not.toContain('c8');
});
