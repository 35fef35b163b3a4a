import fs from 'node:fs';
import { resolvePath } from '../../config/projects.js';
import { usesIstanbul } from '../../config/schema.js';
import type { Options } from '../options.js';
import { coveredFiles, type CoveredFiles } from './files.js';
import { missedThresholds } from './thresholds.js';
import { findC8, reportWithC8 } from './with-c8.js';
import { reportWithIstanbul } from './with-istanbul.js';
import { reportWithNode } from './with-node.js';

export interface ReportRequest {
  rootDir: string;
  /** What the test processes counted. */
  rawFolder: string;
  directory: string;
  files: CoveredFiles;
  reporters?: string[];
  /** Node's `--test-coverage-*` flags. */
  nodeArgs: string[];
}

/** Writes the reports, and says whether the thresholds are met. */
export async function reportCoverage({ config, coverageArgs }: Options, rawFolder: string): Promise<boolean> {
  const { rootDir, coverage } = config;
  fs.mkdirSync(rawFolder, { recursive: true });
  const request: ReportRequest = {
    rootDir,
    rawFolder,
    directory: resolvePath(rootDir, coverage?.directory ?? 'coverage'),
    files: coveredFiles(config),
    reporters: coverage?.reporters,
    nodeArgs: coverageArgs,
  };
  const provider = coverageArgs.length > 0 ? 'node' : (coverage?.provider ?? (findC8(rootDir) ? 'c8' : 'node'));
  const [summaries, isEnough] = usesIstanbul(config)
    ? [await reportWithIstanbul(request, config), true]
    : provider === 'c8'
      ? [await reportWithC8(request), true]
      : reportWithNode(request);
  const faults = missedThresholds(summaries, coverage?.thresholds ?? {}, rootDir);
  if (!isEnough) faults.push(`${coverageArgs.join(' ')} is not met.`);
  for (const fault of faults) console.error(`Coverage is too low. ${fault}`);
  return faults.length === 0;
}
