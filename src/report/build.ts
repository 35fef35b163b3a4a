import path from 'node:path';
import type { Site } from '../../transforms/kit/sites.js';
import type { Draft } from '../plan/planner.js';
import { relativePath } from '../project/paths.js';
import type { Project } from '../project/read.js';
import type { Finding, Report, Share, Verification } from './shape.js';

function shareOf(sites: Site[]): Share {
  const runtime = sites.filter(({ fidelity }) => fidelity === 'runtime').length;
  return { native: sites.length - runtime, runtime };
}

function slownessNote({ packages }: Draft, { seconds }: Verification): Finding[] {
  const isolated = packages.find(({ configs }) =>
    [...configs.values()].some(({ from, isolation }) => from === 'jest' && isolation !== 'none'),
  );
  if (!isolated || seconds.after <= seconds.before) return [];
  const reason =
    'the suite ran slower than on Jest, as each file starts a process; migrating with --isolation none lets files share one';
  return [
    { kind: 'note', file: path.join(isolated.work.directory, 'package.json'), line: 1, rule: 'verify/speed', reason },
  ];
}

export function buildReport(
  project: Project,
  draft: Draft,
  stage: Report['stage'],
  extra: { findings?: Finding[]; verification?: Verification } = {},
): Report {
  const { verification } = extra;
  const relative = (file: string): string => relativePath(project.directory, file);
  const moves = draft.packages.map((each) => each.moves);
  const sites = moves.flatMap(({ rewritten }) => [...rewritten.values()].flatMap((result) => result.sites));
  const migrated = new Set(moves.flatMap(({ tests }) => tests));
  const changed = new Set(draft.changes.map(({ file }) => file));
  const helpers = moves.flatMap(({ rewritten }) =>
    [...rewritten.keys()].filter((file) => !migrated.has(file) && changed.has(file)),
  );
  const left = draft.packages.flatMap(({ work }) => work.asked.filter((file) => !migrated.has(file)));
  const findings = [
    ...draft.findings,
    ...(extra.findings ?? []),
    ...(verification ? slownessNote(draft, verification) : []),
  ]
    .map((finding) => ({ ...finding, file: relative(finding.file) }))
    .sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
  const isUnfinished = findings.some(({ rule }) =>
    ['verify/difference', 'verify/types', 'script/unknown', 'script/other'].includes(rule),
  );
  return {
    version: 1,
    stage,
    exitCode: left.length > 0 || isUnfinished ? 1 : 0,
    node: project.packages[0]?.node ?? process.versions.node,
    files: {
      migrated: [...migrated].map(relative).sort(),
      helpers: helpers.map(relative).sort(),
      left: left.map(relative).sort(),
      remaining: moves.reduce((count, { staying }) => count + staying.size, 0),
    },
    changes: draft.changes.map(({ file, before, after }) => ({
      file: relative(file),
      action: !before ? 'create' : after ? 'modify' : 'delete',
    })),
    assertions: shareOf(sites.filter(({ kind }) => kind === 'assertion')),
    doubles: shareOf(sites.filter(({ kind }) => kind !== 'assertion')),
    usesRuntime: draft.packages.some(({ usesRuntime }) => usesRuntime),
    removedRunners: [...new Set(draft.packages.flatMap(({ removedRunners }) => removedRunners))],
    findings,
    verification,
  };
}
