// package.json, tsconfig and the other edited files, as people save them.
import { describe, expect, test } from 'vitest';
import { plan } from '../../src/index.js';
import { makeRepository } from '../support/cli.js';
import { bytesOf, migrate } from '../support/library.js';

const manifest = (runner: string, rest: string) => `{
  "scripts": {
    "test": "${runner}",
    "2": "echo \\u00e9\\/"
  },
  "name": "caf\xe9",
  "files": [ "a","b" ],${rest}
  "devDependencies": {
    "@types/${runner}": "^10.0.0",
    "${runner}": "${runner === 'jest' ? '^30.0.0' : '^11.0.0'}",
    "typescript": "^5.9.0"
  },
  "1": 1.0
}
`;

const project = (runner: string) => ({
  'package.json': manifest(
    runner,
    runner === 'mocha' ? '\n  "mocha": {\n    "extension": "ts",\n    "retries": 1\n  },' : '',
  ),
  ...(runner === 'jest' && {
    'jest.config.js':
      "// Andr\xe9's settings\nmodule.exports = {\n  // Compiles.\n  transform: { '\\\\.ts$': '@swc/jest' },\n  clearMocks: true, // always\n};\n",
  }),
  'tsconfig.json': `{
  // Andr\xe9's settings
  "compilerOptions": {
    "types": [
      "${runner}", // the globals
      /* ours */ "./types",
    ],
    "strict": true, /* always */
  },
}
`,
  '.eslintrc.json': `{\n  // Lint\n  "env": {\n    "${runner}": true, // for tests\n    "node": true\n  }\n}\n`,
  '.eslintrc.yml': `# Lint\nenv:\n  ${runner}: true # for tests\n  node: true\n`,
  '.github/workflows/ci.yml': `# Andr\xe9's\njobs:\n  test:\n    steps:\n      - run: npx ${runner} # all\n`,
  '.gitignore': '# Andr\xe9\nnode_modules\n*.tgz\n',
  'test/a.test.ts': "it('a', () => {});\n",
  'test/b.test.ts': "it('b', () => {});\n",
});

const SAVINGS: Record<string, (text: string, name: string) => Buffer> = {
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'a byte-order mark': (text) => Buffer.from(`\uFEFF${text}`),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  tabs: (text, name) =>
    Buffer.from(name.endsWith('.yml') ? text : text.replace(/^ +/gm, (spaces) => '\t'.repeat(spaces.length / 2))),
  'four spaces': (text) => Buffer.from(text.replace(/^ +/gm, '$&$&')),
  'no final newline': (text) => Buffer.from(text.trimEnd()),
};

describe.each([
  ['jest', 'all files', []],
  ['jest', 'one file', ['test/a.test.ts']],
  ['mocha', 'all files', []],
  ['mocha', 'one file', ['test/a.test.ts']],
])('%s, %s', async (runner, _, paths) => {
  const files = project(runner);
  const plain = makeRepository(files);
  const { changes } = await migrate(plain, { paths });
  const edited = changes
    .filter(({ file, action }) => action === 'modify' && !file.startsWith('test/'))
    .map(({ file }) => file);
  const after = (name: string) => bytesOf(plain, name).toString();

  test('comments, key order and spelling stay', () => {
    expect(edited).toEqual(
      expect.arrayContaining(
        paths.length > 0 ? ['package.json'] : Object.keys(files).filter((name) => !/^(test\/|jest)/.test(name)),
      ),
    );
    expect(after('package.json')).toMatch(
      /^\{\n {2}"scripts"[^]*"echo \\u00e9\\\/"[^]*\[ "a","b" \],[^]*"1": 1\.0\n\}\n$/,
    );
    for (const name of edited.filter((each) => each !== 'package.json')) {
      for (const comment of files[name].match(/(\/\/|#) .*|\/\* .*? \*\//g) ?? [])
        expect(after(name)).toContain(comment);
    }
  });

  test.each(Object.entries(SAVINGS))('saved with %s', async (_, save) => {
    const cwd = makeRepository(
      Object.fromEntries(
        Object.entries(files).map(([name, text]) => [name, name.startsWith('test/') ? text : save(text, name)]),
      ),
    );
    expect((await migrate(cwd, { paths })).changes).toEqual(changes);
    for (const name of edited)
      expect(bytesOf(cwd, name).toString('latin1'), name).toBe(save(after(name), name).toString('latin1'));
  });
});

test.each([
  ['in UTF-16', Buffer.from('\uFEFF{}', 'utf16le'), /package\.json is saved as UTF-16/],
  ['with a conflict marker', '{\n<<<<<<< ours\n}\n', /package\.json:2 is not valid JSON/],
  ['that is no object', 'null', /package\.json does not hold an object/],
])('a package.json %s is refused by name', async (_, content, message) => {
  await expect(plan({ cwd: makeRepository({ 'package.json': content }) })).rejects.toThrow(message);
});
