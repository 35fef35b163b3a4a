import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { isInside, realPath, relativePath } from '../project/paths.js';
import { Refusal } from '../refusal.js';
import { putFile, readIfThere, temporaryFor } from './write-file.js';

export const JOURNAL_FOLDER = '.to-node-test-recovery';

interface Entry {
  /** The original bytes in base64; absent for a file that did not exist. */
  before?: string;
  mode?: number;
  /** Where the file pointed, if it was a symbolic link. */
  link?: string;
  /** Hashes of what was put there. Absent for a file that the package manager writes. */
  written?: string[];
}

/** A later release must be able to recover from this. */
interface Stored {
  version: 1;
  pid?: number;
  /** By path from the root. */
  files: Record<string, Entry>;
  /** Folders that were made for new files. */
  folders: string[];
  installed: boolean;
}

const hashOf = (content: Buffer): string => createHash('sha256').update(content).digest('hex');

function isRunning(pid: number | undefined): boolean {
  try {
    return pid !== undefined && pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** What each touched file held before, kept on disk for as long as a migration is under way. */
export class Journal {
  /** Copies of files that someone else edited while they were being migrated. */
  readonly keptEdits: string[] = [];
  private readonly folder: string;

  constructor(
    private readonly root: string,
    private readonly stored: Stored = { version: 1, pid: process.pid, files: {}, folders: [], installed: false },
  ) {
    this.folder = path.join(root, JOURNAL_FOLDER);
  }

  /** The journal of a run that was killed. */
  static left(root: string): Journal | undefined {
    const file = path.join(root, JOURNAL_FOLDER, 'journal.json');
    const text = readIfThere(file)?.toString();
    if (text === undefined) return undefined;
    let stored: Stored;
    try {
      stored = JSON.parse(text) as Stored;
      const outside = [...Object.keys(stored.files), ...stored.folders].find(
        (name) => !isInside(root, realPath(path.join(root, name))),
      );
      if (outside) throw new Error(`it names ${outside}, which is outside the project`);
    } catch (error) {
      throw new Refusal(`${file} cannot be recovered from: ${(error as Error).message}`);
    }
    if (isRunning(stored.pid)) {
      throw new Refusal(
        `Another migration (process ${stored.pid}) is at work here. If it is not, remove "pid" from ${file}.`,
      );
    }
    return new Journal(root, stored);
  }

  get hasInstalled(): boolean {
    return this.stored.installed;
  }

  private save(): void {
    putFile(path.join(this.folder, '.gitignore'), Buffer.from('*\n'));
    putFile(path.join(this.folder, 'journal.json'), Buffer.from(JSON.stringify(this.stored)));
  }

  private entryFor(file: string): Entry {
    const name = relativePath(this.root, file);
    for (let folder = path.dirname(file); !fs.existsSync(folder); folder = path.dirname(folder)) {
      this.stored.folders.push(relativePath(this.root, folder));
    }
    return (this.stored.files[name] ??= {
      before: readIfThere(file)?.toString('base64'),
      mode: fs.statSync(file, { throwIfNoEntry: false })?.mode,
      link: fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() ? fs.readlinkSync(file) : undefined,
    });
  }

  /** Notes the files that the package manager is about to write. */
  beforeInstall(lockFiles: string[]): void {
    for (const file of lockFiles) this.entryFor(file);
    this.stored.installed = true;
    this.save();
  }

  /** Gives these files this content, and every other file that was written before its original. */
  write(contents: ReadonlyMap<string, Buffer | undefined>): void {
    for (const [file, content] of contents) {
      const entry = this.entryFor(file);
      entry.written = [...new Set([...(entry.written ?? []), ...(content ? [hashOf(content)] : [])])];
    }
    this.save();
    for (const [name, entry] of Object.entries(this.stored.files)) {
      const file = path.join(this.root, name);
      if (contents.has(file)) this.put(file, entry, contents.get(file));
      else if (entry.written) this.restoreFile(file, entry);
    }
    this.removeEmptyFolders();
  }

  private put(file: string, entry: Entry, content: Buffer | undefined): void {
    const current = readIfThere(file);
    if (current && content ? current.equals(content) : current === content) return;
    const isForeign =
      current &&
      entry.written &&
      !entry.written.includes(hashOf(current)) &&
      current.toString('base64') !== entry.before;
    if (isForeign) {
      this.keptEdits.push(`${file}.edited-${Date.now()}`);
      putFile(this.keptEdits.at(-1) ?? '', current, entry.mode);
    }
    if (content && !current && entry.link) {
      fs.symlinkSync(entry.link, file);
      if (readIfThere(file)?.equals(content)) return;
    }
    putFile(file, content, entry.mode);
  }

  private restoreFile(file: string, entry: Entry): void {
    fs.rmSync(temporaryFor(file), { force: true });
    this.put(file, entry, entry.before === undefined ? undefined : Buffer.from(entry.before, 'base64'));
  }

  private removeEmptyFolders(): void {
    for (const name of this.stored.folders.toSorted().reverse()) {
      const folder = path.join(this.root, name);
      if (fs.existsSync(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
    }
  }

  /** Restores the files that meet the test; by default all. New files go first, which frees room on a full disk. */
  restore(test: (file: string) => boolean = () => true): void {
    const entries = Object.entries(this.stored.files).sort(
      ([, a], [, b]) => Number(Boolean(a.before)) - Number(Boolean(b.before)),
    );
    for (const [name, entry] of entries)
      if (test(path.join(this.root, name))) this.restoreFile(path.join(this.root, name), entry);
    this.removeEmptyFolders();
  }

  close(): void {
    fs.rmSync(this.folder, { recursive: true, force: true });
  }
}
