import path from 'node:path';
import { MagicString } from 'magic-string';
import { CONFIG_FILE } from '../../runtime/src/config/schema.js';
import { assignmentOf, LAUNCHER, nodeFlags, type Invocation } from '../project/invocations.js';
import { setJson } from '../project/json-edit.js';
import { hasFreeTestScript, type ScriptSuite } from '../project/package.js';
import type { Work } from '../project/read.js';
import { rawOf, withDoubleQuotes, wordsOf, type PlacedWord } from '../project/shell.js';
import type { Tree } from '../project/tree.js';
import type { PlainCommand } from './plain-command.js';

/** How one script starts node:test. Every word is ready for the shell. */
export interface NewCommand {
  /** Variables and wrappers. */
  prefix: string[];
  /** `node` or the launcher, and its flags. */
  words: string[];
  /** What selects the files of a plain command. */
  patterns: string[];
  isPlain: boolean;
}

const ONLY_FOR_JEST = /^--experimental-vm-modules$/;
const isNodeOptions = (word: PlacedWord): boolean => assignmentOf(word)?.[0] === 'NODE_OPTIONS';

/** Setting NODE_OPTIONS would hide the user's own, and cmd cannot do it, so its flags move to the command. */
function splitPrefix(prefix: PlacedWord[]): { kept: string[]; flags: string[] } {
  const flags = prefix
    .filter(isNodeOptions)
    .flatMap((word) => rawOf(wordsOf(word.raw.replace(/^NODE_OPTIONS=(['"]?)(.*)\1$/s, '$2'))))
    .filter((flag) => !/^\$\{?NODE_OPTIONS/.test(flag));
  const rest = prefix.filter((word) => !isNodeOptions(word));
  const isIdle = (word: PlacedWord, at: number): boolean => {
    const next = rest[at + 1];
    return rest.length < prefix.length && /^(cross-)?env$/.test(word.value) && !(next && assignmentOf(next));
  };
  return { kept: rawOf(rest.filter((word, at) => !isIdle(word, at))), flags };
}

export function newCommand({ invocation, suite }: ScriptSuite, how: PlainCommand | { configFile: string }): NewCommand {
  const { kept, flags } = splitPrefix([...invocation.prefix, ...(invocation.base?.prefix ?? [])]);
  const node = [...flags, ...rawOf(nodeFlags(invocation))]
    .filter((flag) => !ONLY_FOR_JEST.test(flag))
    .map(withDoubleQuotes);
  if ('flags' in how)
    return { prefix: kept, words: ['node', ...node, ...how.flags], patterns: how.patterns, isPlain: true };
  const config = how.configFile === CONFIG_FILE ? [] : ['--config', how.configFile];
  const args = suite.launcherArgs.map(withDoubleQuotes);
  const forIstanbul = invocation.istanbulFlags ? [...rawOf(invocation.istanbulFlags), '--'] : [];
  return { prefix: kept, words: [LAUNCHER, ...forIstanbul, ...config, ...node, ...args], patterns: [], isPlain: false };
}

export interface ScriptEdit {
  invocation: Invocation;
  command: NewCommand;
  /** Present while the old runner keeps files: the flags that stop it selecting the moved ones. */
  exclusions?: string[];
}

/** What follows `npm run other --`: the words that the other script does not already pass. */
function addedWords(words: string[], base: string[]): string[] {
  const withoutConfig = (all: string[]): string[] => (all[1] === '--config' ? all.slice(3) : all.slice(1));
  const configOf = (all: string[]): string => (all[1] === '--config' && all[2]) || CONFIG_FILE;
  const [own, inherited] = [withoutConfig(words), withoutConfig(base)];
  const isExtension = inherited.every((word, at) => own[at] === word);
  const config = configOf(words) === configOf(base) ? [] : ['--config', configOf(words)];
  return [...config, ...(isExtension ? own.slice(inherited.length) : own)];
}

function editScript(text: MagicString, { invocation, command, exclusions }: ScriptEdit, base?: ScriptEdit): void {
  const { prefix, launcher, args } = invocation;
  const old = [...invocation.command, ...args];
  const end = old.at(-1)?.end ?? 0;
  // A redirection between the words goes after the new ones.
  const between = old.slice(1).map(({ start }, at) => text.original.slice(old[at]?.end, start).trim());
  const redirections = between.filter((each) => /[<>]/.test(each));
  if (invocation.base) {
    // While both halves run, added flags reach the old runner, as before.
    if (!base || base.exclusions) return;
    const added = addedWords(command.words, base.command.words);
    const last = invocation.command.findLast(({ value }) => added.length > 0 || value !== '--');
    text.update(last?.end ?? 0, end, added.map((word) => ` ${word}`).join(''));
  } else if (exclusions) {
    const runner = invocation.istanbulFlags ? [...invocation.command.slice(0, 1), ...args] : old;
    const present = rawOf(args).join(' ');
    const added = present.includes(exclusions.join(' ')) ? [] : exclusions;
    const line = [...command.words, '--alongside', ...rawOf(runner), ...added, ...redirections].join(' ');
    text.update((launcher[0] ?? old[0])?.start ?? 0, end, line);
  } else {
    const keepsPrefix = command.prefix.length === prefix.length;
    const start = ((keepsPrefix ? undefined : prefix[0]) ?? launcher[0] ?? old[0])?.start ?? 0;
    text.update(
      start,
      end,
      [...(keepsPrefix ? [] : command.prefix), ...command.words, ...command.patterns, ...redirections]
        .join(' ')
        .replace(/ --$/, ''),
    );
  }
}

export function rewriteScripts(tree: Tree, { directory, manifest }: Work, edits: ScriptEdit[]): void {
  const file = path.join(directory, 'package.json');
  const texts = new Map<string, MagicString>();
  for (const edit of edits) {
    const { script, runner, base } = edit.invocation;
    if (script === undefined) {
      const old = edit.exclusions ? ['--alongside', runner, ...edit.exclusions] : edit.command.patterns;
      setJson(
        tree,
        file,
        ['scripts', hasFreeTestScript(manifest) ? 'test' : 'test:node'],
        [...edit.command.words, ...old].join(' '),
      );
      continue;
    }
    const text = texts.get(script) ?? new MagicString(manifest.scripts?.[script] ?? '');
    texts.set(script, text);
    editScript(
      text,
      edit,
      edits.find(({ invocation }) => invocation === base),
    );
  }
  for (const [script, text] of texts) setJson(tree, file, ['scripts', script], text.toString());
}
