import path from 'node:path';
import { quote, splitCommands, type PlacedWord } from './shell.js';
import type { Runner } from './suite.js';

export const LAUNCHER = 'run-node-test';

/** One place where a script starts the old runner. */
export interface Invocation {
  /** Absent where the package has the runner and no script for it. */
  script?: string;
  runner: Runner;
  /** Variables and wrappers such as nyc, which stay. */
  prefix: PlacedWord[];
  /** The launcher and its flags, in a half-done migration. */
  launcher: PlacedWord[];
  /** `jest`, or `npx jest`, or `node --flag path/to/jest`. */
  command: PlacedWord[];
  args: PlacedWord[];
  /** Under `istanbul cover`, which takes the runner's arguments after `--`: its own flags that stand before those. */
  istanbulFlags?: PlacedWord[];
  /** The commands of the script that come before it. */
  preceding: string[];
  /** For `npm run other -- --flag`: the invocation in `other`. `args` are then only the added ones. */
  base?: Invocation;
}

const RUNNER = /^(?:.*node_modules[\\/](?:.*[\\/])?)?(jest|_?mocha)(?:\.js|\.cmd|@[\w.^~-]+)?$/;
const FOUND_RUNNER = /^"?(?:\$\(|`)(?:yarn bin|which) (jest|_?mocha)[)`]"?$/;
const WRAPPER =
  /^(.*[\\/])?(cross-env(-shell)?|env|env-cmd|dotenvx?|nyc|c8|(babel-)?istanbul|node|npx|pnpx|yarn|pnpm|npm|xvfb-(run|maybe)|time(out)?)$/;
const MANAGER = /^(yarn|pnpm|npm)$/;
/** Commands that start what follows them in other packages, or on another machine. */
const ELSEWHERE = /^(lerna|nx|turbo|rush|wsrun|docker(-compose)?|podman|ssh)$/;
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;

export const assignmentOf = (word: PlacedWord): [string, string] | undefined => {
  const [, name, value = ''] = ASSIGNMENT.exec(word.value) ?? [];
  return name ? [name, value] : undefined;
};

/** A path in Windows' spelling is read as it is written. */
export function runnerNamedBy({ value, raw }: PlacedWord): Runner | undefined {
  const name = (RUNNER.exec(value) ?? RUNNER.exec(raw) ?? FOUND_RUNNER.exec(raw))?.[1];
  return name === undefined ? undefined : name === 'jest' ? 'jest' : 'mocha';
}

/** Which files such an argument names is known only once the shell has run it. */
const listsFiles = ({ raw }: PlacedWord): boolean => /^"?(\$\(|`)(find|ls|git|cat|grep)\b/.test(raw);

/** `$(find test -name '*.js')` is how Mocha was given a glob before it took one. */
function findAsGlob(word: PlacedWord): PlacedWord {
  const search = /^(?:\$\(|`)find ([\w./-]+)(?: -type f)? -name (['"]?)\\?([\w.*-]+)\2(?: -type f)?[)`]$/.exec(
    word.raw,
  );
  const value = search && path.posix.join(search[1] ?? '', '**', search[3] ?? '');
  return value ? { ...word, value, raw: quote(value), isShellGlob: false } : word;
}

/** Where `node …`, `npx`, `yarn` or `pnpm exec` starts, if that is how the runner is called. */
function commandStart(values: string[], runnerAt: number): number {
  const before = values.slice(0, runnerAt).join('\0');
  const starter =
    /(?:^|\0)((?:node(?:\0(?!nyc|c8|[^\0]*istanbul)[^\0]+)*|p?npx(?:\0-[^\0]+)*|(?:yarn|pnpm|npm)(?:\0(?:exec|run|--|-[sTB]|--silent|--top-level))*))$/;
  return runnerAt - (starter.exec(before)?.[1]?.split('\0').length ?? 0);
}

const startsWrapper = (values: string[]): boolean =>
  WRAPPER.test(values.find((value) => !/^(exec|run|--)$/.test(value)) ?? '');

function findRunner(given: PlacedWord[], scripts: Record<string, string>): Omit<Invocation, 'preceding'> | undefined {
  const words = given.some((word) => runnerNamedBy(word) === 'mocha') ? given.map(findAsGlob) : given;
  const values = words.map(({ value }) => value);
  const at = words.findIndex(runnerNamedBy);
  const first = values.findIndex((value) => !ASSIGNMENT.test(value));
  const launcherAt = values.indexOf(LAUNCHER);
  const isStarted = at === first || WRAPPER.test(values[first] ?? '') || values[at - 1] === '--' || launcherAt >= 0;
  if (at < 0 || !isStarted || (launcherAt >= 0 && !values.slice(0, at).includes('--alongside'))) return undefined;
  const start = commandStart(values, at);
  // A package manager with other words, such as `add` or `workspace`, does not run this package's suite.
  const isManaged =
    start === at &&
    values.slice(0, at).some((value, index) => MANAGER.test(value) && !startsWrapper(values.slice(index + 1)));
  const isUnknown = isManaged || values.slice(0, at).some((value) => ELSEWHERE.test(value)) || words.some(listsFiles);
  if (isUnknown) return undefined;
  const mayRunScript = MANAGER.test(values[start] ?? '') && !values.slice(start, at).includes('exec');
  if (mayRunScript && (values[at] ?? '') in scripts) return undefined;
  const runner = runnerNamedBy(words[at] as PlacedWord) as Runner;
  // Istanbul starts the runner, or in a half-done migration the launcher.
  const covered = launcherAt < 0 ? at : launcherAt;
  const dashes = values.includes('--', covered) ? values.indexOf('--', covered) : words.length;
  const isIstanbul = values.slice(0, covered).some((value) => value.includes('istanbul'));
  const istanbulFlags = isIstanbul ? words.slice(covered + 1, dashes) : undefined;
  if (isIstanbul && launcherAt < 0) {
    const [prefix, command, args] = [words.slice(0, at), words.slice(at, dashes + 1), words.slice(dashes + 1)];
    return { runner, prefix, launcher: [], command, args, istanbulFlags };
  }
  return {
    runner,
    istanbulFlags,
    prefix: words.slice(0, launcherAt < 0 ? start : launcherAt),
    launcher: launcherAt < 0 ? [] : words.slice(launcherAt, start),
    command: words.slice(start, at + 1),
    // nyc's manual puts `--` between the runner and its flags.
    args: words.slice(at + 1).filter(({ value }, index) => value !== '--' || index > 0),
  };
}

function findForwarding(words: PlacedWord[], direct: Invocation[]): Omit<Invocation, 'preceding'> | undefined {
  const at = words.findIndex(({ value }) => MANAGER.test(value));
  const nameAt = words.findIndex(({ value }, index) => index > at && !/^(run|run-script|-s|--silent)$/.test(value));
  const base = direct.findLast(({ script }) => script === words[nameAt]?.value);
  const hasDashes = words[nameAt + 1]?.value === '--';
  const argsAt = nameAt + (hasDashes ? 2 : 1);
  if (at < 0 || !base || argsAt >= words.length || (words[at]?.value === 'npm' && !hasDashes)) return undefined;
  const [prefix, command, args] = [words.slice(0, at), words.slice(at, argsAt), words.slice(argsAt)];
  return { runner: base.runner, prefix, launcher: [], command, args, base };
}

export function findInvocations(scripts: Record<string, string>): Invocation[] {
  const search = (find: (words: PlacedWord[]) => Omit<Invocation, 'preceding'> | undefined): Invocation[] =>
    Object.entries(scripts).flatMap(([script, text]) => {
      const commands = splitCommands(String(text));
      return commands.flatMap((words, at) => {
        const found = find(words);
        const preceding = commands.slice(0, at).map((each) => each.map(({ raw }) => raw).join(' '));
        // After `cd` it is another package's suite.
        return found && !preceding.some((step) => step.startsWith('cd ')) ? [{ ...found, script, preceding }] : [];
      });
    });
  const direct = search((words) => findRunner(words, scripts));
  return [...direct, ...search((words) => findForwarding(words, direct))];
}

/** Every argument that the runner gets. */
export const allArgs = ({ base, args }: Invocation): PlacedWord[] => [...(base?.args ?? []), ...args];

/** The flags of `node --flag path/to/jest`. */
export function nodeFlags({ base, command }: Invocation): PlacedWord[] {
  const words = base?.command ?? command;
  return words[0]?.value === 'node' ? words.slice(1, -1) : [];
}

/** The variables that the script sets for the runner. Node's flags count as NODE_OPTIONS. */
export function variablesOf(invocation: Invocation): Record<string, string> {
  const words = [...invocation.prefix, ...(invocation.base?.prefix ?? [])];
  const env = Object.fromEntries(words.map(assignmentOf).filter((pair) => pair !== undefined));
  const options = [env.NODE_OPTIONS, ...nodeFlags(invocation).map(({ value }) => value)].filter(Boolean).join(' ');
  return options ? { ...env, NODE_OPTIONS: options } : env;
}
