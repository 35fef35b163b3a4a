import path from 'node:path';
import type { Finding } from '../../transforms/kit/finding.js';
import { isTypeScriptPath } from '../../transforms/kit/parse.js';
import { nearestFile } from '../../transforms/kit/type-facts.js';
import { endOfOutput, runShell } from '../apply/process.js';
import type { Draft } from '../plan/planner.js';
import { checkerOf, configsOfScripts, readTsconfig } from '../project/jest/compilers/scripts.js';
import { installedFolder } from '../project/packages.js';
import { isInside } from '../project/paths.js';
import type { Project } from '../project/read.js';
import { quoteArgument } from '../project/shell.js';
import { keyOfSite, lineBeforeFormatting, sitesAbove, sitesOnLine } from './blame.js';

export interface TypeError {
  file: string;
  line: number;
  code: string;
  message: string;
  /** Whether the check that shows it had other errors before. */
  failedBefore?: boolean;
}

const DIAGNOSTIC = /^(?:(.+)\((\d+),\d+\): )?error (TS\d+): (.*)$/gm;
const FLAGS = '--noEmit --pretty false --incremental false --composite false --tsBuildInfoFile null';
const UNBUILT_REFERENCE = 'TS6305';
const REASON = 'the native form did not type-check';
export const TYPE_CHECK_ROUNDS = 4;

/** Runs the project's own tsc over the tsconfig of each migrated TypeScript file, and those that scripts check them with. */
export class TypeCheck {
  private readonly configs: string[];
  private readonly root: string;
  /** By tsconfig. */
  private readonly before = new Map<string, TypeError[]>();

  constructor(
    project: Project,
    private readonly signal?: AbortSignal,
  ) {
    this.root = project.root;
    const files = project.packages.flatMap(({ asked, helpers }) => [...asked, ...helpers.map(({ file }) => file)]);
    const folders = new Set(files.filter(isTypeScriptPath).map((file) => path.dirname(file)));
    const configs = new Set([...folders].map((folder) => nearestFile(folder, 'tsconfig.json') ?? ''));
    for (const { directory, manifest } of project.packages) {
      for (const config of configsOfScripts(directory, manifest.scripts ?? {})) {
        const checks = checkerOf(config, false);
        const checksJs = readTsconfig(config).compilerOptions.checkJs === true;
        if (files.some((file) => (checksJs || isTypeScriptPath(file)) && checks(file))) configs.add(config);
      }
    }
    this.configs = [...configs].filter(
      (file) => file && isInside(project.root, file) && installedFolder(path.dirname(file), 'typescript'),
    );
  }

  get applies(): boolean {
    return this.configs.length > 0;
  }

  private async errorsOf(config: string): Promise<TypeError[]> {
    const cwd = path.dirname(config);
    const tsc = path.join(installedFolder(cwd, 'typescript') ?? '', 'bin/tsc');
    const command = `node ${quoteArgument(tsc)} -p ${quoteArgument(config)} ${FLAGS}`;
    const { status, output } = await runShell(command, { cwd, signal: this.signal });
    const errors = [...output.matchAll(DIAGNOSTIC)].map(([, file = config, line = '1', code = '', message = '']) => ({
      file: path.resolve(cwd, file),
      line: Number(line),
      code,
      message,
    }));
    const hasCrashed = status !== 0 && errors.length === 0;
    return hasCrashed ? [{ file: config, line: 1, code: 'a crash of tsc', message: endOfOutput(output, 5) }] : errors;
  }

  async recordBaseline(): Promise<void> {
    const queue = new Set(this.configs);
    for (const config of queue) {
      const errors = await this.errorsOf(config);
      // Imports from a reference that is not built are `any`, so the configuration above says more.
      const above = nearestFile(path.dirname(path.dirname(config)), 'tsconfig.json');
      if (errors.some(({ code }) => code === UNBUILT_REFERENCE) && above && isInside(this.root, above))
        queue.add(above);
      else this.before.set(config, errors);
    }
  }

  /** The errors that the project did not have before. Lines move, so they are counted by file and code. */
  async newErrors(): Promise<TypeError[]> {
    const found: TypeError[] = [];
    for (const [config, before] of this.before) {
      const allowed = new Map<string, number>();
      for (const { file, code } of before) allowed.set(file + code, (allowed.get(file + code) ?? 0) + 1);
      for (const error of await this.errorsOf(config)) {
        const left = allowed.get(error.file + error.code) ?? 0;
        allowed.set(error.file + error.code, left - 1);
        if (left <= 0) found.push({ ...error, failedBefore: before.length > 0 });
      }
    }
    return found;
  }
}

/** What to take back for these errors: more with each round, as a narrowed type can fail far below its cause. */
export function blameTypeErrors(errors: TypeError[], { packages }: Draft, round: number): [string, string][] {
  return errors.flatMap(({ file, line: written }) => {
    const result = packages.map(({ moves }) => moves.rewritten.get(file)).find(Boolean);
    if (!result) return [];
    const line = lineBeforeFormatting(file, result, written);
    const [onLine, above] = [sitesOnLine(result, line), sitesAbove(result, line)];
    const doubles = above.filter(({ kind }) => kind !== 'assertion');
    const sites = [
      onLine.length > 0 ? onLine : above.slice(0, 1),
      [...above.slice(0, 5), ...doubles.slice(0, 1)],
      doubles,
    ][round];
    const keys = sites?.length ? sites.map(keyOfSite) : [file];
    return keys.map((key): [string, string] => [key, REASON]);
  });
}

export const describeTypeError = ({ file, line, code, message, failedBefore }: TypeError): Finding => ({
  kind: 'manual',
  file,
  line,
  rule: failedBefore ? 'verify/more-type-errors' : 'verify/types',
  reason: `a new type error, ${code}: ${message}`,
});
