// The many ways in which a script starts the old runner, or only seems to.
import { expect, test } from 'vitest';
import { apply, plan } from '../../src/index.js';
import { manifestOf } from '../support/cli.js';
import { passing } from '../support/library.js';
import { makeProject } from '../support/project.js';

async function migrated(script: string) {
  const devDependencies = script.includes('mocha') ? { mocha: '^11.0.0' } : { jest: '^30.0.0' };
  const cwd = makeProject({
    'package.json': { scripts: { test: script }, devDependencies },
    'test/a.test.js': passing(),
    'test/b.test.js': passing(),
  });
  const report = await apply(await plan({ cwd, node: '20', isolation: 'none' }), { install: false, force: true });
  return { report, scripts: manifestOf(cwd).scripts };
}

test.each([
  ['jest # all of them', '§ # all of them'],
  ['jest 2>errors.log --coverage', '§ --coverage 2>errors.log'],
  ['if [ -n "$A" ]; then jest; else jest --coverage; fi', 'if [ -n "$A" ]; then §; else § --coverage; fi'],
  ['node --experimental-vm-modules $(yarn bin jest)', '§'],
  ['node .\\node_modules\\jest\\bin\\jest.js', '§'],
  ['npx jest@30', '§'],
  ['yarn run -T jest', '§'],
  ['pnpm exec mocha', '§'],
  ['yarn nyc mocha', 'yarn nyc §'],
  ['timeout 60 mocha', 'timeout 60 §'],
  ['dotenv -e .env -- jest', 'dotenv -e .env -- §'],
  ['yarn add -D jest && jest', 'yarn add -D jest && §'],
])('%s', async (script, expected) => {
  expect((await migrated(script)).scripts).toEqual({ test: expected.replaceAll('§', 'run-node-test') });
});

test.each([
  'pnpm -r exec jest',
  'yarn workspace a jest',
  'lerna exec -- jest',
  'docker run image -- jest',
  'react-scripts test',
  'tsx node_modules/mocha/bin/mocha',
  'mocha $(find test -newer README.md)',
  'mocha `ls test`',
  'concurrently "jest" "tsc"',
])('%s is refused', async (script) => {
  await expect(migrated(script)).rejects.toThrow(/package\.json:3: the script "test" .* cannot be rewritten/);
});

test('where no script names the runner, a new one is added and the old one is pointed out', async () => {
  const { report, scripts } = await migrated('make check');
  expect(scripts).toEqual({ test: 'make check', 'test:node': 'run-node-test' });
  expect(report).toMatchObject({ findings: [{ kind: 'manual', rule: 'script/other', line: 3 }] });
});
