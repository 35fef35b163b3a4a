// Times commands in turns, so that a change in the machine's load hits all of them alike.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ROOT } from '../support/project.js';

export interface Command {
  cwd: string;
  args: string[];
  /** Default: this Node. */
  program?: string;
  /** Output that shows success whatever the exit code. */
  passes?: RegExp;
}

/** `cpu` and `megabytes` are those of the first process, with its threads. */
export interface Cost {
  seconds: number;
  cpu: number;
  megabytes: number;
}

export interface Figure {
  what: string;
  measured: string;
  target: string;
  isMet?: boolean;
}

export const median = (values: number[]) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

// Extra certificates add a fixed delay to every start of Node, which most machines do not have.
const ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined, CI: 'true' };
const USAGE = path.join(process.env.TEST_SCRATCH ?? os.tmpdir(), `usage-${process.pid}.json`);

export function runOnce({ cwd, args, program = process.execPath, passes }: Command, withUsage = false): Cost {
  const preload = withUsage ? ['--require', path.join(ROOT, 'test/bench/usage.cjs')] : [];
  const PATH = [path.join(cwd, 'node_modules/.bin'), path.dirname(process.execPath), process.env.PATH];
  const env = { ...ENV, PATH: PATH.join(path.delimiter), BENCH_USAGE: USAGE };
  const started = performance.now();
  const result = spawnSync(program, [...preload, ...args], { cwd, env, maxBuffer: 2 ** 30, encoding: 'utf8' });
  const seconds = (performance.now() - started) / 1000;
  if (result.status !== 0 && !passes?.test(result.stderr)) {
    const output = `${result.stdout}${result.stderr}`.slice(-2000);
    throw new Error(`${args.join(' ')} in ${cwd} exited with ${result.status}:\n${output}`);
  }
  return { seconds, cpu: NaN, megabytes: NaN, ...(withUsage && JSON.parse(fs.readFileSync(USAGE, 'utf8'))) };
}

/** How often the slow commands are measured. */
export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

/** The median cost of each command, after one round that warms the caches. */
export function compare(commands: Command[], rounds: number, withUsage = false): Cost[] {
  const [, ...results] = Array.from({ length: rounds + 1 }, () => commands.map((each) => runOnce(each, withUsage)));
  return commands.map((_, at) => ({
    seconds: median(results.map((round) => round[at].seconds)),
    cpu: median(results.map((round) => round[at].cpu)),
    megabytes: median(results.map((round) => round[at].megabytes)),
  }));
}

export const ratio = (a: number, b: number) => `${(a / b).toFixed(2)}× (${a.toFixed(2)} s / ${b.toFixed(2)} s)`;
