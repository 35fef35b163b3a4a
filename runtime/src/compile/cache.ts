import path from 'node:path';
import { cacheFolder, readIfPresent, shortName, stampOf, writeCacheFile } from './files.js';

interface Entry {
  key: string;
  source: string;
  /** The stamp of every other file that the code depends on. */
  inputs: Record<string, string>;
  code: string;
}

/** One file for each source and way of compiling it, so that edits replace entries and do not pile up. */
export class OutputCache {
  readonly folder: string | undefined;
  private readonly stamps = new Map<string, string>();

  constructor(rootDir: string) {
    const folder = cacheFolder(rootDir);
    this.folder = folder && path.join(folder, 'compiled');
  }

  private stamp(file: string): string {
    let stamp = this.stamps.get(file);
    if (stamp === undefined) this.stamps.set(file, (stamp = stampOf(file)));
    return stamp;
  }

  read(key: string, source: string): string | undefined {
    const bytes = this.folder && readIfPresent(path.join(this.folder, shortName(key)));
    if (!bytes) return undefined;
    try {
      const entry = JSON.parse(bytes.toString()) as Entry;
      const isCurrent = ([file, stamp]: [string, string]): boolean => this.stamp(file) === stamp;
      const matches = entry.key === key && entry.source === source && Object.entries(entry.inputs).every(isCurrent);
      return matches ? entry.code : undefined;
    } catch {
      // A damaged entry is compiled again.
      return undefined;
    }
  }

  write(key: string, source: string, code: string, files: string[]): void {
    if (!this.folder) return;
    const inputs = Object.fromEntries(files.map((file) => [file, this.stamp(file)]));
    const entry: Entry = { key, source, inputs, code };
    writeCacheFile(path.join(this.folder, shortName(key)), JSON.stringify(entry));
  }
}
