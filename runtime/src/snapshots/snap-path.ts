import path from 'node:path';

export const snapPathOf = (testFile: string): string =>
  path.join(path.dirname(testFile), '__snapshots__', `${path.basename(testFile)}.snap`);
