import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { endOfOutput, runShell, type ShellOptions } from '../apply/process.js';
import { ownFile } from '../own-files.js';
import type { NewCommand } from '../plan/scripts.js';
import { allArgs, nodeFlags } from '../project/invocations.js';
import type { ScriptSuite } from '../project/package.js';
import { projectFolders } from '../project/packages.js';
import type { Work } from '../project/read.js';
import { quoteArgument, rawOf } from '../project/shell.js';
import { Refusal } from '../refusal.js';
import type { Observation } from './probe/evidence.js';
import {
  FILES_VARIABLE,
  PROBE_VARIABLE,
  RESULTS_VARIABLE,
  tidyName,
  type ResultLine,
  type RunResult,
} from './results.js';

/** Flags that would stop the old runner early, keep it running, change files or take its report. */
const UNWANTED = {
  jest: {
    alone: /^(--(watch(All)?|bail|ci|json|updateSnapshot|onlyChanged|onlyFailures|inspect(-brk)?)|-[buof])$/,
    valued: /^--(reporters|outputFile|bail)$/,
  },
  mocha: { alone: /^(--(watch|bail|inspect(-brk)?)|-[wb])$/, valued: /^(--reporter(-options?)?|-[RO])$/ },
};
const BUILD_STEP = /\b(build|compile|generate|codegen|babel|rollup|tsup|swc|esbuild)\b|\btsc\b(?!.*--noEmit)/;
const hook = (name: string): string => ownFile(`dist/hooks/${name}.cjs`);

function readLines<Line>(file: string): Line[] {
  // A killed process may leave its last line unfinished.
  const lines = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
  return lines.map((line) => JSON.parse(line) as Line);
}

/** Runs one script's suite, on the old runner or on node:test, and reads each test's verdict. */
export class SuiteRunner {
  private readonly builtFile: Map<string, string>;

  constructor(
    readonly work: Work,
    readonly script: ScriptSuite,
    private readonly scratch: string,
    private readonly signal?: AbortSignal,
  ) {
    this.builtFile = new Map(script.sources.map((source, at) => [source, script.suite.testFiles[at] ?? source]));
  }

  private get preceding(): string[] {
    const { preceding, base } = this.script.invocation;
    return [...preceding, ...(base?.preceding ?? [])];
  }

  /** Runs the steps that build what the tests load: those before the runner, and the script's `pre` script. */
  async build(): Promise<string | undefined> {
    const { scripts = {} } = this.work.manifest;
    const pre = scripts[`pre${this.script.invocation.script}`]?.split('&&') ?? [];
    const calledBy = (step: string): string => scripts[/\b(?:run|yarn|pnpm) (\S+)\s*$/.exec(step)?.[1] ?? ''] ?? '';
    const steps = [...pre, ...this.preceding].filter((step) => BUILD_STEP.test(`${step} && ${calledBy(step)}`));
    // Compiled tests that the user builds by hand would otherwise run as they were before the migration.
    const byHand = ['build', 'compile'].find((name) => name in scripts);
    if (steps.length === 0 && byHand && this.script.suite.sources.size > 0) steps.push(`npm run ${byHand}`);
    if (steps.length === 0) return undefined;
    const { status, output } = await runShell(steps.join(' && '), { cwd: this.work.directory, signal: this.signal });
    return status === 0 ? undefined : output;
  }

  private async run(words: string[], files: string[] | undefined, options: Partial<ShellOptions>): Promise<RunResult> {
    const results = path.join(this.scratch, 'results.jsonl');
    const list = path.join(this.scratch, 'files.json');
    fs.rmSync(results, { force: true });
    if (files) fs.writeFileSync(list, JSON.stringify(files.map((file) => this.builtFile.get(file))));
    const settings = this.preceding.filter((step) => /^(export|set|source|\.) /.test(step));
    const finished = await runShell([...settings, words.join(' ')].join(' && '), {
      ...options,
      cwd: this.work.directory,
      signal: this.signal,
      env: { ...options.env, [RESULTS_VARIABLE]: results, [FILES_VARIABLE]: files && list },
    });
    const run: RunResult = { ...finished, tests: [], troubles: [] };
    for (const { file: built = '', name, verdict, error } of readLines<ResultLine>(results)) {
      const file = this.script.suite.sources.get(built) ?? built;
      if (name !== undefined && verdict) run.tests.push({ file, name: tidyName(name), verdict, error });
      else run.troubles.push({ file, error: error ?? '' });
    }
    return run;
  }

  /** `files` are sources; without them, the whole suite runs. */
  async runOld(files?: string[], limitSeconds?: number): Promise<RunResult> {
    const { invocation } = this.script;
    const { runner, base } = invocation;
    const { alone, valued } = UNWANTED[runner];
    const args = allArgs(invocation).filter(({ value }, at, all) => {
      const flag = value.split('=')[0] ?? '';
      const isValue =
        !value.startsWith('-') &&
        valued.test(all[at - 1]?.value ?? '') &&
        (all[at - 1]?.value !== '--bail' || /^\d+$/.test(value));
      return !alone.test(flag) && !valued.test(flag) && !isValue;
    });
    const own = rawOf((base ?? invocation).command).filter((word) => !word.startsWith('--inspect'));
    if (invocation.istanbulFlags && own.at(-1) !== '--') own.push('--');
    const flags = rawOf(nodeFlags(invocation)).filter((word) => !word.startsWith('--inspect'));
    const command =
      runner === 'jest'
        ? ['node', ...flags, quoteArgument(hook('jest-driver')), ...rawOf(args)]
        : [...(own.length > 0 ? own : ['mocha']), ...rawOf(args), '-R', quoteArgument(hook('mocha-reporter'))];
    return this.run([...rawOf([...invocation.prefix, ...(base?.prefix ?? [])]), ...command], files, { limitSeconds });
  }

  /** The first run of the old suite, without which nothing can be verified. */
  async runBaseline(files?: string[], limitSeconds?: number): Promise<RunResult> {
    const buildOutput = await this.build();
    const run = await this.runOld(files, limitSeconds);
    if (run.tests.length > 0 && !run.timedOut) return run;
    const { runner, script } = this.script.invocation;
    const isInstalled = projectFolders(this.work.directory).some((folder) =>
      fs.existsSync(path.join(folder, 'node_modules')),
    );
    const hint = isInstalled ? '' : ' Install the packages first, or use --no-verify.';
    const fault = run.timedOut ? `was stopped after ${limitSeconds} s.` : `ran no test.${hint}`;
    const output = endOfOutput(
      `${buildOutput ?? ''}${run.output}${run.troubles[0]?.error ?? ''}`,
      limitSeconds ? 5 : 20,
    );
    throw new Refusal(
      `The old suite ("${script ?? runner}" in ${this.work.directory}) ${fault} Its output ends:\n${output}`,
    );
  }

  async runNew(
    command: NewCommand,
    files: string[] | undefined,
    trial: boolean,
    limitSeconds: number,
  ): Promise<[RunResult, Observation[]]> {
    if (this.script.suite.sources.size > 0) await this.build();
    const log = path.join(this.scratch, 'probe.jsonl');
    fs.rmSync(log, { force: true });
    const words = command.words.filter((word) => !/^(--watch|--update-snapshots|-u|--inspect.*)$/.test(word));
    const selection = files?.map((file) =>
      quoteArgument(path.relative(this.work.directory, this.builtFile.get(file) ?? file)),
    );
    const ending = command.isPlain ? (selection ?? command.patterns) : ['--ci', '--no-bail'];
    const NODE_OPTIONS = [
      process.env.NODE_OPTIONS,
      trial && `--require ${JSON.stringify(hook('probe'))}`,
      `--test-reporter=${pathToFileURL(hook('node-reporter'))} --test-reporter-destination=stdout`,
    ];
    const env = { NODE_OPTIONS: NODE_OPTIONS.filter(Boolean).join(' '), [PROBE_VARIABLE]: trial ? log : undefined };
    const run = await this.run([...command.prefix, ...words, ...ending], files, { env, limitSeconds });
    return [run, readLines<Observation>(log).map((each) => ({ ...each, id: decodeURI(each.id) }))];
  }
}
