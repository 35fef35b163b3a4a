import fs from 'node:fs';
import path from 'node:path';
import { loadTool } from '../../compile/job.js';
import { projectsOf } from '../../config/projects.js';
import type { ResolvedConfig } from '../../config/schema.js';
import { isIncluded } from './included.js';
import type { ReportRequest } from './report.js';
import type { Summaries, Summary } from './summary.js';

interface CoverageMap {
  files(): string[];
  merge(counts: object): void;
  addFileCoverage(counts: object): void;
  filter(isKept: (file: string) => boolean): void;
  fileCoverageFor(file: string): { toSummary(): Summary };
}

interface Libraries {
  'istanbul-lib-coverage': { createCoverageMap(): CoverageMap };
  'istanbul-lib-instrument': { readInitialCoverage(code: string): { coverageData: object } | null };
  'istanbul-lib-source-maps': { createSourceMapStore(): { transformCoverage(map: CoverageMap): Promise<CoverageMap> } };
  'istanbul-lib-report': { createContext(options: object): unknown };
  'istanbul-reports': { create(name: string, options: object): { execute(context: unknown): void } };
}

const modules = (): typeof import('../../modules/index.js') => require('../../modules/index.js');

export async function reportWithIstanbul(request: ReportRequest, config: ResolvedConfig): Promise<Summaries> {
  const { rootDir, rawFolder, directory, files, reporters = ['clover', 'json', 'lcov', 'text'] } = request;
  const library = <Name extends keyof Libraries>(name: Name): Libraries[Name] =>
    loadTool<Libraries[Name]>(name, rootDir).tool;

  const counted = library('istanbul-lib-coverage').createCoverageMap();
  for (const name of fs.readdirSync(rawFolder)) {
    // A process that was killed has left its file empty.
    counted.merge(JSON.parse(fs.readFileSync(path.join(rawFolder, name), 'utf8') || '{}') as object);
  }
  const loaded = new Set(counted.files());
  const unloaded = new Set(files.required.filter((file) => !loaded.has(file)));
  for (const project of projectsOf(config)) {
    const isOwn = isIncluded(project.coverage ?? {}, project.rootDir);
    const own = [...unloaded].filter((file) => isOwn(file) && unloaded.delete(file));
    const codeOf = own.length > 0 ? modules().compilerFor(project) : String;
    for (const file of own) {
      try {
        const initial = library('istanbul-lib-instrument').readInitialCoverage(codeOf(file));
        if (initial) counted.addFileCoverage(initial.coverageData);
      } catch (error) {
        console.error(`run-node-test: ${file} is left out of the coverage: ${(error as Error).message}`);
      }
    }
  }

  const coverageMap = await library('istanbul-lib-source-maps').createSourceMapStore().transformCoverage(counted);
  coverageMap.filter(files.isCovered);
  const context = library('istanbul-lib-report').createContext({ dir: directory, coverageMap });
  for (const name of reporters) {
    library('istanbul-reports')
      .create(name, { maxCols: process.stdout.columns || Infinity })
      .execute(context);
  }
  return new Map(coverageMap.files().map((file) => [file, coverageMap.fileCoverageFor(file).toSummary()]));
}
