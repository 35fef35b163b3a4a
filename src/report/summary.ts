import type { Colors } from 'picocolors/types.js';
import { isPackedRuntime } from '../plan/vendor.js';
import type { Finding, Report, Share, Verification } from './shape.js';

const COMMONEST = 5;
const MAX_LISTED = 30;
const NAMES = { jest: 'Jest', mocha: 'Mocha' };

const number = (value: number): string => String(value).replace(/\B(?=(\d{3})+$)/g, ',');
const count = (value: number, noun: string): string => `${number(value)} ${noun}${value === 1 ? '' : 's'}`;

function shareLine(label: string, { native, runtime }: Share): string[] {
  if (native + runtime === 0) return [];
  const percent = Math.floor((100 * native) / (native + runtime));
  return [`${label}: ${number(native)} native (${percent}%), ${number(runtime)} on the runtime or their library`];
}

function commonestReasons(findings: Finding[]): string[] {
  const groups = new Map<string, { first: Finding; size: number }>();
  for (const finding of findings.filter(({ kind }) => kind === 'runtime')) {
    const key = `${finding.rule}: ${finding.reason}`;
    groups.set(key, { first: groups.get(key)?.first ?? finding, size: (groups.get(key)?.size ?? 0) + 1 });
  }
  const commonest = [...groups].sort(([, a], [, b]) => b.size - a.size).slice(0, COMMONEST);
  return commonest.map(
    ([key, { first, size }]) => `${number(size).padStart(6)} × ${key} (${first.file}:${first.line})`,
  );
}

function verificationLines(
  { confirmed, tests, same, flaky, seconds, packages }: Verification,
  colors: Colors,
): string[] {
  const verdicts = `${number(same)} of ${count(tests, 'test')} give${tests === 1 ? 's' : ''} the same verdict`;
  return [
    (confirmed ? colors.green : colors.red)(`${verdicts}${flaky > 0 ? `; ${number(flaky)} flaky` : ''}.`),
    `One run: ${seconds.before.toFixed(1)} s before, ${seconds.after.toFixed(1)} s now. ` +
      `Packages: ${number(packages.before)} before, ${number(packages.after)} now.`,
  ];
}

/** Every file that is left is named; other lists are cut short, and complete in `--json`. */
function section(title: string, findings: Finding[], limit: number): string[] {
  if (findings.length === 0) return [];
  const lines = findings
    .slice(0, limit)
    .map(({ file, line, reason }) => `  ${file}:${line}  ${reason.replaceAll('\n', '\n  ')}`);
  return [
    '',
    title,
    ...lines,
    ...(findings.length > limit ? [`  and ${number(findings.length - limit)} more, in --json`] : []),
  ];
}

export function renderSummary(report: Report, colors: Colors): string {
  const { files, findings, verification, stage } = report;
  if (files.migrated.length + files.left.length === 0) return 'Nothing to do: these tests are on node:test already.\n';
  const isPlan = stage === 'planned';
  const ofKind = (kind: Finding['kind']): Finding[] => findings.filter((finding) => finding.kind === kind);
  const helpers = files.helpers.length > 0 ? ` and ${count(files.helpers.length, 'helper')}` : '';
  const packed = report.changes.find(({ file, action }) => action === 'create' && isPackedRuntime(file));
  const runners = report.removedRunners.map((runner) => NAMES[runner]).join(' and ');
  const reasons = commonestReasons(findings);
  const lines = [
    colors.bold(
      `${isPlan ? 'Would migrate' : 'Migrated'} ${count(files.migrated.length, 'test file')}${helpers} to node:test, for Node ${report.node} and later.`,
    ),
    ...(verification && files.migrated.length > 0 ? verificationLines(verification, colors) : []),
    ...(!verification && files.migrated.length > 0
      ? ['Not verified: no test was run, so a stricter rewrite may fail where the original passed.']
      : []),
    ...shareLine('Assertions', report.assertions),
    ...shareLine('Mocks and clocks', report.doubles),
    ...(runners
      ? [`${runners} ${isPlan ? 'would be' : report.removedRunners.length > 1 ? 'are' : 'is'} removed.`]
      : []),
    ...(files.remaining > 0 ? [`The old runner keeps ${count(files.remaining, 'test file')}.`] : []),
    ...(packed
      ? [
          isPlan
            ? `Would add the packed runtime, which the diff leaves out: ${packed.file}`
            : `Commit the packed runtime too: ${packed.file}`,
        ]
      : []),
    ...(reasons.length > 0 ? ['', 'Commonest reasons for not going native:', ...reasons] : []),
    ...section(colors.red('Left on the old runner:'), ofKind('blocked'), Infinity),
    ...section(colors.yellow('Needs a person:'), ofKind('manual'), MAX_LISTED),
    ...section('Notes:', ofKind('note'), MAX_LISTED),
  ];
  return `${lines.join('\n')}\n`;
}
