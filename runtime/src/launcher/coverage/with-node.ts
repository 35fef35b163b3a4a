import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../usage-error.js';
import type { ReportRequest } from './report.js';
import { METRICS, percent, sum, type Summaries, type Summary, type Tally } from './summary.js';

/** Node summarises only the raw data in a folder of its own choosing, which a test file of its run can fill. */
const HAND_OVER = `require('node:fs').cpSync(process.env.RAW_COVERAGE, process.env.NODE_V8_COVERAGE, { recursive: true });`;

/** Each file's record in lcov's format, and whether the thresholds of Node's own flags were met. */
function recordsFromNode({ rootDir, rawFolder, nodeArgs }: ReportRequest): [Map<string, string>, boolean] {
  const script = `${rawFolder}-hand-over.cjs`;
  const lcov = `${rawFolder}.info`;
  fs.writeFileSync(script, HAND_OVER);
  // Unless told what to exclude, Node 24 leaves out every file whose name looks like a test's.
  const canExclude = process.allowedNodeEnvironmentFlags.has('--test-coverage-exclude');
  const flags = [...nodeArgs, ...(canExclude ? [`--test-coverage-exclude=**/${path.basename(script)}`] : [])];
  const reporting = ['--test-reporter=lcov', `--test-reporter-destination=${lcov}`];
  const inherited = { NODE_OPTIONS: undefined, NODE_TEST_CONTEXT: undefined, NODE_V8_COVERAGE: undefined };
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--test', '--experimental-test-coverage', '--enable-source-maps', ...flags, ...reporting, script],
    { cwd: rootDir, env: { ...process.env, ...inherited, RAW_COVERAGE: rawFolder }, encoding: 'utf8' },
  );
  const text = fs.existsSync(lcov) ? fs.readFileSync(lcov, 'utf8') : '';
  if (status !== 0 && !text) throw new UsageError(`Node could not report coverage; the provider "c8" may. ${stderr}`);
  const records = [...text.matchAll(/^SF:(.*)\n([^]*?)^end_of_record/gm)];
  return [new Map(records.map(([, file = '', body = '']) => [path.resolve(rootDir, file), body])), status === 0];
}

function recordOfUnloaded(file: string): string {
  const lines = fs.readFileSync(file, 'utf8').trimEnd().split('\n');
  const hits = lines.map((_, index) => `DA:${index + 1},0\n`).join('');
  // What it holds is unknown; like c8, count one function and one branch, so that it cannot pass as covered.
  return `FNF:1\nFNH:0\nBRF:1\nBRH:0\n${hits}LH:0\nLF:${lines.length}\n`;
}

function summarise(record: string): Summary {
  const field = (name: string): number => Number(new RegExp(`^${name}:(\\d+)`, 'm').exec(record)?.[1] ?? 0);
  const tally = (prefix: string): Tally => ({ covered: field(`${prefix}H`), total: field(`${prefix}F`) });
  return { statements: tally('L'), branches: tally('BR'), functions: tally('FN'), lines: tally('L') };
}

function uncoveredLines(record: string): string {
  const lines = new Set([...record.matchAll(/^DA:(\d+),0$/gm)].map(([, line]) => Number(line)));
  const ranges = [...lines].flatMap((first) => {
    let last = first;
    if (lines.has(first - 1)) return [];
    while (lines.has(last + 1)) last++;
    return last > first ? `${first}-${last}` : `${first}`;
  });
  return ranges.join(' ');
}

function table(records: Map<string, string>, total: Summary, rootDir: string): string {
  const row = (name: string, { lines, branches, functions }: Summary, uncovered: string): string[] => [
    name,
    ...[lines, branches, functions].map((tally) => String(percent(tally))),
    uncovered,
  ];
  const rows = [
    ['File', '% Lines', '% Branches', '% Functions', 'Uncovered lines'],
    row('All files', total, ''),
    ...[...records].map(([file, record]) =>
      row(path.relative(rootDir, file), summarise(record), uncoveredLines(record)),
    ),
  ];
  const widths = [0, 1, 2, 3].map((column) => Math.max(...rows.map((cells) => cells[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string => cell[column ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  return rows.map((cells) => cells.map(pad).join(' | ').trimEnd()).join('\n');
}

function withPercentages(summary: Summary): object {
  return Object.fromEntries(METRICS.map((key) => [key, { ...summary[key], skipped: 0, pct: percent(summary[key]) }]));
}

export function reportWithNode(request: ReportRequest): [Summaries, boolean] {
  const { rootDir, directory, files, reporters = ['lcov', 'text'] } = request;
  const [measured, isEnough] = recordsFromNode(request);
  const names = [...new Set([...measured.keys(), ...files.required])].filter(files.isCovered).sort();
  const records = new Map(names.map((file) => [file, measured.get(file) ?? recordOfUnloaded(file)]));
  const summaries: Summaries = new Map([...records].map(([file, record]) => [file, summarise(record)]));
  const total = sum([...summaries.values()]);
  const write = (name: string, text: string): void => {
    fs.mkdirSync(directory, { recursive: true });
    fs.writeFileSync(path.join(directory, name), text);
  };
  const lcov = (): string =>
    [...records].map(([file, body]) => `TN:\nSF:${path.relative(rootDir, file)}\n${body}end_of_record\n`).join('');

  for (const reporter of reporters) {
    if (reporter === 'text') console.log(table(records, total, rootDir));
    else if (reporter === 'text-summary') console.log(table(new Map(), total, rootDir));
    else if (reporter === 'text-lcov') console.log(lcov());
    else if (reporter === 'lcov' || reporter === 'lcovonly') write('lcov.info', lcov());
    else if (reporter === 'json-summary') {
      const entries = [['total', total] as const, ...summaries].map(([name, each]) => [name, withPercentages(each)]);
      write('coverage-summary.json', `${JSON.stringify(Object.fromEntries(entries))}\n`);
    } else if (reporter !== 'none')
      console.error(`run-node-test: the coverage report "${reporter}" needs the provider "c8".`);
  }
  return [summaries, isEnough];
}
