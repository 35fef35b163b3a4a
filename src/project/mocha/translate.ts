// Mocha's options as node-test.config.json and the launcher's flags. The files are chosen elsewhere.
import type { Config } from '../../../runtime/src/config/schema.js';
import { toMilliseconds } from '../../../runtime/src/mocha/duration.js';
import type { Finding } from '../../../transforms/kit/finding.js';
import { Refusal } from '../../refusal.js';
import { quote } from '../shell.js';
import { escapeRegExp, majorVersion } from '../packages.js';
import { OPTIONS, type Option } from './options.js';
import { valueOf, type Reading } from './read-config.js';
import { translateReporter } from './reporters.js';
import type { Setting } from './settings.js';

type Reporter = NonNullable<Config['reporters']>[number];

export interface Translation {
  config: Config;
  launcherArgs: string[];
  /** The configuration with the flags applied. */
  effective: Config;
}

/** Modules for `require` that only dress up Mocha, and go with it. */
const ONLY_FOR_MOCHA = /^(choma|mocha-clean)(\/|$)/;

function refuse({ file, line, name, value }: Setting, wanted: string): never {
  throw new Refusal(`${file}:${line}: Mocha's option "${name}" must be ${wanted}, not ${JSON.stringify(value)}.`);
}

function checked(setting: Setting, { type }: Option): unknown {
  const { name, value } = setting;
  if (name === 'timeout') {
    const limit = value === true ? NaN : toMilliseconds(value === 'false' ? 0 : value);
    return limit >= 0
      ? Math.round(Math.min(limit, Number.MAX_SAFE_INTEGER))
      : refuse(setting, 'a time such as 500 or 2s');
  }
  if (name === 'retries')
    return /^-?\d+$/.test(String(value)) ? Math.max(0, Number(value)) : refuse(setting, 'a whole number');
  if (type === 'switch') return name === 'bail' ? Number(value !== 'false' && !!value) : value !== 'false' && !!value;
  return typeof value === 'string' || typeof value === 'number' || value instanceof RegExp
    ? String(value)
    : refuse(setting, 'a string');
}

/** Spells options that are other ones in disguise as those. */
function normalize({ version, findings }: Reading, settings: Setting[]): Setting[] {
  const hasCompilers = version < 6 && settings.some(({ name }) => name === 'compilers');
  const spelled = settings.flatMap((setting): Setting[] => {
    const as = (name: string, value: unknown): Setting => ({ ...setting, name, value, word: undefined });
    const text = String(setting.value);
    if (OPTIONS[setting.name]?.type === 'list' && setting.value === false) return [];
    if (/^(timeout|retries)$/.test(setting.name) && !text && setting.word?.raw.includes('$')) {
      const reason = `${setting.name} comes from a variable that is not set here, and was left out of the script`;
      findings.push({ kind: 'manual', file: setting.file, line: setting.line, rule: `config/${setting.name}`, reason });
      return [];
    }
    if (/^f?grep$/.test(setting.name) && !setting.value && !setting.word?.raw.includes('$')) return [];
    if (setting.name === 'fgrep') return [as('grep', escapeRegExp(text).replace(/^\//, '\\/'))];
    if (setting.name === 'watch-extensions' && version === 6) return [as('extension', text)];
    if (setting.name === 'compilers')
      return [as('extension', text.split(':')[0]), as('require', text.slice(text.indexOf(':') + 1))];
    if (setting.name !== 'require' || !ONLY_FOR_MOCHA.test(text)) return [setting];
    findings.push({
      kind: 'note',
      file: setting.file,
      line: setting.line,
      rule: 'config/require',
      reason: `${text} only works inside Mocha, and is no longer loaded`,
    });
    return [];
  });
  const [first] = spelled.filter(({ name }) => name === 'extension');
  return hasCompilers && first ? [{ ...first, value: 'js' }, ...spelled] : spelled;
}

function asFlag({ flag, type }: Option, { word }: Setting, value: unknown): string[] {
  if (type === 'switch') return [value ? `--${flag}` : `--no-${flag}`];
  // The script's own spelling keeps a variable of the shell a variable.
  return [`--${flag}`, word?.raw.includes('$') && !word.raw.includes("'") ? word.raw : quote(String(value))];
}

function reporterFlags({ tree, directory }: Reading, { name, destination }: Reporter): string[] {
  // An old nyc takes `--reporter` for its own, wherever it stands.
  if ((majorVersion(tree, directory, 'nyc') ?? Infinity) < 15)
    return [`--test-reporter=${name}`, quote(`--test-reporter-destination=${destination ?? 'stdout'}`)];
  return ['--reporter', quote(destination ? `${name}=${destination}` : name)];
}

function reportUntranslated(settings: Setting[], findings: Finding[]): void {
  for (const { name, value, file, line } of settings) {
    const option = Object.hasOwn(OPTIONS, name) ? OPTIONS[name] : undefined;
    if (option && (option.treatment !== 'reported' || value === false)) continue;
    const reason = option
      ? `${name} has no equivalent: ${option.text.charAt(0).toLowerCase()}${option.text.slice(1)}`
      : `${name} is not an option of Mocha's, and is not passed on; code that reads it must get it another way`;
    findings.push({ kind: 'manual', file, line, rule: `config/${option ? name : 'unknown'}`, reason });
  }
}

export function translate(reading: Reading, given: Setting[]): Translation {
  const settings = normalize(reading, given);
  const config: Config = { version: 1, from: 'mocha', fromVersion: reading.version };
  const effective = { ...config };
  const launcherArgs: string[] = [];
  for (const name of new Set(settings.map((setting) => setting.name))) {
    const option = OPTIONS[name];
    if (!option?.key) continue;
    const own = settings.filter((setting) => setting.name === name);
    const values = own.map((setting) => checked(setting, option));
    if ((option.type === 'switch' && !values[0]) || (name === 'ui' && values[0] === 'bdd')) continue;
    const entry = { [option.key]: option.type === 'list' ? [...new Set(values)] : values[0] };
    Object.assign(effective, entry);
    // The launcher would put a flag's items after the file's, and Mocha puts them first.
    if (!option.flag || !own.every(({ isFlag }) => isFlag)) Object.assign(config, entry);
    else launcherArgs.push(...own.flatMap((setting, at) => asFlag(option, setting, values[at])));
  }

  const nodeOptions = settings.filter(({ name }) => name === 'node-option');
  const spell = (isFlag: boolean): string[] =>
    nodeOptions.filter((each) => each.isFlag === isFlag).map(({ value }) => `--${String(value)}`);
  launcherArgs.unshift(...spell(true).map(quote));
  if (spell(false).length > 0) config.nodeOptions = spell(false);
  if (spell(false).some((flag) => /^--inspect(-brk)?(=|$)/.test(flag))) config.timeout = 0;
  if (valueOf(settings, 'watch')) launcherArgs.push('--watch');
  const reporters = translateReporter(settings, reading.findings);
  const isReporterFlag = settings.some(({ name, isFlag }) => name === 'reporter' && isFlag);
  if (reporters && !isReporterFlag) config.reporters = reporters;
  if (reporters && isReporterFlag) launcherArgs.push(...reporters.flatMap((each) => reporterFlags(reading, each)));
  reportUntranslated(settings, reading.findings);
  return { config, launcherArgs, effective };
}
