// The files that the launcher loads, and their order, against those of Mocha started by a real shell.
import fs from 'node:fs';
import { describe, expect, it } from 'vitest';
import { takeLog } from '../launcher/support.js';
import { LAUNCHER, makeProject, NODE, writeFiles } from '../support/project.js';
import { mochaCommand, readSuite, shell, VERSION } from './support.js';

const NAMES = [
  'test/b.js',
  'test/B2.js',
  'test/a_b.spec.js',
  'test/a-c.spec.js',
  'test/[id] $x.spec.js',
  'test/.hidden.js',
  'test/c.cjs',
  'test/d.es6',
  'test/unit/e.spec.js',
  'test/unit/deep/f.spec.js',
  'test/unit-b/g.spec.js',
  'lib/h.spec.js',
  'setup.js',
];
const announce = (name) => `require('fs').appendFileSync('log.txt', ${JSON.stringify(`${name}\n`)});\n// it()`;
const FILES = Object.fromEntries(NAMES.map((name) => [name, announce(name)]));

async function loadedByMocha(cwd, script) {
  const { output } = await shell(cwd, `${mochaCommand} ${script}`);
  const loaded = takeLog(cwd);
  expect(loaded.length, output).toBeGreaterThan(0);
  return loaded;
}

const CASES: [name: string, since: number, script: string, files?: object][] = [
  ['the default folder', 5, ''],
  ['folders, and a name without its extension', 5, '--recursive test/unit lib test/b'],
  ['an unquoted **', 5, 'test/**/*.spec.js'],
  ['an unquoted * that also matches folders', 5, 'test/*'],
  ['an unquoted glob that the shell cannot expand', 5, 'test/{unit,unit-b}/**/*.js'],
  ['a quoted **, less what is excluded', 5, `'./{test,lib}/**/*.spec.js' --exclude './test/unit/deep/**'`],
  ['an unquoted glob after --exclude', 5, '--exclude test/a*.js test/b.js'],
  ['--file and --sort', 5, '--file setup.js -S test/unit lib test/b.js'],
  [
    'lists that add up over the script, .mocharc and package.json',
    6,
    'lib --extension js',
    {
      '.mocharc.yml': 'spec: test\nextension: [es6]\nignore: test/B2.js\nrecursive: false\n',
      'package.json': { mocha: { spec: ['test/unit'], recursive: true, ignore: ['test/b.js'] } },
    },
  ],
  [
    '--config in place of .mocharc',
    6,
    '--config other.js',
    {
      '.mocharc.json': { spec: 'lib' },
      'other.js': `module.exports = { spec: ['test/' + 'unit'], file: 'setup.js' };`,
    },
  ],
  ['mocha.opts, before version 8', 5, '', { 'test/mocha.opts': '# All of them.\n--recursive\ntest/unit\n' }],
];

describe('selection', () => {
  it.each(CASES.filter(([, since]) => VERSION >= since))('%s', async (_name, _since, script, files = {}) => {
    const cwd = makeProject({ ...FILES, ...files });
    const expected = await loadedByMocha(cwd, script);
    const { config, launcherArgs, testFiles, relative } = await readSuite(cwd, script);
    expect(relative(testFiles)).toEqual(expected);
    writeFiles(cwd, { 'node-test.config.json': config });
    const { stdout, output } = await shell(cwd, `"${NODE}" "${LAUNCHER}" --list ${launcherArgs.join(' ')}`);
    expect(stdout.split('\n').slice(0, -1), output).toEqual(expected);
  });

  it('keeps a pattern for a glob that matches folders, so that the next folder runs too', async () => {
    const { launcherArgs } = await readSuite(makeProject({ 'test/a/x.js': '', 'test/b/y.js': '' }), 'test/**', {
      version: 11,
    });
    expect(launcherArgs).toEqual(['"test/**/*.{js,cjs,mjs}"']);
  });

  it('says which files an unquoted ** never reached', async () => {
    const { findings } = await readSuite(makeProject(FILES), 'test/**/*.spec.js');
    expect(findings).toMatchObject([{ kind: 'note', reason: expect.stringMatching(/spec.js and 3 more never ran/) }]);
  });
});

describe('while only some files have moved', () => {
  it.each(['', '"./test/**/*.spec.js"', 'test/*.js --no-package'])('mocha %s leaves them out', async (script) => {
    const cwd = makeProject(FILES);
    const suite = await readSuite(cwd, script);
    const moved = suite.testFiles.filter((file) => /\[id\]|a_b/.test(file));
    const flags = suite.exclude(moved).join(' ');
    for (const { file, after } of suite.tree.changes()) fs.writeFileSync(file, after);
    const rest = suite.relative(suite.testFiles.filter((file) => !moved.includes(file)));
    expect([moved.length, await loadedByMocha(cwd, `${script} ${flags}`)]).toEqual([2, rest]);

    // The next migration still knows the whole suite, and does not take the exclusions for the user's.
    const next = await readSuite(cwd, `${script} ${flags}`, { moved });
    expect([next.testFiles, next.config, next.launcherArgs]).toEqual([
      suite.testFiles,
      suite.config,
      suite.launcherArgs,
    ]);
  });
});
