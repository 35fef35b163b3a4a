// Scratch projects on disk, and running their suites on Jest, Mocha and node:test.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const LAUNCHER = path.join(ROOT, 'runtime/bin/run-node-test.js');
/** The Node that runs migrated code and the CLI. */
export const NODE = process.env.TEST_NODE ?? process.execPath;

export type Files = Record<string, string | Buffer | object>;
export type Verdicts = Record<string, 'pass' | 'fail' | 'skip'>;

let scratch: string | undefined;

/** A folder from which this repository's packages and the built runtime resolve. */
function scratchFolder() {
  if (scratch) return scratch;
  scratch = fs.realpathSync(fs.mkdtempSync(path.join(process.env.TEST_SCRATCH ?? os.tmpdir(), 'projects-')));
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(scratch, 'node_modules'));
  fs.mkdirSync(path.join(scratch, 'in/node_modules/.bin'), { recursive: true });
  fs.symlinkSync(path.join(ROOT, 'runtime'), path.join(scratch, 'in/node_modules/to-node-test-runtime'));
  fs.symlinkSync(LAUNCHER, path.join(scratch, 'in/node_modules/.bin/run-node-test'));
  return scratch;
}

export function writeFiles(folder: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const raw = typeof content === 'string' || Buffer.isBuffer(content);
    fs.writeFileSync(file, raw ? content : `${JSON.stringify(content, null, 2)}\n`);
  }
}

export function makeProject(files: Files) {
  const folder = fs.mkdtempSync(path.join(scratchFolder(), 'in/p-'));
  writeFiles(folder, { 'package.json': { name: 'scratch', private: true }, ...files });
  return folder;
}

export function run(cwd: string, command: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  // The extra certificates only slow every start, and vitest's own variables would leak into the suites.
  const inherited = { ...process.env, NODE_ENV: undefined, CI: undefined, TEST: undefined, FORCE_COLOR: undefined };
  const PATH = `${path.dirname(NODE)}${path.delimiter}${process.env.PATH}`;
  const child = spawn(command, args, { cwd, env: { ...inherited, NODE_EXTRA_CA_CERTS: undefined, PATH, ...env } });
  child.stdin.end();
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (chunk) => (stdout += chunk));
  child.stderr.setEncoding('utf8').on('data', (chunk) => (stderr += chunk));
  return new Promise<{ status: number | null; stdout: string; stderr: string; output: string }>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status) => resolve({ status, stdout, stderr, output: stdout + stderr }));
  });
}

let runs = 0;
const resultsFile = () => path.join(scratchFolder(), `results-${runs++}.json`);

/** Repeated names get a counter, so that no test hides behind its twin. */
function byName(tests: [string, string][]) {
  const verdicts: Verdicts = {};
  for (const [name, verdict] of tests) {
    let key = name.replace(/\s+/g, ' ').trim();
    for (let n = 2; key in verdicts; n++) key = `${name} (${n})`;
    verdicts[key] = verdict as Verdicts[string];
  }
  return verdicts;
}

/** Only the tests that ran: the runners list skipped ones differently. */
export const ran = (verdicts: Verdicts) => Object.fromEntries(Object.entries(verdicts).filter(([, v]) => v !== 'skip'));

export async function runJest(cwd: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const file = resultsFile();
  const jest = path.join(ROOT, 'node_modules/jest/bin/jest.js');
  const result = await run(cwd, NODE, [jest, '--ci', '-i', '--json', `--outputFile=${file}`, ...args], env);
  if (!fs.existsSync(file)) throw new Error(`Jest wrote no results:\n${result.output}`);
  const tests = JSON.parse(fs.readFileSync(file, 'utf8')).testResults.flatMap((each) => each.assertionResults);
  const verdicts = byName(tests.map((t) => [t.fullName, { passed: 'pass', failed: 'fail' }[t.status] ?? 'skip']));
  return { ...result, verdicts };
}

export async function runMocha(cwd: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) {
  const file = resultsFile();
  const mocha = path.join(ROOT, 'node_modules/mocha/bin/mocha.js');
  const result = await run(cwd, NODE, [mocha, '-R', 'json', '-O', `output=${file}`, ...args], env);
  if (!fs.existsSync(file)) throw new Error(`Mocha wrote no results:\n${result.output}`);
  const { passes, failures, pending } = JSON.parse(fs.readFileSync(file, 'utf8'));
  const named = (tests, verdict) => tests.map((test) => [test.fullTitle, verdict]);
  const verdicts = byName([...named(passes, 'pass'), ...named(failures, 'fail'), ...named(pending, 'skip')]);
  return { ...result, verdicts };
}

/** Runs a command that ends in node:test, and reads its verdicts through a reporter named in NODE_OPTIONS. */
export async function runReported(cwd: string, command: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const file = resultsFile();
  fs.writeFileSync(file, '');
  const reporter = pathToFileURL(path.join(ROOT, 'test/support/reporter.js'));
  const NODE_OPTIONS = `${env.NODE_OPTIONS ?? ''} --test-reporter=${reporter} --test-reporter-destination=stdout`;
  const result = await run(cwd, command, args, { ...env, NODE_OPTIONS, TEST_RESULTS: file });
  const lines = fs.readFileSync(file, 'utf8').split('\n').filter(Boolean);
  return { ...result, verdicts: byName(lines.map((line) => JSON.parse(line))) };
}

export const runNodeTest = (cwd: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) =>
  runReported(cwd, NODE, ['--test', ...args], env);

export const runLauncher = (cwd: string, args: string[] = [], env: NodeJS.ProcessEnv = {}) =>
  runReported(cwd, NODE, [LAUNCHER, ...args], env);
