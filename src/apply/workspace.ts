import fs from 'node:fs';
import path from 'node:path';
import type { ApplyOptions } from '../options.js';
import { LOCK_FILES } from '../project/package-manager.js';
import { DEPENDENCY_FIELDS, type Manifest } from '../project/packages.js';
import { relativePath } from '../project/paths.js';
import type { FileChange } from '../project/tree.js';
import { Refusal } from '../refusal.js';
import { createGuard, guardInstall } from './guards.js';
import { install } from './install.js';
import { Journal } from './journal.js';
import { putFile } from './write-file.js';

function dependenciesIn(content: Buffer | undefined): string {
  const manifest = JSON.parse(content?.toString().replace(/^\uFEFF/, '') ?? '{}') as Manifest;
  return JSON.stringify(DEPENDENCY_FIELDS.map((field) => manifest[field] ?? {}));
}

/** Puts the files back, and the packages if an install ran. Returns what the user must know. */
export async function rollBack(root: string, journal: Journal, onProgress?: (step: string) => void): Promise<string[]> {
  journal.restore();
  const notes = journal.keptEdits.map((copy) => `Edits made meanwhile are kept in ${relativePath(root, copy)}.`);
  if (journal.hasInstalled) {
    onProgress?.('Putting the packages back');
    await install(root).catch(() => notes.push('node_modules may be incomplete: run your package manager.'));
    journal.restore();
  }
  journal.close();
  return notes;
}

/** The project on disk while a migration changes it. Until its transaction ends, all of it can be undone. */
export class Workspace {
  private readonly journal: Journal;
  private readonly guard: (changes: FileChange[]) => void;
  private changes: FileChange[] = [];
  private installedFor = '';

  constructor(
    private readonly root: string,
    private readonly options: ApplyOptions,
  ) {
    this.journal = new Journal(root);
    this.guard = createGuard(root, options.force ?? false);
  }

  /** Refuses now what `write` would refuse later. */
  check(changes: FileChange[]): void {
    this.guard(changes);
    if (this.options.install ?? true) guardInstall(this.root, changes);
  }

  /** Leaves the project with exactly these changes, whatever was written before. */
  write(changes: FileChange[]): void {
    this.options.signal?.throwIfAborted();
    this.guard(changes);
    this.changes = changes;
    try {
      this.journal.write(new Map(changes.map(({ file, after }) => [file, after])));
    } catch (error) {
      const { path: file = this.root, message } = error as NodeJS.ErrnoException;
      throw new Refusal(`${file} could not be written: ${message}`);
    }
  }

  /** Runs the package manager, unless the written dependencies are the installed ones. */
  async install(): Promise<void> {
    const wanted = this.changes
      .filter(
        ({ file, before, after }) =>
          path.basename(file) === 'package.json' && dependenciesIn(before) !== dependenciesIn(after),
      )
      .map(({ file, after }) => file + dependenciesIn(after))
      .join();
    if (wanted === this.installedFor) return;
    this.options.onProgress?.('Installing packages');
    const lockFiles = LOCK_FILES.map((name) => path.join(this.root, name));
    // Each install starts from the user's lock file, so that an earlier one leaves no trace in it.
    this.journal.restore((file) => lockFiles.includes(file));
    this.journal.beforeInstall(lockFiles);
    this.installedFor = wanted;
    await install(this.root, this.options.signal);
    // A package manager may reformat a manifest.
    for (const { file, after } of this.changes) {
      if (after && path.basename(file) === 'package.json' && !fs.readFileSync(file).equals(after)) putFile(file, after);
    }
  }

  get keptEdits(): string[] {
    return this.journal.keptEdits;
  }

  /** Runs the work, and keeps its changes only if it ends well. */
  async transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      const result = await work();
      this.options.signal?.throwIfAborted();
      this.journal.close();
      return result;
    } catch (error) {
      const notes = await rollBack(this.root, this.journal, this.options.onProgress);
      if (error instanceof Refusal) error.message = [error.message, 'The project is as it was.', ...notes].join('\n');
      throw error;
    }
  }
}
