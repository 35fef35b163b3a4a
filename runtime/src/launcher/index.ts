import path from 'node:path';
import { asChildOfNodeTest } from '../register/harness.js';
import type { Job } from '../worker/job.js';
import { parseFlags } from './flags.js';
import { HELP } from './help.js';
import { readOptions, type Options } from './options.js';
import type { Matcher } from './patterns.js';
import { planJobs, unmatchedSpecs } from './plan.js';
import { chooseReporters, isStandardStream, openReporter } from './reporters.js';
import { Results } from './results.js';
import { UsageError } from './usage-error.js';

// Loaded on demand: a suite that runs in this process needs none of them.
const children = (): typeof import('./run.js') => require('./run.js');
const alongside = (): typeof import('./alongside.js') => require('./alongside.js');
const watcher = (): typeof import('./watch.js') => require('./watch.js');
const worker = (): typeof import('../worker/index.js') => require('../worker/index.js');

/** So that an exit cuts nothing off when the output is a pipe. */
function writeSynchronously(stream: NodeJS.WriteStream): void {
  (stream as { _handle?: { setBlocking?(isBlocking: boolean): void } })._handle?.setBlocking?.(true);
  // Whoever read the output, such as `head`, has seen enough.
  stream.on('error', () => process.exit(1));
}

function explain(error: unknown): false {
  console.error(error instanceof UsageError ? `run-node-test: ${error.message}` : error);
  return false;
}

/** A second process costs a start of Node, and of whatever wraps it: nyc, a compiler. */
function canRunHere(options: Options, [job, ...others]: Job[]): boolean {
  const { config, flags, nodeArgs } = options;
  if (!job || others.length > 0 || nodeArgs.length > 0 || job.config.nodeOptions?.length) return false;
  // Node reads some variables, such as NODE_OPTIONS and LANG, only as it starts.
  if (config.env ?? job.config.env) return false;
  const hasMoreToDo = [config, job.config].some((each) => each.globalSetup ?? each.globalTeardown);
  const onlyPrints = chooseReporters(options).every(({ destination }) => isStandardStream(destination));
  return !hasMoreToDo && !config.collectCoverage && !flags.alongside && onlyPrints;
}

async function runHere(options: Options, job: Job): Promise<void> {
  // Ahead of Node's reporters, which load node:test too.
  asChildOfNodeTest(() => {});
  const results = new Results(await Promise.all(chooseReporters(options).map(openReporter)));
  if (job.config.from === 'jest') process.env.JEST_WORKER_ID = '1';
  const finish = (): Promise<void> => {
    process.exitCode = results.success ? 0 : 1;
    return results.end();
  };
  await worker().runJob(job, (event) => results.add(event), finish);
}

async function runOnce(options: Options, jobs: Job[]): Promise<boolean> {
  if (jobs.length > 0) return children().runInChildren(options, jobs);
  const { config, flags } = options;
  const hasOtherShards = flags.shard && planJobs({ ...options, flags: { ...flags, shard: undefined } }).length > 0;
  if (config.passWithNoTests || flags.alongside || hasOtherShards) return true;
  const wanted = flags.positionals.length > 0 ? ` for ${flags.positionals.join(' ')}` : '';
  throw new UsageError(`No test files found${wanted} in ${config.rootDir}. --pass-with-no-tests allows that.`);
}

/** Resolves to whether the run passed; to nothing if the tests ran in this process and have decided that. */
async function launch(argv: string[]): Promise<boolean | undefined> {
  const given = parseFlags(argv);
  if (given.help) return process.stdout.write(HELP) || true;
  const options = readOptions(given);
  const { config, flags } = options;
  const jobs = planJobs(options);
  for (const spec of unmatchedSpecs(options)) console.error(`run-node-test: no file matches "${spec}".`);
  if (flags.list) {
    for (const file of new Set(jobs.flatMap((job) => job.files))) console.log(path.relative('.', file));
    return true;
  }

  const originalEnv = { ...process.env };
  Object.assign(process.env, config.env);
  if (config.from === 'jest') process.env.NODE_ENV ??= 'test';
  Object.assign(process.env, config.env);
  if (!flags.watch && jobs[0] && canRunHere(options, jobs)) return void (await runHere(options, jobs[0]));

  const runBothHalves = async (planned: Job[]): Promise<boolean> => {
    const hasPassed = await runOnce(options, planned).catch(explain);
    if (!flags.alongside) return hasPassed;
    return (await alongside().runAlongside(flags.alongside, config.rootDir, originalEnv)) && hasPassed;
  };
  if (!flags.watch) return runBothHalves(jobs);
  return watcher().watch(options, (isAffected?: Matcher) => runBothHalves(planJobs(options, isAffected)));
}

export async function main(argv: string[]): Promise<void> {
  const exit = process.exit.bind(process);
  writeSynchronously(process.stdout);
  writeSynchronously(process.stderr);
  const hasPassed = await launch(argv).catch(explain);
  if (hasPassed !== undefined) exit(hasPassed ? 0 : 1);
}
