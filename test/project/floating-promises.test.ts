import path from 'node:path';
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';
import { allowTestPromises } from '../../src/project/surroundings/floating-promises.js';
import { Tree } from '../../src/project/tree.js';
import { makeProject, writeFiles } from '../support/project.js';

const RULE = '@typescript-eslint/no-floating-promises';
const MIGRATED = `import { describe, it, test } from 'node:test';
describe('a', () => {
  it('b', () => {
    Promise.resolve();
    void Promise.resolve();
  });
  it.skip('c');
  it.todo('d');
});
describe.only('e', () => {});
test('f');
`;

const configWith = (entries) => `import tseslint from 'typescript-eslint';

export default [
  tseslint.configs.base,
  { files: ['**/*.ts'], languageOptions: { parserOptions: { project: true, tsconfigRootDir: import.meta.dirname } } },
  ${entries.map((entry) => JSON.stringify(entry)).join(',\n  ')},
];
`;

async function migrate(files, tests = ['test/a.test.ts']) {
  const folder = makeProject({
    'package.json': { type: 'module', devDependencies: { 'typescript-eslint': '^8.0.0' } },
    'tsconfig.json': { compilerOptions: { types: ['node'], target: 'es2022', module: 'nodenext' } },
    ...Object.fromEntries(tests.map((name) => [name, MIGRATED])),
    ...files,
  });
  const tree = new Tree();
  const paths = tests.map((name) => path.join(folder, name));
  const findings = await allowTestPromises(tree, folder, folder, paths);
  return { folder, paths, findings, config: tree.read(path.join(folder, 'eslint.config.js')) };
}

test("node:test's calls pass the real rule, which keeps its options and still reports other promises", async () => {
  const entries = [{ files: ['**/*.ts'], rules: { [RULE]: ['error', { ignoreVoid: false }] } }];
  const { folder, paths, findings, config } = await migrate({ 'eslint.config.js': configWith(entries) });
  expect(findings).toEqual([]);
  expect(config).toContain("  {\n    files: ['test/**/*.test.ts'],\n");

  writeFiles(folder, { 'edited.config.js': config });
  const [{ messages }] = await new ESLint({ cwd: folder, overrideConfigFile: 'edited.config.js' }).lintFiles(paths);
  expect(messages.map(({ line }) => line)).toEqual([4, 5]);

  const again = await migrate({ 'eslint.config.js': config });
  expect([again.config, again.findings]).toEqual([config, []]);
});

test('a file that had the rule off does not get it', async () => {
  const entries = [
    { files: ['**/*.ts'], rules: { [RULE]: 'warn' } },
    { files: ['test/loose/**'], rules: { [RULE]: 'off' } },
  ];
  const tests = ['test/[a].test.ts', 'test/loose/b.test.ts'];
  const { folder, paths, config } = await migrate({ 'eslint.config.js': configWith(entries) }, tests);
  writeFiles(folder, { 'edited.config.js': config });
  const eslint = new ESLint({ cwd: folder, overrideConfigFile: 'edited.config.js' });
  const [strict, loose] = await Promise.all(paths.map((file) => eslint.calculateConfigForFile(file)));
  expect(strict.rules[RULE]).toMatchObject([1, { allowForKnownSafeCalls: [{ package: 'node:test' }] }]);
  expect(loose.rules[RULE][0]).toBe(0);
});

test('where the configuration cannot be loaded or edited, the option is given to a person', async () => {
  const typed = { extends: ['plugin:@typescript-eslint/recommended-type-checked'] };
  const broken = 'throw new Error("not installed");';
  const findingsWith = async (config) =>
    (await migrate({ 'eslint.config.js': broken, '.eslintrc.json': config })).findings;
  expect(await findingsWith(typed)).toMatchObject([
    { kind: 'manual', line: 3, reason: expect.stringContaining('allowForKnownSafeCalls') },
  ]);
  expect(await findingsWith({ ...typed, rules: { [RULE]: 'off' } })).toEqual([]);

  const computed = configWith([{ files: ['**/*.ts'], rules: { [RULE]: 'error' } }]).replace(/\];\n$/, '].flat();\n');
  const { config, findings } = await migrate({ 'eslint.config.js': computed });
  expect([config, findings.map(({ line }) => line)]).toEqual([computed, [6]]);
});
