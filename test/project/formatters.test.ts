import path from 'node:path';
import { expect, test } from 'vitest';
import { fixWithProjectEslint } from '../../src/project/surroundings/eslint-fix.js';
import { Tree } from '../../src/project/tree.js';
import { lineBeforeFormatting } from '../../src/verify/blame.js';
import { makeProject } from '../support/project.js';

test("the project's ESLint fixes the rules of style that a file met before, and nothing else", async () => {
  const rules = { 'sort-imports': 'error', semi: 'error', 'prefer-const': 'error' };
  const folder = makeProject({
    'package.json': { devDependencies: { 'eslint-config-own': '1' } },
    'eslint.config.js': `module.exports = [{ rules: ${JSON.stringify(rules)} }];`,
    'clean.js': 'f();\n',
    'messy.js': 'f()\n',
  });
  const tree = new Tree();
  const files = ['clean.js', 'messy.js'].map((name) => path.join(folder, name));
  for (const file of files)
    tree.write(file, "import { b, a } from 'x'\n// eslint-disable-next-line\nf();\nlet c = 1;\n");
  await fixWithProjectEslint(tree, folder, files);
  expect(files.map((file) => tree.read(file))).toEqual([
    "import { a, b } from 'x';\n// eslint-disable-next-line\nf();\nlet c = 1;\n",
    "import { a, b } from 'x'\n// eslint-disable-next-line\nf();\nlet c = 1;\n",
  ]);
});

test('an error is traced to its line from before a formatter moved it', () => {
  const folder = makeProject({ 'a.js': 'import {\n  a,\n} from "a";\nfirst();\n\nsecond();\n' });
  const result = { text: "import { a } from 'a';\nfirst();\nsecond();\n" };
  const lines = [2, 4, 6].map((line) => lineBeforeFormatting(path.join(folder, 'a.js'), result as never, line));
  expect(lines).toEqual([1, 2, 3]);
});
