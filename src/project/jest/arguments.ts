// Reads the arguments of a script as Jest does, and says them again for the launcher.
import { Refusal } from '../../refusal.js';
import { quote } from '../shell.js';
import type { Word } from '../suite.js';
import { FLAGS, type Flag } from './flags.js';
import { report, type JestOptions, type Reading } from './options.js';

export interface Argument {
  name: string;
  flag: Flag;
  /** False for `--no-x` and `--x=false`. */
  isOn: boolean;
  values: Word[];
}

export interface Arguments {
  flags: Argument[];
  /** Patterns for the paths of the files to run. */
  filters: Word[];
}

const SHORT = new Map(Object.entries(FLAGS).map(([name, { short }]) => [short, name]));
const isList = ({ type }: Flag): boolean => type === 'strings' || type === 'patterns' || type === 'array';

function attachedValue(word: Word, prefix: string): Word {
  const value = word.value.slice(prefix.length);
  return { value, raw: word.raw.startsWith(prefix) ? word.raw.slice(prefix.length) : quote(value), isShellGlob: false };
}

/** `-iu` is `-i -u`, and `-w2` is `-w=2`. */
function splitGroup(word: Word): Word[] {
  const [, letters, rest = ''] = /^-([a-z]+)(\d+%?|=.*)?$/s.exec(word.value) ?? [];
  if (!letters || (letters.length === 1 && !/^\d/.test(rest)) || ![...letters].every((each) => SHORT.has(each)))
    return [word];
  return [...letters].map((letter, index) => {
    const value = `-${letter}${index === letters.length - 1 ? rest.replace(/^\d/, '=$&') : ''}`;
    return { value, raw: quote(value), isShellGlob: false };
  });
}

export function parseArguments(reading: Reading): Arguments {
  const parsed: Arguments = { flags: [], filters: [] };
  const rest = reading.args.flatMap(splitGroup);
  const nextIsValue = (): boolean => rest[0] !== undefined && !/^-\D/.test(rest[0].value);
  for (let word = rest.shift(); word; word = rest.shift()) {
    const [prefix, negation, spelled, equals] = /^--?(no-)?([a-zA-Z][\w.-]*)(=)?/.exec(word.value) ?? [];
    if (word.value === '--') parsed.filters.push(...rest.splice(0));
    else if (!prefix || !spelled) parsed.filters.push(word);
    else {
      const name = SHORT.get(spelled) ?? spelled.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
      const flag = Object.hasOwn(FLAGS, name) ? FLAGS[name] : undefined;
      if (!flag) {
        report(reading, 'manual', reading.script, 'unknown-flag', `Jest has no flag --${spelled}, so it was left out`);
        continue;
      }
      let values = equals ? [attachedValue(word, prefix)] : [];
      // Jest takes one glob for each --collectCoverageFrom.
      if (isList(flag) && name !== 'collectCoverageFrom') while (nextIsValue()) values.push(...rest.splice(0, 1));
      else if (!equals && !negation && nextIsValue()) {
        const takes = flag.type !== 'boolean' ? /^/ : name === 'bail' ? /^(\d+|true|false)$/ : /^(true|false)$/;
        if (takes.test(rest[0]?.value ?? '')) values = rest.splice(0, 1);
      }
      const said = flag.type === 'boolean' ? values[0]?.value : undefined;
      if (said === 'true' || said === 'false') values = [];
      if (name.startsWith('testPathPattern')) parsed.filters.push(...values);
      else parsed.flags.push({ name, flag, isOn: !negation && said !== 'false', values });
    }
  }
  // These arguments are source files, not patterns.
  if (parsed.flags.some(({ name }) => name === 'findRelatedTests')) parsed.filters = [];
  return parsed;
}

export function valuesOf({ flags }: Arguments, name: string): string[] {
  return flags.flatMap((each) => (each.name === name ? each.values.map(({ value }) => value) : []));
}

export function parseJsonFlag(reading: Reading, name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { file, line } = reading.script;
    throw new Refusal(`${file}:${line}: the value of --${name} is not valid JSON: ${(error as Error).message}`);
  }
}

/** The keys of the configuration that the flags set, but for those that the launcher has a flag for. */
export function optionsFromFlags(reading: Reading, parsed: Arguments): JestOptions {
  const options: JestOptions = {};
  for (const { name, flag, isOn } of parsed.flags) {
    if (!flag.key) continue;
    const values = valuesOf(parsed, name);
    const last = values.at(-1);
    if (flag.type === 'boolean') options[flag.key] = isOn;
    else if (last === undefined) continue;
    else if (flag.type === 'object' || (name === 'collectCoverageFrom' && /^\[\s*"/.test(last)))
      options[flag.key] = parseJsonFlag(reading, name, last);
    else options[flag.key] = isList(flag) ? values : flag.type === 'number' ? Number(last) : last;
  }
  return options;
}

const NEGATABLE = new Set(['--coverage', '--ci', '--force-exit', '--pass-with-no-tests', '--bail']);

export function launcherFlags(reading: Reading, { flags }: Arguments): string[] {
  const words = flags.flatMap(({ name, flag: { launcher, key, treatment, text, type }, isOn, values }) => {
    if (isOn && !key && treatment === 'reported') report(reading, 'manual', reading.script, name, `--${name}: ${text}`);
    if (isOn && (name === 'runInBand' || name === 'detectOpenHandles')) return ['--max-workers=1'];
    if (!launcher) return [];
    if (!isOn) return NEGATABLE.has(launcher) ? [launcher.replace('--', '--no-')] : [];
    // A script may end in a flag whose value comes from the command line.
    if (values.length === 0) return type === 'boolean' || flags.at(-1)?.name === name ? [launcher] : [];
    return values.map(({ raw }) => `${launcher}=${raw}`);
  });
  return [...new Set(words)];
}
