import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { browserRunFiles } from '../../src/project/surroundings/browser-suites.js';
import { formatWithProjectPrettier } from '../../src/project/surroundings/prettier.js';
import { Tree } from '../../src/project/tree.js';
import { makeProject, writeFiles } from '../support/project.js';
import { makeBareProject } from './bare-project.js';
import { NATIVE, ON_JEST, update, versions } from './surroundings-support.js';

describe('dependencies', () => {
  it('removes what only served Jest and adds what is needed, in order', () => {
    const packages =
      '@jest/globals @types/jest babel-jest jest jest-environment-jsdom jest-extended jest-junit react ts-jest';
    const edits = { 'node-test.config.json': '{ "from": "jest" }', 'jest.config.js': null };
    const files = {
      'jest.config.js': "module.exports = { preset: 'ts-jest' };",
      'a.js': "// require('jest')\nconst tool = 'jest';",
    };
    const { names, places } = update(files, { packages, edits, needs: { jsdom: '^20.0.0', react: '^1.0.0' } });
    expect(names()).toBe('jest-extended jsdom react');
    expect(places).toEqual([]);
  });

  it.each([
    ['tool.js', "\nconst { run } = require('jest');"],
    ['tool.js', "\nexecSync('npx jest --ci');"],
    ['Makefile', 'e2e:\n\t./node_modules/.bin/jest e2e\n'],
    ['.lintstagedrc', '{\n"*.js": "jest --findRelatedTests" }'],
  ])('keeps a package that %s still names', (name, text) => {
    const { names, places } = update({ [name]: text, ...(name !== 'tool.js' && ON_JEST) });
    expect(names()).toBe('jest');
    expect(places).toContain(`manual ${name}:2`);
  });

  it('removes Jest when no test is left for it, and lists the commands that name it', () => {
    const listed = update({ '.lintstagedrc': '{\n"*.js": "jest --findRelatedTests" }' });
    expect([listed.names(), listed.places]).toEqual(['', ['manual .lintstagedrc:2']]);
    const plugin = update({ 'package.json': { peerDependencies: { jest: '*' } } });
    expect([plugin.names(), plugin.places]).toEqual(['', []]);
    const scripts = { test: 'jest', dev: 'concurrently "jest --watch"' };
    expect(update({ 'package.json': { scripts } }).names()).toBe('');
  });

  it('keeps everything while another script or Karma runs the runner', () => {
    const scripts = { test: 'jest', e2e: 'start-server && jest -c e2e.json' };
    expect(update({ 'package.json': { scripts }, ...ON_JEST }, { packages: 'jest ts-jest' }).names()).toBe(
      'jest ts-jest',
    );
    const edits = { 'a.test.js': NATIVE };
    const packages = 'chai karma-chai karma-mocha mocha';
    expect(update({ 'a.test.js': "require('chai');" }, { runner: 'mocha', packages, edits }).names()).toBe(packages);
  });

  it('adds the packages that only Jest brought and that the project uses', () => {
    const installed = (name, needs = '') => ({
      [`node_modules/${name}/package.json`]: { version: '2.0.0', dependencies: needs ? versions(needs) : {} },
    });
    const files = {
      ...installed('jest', 'chalk slash unused @types/node'),
      ...installed('linter', 'slash'),
      ...Object.assign({}, ...['chalk', 'slash', 'unused', '@types/node'].map((name) => installed(name))),
      'a.ts': "import chalk from 'chalk';\nimport slash from 'slash';\nprocess.exit();",
    };
    expect(update(files, { packages: 'jest linter' }).names()).toBe('@types/node chalk linter');
  });

  it('is not held back by an example with its own copy, a fixture or ignored output', () => {
    const files = {
      'example/package.json': { scripts: { test: 'jest' }, devDependencies: { jest: '1' } },
      'example/a.js': "require('jest'); require('@jest/globals');",
      'test/fixtures/b.js': "require('jest');\ndescribe('x', () => {});",
      'test/fixtures/package.json': '{ broken',
      '.jshintrc': '{ "jest": true }',
      '.gitignore': 'out/\n',
      'out/c.js': "require('jest');",
    };
    expect(update(files, { packages: '@jest/globals @types/jest jest' }).names()).toBe('');
  });

  it('removes a library with its last use, and its types with it', () => {
    const files = {
      'a.test.js': "require('chai'); require('sinon'); require('sinon-chai');",
      'b.js': "require('sinon');",
    };
    const packages = '@types/chai @types/sinon chai mocha should sinon sinon-chai';
    const options = { runner: 'mocha', packages, edits: { 'a.test.js': NATIVE }, removedRunners: [] };
    expect(update(files, options).names()).toBe('@types/sinon mocha should sinon');
    expect(update(files, { ...options, stillUsed: new Set(['chai']) }).names()).toBe(
      '@types/chai @types/sinon chai mocha should sinon',
    );
  });

  it("overlooks what the repository's root ignores inside a package", () => {
    const files = { '.gitignore': 'dist\n', 'packages/a/dist/b.js': "require('jest');" };
    expect(update(files, { at: 'packages/a' }).names()).toBe('');
  });

  it("clears a workspace's root when its last package has moved", () => {
    const root = { workspaces: ['packages/*'], devDependencies: versions('jest ts-jest typescript') };
    const files = (test) => ({ 'package.json': root, 'packages/b/package.json': { scripts: { test } } });
    const options = { at: 'packages/a', packages: 'react' };
    expect(update(files('jest'), options).names('package.json')).toBe('jest ts-jest typescript');
    expect(update(files('node --test'), options).names('package.json')).toBe('typescript');
  });
});

describe('types', () => {
  const edits = { 'a.test.ts': "import { it, mock } from 'node:test';\nmock.timers.enable();" };

  it("puts node's in place of the runner's, and forgets deleted files", () => {
    const tsconfig = (types, files) =>
      `{\n  // why\n  "compilerOptions": { "types": [${types}] },\n  "files": [${files}]\n}`;
    const files = {
      'tsconfig.json': tsconfig('"jest", "vite/client"', '"a.test.ts", "jest.config.ts"'),
      'jest.config.ts': '',
    };
    const { read, dependencies } = update(files, {
      packages: '@types/jest jest',
      edits: { ...edits, 'jest.config.ts': null },
    });
    expect(read('tsconfig.json')).toBe(tsconfig('"vite/client", "node"', '"a.test.ts"'));
    expect(dependencies()).toEqual({ '@types/node': '^20.19.0' });
  });

  it.each([
    ['^5.8.0', '^18.0.0', '^20.19.0'],
    ['^5.8.0', '^22.0.0', '^22.0.0'],
    ['4.9.4', '^18.0.0', '~20.11.30'],
    ['4.4.4', '^17.0.0', '~20.6.5'],
  ])('with TypeScript %s, @types/node %s becomes %s', (typescript, before, after) => {
    const devDependencies = { '@types/node': before, typescript };
    expect(update({ 'package.json': { devDependencies } }, { edits }).dependencies()['@types/node']).toBe(after);
  });

  it.each([
    ['export type Deep<T> = jest.Mock<T>;', true, '@types/jest jest-helper'],
    ['/// <reference types="jest" />', false, '@types/jest jest-helper'],
    ['/// <reference types="jest" />', true, 'jest-helper'],
  ])("keeps Jest's types for a package that declares %s, with skipLibCheck %s", (text, skipLibCheck, left) => {
    const files = {
      'tsconfig.json': { compilerOptions: { skipLibCheck } },
      'node_modules/jest-helper/package.json': { types: 'lib/index.d.ts' },
      'node_modules/jest-helper/lib/index.d.ts': text,
    };
    expect(update(files, { packages: '@types/jest jest jest-helper' }).names()).toBe(left);
  });

  it("keeps the runner's types and lint environment for a file that still uses its globals", () => {
    const files = { 'old/b.ts': "describe('b', () => {});", '.eslintrc.json': '{ "env": { "jest": true } }' };
    const { names, read, places } = update(files, { packages: '@types/jest jest' });
    expect([names(), read('.eslintrc.json'), places]).toEqual([
      '@types/jest',
      files['.eslintrc.json'],
      ['note old/b.ts:1'],
    ]);
  });

  it('does not take a method of the same name for a global', () => {
    const files = { 'lib/a.ts': 'class Usage {\n  describe(\n    key: string,\n  ) {}\n}\n' };
    const { names, places } = update(files, { packages: '@types/jest jest' });
    expect([names(), places]).toEqual(['', []]);
  });
});

it('updates the commands of a workflow where that is certain, and lists the rest', () => {
  const lines = [
    ['    node-version: [18.x, 22.x]'],
    ['  - name: Run jest'],
    ['    run: npx jest', '    run: npm test'],
    ['  - run: yarn jest --ci --shard=${{ matrix.n }}/2', '  - run: yarn test --ci --shard=${{ matrix.n }}/2'],
    ['  - run: npm test -- --runInBand --verbose', '  - run: npm test -- --max-workers=1'],
    ['  - run: npm test -- --json'],
    ['  - run: npx jest e2e'],
    ['  - run: npm i jest@27'],
    ['  - run: npm test'],
  ];
  const name = '.github/workflows/ci.yml';
  const { read, places } = update({ [name]: lines.map(([before]) => before).join('\r\n') });
  expect(read(name)).toBe(lines.map(([before, after = before]) => after).join('\r\n'));
  expect(places).toEqual([1, 6, 7, 8].map((line) => `manual ${name}:${line}`));
});

it("lists a workflow's edit of Jest's configuration", () => {
  const workflow = 'steps:\n  - run: sed -i "s/<rootDir>.src/dist/" package.json\n';
  expect(update({ '.github/workflows/ci.yml': workflow }).places).toEqual(['manual .github/workflows/ci.yml:2']);
});

it('points launch configurations at the script where that is certain, and lists the rest', () => {
  const program = '${workspaceFolder}/node_modules/jest/bin/jest';
  const configurations = [
    { name: 'all', program, args: ['--runInBand', '--config=${workspaceFolder}/jest.config.js'] },
    { name: 'one', runtimeArgs: ['--inspect-brk', program, '${file}'], port: 9229 },
    { name: 'odd', program, args: ['--env=jsdom'] },
  ];
  const { read, places } = update({
    '.vscode/launch.json': { configurations },
    '.vscode/settings.json': { 'jest.autoRun': 'off' },
  });
  expect(JSON.parse(read('.vscode/launch.json')).configurations).toEqual([
    { name: 'all', runtimeExecutable: 'npm', runtimeArgs: ['run', 'test'] },
    { name: 'one', runtimeExecutable: 'npm', runtimeArgs: ['run', 'test', '--', '${relativeFile}'] },
    configurations[2],
  ]);
  expect(places).toEqual([
    expect.stringMatching(/^manual .vscode.launch.json:\d\d$/),
    'manual .vscode/settings.json:2',
  ]);
});

describe('Prettier', () => {
  async function format(folder) {
    const tree = new Tree();
    const files = ['clean.js', 'messy.js', 'ignored.js', 'new.js'].map((name) => path.join(folder, name));
    for (const file of files) tree.write(file, 'f( "b" );');
    await formatWithProjectPrettier(tree, folder, files);
    return files.map((file) => tree.read(file));
  }
  const files = {
    '.prettierrc': '{ "semi": false, "singleQuote": true }',
    '.prettierignore': 'ignored.js\n',
    'clean.js': "f('a')\n",
    'messy.js': 'f( 1 )',
    'ignored.js': "f('a')\n",
  };

  it('formats new files and those that were clean, by the settings of the project', async () => {
    expect(await format(makeProject(files))).toEqual(["f('b')\n", 'f( "b" );', 'f( "b" );', "f('b')\n"]);
  });

  it('does nothing where it is not installed, or only came with another package', async () => {
    const untouched = Array(4).fill('f( "b" );');
    expect(await format(makeBareProject(files))).toEqual(untouched);
    const folder = makeProject({});
    fs.mkdirSync(path.join(folder, '.git'));
    writeFiles(folder, { 'clean.js': 'f();\n' });
    expect(await format(folder)).toEqual(untouched);
  });
});

it('tells which test files a browser runs', () => {
  const tests = {
    'test/node.js': [],
    'test/dom/a.js': ['Karma'],
    'test/dom/not-this.js': [],
    'test/bundled/b.spec.js': ['Karma'],
    'cypress/e2e/c.js': ['Cypress'],
    'test/specs/d.js': ['WebdriverIO'],
    'test/e.spec.js': ['Playwright', "import { test } from '@playwright/test';"],
    'test/page.js': ['A Mocha page'],
  };
  const folder = makeBareProject({
    ...Object.fromEntries(Object.entries(tests).map(([name, [, text = '']]) => [name, text])),
    'config/karma.conf.js': `module.exports = (c) => c.set({ basePath: '..', exclude: ['**/not-*'],
      files: ['test/dom/*.js', 'entry.js', { pattern: 'test/*.js', included: false }] });`,
    'entry.js': "require.context('./test/bundled', true, /\\.spec\\.js$/);",
    'cypress.config.ts': 'export default {};',
    'wdio.conf.js': "exports.config = { specs: ['./test/specs/**/*.js'] };",
    'test/index.html': '<script src="page.js"></script><!-- <script src="node.js"> --><script>mocha.run()</script>',
  });
  const found = browserRunFiles(
    new Tree(),
    folder,
    Object.keys(tests).map((name) => path.join(folder, name)),
  );
  for (const [name, [tool]] of Object.entries(tests)) {
    expect([name, found.get(path.join(folder, name))?.split(' runs')[0]]).toEqual([name, tool]);
  }
});
