import { spawn, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { eventsFileOf, fileFailure, JOB_DONE, type Job } from '../worker/job.js';
import { decodeEvent } from '../worker/wire.js';
import { Durations } from './durations.js';
import type { Options } from './options.js';
import type { Results } from './results.js';

const WORKER = path.join(__dirname, 'worker.js');
const POLL_INTERVAL = 50;
const GRACE = 2000;
const STREAMS = ['stdout', 'stderr'] as const;

function workerCount(maxWorkers: number | string = '100%'): number {
  const amount = Number.parseInt(String(maxWorkers));
  const isShare = String(maxWorkers).endsWith('%');
  return Math.max(1, isShare ? Math.floor((os.availableParallelism() * amount) / 100) : amount);
}

/** Each call gives the whole lines that were added since the last. */
function follow(descriptor: number): () => string[] {
  let offset = 0;
  return () => {
    const buffer = Buffer.allocUnsafe(fs.fstatSync(descriptor).size - offset);
    const read = buffer.subarray(0, fs.readSync(descriptor, buffer, 0, buffer.length, offset));
    const end = read.lastIndexOf('\n') + 1;
    offset += end;
    return read.toString('utf8', 0, end).split('\n').slice(0, -1);
  };
}

/**
 * Runs jobs in processes of their own. They write to files, not pipes: nothing is lost to a forced exit,
 * and a process that a test leaves behind cannot hold the run up.
 */
export class Pool {
  readonly #options: Options;
  readonly #folder: string;
  readonly #running = new Set<ChildProcess>();
  #started = 0;
  #isStopped = false;

  constructor(options: Options, folder: string) {
    this.#options = options;
    this.#folder = folder;
  }

  async run(jobs: Job[], results: Results, env: NodeJS.ProcessEnv): Promise<void> {
    const { rootDir, maxWorkers, bail } = this.#options.config;
    const durations = new Durations(rootDir);
    const workers = Math.min(workerCount(maxWorkers), jobs.length);
    const queue = workers > 1 ? durations.slowestFirst(jobs) : [...jobs];
    const hasBailed = (): boolean => !!bail && results.counts.failed + results.counts.cancelled >= bail;
    const work = async (id: number): Promise<void> => {
      for (let job = queue.shift(); job && !this.#isStopped && !hasBailed(); job = queue.shift()) {
        const start = Date.now();
        const ownEnv = this.#options.config.projects ? job.config.env : undefined;
        const identity = job.config.from === 'jest' ? { JEST_WORKER_ID: String(id) } : {};
        await this.#runJob(job, results, { ...env, ...ownEnv, ...identity }, jobs.length === 1);
        durations.record(job, Date.now() - start);
      }
    };
    await Promise.all(Array.from({ length: workers }, (_, index) => work(index + 1)));
    if (workers > 1 && !this.#isStopped) durations.save();
  }

  stop(signal: NodeJS.Signals): void {
    this.#isStopped = true;
    for (const child of this.#running) {
      child.kill(signal);
      // The code under test may handle the signal itself.
      setTimeout(() => child.kill('SIGKILL'), GRACE).unref();
    }
  }

  /** The only job of a run has the terminal, and reports as it goes. Others report when they end, so as not to mix. */
  async #runJob(job: Job, results: Results, env: NodeJS.ProcessEnv, isAlone: boolean): Promise<void> {
    const file = job.files.at(-1) ?? '';
    const jobFile = path.join(this.#folder, `job-${this.#started++}`);
    fs.writeFileSync(jobFile, JSON.stringify(job));
    const events = fs.openSync(eventsFileOf(jobFile), 'w+');
    const newLines = follow(events);
    let isDone = false;
    const report = (): void => {
      for (const event of newLines().map(decodeEvent)) {
        if (event.type === JOB_DONE) isDone = true;
        else results.add(event);
      }
    };

    const outputs = isAlone ? [] : STREAMS.map((stream) => fs.openSync(`${jobFile}.${stream}`, 'a'));
    const args = [...(job.config.nodeOptions ?? []), ...this.#options.nodeArgs, WORKER, jobFile];
    const isDebugged = args.some((arg) => arg.startsWith('--inspect'));
    const isLive = isAlone || isDebugged;
    const child = spawn(process.execPath, args, { env, stdio: isLive ? 'inherit' : ['ignore', ...outputs] });
    this.#running.add(child);
    const poll = isAlone ? setInterval(report, POLL_INTERVAL) : undefined;
    const ending = await new Promise<number | string>((resolve) => {
      child.on('error', (error) => resolve(error.message)).on('exit', (code, signal) => resolve(signal ?? code ?? 1));
    });
    clearInterval(poll);
    this.#running.delete(child);

    for (const stream of isAlone ? [] : STREAMS) {
      const message = fs.readFileSync(`${jobFile}.${stream}`, 'utf8');
      if (message) results.add({ type: `test:${stream}`, data: { file, message: message.replace(/\n?$/, '\n') } });
    }
    report();
    for (const descriptor of [events, ...outputs]) fs.closeSync(descriptor);
    if (ending !== 0 || !isDone) {
      const cause = `The process ended with ${ending}${isDone ? '' : ' before its tests did'}.`;
      results.add(fileFailure(file, path.relative('.', file), cause));
    }
  }
}
