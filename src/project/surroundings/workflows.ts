// CI files that start the old runner, hand it flags, or run on a Node that is now too old.
import { FLAGS } from '../jest/flags.js';
import type { Runner } from '../suite.js';
import { commandPattern } from './mentions.js';
import { COMMANDS } from './runner-packages.js';
import { addFinding, ownFiles, textOf, type Scope } from './scope.js';
import type { MovedScript } from './scripts.js';

const CI_FILE =
  /^\/(\.github\/(workflows|actions)\/.*\.ya?ml|\.circleci\/config\.yml|\.buildkite\/.*\.ya?ml|\.?(travis|gitlab-ci|appveyor|drone|woodpecker|azure-pipelines|bitbucket-pipelines|cloudbuild|buildspec)\.ya?ml|Jenkinsfile)$/;
const TITLES: Record<Runner, string> = { jest: 'Jest', mocha: 'Mocha' };
const SHARED_FLAGS = /^--(no-)?(bail|grep|timeout|retries|forbid-only|forbid-pending|check-leaks|invert)$/;

/** Jest's or Mocha's flags for the launcher; undefined unless each has a counterpart or can be left out. */
function translateFlags(runner: Runner, flags: string): string[] | undefined {
  const words: string[] = [];
  for (const [, flag = '', value] of flags.matchAll(
    /\s+(\S+?)(?:[= ]((?:\$\{\{.*?\}\}|"[^"]*"|'[^']*'|[^\s-])(?:\$\{\{.*?\}\}|\S)*))?(?=\s|$)/g,
  )) {
    const name = flag.replace(/^--?/, '').replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    const row =
      runner === 'jest' && flag.startsWith('-')
        ? Object.entries(FLAGS).find(([key, { short }]) => key === name || short === name)
        : undefined;
    const isSwitch = row?.[1].type === 'boolean';
    const launcher = runner === 'mocha' && SHARED_FLAGS.test(flag) ? flag : row?.[1].launcher;
    if (isSwitch && value !== undefined) return undefined;
    if (row?.[0] === 'runInBand') words.push('--max-workers=1');
    else if (launcher) words.push(value === undefined ? launcher : `${launcher}=${value}`);
    else if (row?.[1].treatment !== 'harmless' && !/^--colou?rs?$/.test(flag)) return undefined;
  }
  return words;
}

/** The line with its command brought up to date; undefined where that is not certain. */
function updatedLine(line: string, runner: Runner, scripts: MovedScript[]): string | undefined {
  const direct = new RegExp(
    `^(\\s*(?:- )?(?:\\w+: )?)(?:(npx|yarn|pnpm)(?: exec| run)? |(?:\\./)?node_modules/\\.bin/)(${runner}(?: [^&|;#]*?)?)((?:\\s+#.*)?\\s*)$`,
  ).exec(line);
  const forwarded = /^(.*?\b)(npm|yarn|pnpm) (?:run )?([\w:.-]+)(?: --)?((?: -[^&|;#]*?))((?:\s+#.*)?\s*)$/.exec(line);
  const [, start = '', manager = 'npm'] = direct ?? forwarded ?? [];
  const script = direct
    ? scripts
        .filter(({ before, hasNoHooks }) => hasNoHooks && `${direct[3]} `.startsWith(`${before} `))
        .sort((a, b) => b.before.length - a.before.length)[0]
    : scripts.find(({ name }) => name === forwarded?.[3]);
  if (!script) return undefined;
  const words = translateFlags(runner, direct ? (direct[3] ?? '').slice(script.before.length) : (forwarded?.[4] ?? ''));
  if (!words || (words.length > 0 && !script.endsInLauncher)) return undefined;
  const program = manager === 'npx' ? 'npm' : manager;
  const run = script.name === 'test' && !/ run test\b/.test(line) ? 'test' : `run ${script.name}`;
  return (
    start +
    [program, run, ...(program === 'npm' && words.length > 0 ? ['--'] : []), ...words].join(' ') +
    (direct?.[4] ?? forwarded?.[5])
  );
}

function namesOldNode(line: string, previous: string): boolean {
  const isVersions = /\bnode(_js|js)?([-_]versions?)?['"]?:|\bnode:\d/i.test(
    /^\s*- ['"]?v?\d/.test(line) ? previous : line,
  );
  return (
    isVersions &&
    [...line.replace(/#.*/, '').matchAll(/(?<![\w.@-])v?(\d+)(?:\.[\dx]+)*(?![\w.])/g)].some(
      ([, major]) => Number(major) < 20,
    )
  );
}

/** `scope` is the repository's; `scripts` may be edited into a file only where `isRootPackage`. */
export function updateWorkflows(
  scope: Scope,
  runner: Runner,
  scripts: MovedScript[],
  isRootPackage: boolean,
  isGone: boolean,
): void {
  const command = commandPattern(COMMANDS[runner]);
  const pinned = new RegExp(`(?<![\\w-])(@types/|ts-|babel-)?${runner}(@|['"]\\])`);
  for (const file of ownFiles(scope, CI_FILE)) {
    const text = textOf(scope, file);
    const isCertain = isRootPackage && !/working[-_]directory|\bcd /.test(text);
    let heading = '';
    let hasOldNode = false;
    const lines = text.split('\n').map((line, index) => {
      const list = (reason: string): void => addFinding(scope, 'manual', file, index + 1, 'workflow', reason);
      if (!hasOldNode && namesOldNode(line, heading) && /\btest\b/.test(text)) {
        hasOldNode = true;
        list('CI names a Node older than 20.19, on which the migrated tests do not run');
      }
      if (!/^\s*(- ['"]?v?\d|#|$)/.test(line)) heading = line;
      if (/^\s*(#|(- )?(name|id|uses|description):)/.test(line)) return line;
      const forwards = scripts.some(({ name }) =>
        / -/.test(
          line.split(new RegExp(`\\b(?:npm (?:run )?${name} --|(?:yarn|pnpm) (?:run )?${name})(?= )`))[1] ?? '',
        ),
      );
      const starts = isGone && command.test(line);
      const updated = isCertain && (forwards || starts) ? updatedLine(line, runner, scripts) : undefined;
      if (updated !== undefined) return updated;
      if (starts) list(`CI still names ${TITLES[runner]}: run the package's script instead`);
      else if (forwards) list(`CI hands ${TITLES[runner]}'s flags to a script that now runs node:test`);
      else if (isGone && pinned.test(line))
        list(`CI installs a version of ${TITLES[runner]} or its packages, which the tests no longer use`);
      else if (isGone && runner === 'jest' && /<rootDir>|\bjest\.config\./.test(line))
        list("CI reads or edits Jest's configuration, which is gone");
      return line;
    });
    if (lines.join('\n') !== text) scope.tree.write(file, lines.join('\n'));
  }
}
