import { spawn, spawnSync } from 'node:child_process';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { ancestors } from '../project/packages.js';

export interface Finished {
  /** Null if it was stopped or could not start. */
  status: number | null;
  /** The last part of stdout and stderr together. */
  output: string;
  seconds: number;
  timedOut: boolean;
}

export interface ShellOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  limitSeconds?: number;
}

const KEPT_OUTPUT = 2_000_000;
const isWindows = process.platform === 'win32';

/** Stops the group when its pipe to this process closes, which even a hard kill brings about. */
const WATCHDOG = isWindows ? '' : '(read _ <&3; kill -KILL 0) >/dev/null 2>&1 & exec 3<&-; ';

function stopTree(pid: number | undefined): void {
  if (pid === undefined) return;
  if (isWindows) return void spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // The whole group has ended already.
  }
}

/** Runs a command line as a package script would be run. Nothing that it started outlives it. */
export function runShell(line: string, { cwd, env, signal, limitSeconds }: ShellOptions): Promise<Finished> {
  signal?.throwIfAborted();
  const bins = ancestors(cwd).map((folder) => path.join(folder, 'node_modules', '.bin'));
  const inherited = process.env.PATH?.split(path.delimiter) ?? [];
  // The plan was made for this Node, which may have been started by its path.
  const ownNode = [path.dirname(process.execPath)].filter((folder) => !inherited.includes(folder));
  const PATH = [...bins, ...ownNode, ...inherited].join(path.delimiter);
  const started = performance.now();
  const child = spawn(WATCHDOG + line, {
    cwd,
    env: { ...process.env, NODE_TEST_CONTEXT: undefined, PATH, ...env },
    shell: true,
    // Its own group, so that all of it can be stopped.
    detached: !isWindows,
    stdio: ['ignore', 'pipe', 'pipe', isWindows ? 'ignore' : 'pipe'],
  });
  let output = '';
  let timedOut = false;
  const collect = (chunk: string): void => {
    output = (output.length > 2 * KEPT_OUTPUT ? output.slice(-KEPT_OUTPUT) : output) + chunk;
  };
  for (const stream of [child.stdout, child.stderr]) stream?.setEncoding('utf8').on('data', collect);
  const stop = (): void => stopTree(child.pid);
  const timer = limitSeconds && setTimeout(() => ((timedOut = true), stop()), limitSeconds * 1000);
  signal?.addEventListener('abort', stop);

  return new Promise((resolve, reject) => {
    const finish = (status: number | null): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      if (signal?.aborted) return reject(signal.reason);
      resolve({
        status,
        output: stripVTControlCharacters(output),
        seconds: (performance.now() - started) / 1000,
        timedOut,
      });
    };
    child.on('error', (error) => (collect(error.message), finish(null)));
    child.on('close', finish);
    child.on('exit', () => {
      stop();
      // A process that left the group may hold the pipes open.
      setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), 2000).unref();
    });
  });
}

/** The end of a command's output, indented for a message. */
export function endOfOutput(output: string, lines: number = 20): string {
  return output
    .trimEnd()
    .split(/\r?\n/)
    .slice(-lines)
    .map((line) => `  ${line.slice(0, 300)}`)
    .join('\n');
}
