import manifest from '../../package.json' with { type: 'json' };
import { Refusal } from '../refusal.js';
import type { RefusalReport } from '../report/shape.js';
import { parseArguments } from './arguments.js';

/** Returns the exit code. */
export async function main(argv: string[]): Promise<number> {
  // A reader such as `head` may stop early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  try {
    const args = parseArguments(argv, manifest.version);
    // Loaded only now, so that --help stays quick.
    return args ? await (await import('./run.js')).run(args) : 0;
  } catch (error) {
    const message =
      error instanceof Refusal ? error.message : `An unexpected error; nothing is changed.\n${(error as Error).stack}`;
    process.stderr.write(`to-node-test: ${message}\n`);
    const report: RefusalReport = { version: 1, stage: 'refused', exitCode: 2, error: message };
    if (argv.includes('--json')) process.stdout.write(`${JSON.stringify(report, null, 2)}\n`);
    return 2;
  }
}
