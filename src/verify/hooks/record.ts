import fs from 'node:fs';
import { withoutMockFs } from '../../../runtime/src/register/mock-fs.js';
import { FILES_VARIABLE, RESULTS_VARIABLE, type ResultLine } from '../results.js';

// Taken before any test can replace them.
const { openSync, writeSync, readFileSync } = fs;
const { stringify } = JSON;
const { [RESULTS_VARIABLE]: resultsFile, [FILES_VARIABLE]: listFile } = process.env;
const results = resultsFile ? openSync(resultsFile, 'a') : undefined;

export function record(line: ResultLine): void {
  if (results !== undefined) withoutMockFs(() => writeSync(results, `${stringify(line)}\n`));
}

export const onlyFiles: Set<string> | undefined = listFile
  ? new Set(JSON.parse(readFileSync(listFile, 'utf8')) as string[])
  : undefined;
