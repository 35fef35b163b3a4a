import path from 'node:path';
import { getConfig } from '../config/index.js';
import { resolveModule } from '../register/load.js';

interface SnapshotResolver {
  default?: SnapshotResolver;
  resolveSnapshotPath(testFile: string, extension: string): string;
}

export function snapPathOf(testFile: string): string {
  const { snapshotResolver, rootDir } = getConfig();
  if (!snapshotResolver) return path.join(path.dirname(testFile), '__snapshots__', `${path.basename(testFile)}.snap`);
  const exported = require(resolveModule(snapshotResolver, rootDir)) as SnapshotResolver;
  return (exported.default ?? exported).resolveSnapshotPath(testFile, '.snap');
}
