import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Finding } from '../../transforms/kit/finding.js';
import { countPackages } from '../apply/install.js';
import { endOfOutput } from '../apply/process.js';
import type { Workspace } from '../apply/workspace.js';
import type { VerifyOptions } from '../options.js';
import { provisionKey } from '../plan/declined.js';
import type { Draft, Planner } from '../plan/planner.js';
import type { Verification } from '../report/shape.js';
import { measureBaselines } from './baseline.js';
import type { Difference } from './compare.js';
import { summarize } from './ladder.js';
import { Settler } from './settle.js';
import { Stage } from './stage.js';
import type { Checked, Target } from './target.js';
import { blameTypeErrors, describeTypeError, TYPE_CHECK_ROUNDS, TypeCheck, type TypeError } from './type-check.js';

export interface Verified {
  draft: Draft;
  verification: Verification;
  findings: Finding[];
}

type Progress = VerifyOptions['onProgress'];

async function runTrial(stage: Stage, targets: Target[], onProgress: Progress): Promise<void> {
  for (const target of targets) {
    const draft = await stage.show(true);
    onProgress?.('Trying the native forms');
    const settler = new Settler(stage, target, true, draft, onProgress);
    await settler.settle(await settler.run(target.movingIn(draft)));
  }
}

async function settleTypes(stage: Stage, types: TypeCheck, onProgress: Progress): Promise<[Draft, TypeError[]]> {
  for (let round = 0; ; round++) {
    const draft = await stage.show(false);
    if (!types.applies) return [draft, []];
    onProgress?.('Type-checking the result');
    const errors = await types.newErrors();
    const blamed = blameTypeErrors(errors, draft, round).filter(([key]) => !stage.declined.has(key));
    if (blamed.length === 0 || round === TYPE_CHECK_ROUNDS) return [draft, errors];
    stage.decline(blamed);
  }
}

/** What a test file runs with: its text, its helpers' and the configuration. */
function inputsOf(target: Target, draft: Draft, file: string): string {
  const { moves, helpersOf, commands, configs } = target.planIn(draft);
  const { script } = target.runner;
  const config = {
    ...configs.get(script),
    migrated: undefined,
    isolated: !target.sharesProcess(draft, file),
  };
  const texts = [file, ...(helpersOf.get(file) ?? [])].map((each) => moves.rewritten.get(each)?.text);
  return JSON.stringify([texts, commands.get(script), config]);
}

/** Whether only a coverage threshold makes the run end otherwise than Jest's. */
function countsOtherwise(target: Target, draft: Draft, { run }: Checked): boolean {
  const config = target.planIn(draft).configs.get(target.runner.script);
  const missed = [/Jest: .*threshold/.test(target.baseline.output), /^Coverage is too low/m.test(run.output)];
  return (
    config?.from === 'jest' &&
    config.coverage?.provider !== 'istanbul' &&
    missed[0] !== missed[1] &&
    (run.status === 0) !== (target.baseline.status === 0)
  );
}

/** Runs the files as they will be left, and after taking something back, those that it changed. */
async function runFinal(
  stage: Stage,
  target: Target,
  first: Draft,
  onProgress: Progress,
): Promise<[Draft, Checked | undefined]> {
  const files = target.movingIn(first);
  if (files.length === 0) return [first, undefined];
  onProgress?.('Running the migrated suite');
  const settler = new Settler(stage, target, false, first, onProgress);
  const whole = await settler.run(files);
  if (!(await settler.settle(whole))) {
    const istanbul = provisionKey(target.runner.work.directory, 'istanbul');
    if (stage.declined.has(istanbul) || !countsOtherwise(target, first, whole)) return [first, whole];
    stage.decline([[istanbul, "V8's counts do not meet the coverage thresholds as Istanbul's did"]]);
    return runFinal(stage, target, await stage.show(false), onProgress);
  }

  const draft = await stage.show(false);
  const moving = target.movingIn(draft);
  const isChanged = (file: string): boolean =>
    Boolean(whole.byFile.get(file)?.length) || inputsOf(target, draft, file) !== inputsOf(target, first, file);
  const changed = moving.some(isChanged) ? target.toRerun(draft, moving.filter(isChanged)) : [];
  const last = changed.length > 0 ? await target.check(draft, changed, false) : undefined;
  const byFile = new Map(moving.map((file) => [file, last?.byFile.get(file) ?? []]));
  const isSubset = changed.length < target.runner.script.sources.length;
  // The whole run failed for reasons that are mended now, and a part of the suite has no status to compare.
  const run = last && !isSubset ? last.run : { ...whole.run, status: target.baseline.status };
  return [draft, { ...whole, run, byFile, elsewhere: last?.elsewhere ?? [] }];
}

/** The differences that remain in the last run, flaky tests aside. */
function remainingDifferences(target: Target, { run, byFile, elsewhere }: Checked): Difference[] {
  const differences = [...[...byFile.values()].flat(), ...elsewhere].filter((each) => !target.isFlaky(each));
  const isComparable = byFile.size === target.runner.script.sources.length && target.flaky.size === 0;
  if (differences.length > 0 || !isComparable || (run.status === 0) === (target.baseline.status === 0))
    return differences;
  return [
    {
      description: `the suite exits with ${run.status} and not ${target.baseline.status}; its output ends:\n${endOfOutput(run.output, 12)}`,
    },
  ];
}

function tally(results: [Target, Checked][], packages: Verification['packages']): Omit<Verified, 'draft'> {
  const seconds = { before: 0, after: 0 };
  const verification: Verification = { confirmed: true, tests: 0, same: 0, flaky: 0, seconds, packages };
  const findings: Finding[] = [];
  for (const [target, checked] of results) {
    const differences = remainingDifferences(target, checked);
    const unlike = new Set([...target.flaky.keys(), ...differences.map(({ file, name }) => `${file}\0${name}`)]);
    const tests = target.baseline.tests.filter(({ file, verdict }) => verdict !== 'skip' && checked.byFile.has(file));
    const flaky = [...target.flaky.values()].filter(({ file }) => checked.byFile.has(file));
    verification.tests += tests.length;
    verification.same += tests.filter(({ file, name }) => !unlike.has(`${file}\0${name}`)).length;
    verification.flaky += flaky.length;
    verification.confirmed &&= differences.length === 0;
    seconds.before += target.baseline.seconds;
    seconds.after += checked.run.seconds;
    const manifest = path.join(target.runner.work.directory, 'package.json');
    for (const { file, name } of flaky) {
      const reason = `"${name}" is flaky: its verdict changed between runs of the same code`;
      findings.push({ kind: 'manual', file, line: 1, rule: 'verify/flaky', reason });
    }
    for (const each of differences) {
      findings.push({
        kind: 'manual',
        file: each.file ?? manifest,
        line: 1,
        rule: 'verify/difference',
        reason: summarize([each]),
      });
    }
  }
  return { verification, findings };
}

/** Three runs of the whole suite: the old one, a trial of every stricter rewrite, and the files that are left. */
export async function verifyMigration(
  planner: Planner,
  first: Draft,
  workspace: Workspace,
  { signal, onProgress }: VerifyOptions,
): Promise<Verified> {
  const { project } = planner;
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'to-node-test-'));
  try {
    const before = countPackages(project.root);
    onProgress?.('Running the old suite');
    const { targets, unverified } = await measureBaselines(first, scratch, signal);
    const types = new TypeCheck(project, signal);
    if (types.applies) onProgress?.('Type-checking the old suite');
    await types.recordBaseline();

    const stage = new Stage(planner, workspace);
    await runTrial(stage, targets, onProgress);
    const [checkedDraft, typeErrors] = await settleTypes(stage, types, onProgress);
    let draft = checkedDraft;
    const results: [Target, Checked][] = [];
    for (const target of targets) {
      const [next, checked] = await runFinal(stage, target, draft, onProgress);
      draft = next;
      if (checked) results.push([target, checked]);
    }
    const { verification, findings } = tally(results, { before, after: countPackages(project.root) });
    return { draft, verification, findings: [...findings, ...unverified, ...typeErrors.map(describeTypeError)] };
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
