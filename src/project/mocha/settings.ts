// One option as one source gives it, and how words and objects become such.
import { quote } from '../shell.js';
import type { Word } from '../suite.js';
import { isNodeFlag, optionName, OPTIONS } from './options.js';
import { expandInShell } from './shell-glob.js';

export interface Place {
  file: string;
  line: number;
  /** It stands in the script, not in a file that Mocha reads. */
  isFlag: boolean;
}

export interface Setting extends Place {
  /** The table's name, or else the spelling of an unknown option. */
  name: string;
  /** A list has one setting for each item. */
  value: unknown;
  /** Of a value in a script. */
  word?: Word;
}

const TAKES_NODE_VALUE = /^(loader|experimental-loader|import|conditions|env-file)$/;
const OLD_NODE_FLAGS: Record<string, string> = {
  gc: 'expose-gc',
  d: 'inspect',
  debug: 'inspect',
  'debug-brk': 'inspect-brk',
};

export const wordOf = (value: string): Word => ({ value, raw: quote(value), isShellGlob: false });

function nodeOption(name: string, value: unknown): string {
  const flag = name.replace(/^v8[_-]/, '');
  return value === true ? flag : value === false ? `no-${flag}` : `${flag}=${String(value)}`;
}

function settingsFor(spelled: string, value: unknown, place: Place, word?: Word): Setting[] {
  const name = optionName(spelled) ?? spelled;
  if (isNodeFlag(name))
    return [value].flat().map((each) => ({ ...place, name: 'node-option', value: nodeOption(name, each) }));
  if (OPTIONS[name]?.type !== 'list')
    return [{ ...place, name, value: Array.isArray(value) ? value.at(-1) : value, word }];
  const isObject = name === 'reporter-option' && typeof value === 'object' && !Array.isArray(value);
  const given = isObject ? Object.entries(value as object).map((pair) => pair.join('=')) : [value].flat();
  // A glob may hold commas.
  const items = given.flatMap((each) =>
    typeof each !== 'string' || /^(spec|ignore)$/.test(name) ? [each] : each.split(/ *, */),
  );
  return items.map((item) => ({ ...place, name, value: item, word: items.length === 1 ? word : undefined }));
}

export function settingsOfObject(object: object, placeOf: (key: string) => Place): Setting[] {
  return Object.entries(object).flatMap(([key, value]: [string, unknown]) => {
    if (value === undefined || value === null) return [];
    const negated = !optionName(key) && key.startsWith('no-') && optionName(key.slice(3));
    return negated
      ? settingsFor(negated, !value, placeOf(key))
      : settingsFor(key === '_' ? 'spec' : key, value, placeOf(key));
  });
}

/** `directory` is where the shell would expand a glob. */
export function settingsOfWords(words: Word[], place: Place, directory: string): Setting[] {
  const settings: Setting[] = [];
  const rest = [...words];
  const takeValue = (): Word | undefined => {
    const next = rest.shift();
    // The option gets the first of the shell's matches, and the others become specs.
    const [first, ...others] = next?.isShellGlob ? expandInShell(directory, next.value).map(wordOf) : [];
    rest.unshift(...others);
    return first ?? next;
  };
  for (let word = rest.shift(); word; word = rest.shift()) {
    const [, given, attached] = /^--?([^=]+)(?:=(.*))?$/s.exec(word.value) ?? [];
    if (word.value === '--') continue;
    if (given === undefined) {
      const isDebugger = /^(inspect|debug)$/.test(word.value);
      settings.push(
        ...(isDebugger ? settingsFor('inspect-brk', true, place) : settingsFor('spec', word.value, place, word)),
      );
      continue;
    }
    const spelled = OLD_NODE_FLAGS[given] ?? given;
    const negated = optionName(spelled) ? undefined : optionName(spelled.replace(/^no-/, ''));
    const type = OPTIONS[optionName(spelled) ?? '']?.type;
    const next = rest[0]?.value;
    const isUnknown = !type && !isNodeFlag(spelled) && next !== undefined && !next.startsWith('-');
    const hasValue =
      type === 'switch' ? /^(true|false)$/.test(next ?? '') : !!type || isUnknown || TAKES_NODE_VALUE.test(spelled);
    if (negated) settings.push(...settingsFor(negated, false, place));
    else {
      const value = attached === undefined ? (hasValue ? takeValue() : undefined) : wordOf(attached);
      settings.push(
        ...settingsFor(spelled, type === 'switch' ? value?.value !== 'false' : (value?.value ?? true), place, value),
      );
    }
  }
  return settings;
}
