// node:test's `describe` and `it` return promises, which typescript-eslint's no-floating-promises reports unless it is told.
import path from 'node:path';
import picomatch from 'picomatch';
import { escapePath } from 'tinyglobby';
import type { Finding } from '../../../transforms/kit/finding.js';
import { isTypeScriptPath } from '../../../transforms/kit/parse.js';
import { layoutOf, lineAt } from '../list-edit.js';
import { majorVersion } from '../packages.js';
import { isInside, realPath, relativePath } from '../paths.js';
import type { Tree } from '../tree.js';
import { addFlatEntry } from './eslint-syntax.js';
import { ESLINT_CONFIG } from './eslint.js';
import { isOn, loadLinterClass, type Linter } from './project-eslint.js';
import { addFinding, filesOnDisk, ownFiles, scopeOf, textOf } from './scope.js';

/** The rule as it applies to one file. */
interface Setting {
  config: string | undefined;
  rule: string;
  severity: 'warn' | 'error';
  options: { allowForKnownSafeCalls?: unknown[] };
}

const SAFE_CALLS = { from: 'package', package: 'node:test', name: ['describe', 'it', 'test', 'skip', 'only', 'todo'] };
const DEFAULTS: Record<string, unknown> = { checkThenables: false, ignoreIIFE: false, ignoreVoid: true };
const TURNS_ON = /no-floating-promises|(recommended|strict)(TypeChecked|-type-checked|-requiring-type-checking)/;
const SETTLED = /allowForKnownSafeCalls|no-floating-promises['"]?:\s*\[?\s*['"]?(off|0)/;

/** ESLint fills in defaults, which a person would not write out. */
const isDefault = ([key, value]: [string, unknown]): boolean =>
  DEFAULTS[key] === value || (Array.isArray(value) && value.length === 0);

function literalOf(value: unknown, quote: string): string {
  const print = (each: unknown): string => literalOf(each, quote);
  if (Array.isArray(value)) return `[${value.map(print).join(', ')}]`;
  if (typeof value === 'object' && value)
    return `{ ${Object.entries(value)
      .map(([key, each]) => `${key}: ${print(each)}`)
      .join(', ')} }`;
  const json = JSON.stringify(value);
  return typeof value === 'string' && quote === "'" && !/['"]/.test(value) ? `'${json.slice(1, -1)}'` : json;
}

class Settings {
  private readonly known = new Map<string, Promise<Setting | 'off' | 'ignored'>>();

  constructor(private readonly linter: Linter) {}

  /** Remembered, since a later plan finds the configuration on disk already edited. */
  of(file: string): Promise<Setting | 'off' | 'ignored'> {
    const setting = this.known.get(file) ?? this.read(file);
    this.known.set(file, setting);
    return setting;
  }

  private async read(file: string): Promise<Setting | 'off' | 'ignored'> {
    const { rules } = (await this.linter.calculateConfigForFile(file)) ?? {};
    if (!rules) return 'ignored';
    const rule = Object.keys(rules).find((name) => name.endsWith('/no-floating-promises') && isOn(rules[name]));
    if (!rule) return 'off';
    const [severity, options = {}] = [rules[rule]].flat() as [unknown, object?];
    return {
      config: await this.linter.findConfigFile?.(file),
      rule,
      severity: severity === 1 || severity === 'warn' ? 'warn' : 'error',
      options: Object.fromEntries(Object.entries(options).filter((entry) => !isDefault(entry))),
    };
  }
}

const readers = new WeakMap<Tree, Map<string, Promise<Settings | undefined>>>();

function settingsIn(tree: Tree, directory: string): Promise<Settings | undefined> {
  const byFolder = readers.get(tree) ?? new Map<string, Promise<Settings | undefined>>();
  const settings =
    byFolder.get(directory) ??
    loadLinterClass(directory).then((Class) => Class && new Settings(new Class({ cwd: directory })));
  readers.set(tree, byFolder.set(directory, settings));
  return settings;
}

/** A pattern for files like this one where all of them have the same setting, so that none gets another; else its path. */
async function patternsFor(tree: Tree, settings: Settings, base: string, files: string[]): Promise<string[]> {
  const wanted = JSON.stringify(await settings.of(files[0] ?? ''));
  const byPattern = new Map<string, string[]>();
  for (const name of files.map((file) => relativePath(base, file))) {
    const folder = name.includes('/') ? `${escapePath(name.slice(0, name.indexOf('/')))}/**/` : '';
    const pattern = `${folder}*${/(\.(test|spec))?\.\w+$/.exec(name)?.[0]}`;
    byPattern.set(pattern, [...(byPattern.get(pattern) ?? []), name]);
  }
  const patterns: string[] = [];
  for (const [pattern, names] of byPattern) {
    const matches = picomatch(pattern, { dot: true });
    const others = filesOnDisk(tree, base).filter((file) => matches(relativePath(base, file)));
    const found = await Promise.all(others.map((file) => settings.of(file)));
    const isUniform = found.every((each) => each === 'ignored' || JSON.stringify(each) === wanted);
    patterns.push(...(isUniform ? [pattern] : names.map((name) => escapePath(name))));
  }
  return patterns;
}

function withEntry(file: string, text: string, patterns: string[], setting: Setting): string | undefined {
  const { rule, severity, options } = setting;
  const quote = /['"]/.exec(text.replace(/^\s*(\/\/|\/?\*).*/gm, ''))?.[0] ?? "'";
  const print = (value: unknown): string => literalOf(value, quote);
  const allowForKnownSafeCalls = [...(options.allowForKnownSafeCalls ?? []), SAFE_CALLS];
  const lines = [
    '{',
    `\tfiles: ${print(patterns)},`,
    '\trules: {',
    `\t\t${print(rule)}: ${print([severity, { ...options, allowForKnownSafeCalls }])},`,
    '\t},',
    '}',
  ];
  return addFlatEntry(file, text, lines.join('\n').replaceAll('\t', layoutOf(text).unit));
}

/** Edits the flat configurations that need it, and gives the files that the rule may still report. */
async function allowInConfigs(tree: Tree, root: string, settings: Settings, files: string[]): Promise<string[]> {
  const groups = new Map<string, { setting: Setting; members: string[] }>();
  for (const file of files) {
    const setting = await settings.of(file);
    if (typeof setting === 'string' || JSON.stringify(setting.options).includes('node:test')) continue;
    const key = JSON.stringify(setting);
    groups.set(key, { setting, members: [...(groups.get(key)?.members ?? []), file] });
  }
  const left: string[] = [];
  for (const { setting, members } of groups.values()) {
    const { config } = setting;
    const text =
      config && isInside(root, realPath(config)) && hasOption(tree, path.dirname(config)) && tree.read(config);
    const next =
      text && withEntry(config, text, await patternsFor(tree, settings, path.dirname(config), members), setting);
    if (next) tree.write(config, next);
    else left.push(...members);
  }
  return left;
}

const pluginVersion = (tree: Tree, directory: string): number | undefined =>
  majorVersion(tree, directory, 'typescript-eslint') ??
  majorVersion(tree, directory, '@typescript-eslint/eslint-plugin');

const hasOption = (tree: Tree, directory: string): boolean => (pluginVersion(tree, directory) ?? 0) >= 8;

/** Tells the rule about node:test where that is certain, and lists it otherwise. */
export async function allowTestPromises(
  tree: Tree,
  root: string,
  directory: string,
  migrated: string[],
): Promise<Finding[]> {
  const files = migrated.filter((file) => isTypeScriptPath(file) && /['"]node:test['"]/.test(tree.read(file) ?? ''));
  if (files.length === 0 || pluginVersion(tree, directory) === undefined) return [];
  // Nothing where ESLint is not installed or cannot load its configuration: then the text has to tell.
  const left = await settingsIn(tree, directory)
    .then((settings) => settings && allowInConfigs(tree, root, settings, files))
    .catch(() => undefined);
  if (left?.length === 0) return [];

  const scope = scopeOf(tree, directory, []);
  const configs = ownFiles(scope, ESLINT_CONFIG).map((file) => [file, textOf(scope, file)] as const);
  const named = configs.find(([, text]) => TURNS_ON.test(text));
  if (!left && (!named || configs.some(([, text]) => SETTLED.test(text)))) return [];
  const [file = path.join(directory, 'package.json'), text = ''] = named ?? [];
  const option = `allowForKnownSafeCalls: ${literalOf([SAFE_CALLS], "'")}`;
  const since = hasOption(tree, directory) ? '' : ', which needs typescript-eslint 8';
  const reason = `no-floating-promises will report node:test's functions: give it the option ${option}${since}`;
  addFinding(scope, 'manual', file, lineAt(text, Math.max(text.search(TURNS_ON), 0)), 'eslint', reason);
  return scope.findings;
}
