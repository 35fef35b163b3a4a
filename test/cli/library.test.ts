import { expect, test } from 'vitest';
import { apply, plan, Refusal, verify } from '../../dist/index.js';
import { changesIn, makeRepository, mochaManifest, read, withNpm } from '../support/cli.js';
import { writeFiles } from '../support/project.js';

const TEST = "const { expect } = require('chai');\n\nit('adds', function () {\n  expect(1 + 1).to.equal(2);\n});\n";
const project = () => makeRepository({ 'package.json': mochaManifest(), 'test/a.js': TEST });

test('plan writes nothing, and apply writes what it showed', async () => {
  const cwd = project();
  const made = await plan({ cwd });
  expect(made.report).toMatchObject({ version: 1, stage: 'planned', files: { migrated: ['test/a.js'] } });
  expect(made.diff().toString()).toContain('+  assert.strictEqual(1 + 1, 2);');
  expect(changesIn(cwd)).toBe('');
  expect(await apply(made, { install: false })).toMatchObject({ stage: 'applied', exitCode: 0 });
  expect(read(cwd, 'test/a.js')).toContain('assert.strictEqual(1 + 1, 2);');
});

test('verify runs both suites and tells its steps', async ({ onTestFinished }) => {
  const { PATH } = process.env;
  onTestFinished(() => void (process.env.PATH = PATH));
  Object.assign(process.env, withNpm());
  const steps = [];
  const report = await verify(await plan({ cwd: project() }), { onProgress: (step) => steps.push(step) });
  expect(report.verification).toMatchObject({ confirmed: true, tests: 1, same: 1 });
  expect([steps.at(0), steps.at(-1)]).toEqual(['Running the old suite', 'Running the migrated suite']);
});

test('a plan whose files have changed since is refused', async () => {
  const cwd = project();
  const made = await plan({ cwd });
  writeFiles(cwd, { 'test/a.js': '// newer\n' });
  await expect(apply(made, { force: true, install: false })).rejects.toThrow(Refusal);
  expect(read(cwd, 'test/a.js')).toBe('// newer\n');
});
