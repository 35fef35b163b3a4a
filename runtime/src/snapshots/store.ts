// The snapshots of one test file: which were checked, and what is to be written when the process ends.
import path from 'node:path';
import { getConfig } from '../config/index.js';
import type { InlineEdit } from '../inline-snapshots/index.js';
import { descendants, fullName, hasPassed, isSuite, root, withRealFs, type TestRun } from '../lifecycle/index.js';
import { withUnixLineEnds } from './serialize.js';
import { readSnapFile, snapPathOf, writeSnapFile, type SnapFile } from './snap-file.js';

/** Which snapshots may be written. */
export type Writes = 'all' | 'new' | 'none';

export function allowedWrites(): Writes {
  const { updateSnapshots, ci } = getConfig();
  const flags = [...process.execArgv, ...(process.env.NODE_OPTIONS ?? '').split(/\s+/)];
  if (updateSnapshots || flags.includes('--test-update-snapshots')) return 'all';
  return (ci ?? !['', 'false', '0'].includes(process.env.CI ?? '')) ? 'none' : 'new';
}

/** Jest 30 spells a title's line breaks out. */
function keyName(name: string): string {
  return getConfig().fromVersion < 30 ? withUnixLineEnds(name) : name.replaceAll('\r', '\\r').replaceAll('\n', '\\n');
}

export class SnapshotStore {
  readonly writes = allowedWrites();
  private readonly file: SnapFile;
  private readonly counts = new Map<string, number>();
  private readonly checked = new Set<string>();
  private readonly written = new Map<string, string>();
  private readonly inlineEdits = new Set<InlineEdit>();
  private readonly undoByRun = new WeakMap<TestRun, (() => void)[]>();

  constructor(testFile: string) {
    this.file = withRealFs(() => readSnapFile(snapPathOf(testFile), this.writes === 'all'));
  }

  /** The key of a test's next snapshot. Inline ones take a number too. */
  nextKey(name: string, run: TestRun | undefined): string {
    const count = this.counts.get(name) ?? 0;
    this.counts.set(name, count + 1);
    this.onRetry(run, () => this.counts.set(name, count));
    return `${keyName(name)} ${count + 1}`;
  }

  read(key: string): string | undefined {
    this.checked.add(key);
    return this.file.snapshots.get(key);
  }

  write(key: string, snapshot: string, run: TestRun | undefined): void {
    this.written.set(key, snapshot);
    this.onRetry(run, () => this.written.delete(key));
  }

  writeInline(edit: InlineEdit, run: TestRun | undefined): void {
    this.inlineEdits.add(edit);
    this.onRetry(run, () => this.inlineEdits.delete(edit));
  }

  /** Forgets a try that failed. */
  rollBack(run: TestRun): void {
    for (const undo of this.undoByRun.get(run)?.splice(0).reverse() ?? []) undo();
  }

  /** Writes what changed, and gives the lines that tell of it. */
  save(): string[] {
    const obsolete = this.obsoleteKeys();
    const removed = this.writes === 'all' ? obsolete : [];
    for (const key of removed) this.file.snapshots.delete(key);
    for (const [key, snapshot] of this.written) this.file.snapshots.set(key, snapshot);
    if (this.written.size > 0 || removed.length > 0) writeSnapFile(this.file);

    const where = path.relative(getConfig().rootDir, this.file.path);
    const lines = this.written.size > 0 ? [`${counted(this.written.size)} written to ${where}`] : [];
    if (removed.length > 0) lines.push(`${counted(removed.length)} removed from ${where}`);
    else if (obsolete.length > 0) {
      lines.push(`${counted(obsolete.length)} obsolete in ${where} (--update-snapshots removes them):`);
      lines.push(...obsolete.map((key) => `  ${key}`));
    }
    if (this.inlineEdits.size > 0) {
      const { applyInlineEdits } =
        require('../inline-snapshots/index.js') as typeof import('../inline-snapshots/index.js');
      for (const [source, count] of applyInlineEdits([...this.inlineEdits])) {
        lines.push(`${counted(count)} written to ${path.relative(getConfig().rootDir, source)}`);
      }
    }
    return lines;
  }

  private onRetry(run: TestRun | undefined, undo: () => void): void {
    if (!run?.retriesLeft) return;
    this.undoByRun.set(run, [...(this.undoByRun.get(run) ?? []), undo]);
  }

  /** A snapshot that was not checked may belong to a test, or a suite, that was skipped, filtered out or failed. */
  private obsoleteKeys(): string[] {
    const unchecked = [...this.file.snapshots.keys()].filter((key) => !this.checked.has(key));
    if (unchecked.length === 0) return [];
    const nodes = [...descendants(root())];
    // A file that did not load has declared only some of its tests.
    if (!nodes.some(hasPassed)) return [];
    const unfinished = nodes.filter((node) => (isSuite(node) ? node.subtests.length === 0 : !hasPassed(node)));
    const names = unfinished.map((node) => ({ name: keyName(fullName(node)), isSuite: isSuite(node) }));
    return unchecked.filter((key) => {
      const owner = key.replace(/ \d+$/, '');
      return !names.some(({ name, isSuite }) => owner === name || owner.startsWith(isSuite ? `${name} ` : `${name}: `));
    });
  }
}

const counted = (count: number): string => `${count} snapshot${count === 1 ? '' : 's'}`;
