import fs from 'node:fs';
import { decode, type Encoding } from './encoding.js';

export interface FileChange {
  /** Absolute. */
  file: string;
  /** Absent for a new file. */
  before?: Buffer;
  /** Absent for a deleted file. */
  after?: Buffer;
}

/** Above any lock file. A larger file counts as having no text. */
const LARGEST_READ = 64_000_000;

interface Original {
  bytes: Buffer;
  text: string;
  encoding: Encoding;
}

/** The project's files as they were first read, with planned edits on top. It never writes to disk. */
export class Tree {
  private readonly originals = new Map<string, Original | undefined>();
  private readonly edits = new Map<string, string | Buffer | undefined>();

  private load(file: string): Original | undefined {
    if (!this.originals.has(file)) {
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      const bytes = stats?.isFile() && stats.size <= LARGEST_READ ? fs.readFileSync(file) : undefined;
      this.originals.set(file, bytes && { bytes, ...decode(bytes) });
    }
    return this.originals.get(file);
  }

  /** The text before any edit. A byte-order mark is part of it. */
  original(file: string): string | undefined {
    return this.load(file)?.text;
  }

  read(file: string): string | undefined {
    return this.edits.has(file) ? this.edits.get(file)?.toString() : this.original(file);
  }

  exists(file: string): boolean {
    return this.read(file) !== undefined;
  }

  /** Text is stored in the encoding that the file had. */
  write(file: string, content: string | Buffer): void {
    this.load(file);
    this.edits.set(file, content);
  }

  delete(file: string): void {
    this.load(file);
    this.edits.set(file, undefined);
  }

  /** Forgets the edits and keeps the originals, so that a new plan starts from the same project. */
  reset(): void {
    this.edits.clear();
  }

  changes(): FileChange[] {
    const changes: FileChange[] = [];
    for (const [file, content] of this.edits) {
      const original = this.load(file);
      const after = typeof content === 'string' ? Buffer.from(content, original?.encoding) : content;
      const same = original && after ? after.equals(original.bytes) : !original && !after;
      if (!same) changes.push({ file, before: original?.bytes, after });
    }
    return changes.sort((a, b) => (a.file < b.file ? -1 : 1));
  }
}
