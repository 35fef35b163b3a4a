import { createRequire } from 'node:module';
import path from 'node:path';
import { UsageError } from '../usage-error.js';
import type { ReportRequest } from './report.js';
import type { Summaries, Summary } from './summary.js';

interface CoverageMap {
  files(): string[];
  filter(isKept: (file: string) => boolean): void;
  fileCoverageFor(file: string): { toSummary(): Summary };
}

interface C8Report {
  exclude: { extension: string[]; shouldInstrument(file: string): boolean; globSync(): string[] };
  getCoverageMapFromAllCoverageFiles(): Promise<CoverageMap>;
  run(): Promise<void>;
}

interface C8 {
  Report(options: Record<string, unknown>): C8Report;
}

export function findC8(rootDir: string): string | undefined {
  try {
    return createRequire(path.join(rootDir, 'package.json')).resolve('c8');
  } catch {
    return undefined;
  }
}

export async function reportWithC8(request: ReportRequest): Promise<Summaries> {
  const { rootDir, rawFolder, directory, files, reporters } = request;
  const c8 = findC8(rootDir);
  if (!c8) throw new UsageError('The coverage provider is "c8", which is not installed. Add it to devDependencies.');
  const report = (require(c8) as C8).Report({
    reporter: reporters ?? ['clover', 'json', 'lcov', 'text'],
    reportsDirectory: directory,
    tempDirectory: rawFolder,
    omitRelative: true,
    resolve: '',
    all: true,
    src: [rootDir],
  });
  // Globs cannot say what Jest's regular expressions do, so c8 gets the answers in place of its own matcher.
  report.exclude = {
    extension: [...new Set(files.required.map((file) => path.extname(file)))],
    shouldInstrument: files.isCovered,
    globSync: () => files.required,
  };
  const map = await report.getCoverageMapFromAllCoverageFiles();
  // A source map may have led to other files.
  map.filter(files.isCovered);
  await report.run();
  return new Map(map.files().map((file) => [file, map.fileCoverageFor(file).toSummary()]));
}
