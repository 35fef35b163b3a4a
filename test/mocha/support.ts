import fs from 'node:fs';
import path from 'node:path';
import { readMochaSuite } from '../../src/project/mocha/index.js';
import { wordsOf } from '../../src/project/shell.js';
import { Tree } from '../../src/project/tree.js';
import { standaloneOptions } from '../../transforms/kit/options.js';
import { transformText } from '../../transforms/kit/transform.js';
import { pass } from '../../transforms/mocha/index.js';
import { takeLog } from '../launcher/support.js';
import { makeProject, NODE, ran, ROOT, run, runLauncher, runNodeTest, type Files } from '../support/project.js';

/** `TEST_MOCHA` names the folder of another version to compare with. */
const MOCHA = process.env.TEST_MOCHA ?? path.join(ROOT, 'node_modules/mocha');
const manifest = JSON.parse(fs.readFileSync(path.join(MOCHA, 'package.json'), 'utf8'));
export const VERSION = Number.parseInt(manifest.version);

// Mocha's own JSON reporter cannot write to a file in every version.
const REPORTER = `module.exports = function (runner) {
  const results = [];
  runner.on('pass', (test) => results.push([test.fullTitle(), 'pass']));
  runner.on('fail', (test, err) => (test.err = err, test.type === 'test' && results.push([test.fullTitle(), 'fail'])));
  runner.on('end', () => require('fs').writeFileSync('results.json', JSON.stringify(results)));
};`;
const HELPERS = `global.log = (line) => require('fs').appendFileSync('log.txt', line + '\\n');
global.sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
global.fail = () => { throw new Error('on purpose'); };
global.busy = (ms) => { for (const end = Date.now() + ms; Date.now() < end; ); };`;

export const shell = (cwd: string, command: string, env = {}) => run(cwd, 'sh', ['-c', command], env);
export const mochaCommand = `"${NODE}" "${path.join(MOCHA, manifest.bin.mocha)}"`;

/** The helpers `log`, `sleep`, `fail` and `busy` are globals in these runs. */
const project = (files: Files) => makeProject({ 'helpers.cjs': HELPERS, 'reporter.cjs': REPORTER, ...files });

export async function onMocha(files: Files, flags = '') {
  const cwd = project(files);
  const { status, output } = await shell(cwd, `${mochaCommand} -r ./helpers.cjs -R "${cwd}/reporter.cjs" ${flags}`);
  const file = path.join(cwd, 'results.json');
  const results = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : [];
  const verdicts = Object.fromEntries(results.map(([name, verdict]) => [name.replace(/\s+/g, ' ').trim(), verdict]));
  return { outcome: { passed: status === 0, verdicts, log: takeLog(cwd) }, output };
}

/** `plain` is as native as the transform makes it; `adapter` as after verification has taken all of that back. */
export type Form = 'plain' | 'adapter';

function migrated(files: Files, config, form: Form) {
  const migrate = (name, text) => {
    if (!name.startsWith('test/')) return text;
    const declined = new Map(form === 'adapter' ? [[name, 'declined']] : []);
    const options = standaloneOptions(name, { node: '20.19.0', config, declined, hasTrait: () => false });
    const result = transformText(text, options, [pass]);
    const blocked = result.findings.find(({ kind }) => kind === 'blocked');
    if (blocked) throw new Error(`${name}: ${blocked.reason}`);
    return result.text;
  };
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [name, migrate(name, text)]));
}

const outcomeOf = (cwd, { status, verdicts, output }) => ({
  outcome: { passed: status === 0, verdicts: ran(verdicts), log: takeLog(cwd) },
  output,
});

/** Translates the flags, migrates the files under test/ and runs the launcher. */
export async function onLauncher(files: Files, flags: string, form: Form) {
  const { config, launcherArgs } = await readSuite(project(files), `-r ./helpers.cjs ${flags}`);
  const cwd = project({ ...migrated(files, config, form), 'node-test.config.json': config });
  return outcomeOf(
    cwd,
    await runLauncher(
      cwd,
      wordsOf(launcherArgs.join(' ')).map(({ value }) => value),
    ),
  );
}

/** The adapter under plain `node --test`, as an editor runs one file. */
export async function onItsOwn(files: Files) {
  const config = { version: 1, from: 'mocha', fromVersion: VERSION };
  const entry = Object.keys(files).map((name) => `require(${JSON.stringify(`./${name}`)});`);
  const all = `require('./helpers.cjs');${entry.join('')}`;
  const cwd = project({ ...migrated(files, config, 'adapter'), 'all.js': all, 'node-test.config.json': config });
  return outcomeOf(cwd, await runNodeTest(cwd, ['all.js']));
}

/** Reads the suite that `mocha <script>` runs in a folder. */
export async function readSuite(directory: string, script = '', { version = VERSION, ...request } = {}) {
  const installed = path.join(directory, 'node_modules/mocha/package.json');
  fs.mkdirSync(path.dirname(installed), { recursive: true });
  fs.writeFileSync(installed, JSON.stringify({ name: 'mocha', version: `${version}.0.0` }));
  const args = wordsOf(script);
  const tree = new Tree();
  const suite = await readMochaSuite({ directory, tree, args, env: {}, node: '20.19.0', moved: [], ...request });
  const relative = (files) => [...files].map((file) => path.relative(directory, file));
  const settings = { ...suite.config, version: undefined, from: undefined, fromVersion: undefined };
  const places = suite.findings.map(({ kind, file, line, rule }) => `${kind} ${rule} ${relative([file])}:${line}`);
  return { ...suite, tree, relative, settings, places };
}
