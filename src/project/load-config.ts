// Gives the value of a configuration module. One that is more than a literal runs in a process of its own.
import { createRequire } from 'node:module';
import path from 'node:path';
import { Refusal } from '../refusal.js';
import { evaluate, type Job, type Outcome } from './config-module/evaluate.js';
import { environmentLines, literalExport, parseModule, sideEffectLines } from './config-module/syntax.js';
import type { Tree } from './tree.js';

export interface LoadOptions {
  /** Default: the file's folder. */
  cwd?: string;
  /** Set on top of this process's variables. */
  env?: Record<string, string>;
  /** CommonJS source, by package name, to use where the package is not installed. */
  standIns?: Record<string, string>;
}

export interface LoadedConfig {
  /** The export; called if a function, and awaited. Regular expressions stay; functions inside are `ConfigFunction`s. */
  value: unknown;
  /** Lines that read `process.env`: elsewhere the value may differ. */
  environmentLines: number[];
  /** Lines that do something besides building the value and setting variables. */
  sideEffectLines: number[];
  /** The variables of the environment that it set. */
  sets: Record<string, string>;
}

export interface ConfigFunction {
  /** The function's name. */
  $function: string;
}

export function isConfigFunction(value: unknown): value is ConfigFunction {
  return typeof value === 'object' && value !== null && '$function' in value;
}

const TIME_LIMIT_SECONDS = 60;

async function evaluateApart(file: string, options: LoadOptions): Promise<Outcome> {
  const { spawn } = await import('node:child_process');
  const compiler = createRequire(import.meta.url).resolve('ts-morph');
  const job: Job = { file, compiler, standIns: options.standIns ?? {} };
  const script = `process.once('message', (job) => (${evaluate.toString()})(job, require, (url) => import(url))
    .then((outcome) => process.send(outcome)))`;
  const child = spawn(process.execPath, ['--input-type=commonjs', '-e', script], {
    cwd: options.cwd ?? path.dirname(file),
    env: { ...process.env, ...options.env },
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    serialization: 'advanced',
    timeout: TIME_LIMIT_SECONDS * 1000,
    killSignal: 'SIGKILL',
  });
  let stderr = '';
  child.stderr?.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
  return new Promise((resolve) => {
    child.on('message', (message) => {
      if (typeof message !== 'object' || !('sets' in message || 'error' in message)) return;
      resolve(message as Outcome);
      child.kill('SIGKILL');
    });
    child.on('error', (error) => resolve({ error: error.message }));
    child.on('close', (status) => {
      const cause = child.killed
        ? `it did not load within ${TIME_LIMIT_SECONDS} s`
        : `it ended its process with status ${status}`;
      resolve({ error: `${cause}\n${stderr.slice(-500)}`.trim() });
    });
    child.send(job);
  });
}

/** Reads a .js, .cjs, .mjs, .ts, .cts or .mts file. Throws a `Refusal` that names the file and the cause. */
export async function loadConfig(tree: Tree, file: string, options: LoadOptions = {}): Promise<LoadedConfig> {
  const text = tree.original(file);
  if (text === undefined) throw new Refusal(`${file} cannot be read: there is no such file`);
  const program = parseModule(file, text);
  const literal = program && literalExport(program);
  if (literal) return { ...literal, environmentLines: [], sideEffectLines: [], sets: {} };

  const outcome = await evaluateApart(file, options);
  if ('error' in outcome) throw new Refusal(`${file} cannot be read: ${outcome.error.split('\nRequire stack')[0]}`);
  return {
    ...outcome,
    environmentLines: program ? environmentLines(program) : [],
    sideEffectLines: program ? sideEffectLines(program) : [],
  };
}
