import { spawn } from 'node:child_process';
import path from 'node:path';
import { onStopSignal } from './signals.js';

const quoteForCmd = (word: string): string => (/^[\w./:=@-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`);

/** Runs the old runner's half of the suite. Says whether it passed. */
export async function runAlongside(words: string[], rootDir: string, env: NodeJS.ProcessEnv): Promise<boolean> {
  const [command = '', ...args] = words;
  const pathKey = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  const PATH = [path.join(rootDir, 'node_modules/.bin'), env[pathKey]].join(path.delimiter);
  const options = { env: { ...env, [pathKey]: PATH }, stdio: 'inherit' } as const;
  // On Windows a package's command is a .cmd file, which only the shell can start.
  const child =
    process.platform === 'win32'
      ? spawn(words.map(quoteForCmd).join(' '), { ...options, shell: true })
      : spawn(command, args, options);
  const endBySignal = onStopSignal((signal) => child.kill(signal));
  const hasPassed = await new Promise<boolean>((resolve) => {
    child.on('exit', (code) => resolve(code === 0));
    child.on('error', (error) => {
      console.error(`run-node-test: "${command}" cannot be started: ${error.message}`);
      resolve(false);
    });
  });
  endBySignal();
  return hasPassed;
}
