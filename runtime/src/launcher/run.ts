import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { COUNTS_VARIABLE, usesIstanbul } from '../config/schema.js';
import type { Job } from '../worker/job.js';
import { reportCoverage } from './coverage/report.js';
import { runGlobalHooks } from './global-hooks.js';
import type { Options } from './options.js';
import { Pool } from './pool.js';
import { chooseReporters, openReporter } from './reporters.js';
import { Results } from './results.js';
import { onStopSignal } from './signals.js';

const PRELOAD = /(^|\s)(-r|--require|--import|--(experimental-)?loader)\b/;

const modules = (): typeof import('../modules/index.js') => require('../modules/index.js');

/** A preload may run the project's code before a worker starts to count, or bring source maps that only Node sees. */
function countsInWorkers({ config, nodeArgs, coverageArgs }: Options, projects: Job['config'][]): boolean {
  const flags = [
    process.env.NODE_OPTIONS,
    ...nodeArgs,
    ...projects.flatMap((each) => [each.env?.NODE_OPTIONS, ...(each.nodeOptions ?? [])]),
  ];
  const hasPreload = PRELOAD.test(flags.join(' ')) || projects.some((each) => each.require?.length);
  const isForC8 = !!config.collectCoverage && config.coverage?.provider === 'c8' && coverageArgs.length === 0;
  return isForC8 && config.from === 'jest' && !hasPreload && !process.env.NODE_V8_COVERAGE;
}

/** Runs the jobs in child processes, with what comes before and after them. Says whether all went well. */
export async function runInChildren(options: Options, jobs: Job[]): Promise<boolean> {
  const { config } = options;
  const projects = [...new Set(jobs.map((job) => job.config))];
  const results = new Results(await Promise.all(chooseReporters(options).map(openReporter)));
  await runGlobalHooks('globalSetup', config, projects);
  for (const project of projects.filter(({ compilers }) => compilers)) {
    modules().precompile(
      project,
      jobs.flatMap((job) => (job.config === project ? job.files : [])),
    );
  }

  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'run-node-test-'));
  const pool = new Pool(options, folder);
  let isInterrupted = false;
  const endBySignal = onStopSignal((signal) => {
    isInterrupted = true;
    pool.stop(signal);
  });
  try {
    const rawCoverage = path.join(folder, 'coverage');
    const variable = usesIstanbul(config) ? COUNTS_VARIABLE : 'NODE_V8_COVERAGE';
    const counts = countsInWorkers(options, projects) ? rawCoverage : undefined;
    const env = config.collectCoverage && !counts ? { ...process.env, [variable]: rawCoverage } : process.env;
    const shared = (job: Job): Job => ({
      ...job,
      counts,
      answers: path.join(folder, `answers-${projects.indexOf(job.config)}`),
    });
    try {
      await pool.run(jobs.map(shared), results, env);
      await results.end();
    } finally {
      await runGlobalHooks('globalTeardown', config, projects);
    }
    const isCovered = !config.collectCoverage || isInterrupted || (await reportCoverage(options, rawCoverage));
    return results.success && isCovered;
  } finally {
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    endBySignal();
  }
}
