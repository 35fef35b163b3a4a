import picocolors from 'picocolors';
import { renderSummary } from '../report/summary.js';
import type { Report } from '../report/shape.js';
import { apply, colouredDiff, plan, recover, verify } from '../steps.js';
import type { Arguments } from './arguments.js';
import { createProgress } from './progress.js';

const SIGNALS = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 } as const;

function colorsFor(stream: NodeJS.WriteStream): ReturnType<typeof picocolors.createColors> {
  return picocolors.createColors(Boolean(stream.isTTY) && stream.hasColors());
}

async function preview(args: Arguments): Promise<Report> {
  const made = await plan(args);
  if (args.json) return { ...made.report, diff: made.diff().toString() };
  process.stdout.write(colouredDiff(made, colorsFor(process.stdout)));
  return made.report;
}

/** Returns the signal's exit code if one stopped the migration. */
async function migrate(args: Arguments): Promise<Report | number> {
  const progress = await createProgress(process.stderr);
  const controller = new AbortController();
  const options = { ...args, signal: controller.signal, onProgress: progress.step };
  const handlers = Object.entries(SIGNALS).map(([name, code]) => [name, () => controller.abort(code)] as const);
  try {
    for (const note of await recover(options)) process.stderr.write(`${note}\n`);
    progress.step('Planning');
    const made = await plan(args);
    for (const [name, handler] of handlers) process.on(name, handler);
    return await (args.verify ? verify : apply)(made, options);
  } catch (error) {
    if (!controller.signal.aborted) throw error;
    progress.stop();
    process.stderr.write('Interrupted. Every file is as it was.\n');
    return controller.signal.reason as number;
  } finally {
    progress.stop();
    for (const [name, handler] of handlers) process.off(name, handler);
  }
}

export async function run(args: Arguments): Promise<number> {
  const report = await (args.dryRun ? preview(args) : migrate(args));
  if (typeof report === 'number') return report;
  process.stderr.write(`${args.dryRun ? '' : '\n'}${renderSummary(report, colorsFor(process.stderr))}`);
  if (args.json) process.stdout.write(`${JSON.stringify(report, null, 2)}\n`);
  return report.exitCode;
}
