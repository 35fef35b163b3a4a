import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { patternFor, writtenFor } from '../../src/project/jest/moved.js';
import { makeProject } from '../support/project.js';
import { makeBareProject } from './bare-project.js';
import { listTests, readSuite, save } from './jest-support.js';

const ODD = `odd/[id] $x (1) "é" it's 100%.test.js`;
const NAMES = [
  'a.test.js',
  'lib/a.test.js',
  'lib/b.spec.ts',
  'lib/c.js',
  '__tests__/d.mjs',
  'slow/e.test.js',
  'x-lib.test.js',
  ODD,
];
const TESTS = Object.fromEntries([...NAMES, 'node_modules/p/f.test.js'].map((name) => [name, '']));
const PROJECTS = {
  'jest.config.js': `module.exports = {
    projects: [{ displayName: 'slow', roots: ['<rootDir>/slow'] }, '<rootDir>/li*', { testRegex: 'odd' }],
  };`,
  'lib/package.json': { jest: { displayName: 'lib', testMatch: ['**/*.js'] } },
};

it.concurrent.each([
  ['the defaults and a filter that is also a folder', {}, 'lib ./slow'],
  [
    'a preset, a rootDir and a function',
    {
      'config/jest.mjs':
        "export default async () => ({ rootDir: '..', preset: './config/base.json', modulePathIgnorePatterns: ['slow'] });",
      'config/base.json': { testRegex: '\\.(test|spec)\\.', modulePathIgnorePatterns: ['<rootDir>/lib/a'] },
    },
    '-c config/jest.mjs',
  ],
  [
    'JSON and list flags',
    {},
    `--config '{"testMatch":["**/lib/*","**/slow/*"]}' --testPathIgnorePatterns c.js a.test -i`,
  ],
  ['projects', PROJECTS, '--ignoreProjects slow'],
])('selects what Jest does with %s', async (_, files, script) => {
  const folder = makeProject({ ...TESTS, ...files });
  const suite = await readSuite(folder, script);
  expect(suite.relative(suite.testFiles)).toEqual(await listTests(folder, script));
  expect(suite.testFiles.length).toBeGreaterThan(1);
});

describe.concurrent('exclude', () => {
  it.each([
    ['no configuration', {}, '', false],
    [
      'a module with a spread',
      {
        'jest.config.js':
          "const base = { testPathIgnorePatterns: [__dirname + '/slow', 'node_modules'] };\nmodule.exports = { ...base };",
      },
      '',
      false,
    ],
    ['projects', PROJECTS, '', false],
    ['a computed configuration', { 'jest.config.js': 'module.exports = Object.assign({}, { bail: 1 });' }, '', true],
    ['a flag that overrides the file', {}, '--testPathIgnorePatterns slow', true],
  ])('keeps Jest from the moved files with %s, and leaves no trace in ours', async (_, files, script, needsFlags) => {
    const folder = makeProject({ ...TESTS, ...files });
    const before = await readSuite(folder, script);
    const names = ['a.test.js', ODD, 'slow/e.test.js', 'lib/c.js'];
    const moved = names.map((name) => path.join(folder, name));
    before.exclude(moved.slice(0, 1));
    const flags = before.exclude(moved);
    const edited = before.tree.changes();
    expect([before.exclude(moved), before.tree.changes()]).toEqual([flags, edited]);
    expect(flags.length > 0).toBe(needsFlags);
    before.tree.reset();
    before.exclude(moved);
    save(before.tree);

    const next = [script, ...flags].join(' ');
    expect(await listTests(folder, next)).toEqual(
      before.relative(before.testFiles).filter((name) => !names.includes(name)),
    );
    const after = await readSuite(folder, next, { moved });
    expect([after.config, after.testFiles]).toEqual([before.config, before.testFiles]);
    expect([after.exclude(moved), after.tree.changes()]).toEqual([[], []]);
  });

  it.each([
    [
      'jest.config.ts',
      'const c: C = {\r\n\tbail: 1, // why\r\n};\r\nexport default c;',
      "const c: C = {\r\n\tbail: 1, // why\r\n\ttestPathIgnorePatterns: [\r\n\t\t'/node_modules/',\r\n\t\t'<rootDir>/a\\\\.test\\\\.js$',\r\n\t],\r\n};\r\nexport default c;",
    ],
    [
      'jest.config.cjs',
      'module.exports = { testPathIgnorePatterns: ["x"] };',
      'module.exports = { testPathIgnorePatterns: ["x", "<rootDir>/a\\\\.test\\\\.js$"] };',
    ],
    [
      'jest.config.js',
      "const skip = ['/x/'];\nmodule.exports = { testPathIgnorePatterns: skip };",
      "const skip = ['/x/'];\nmodule.exports = { testPathIgnorePatterns: [...skip, '<rootDir>/a\\\\.test\\\\.js$'] };",
    ],
  ])('writes %s in its own style', async (name, before, after) => {
    const folder = makeBareProject({ [name]: before.replace('"x"', '"/x/"'), 'a.test.js': '' });
    const suite = await readSuite(folder);
    suite.exclude(suite.testFiles);
    expect(suite.tree.read(path.join(folder, name))).toBe(after.replace('"x"', '"/x/"'));
  });
});

it('writes patterns that match their file alone, wherever the project lies', () => {
  const name = fc
    .string({ unit: fc.constantFrom(...'ab.$^*+?()[]{}|\\"\'`%! é'), minLength: 1 })
    .filter((text) => !/^\.+$/.test(text));
  const property = fc.property(name, name, fc.boolean(), (folder, base, isFlag) => {
    const rootDir = `/r/${folder}`;
    const [file, ...others] = [`${rootDir}/${base}`, `${rootDir}/sub/${base}`, `${rootDir}/${base}x`];
    const pattern = patternFor(file, others, rootDir, isFlag);
    const asJestReadsIt = new RegExp(pattern.replace(/<rootDir>/g, rootDir));
    expect([file, ...others].filter((each) => asJestReadsIt.test(each))).toEqual([file]);
    expect(writtenFor([file], rootDir)(pattern)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
