import type { Config, ProjectConfig, ResolvedConfig } from '../config/schema.js';
import { UsageError } from './usage-error.js';

export interface Flags {
  /** The keys of the configuration that flags set. */
  settings: Omit<ProjectConfig, 'rootDir' | 'displayName'>;
  /** After Jest, filters on the selection; after Mocha, specs. */
  positionals: string[];
  /** Every flag that is not the launcher's, with its value. */
  nodeArgs: string[];
  projects: string[];
  configFile?: string;
  shard?: { index: number; total: number };
  /** The old runner's command. */
  alongside?: string[];
  watch?: boolean;
  list?: boolean;
  help?: boolean;
}

const ALIASES: Record<string, string> = {
  '-t': '--grep',
  '-u': '--update-snapshots',
  '-r': '--require',
  '-h': '--help',
};

/** Each can be turned off with `--no-`. */
const SWITCHES = new Map<string, keyof Config>([
  ['invert', 'invert'],
  ['force-exit', 'forceExit'],
  ['coverage', 'collectCoverage'],
  ['update-snapshots', 'updateSnapshots'],
  ['ci', 'ci'],
  ['pass-with-no-tests', 'passWithNoTests'],
  ['recursive', 'recursive'],
  ['sort', 'sort'],
  ['check-leaks', 'checkLeaks'],
  ['forbid-only', 'forbidOnly'],
  ['forbid-pending', 'forbidPending'],
]);

/** A flag adds to these lists, as in Mocha. */
const LISTS = ['require', 'file', 'ignore', 'extension'] as const;

/** Node's flags whose value may be the next argument. V8's always use `=`. */
const NODE_FLAG_WITH_VALUE = new RegExp(
  '^(-C|--(import|(experimental-)?loader|conditions|env-file(-if-exists)?|disable-warning|unhandled-rejections|title|' +
    'inspect-port|dns-result-order|max-http-header-size|icu-data-dir|redirect-warnings|localstorage-file|watch-path|' +
    '(cpu|heap)-prof-(dir|name|interval)|diagnostic-dir|experimental-(default-type|specifier-resolution|config-file)|' +
    '(experimental-)?test-(name-pattern|skip-pattern|shard|reporter(-destination)?|concurrency|timeout|isolation|' +
    'global-setup|rerun-failures|coverage-(include|exclude|lines|branches|functions))))$',
);

function refuse(flag: string, value: string, wanted: string): never {
  throw new UsageError(`${flag} needs ${wanted}, not "${value}".`);
}

function wholeNumber(flag: string, value: string): number {
  return /^\d+$/.test(value) ? Number(value) : refuse(flag, value, 'a whole number');
}

function oneOf<const Choice extends string>(flag: string, value: string, choices: Choice[]): Choice {
  return choices.find((choice) => choice === value) ?? refuse(flag, value, `one of ${choices.join(', ')}`);
}

function milliseconds(flag: string, value: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)(ms|s|m)?$/.exec(value) ?? refuse(flag, value, 'a time such as 500 or 2s');
  return Math.round(Number(amount) * (unit === 's' ? 1000 : unit === 'm' ? 60_000 : 1));
}

export function parseShard(flag: string, value: string): { index: number; total: number } {
  const [index = 0, total = 0] = /^\d+\/\d+$/.test(value) ? value.split('/').map(Number) : [];
  return index >= 1 && index <= total ? { index, total } : refuse(flag, value, 'a part and a total, such as 1/3');
}

function reporter(value: string): { name: string; destination?: string } {
  const at = value.indexOf('=');
  return at < 0 ? { name: value } : { name: value.slice(0, at), destination: value.slice(at + 1) };
}

const WITH_VALUE: Record<string, (flags: Flags, value: string, flag: string) => unknown> = {
  '--config': (flags, value) => (flags.configFile = value),
  '--project': (flags, value) => flags.projects.push(value),
  '--shard': (flags, value, flag) => (flags.shard = parseShard(flag, value)),
  '--isolation': ({ settings }, value, flag) => (settings.isolation = oneOf(flag, value, ['process', 'none'])),
  '--ui': ({ settings }, value, flag) => (settings.ui = oneOf(flag, value, ['bdd', 'tdd', 'qunit', 'exports'])),
  '--timeout': ({ settings }, value, flag) => (settings.timeout = milliseconds(flag, value)),
  '--retries': ({ settings }, value, flag) => (settings.retries = wholeNumber(flag, value)),
  '--grep': ({ settings }, value) => (settings.grep = value),
  '--max-workers': ({ settings }, value, flag) =>
    (settings.maxWorkers = /^\d+%$/.test(value) ? value : wholeNumber(flag, value)),
  '--reporter': ({ settings }, value) => (settings.reporters ??= []).push(reporter(value)),
  '--require': ({ settings }, value) => (settings.require ??= []).push(value),
  '--file': ({ settings }, value) => (settings.file ??= []).push(value),
  '--ignore': ({ settings }, value) => (settings.ignore ??= []).push(value),
  '--extension': ({ settings }, value) => (settings.extension ??= []).push(...value.split(',')),
};

export function parseFlags(argv: string[]): Flags {
  const flags: Flags = { settings: {}, positionals: [], nodeArgs: [], projects: [] };
  const rest = [...argv];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, spelled = word, attached] = /^(-[^=]+)=(.*)$/s.exec(word) ?? [];
    const flag = ALIASES[spelled] ?? spelled;
    const key = SWITCHES.get(flag.replace(/^--(no-)?/, ''));
    const value = (): string => {
      const given = attached ?? rest.shift();
      if (given === undefined) throw new UsageError(`${spelled} needs a value.`);
      return given;
    };

    if (!word.startsWith('-')) flags.positionals.push(word);
    else if (word === '--') flags.positionals.push(...rest.splice(0));
    else if (flag === '--alongside') flags.alongside = [value(), ...rest.splice(0)];
    else if (flag === '--watch') flags.watch = true;
    else if (flag === '--list') flags.list = true;
    else if (flag === '--help') flags.help = true;
    else if (flag === '--no-bail') flags.settings.bail = 0;
    else if (flag === '--bail') {
      const hasCount = attached !== undefined || /^\d+$/.test(rest[0] ?? '');
      flags.settings.bail = hasCount ? wholeNumber(flag, value()) : 1;
    } else if (key) {
      const isOn = oneOf(flag, attached ?? 'true', ['true', 'false']) === 'true';
      Object.assign(flags.settings, { [key]: isOn !== flag.startsWith('--no-') });
    } else if (WITH_VALUE[flag]) WITH_VALUE[flag](flags, value(), spelled);
    else
      flags.nodeArgs.push(
        NODE_FLAG_WITH_VALUE.test(flag) ? `${flag === '-C' ? '--conditions' : flag}=${value()}` : word,
      );
  }
  return flags;
}

function withSettings<Target extends ProjectConfig>(config: Target, settings: Flags['settings']): Target {
  const merged: Target = { ...config, ...settings };
  for (const key of LISTS) {
    if (settings[key]) merged[key] = [...new Set([...(config[key] ?? []), ...settings[key]])];
  }
  return merged;
}

/** The configuration as the flags change it. After Jest, positional arguments filter later and change nothing here. */
export function applyFlags(config: ResolvedConfig, flags: Flags): ResolvedConfig {
  const applied = withSettings(config, flags.settings);
  if (config.projects) applied.projects = config.projects.map((project) => withSettings(project, flags.settings));
  if (config.from === 'mocha' && flags.positionals.length > 0) applied.spec = flags.positionals;
  return applied;
}
