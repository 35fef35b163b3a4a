import fs from 'node:fs';
import path from 'node:path';
import type { Colors } from 'picocolors/types.js';
import { Journal, JOURNAL_FOLDER } from './apply/journal.js';
import { rollBack, Workspace } from './apply/workspace.js';
import type { ApplyOptions, PlanOptions, VerifyOptions } from './options.js';
import { Planner, type Draft } from './plan/planner.js';
import { projectFolders } from './project/packages.js';
import { readProject, resolveCwd } from './project/read.js';
import { Refusal } from './refusal.js';
import { buildReport } from './report/build.js';
import { renderDiff } from './report/diff.js';
import type { Finding, Report } from './report/shape.js';

/** The most native migration of a project, made without writing or running anything but its configuration files. */
export interface Plan {
  report: Report;
  /** A unified diff that `git apply` accepts. It is bytes, as the files may be in any encoding. */
  diff(): Buffer;
}

const internals = new WeakMap<Plan, { planner: Planner; draft: Draft }>();

function internalsOf(given: Plan): { planner: Planner; draft: Draft } {
  const found = internals.get(given);
  if (!found) throw new TypeError('Expected a plan that plan() made.');
  return found;
}

const interruptedIn = (options: PlanOptions): string | undefined =>
  projectFolders(resolveCwd(options)).find((folder) => fs.existsSync(path.join(folder, JOURNAL_FOLDER)));

/** Restores the project after a migration that was killed. Returns what the user should be told; nothing if none was. */
export async function recover(options: PlanOptions & Pick<ApplyOptions, 'onProgress'> = {}): Promise<string[]> {
  const root = interruptedIn(options);
  if (!root) return [];
  const notes = await rollBack(root, Journal.left(root) ?? new Journal(root), options.onProgress);
  return ['An earlier migration was killed before it ended. The files that it changed are restored.', ...notes];
}

export async function plan(options: PlanOptions = {}): Promise<Plan> {
  const root = interruptedIn(options);
  if (root) throw new Refusal(`A migration of ${root} has not ended. Run to-node-test without --dry-run to recover.`);
  const planner = new Planner(await readProject(options));
  const draft = await planner.draft();
  const made: Plan = { report: buildReport(planner.project, draft, 'planned'), diff: () => colouredDiff(made) };
  internals.set(made, { planner, draft });
  return made;
}

export function colouredDiff(given: Plan, colors?: Colors): Buffer {
  const { planner, draft } = internalsOf(given);
  return renderDiff(planner.project.root, draft.changes, colors);
}

function keptEdits({ keptEdits: copies }: Workspace): Finding[] {
  const reason = 'a file was edited while it was being migrated; this is a copy of that edit';
  return copies.map((file) => ({ kind: 'manual', file, line: 1, rule: 'apply/edited', reason }));
}

/** Writes a plan as it is and runs the package manager. No test is run. */
export async function apply(given: Plan, options: ApplyOptions = {}): Promise<Report> {
  const { planner, draft } = internalsOf(given);
  if (draft.changes.length === 0) return buildReport(planner.project, draft, 'applied');
  const workspace = new Workspace(planner.project.root, options);
  workspace.check(draft.changes);
  return workspace.transaction(async () => {
    workspace.write(draft.changes);
    if (options.install ?? true) await workspace.install();
    return buildReport(planner.project, draft, 'applied');
  });
}

/** Runs the old suite, then writes as much of a plan as runs of the new one confirm. Use it in place of `apply`. */
export async function verify(given: Plan, options: VerifyOptions = {}): Promise<Report> {
  const { planner, draft } = internalsOf(given);
  if (draft.changes.length === 0) return buildReport(planner.project, draft, 'applied');
  const { verifyMigration } = await import('./verify/verify.js');
  const workspace = new Workspace(planner.project.root, options);
  workspace.check(draft.changes);
  return workspace.transaction(async () => {
    const { draft: last, verification, findings } = await verifyMigration(planner, draft, workspace, options);
    return buildReport(planner.project, last, 'verified', {
      verification,
      findings: [...findings, ...keptEdits(workspace)],
    });
  });
}
