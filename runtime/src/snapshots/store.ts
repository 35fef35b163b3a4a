// The snapshots of one test file: which were checked, and what is to be written when the process ends.
import path from 'node:path';
import { getConfig } from '../config/index.js';
import type { InlineEdit } from '../inline-snapshots/index.js';
import {
  descendants,
  fullName,
  hasPassed,
  hasRun,
  isSuite,
  root,
  startup,
  withRealIo,
  type TestRun,
} from '../lifecycle/index.js';
import { withUnixLineEnds } from './serialize.js';
import { readSnapFile, writeSnapFile, type SnapFile } from './snap-file.js';
import { snapPathOf } from './snap-path.js';

/** Which snapshots may be written. */
export type Writes = 'all' | 'new' | 'none';

export function allowedWrites(): Writes {
  const { updateSnapshots, ci } = getConfig();

  if (updateSnapshots || startup.flags.includes('--test-update-snapshots')) return 'all';
  return (ci ?? !['', 'false', '0'].includes(startup.ci ?? '')) ? 'none' : 'new';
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
    this.file = withRealIo(() => readSnapFile(snapPathOf(testFile), this.writes === 'all'));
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

  /** Writes what changed since the last call, and gives the lines that tell of it. */
  save(): string[] {
    return [...this.saveFile(), ...this.saveInline()];
  }

  private saveFile(): string[] {
    const written = [...this.written];
    this.written.clear();
    const obsolete = this.obsoleteKeys();
    const removes = this.writes === 'all' && obsolete.length > 0;
    for (const key of obsolete) this.checked.add(key);
    if (removes) for (const key of obsolete) this.file.snapshots.delete(key);
    for (const [key, snapshot] of written) this.file.snapshots.set(key, snapshot);
    if (written.length > 0 || removes) writeSnapFile(this.file);

    const where = shortPath(this.file.path);
    const lines = written.length > 0 ? [`${counted(written.length)} written to ${where}`] : [];
    if (removes) lines.push(`${counted(obsolete.length)} removed from ${where}`);
    else if (obsolete.length > 0) {
      lines.push(`${counted(obsolete.length)} obsolete in ${where} (--update-snapshots removes them):`);
      lines.push(...obsolete.map((key) => `  ${key}`));
    }
    return lines;
  }

  private saveInline(): string[] {
    const edits = [...this.inlineEdits];
    this.inlineEdits.clear();
    if (edits.length === 0) return [];
    const part = require('../inline-snapshots/index.js') as typeof import('../inline-snapshots/index.js');
    return [...part.applyInlineEdits(edits)].map(([file, count]) => `${counted(count)} written to ${shortPath(file)}`);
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
    if (!nodes.some(hasRun)) return [];
    const unfinished = nodes.filter((node) => (isSuite(node) ? node.subtests.length === 0 : !hasPassed(node)));
    const names = unfinished.map((node) => ({ name: keyName(fullName(node)), isSuite: isSuite(node) }));
    return unchecked.filter((key) => {
      const owner = key.replace(/ \d+$/, '');
      return !names.some(({ name, isSuite }) => owner === name || owner.startsWith(isSuite ? `${name} ` : `${name}: `));
    });
  }
}

const counted = (count: number): string => `${count} snapshot${count === 1 ? '' : 's'}`;
const shortPath = (file: string): string => path.relative(getConfig().rootDir, file);
