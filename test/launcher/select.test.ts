import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { selectFiles } from '../../runtime/src/launcher/select.js';
import { makeProject, NODE, ROOT, run, writeFiles } from '../support/project.js';

// prettier-ignore
const NAMES = [
  'a.test.js', 'b.spec.tsx', 'c.test.mjs', 'd.test.cts', 'test.js', 'latest.js', '.hidden/e.test.js', '[id]/(f).test.js',
  '__tests__/g.js', '__tests__/data.json', '__tests__/deep/h.ts', 'src/i.test.js', 'src/old/j.test.js', 'dist/k.test.js',
  'node_modules/dep/l.test.js', 'test/Z.js', 'test/a.js', 'test/_b.cjs', 'test/.dot.js', 'test/m.ts', 'test/n.spec.js',
  'test/unit/o.js', 'test/unit/p.spec.js', 'test/unit/deep/q.spec.js', 'test/.cache/r.spec.js', 'test/(group)/s.js',
  'elsewhere/t.spec.js', 'elsewhere/below/u.spec.js',
];

function project() {
  const rootDir = makeProject(Object.fromEntries(NAMES.map((name) => [name, '{}'])));
  fs.symlinkSync(path.join(rootDir, 'elsewhere'), path.join(rootDir, 'test/linked'));
  fs.symlinkSync(path.join(rootDir, 'latest.js'), path.join(rootDir, 'test/link.spec.js'));
  return rootDir;
}

describe('after Jest', () => {
  const rootDir = project();
  const select = (settings, fromVersion = 30) =>
    selectFiles({ version: 1, from: 'jest', fromVersion, rootDir, ...settings });

  it.each([
    {},
    { testMatch: ['<rootDir>/**/*.test.js', '!**/src/**', '**/old/*'], testPathIgnorePatterns: ['<rootDir>/dist/'] },
    { testMatch: ['!**/test/**'], moduleFileExtensions: ['js', 'json'], modulePathIgnorePatterns: ['/old/'] },
    {
      projects: [
        { roots: ['<rootDir>/test', 'src'], testRegex: ['\\.spec\\.js$', 'old'] },
        { rootDir: '__tests__', testMatch: ['<rootDir>/deep/*'] },
      ],
    },
  ])('selects what Jest does for %j', async (settings) => {
    writeFiles(rootDir, { 'jest.config.json': settings });
    const { stdout } = await run(rootDir, NODE, [
      path.join(ROOT, 'node_modules/jest/bin/jest.js'),
      '--listTests',
      '--json',
    ]);
    const listed = JSON.parse(stdout).sort();
    expect(listed).not.toEqual([]);
    expect(select(settings).sort()).toEqual(listed);
  });

  it('knows .mjs and .cts as tests only from Jest 30', () => {
    const added = select({}).filter((file) => !select({}, 29).includes(file));
    expect(added.map((file) => path.basename(file))).toEqual(['c.test.mjs', 'd.test.cts']);
  });

  it('treats the folder’s own name as text', () => {
    const settings = { rootDir: path.join(rootDir, '[id]'), testMatch: ['<rootDir>/*.js'] };
    expect(select(settings)).toEqual([path.join(rootDir, '[id]/(f).test.js')]);
    expect(select({ ...settings, testPathIgnorePatterns: ['<rootDir>/.f'] })).toEqual([]);
  });
});

describe('after Mocha', () => {
  const rootDir = project();
  const settings = [
    {},
    { recursive: true, extension: ['.spec.js', 'ts'] },
    { spec: ['test/**/*.spec.js', 'test/a', 'test/unit/'] },
    { spec: ['./test/{unit,linked}/*.js', 'test/*.@(js|ts)'], ignore: ['**/p.*', 'test/a.js', './test/Z.js'] },
    { spec: ['test/unit', './test/a.js', 'test/(group)/*.js', 'test/.cache/*'], sort: true, file: ['latest.js'] },
    { spec: ['**/[a-e].test.js', `${rootDir}/src/**`], ignore: ['**/old/**'] },
  ];

  it('selects what Mocha does, in its order', async () => {
    const collect = createRequire(import.meta.url).resolve('mocha/lib/cli/collect-files.js');
    const defaults = { spec: ['./test'], extension: ['js', 'cjs', 'mjs'], ignore: [], file: [] };
    const script = `const [collect, all] = process.argv.slice(1);
      console.log(JSON.stringify(JSON.parse(all).map((each) => [...new Set(require(collect)(each).files)])));`;
    const all = JSON.stringify(settings.map((each) => ({ ...defaults, ...each })));
    const { stdout } = await run(rootDir, NODE, ['-e', script, collect, all]);
    const selected = settings.map((each) =>
      selectFiles({ version: 1, from: 'mocha', fromVersion: 11, rootDir, ...each }),
    );
    expect(selected).toEqual(JSON.parse(stdout));
  });
});
