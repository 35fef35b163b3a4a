import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { resolvePath } from '../config/projects.js';
import type { Options } from './options.js';
import type { Matcher } from './patterns.js';
import { planJobs } from './plan.js';

const SETTLING_TIME = 100;
const CODE = /\.([cm]?[jt]sx?|vue|svelte)$/;
/** What editors and the run itself write. */
const NOISE = /(^\.|~$|\.(swp|tmp|log|snap)$|^node_modules$)/;

/** One watcher for each folder: a recursive one would take in node_modules too. */
function watchTree(root: string, skipped: string, onChange: (file: string) => void): void {
  const watchers = new Map<string, fs.FSWatcher>();
  const add = (folder: string): void => {
    watchers.get(folder)?.close();
    try {
      if (!fs.lstatSync(folder).isDirectory()) return;
      const watcher = fs.watch(folder, (event, name) => {
        const file = path.join(folder, name ?? '');
        if (!name || NOISE.test(name) || file === skipped) return;
        if (event === 'rename') add(file);
        onChange(file);
      });
      watchers.set(
        folder,
        watcher.on('error', () => watcher.close()),
      );
      for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
        const child = path.join(folder, entry.name);
        if (entry.isDirectory() && !NOISE.test(entry.name) && child !== skipped) add(child);
      }
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== 'ENOENT') console.error(`run-node-test: ${folder} is not watched: ${message}`);
    }
  };
  add(root);
}

/** After a change to test files alone, those run again; after any other change, all do. */
export async function watch(options: Options, run: (isAffected?: Matcher) => Promise<unknown>): Promise<never> {
  const { rootDir, coverage } = options.config;
  const changed = new Set<string>();
  let wake: (() => void) | undefined;
  watchTree(rootDir, resolvePath(rootDir, coverage?.directory ?? 'coverage'), (file) => {
    // During a run, tests that write files must not start the next one.
    if (wake || CODE.test(file)) changed.add(file);
    wake?.();
  });

  for (let isAffected: Matcher | undefined; ;) {
    await run(isAffected);
    for (const file of changed) if (!fs.existsSync(file)) changed.delete(file);
    console.error('Watching for changes. Ctrl-C stops.');
    if (changed.size === 0) await new Promise<void>((resolve) => (wake = resolve));
    await sleep(SETTLING_TIME);
    wake = undefined;
    const files = new Set(changed);
    changed.clear();
    const tests = new Set(planJobs(options).flatMap((job) => job.files));
    isAffected = [...files].every((file) => tests.has(file)) ? (file) => files.has(file) : undefined;
  }
}
