// Finds and reads the places that Mocha takes its options from.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Finding } from '../../../transforms/kit/finding.js';
import { Refusal } from '../../refusal.js';
import { lineOfJson, readJson } from '../json-edit.js';
import { lineAt } from '../list-edit.js';
import { loadConfig } from '../load-config.js';
import { ancestors, escapeRegExp, readManifest } from '../packages.js';
import type { SuiteRequest } from '../suite.js';
import { settingsOfObject, settingsOfWords, wordOf, type Setting } from './settings.js';
import { OPTIONS } from './options.js';

const RC_FILES = ['cjs', 'js', 'mjs', 'yaml', 'yml', 'jsonc', 'json'].map((extension) => `.mocharc.${extension}`);
/** Mocha's defaults are in place before `extends` is looked at, and it has by then chosen the files and Node's flags. */
const NOT_INHERITED = /^(extension|reporter|timeout|ui|node-option)$/;

export interface Reading extends SuiteRequest {
  version: number;
  findings: Finding[];
  /** The files that were read, but for package.json. */
  configFiles: string[];
}

export interface Given {
  /** In the order in which lists add up. */
  settings: Setting[];
  /** Whether Mocha reads the `mocha` key of the package's own package.json. */
  readsManifest: boolean;
}

function lineOfKey(text: string, key: string): number {
  return lineAt(text, Math.max(0, text.search(new RegExp(`(?<![\\w-])${escapeRegExp(key)}['"]?\\s*:`))));
}

async function parseYaml(file: string, text: string): Promise<unknown> {
  const { parse } = await import('yaml');
  try {
    return parse(text, { merge: true }) ?? {};
  } catch (error) {
    throw new Refusal(`${file} is not valid YAML: ${(error as Error).message.split('\n')[0]}`);
  }
}

async function evaluate(reading: Reading, file: string): Promise<unknown> {
  const { tree, directory, env, findings } = reading;
  const { value, environmentLines, sideEffectLines, sets } = await loadConfig(tree, file, { cwd: directory, env });
  const manual = (line: number, rule: string, reason: string): number =>
    findings.push({ kind: 'manual', file, line, rule, reason });
  const [reads] = environmentLines;
  const [acts] = sideEffectLines;
  if (reads)
    manual(
      reads,
      'config/environment',
      'the configuration depends on the environment; the values that it has here were kept',
    );
  if (acts)
    manual(acts, 'config/side-effect', 'the configuration also runs code, which belongs in a module of `require` now');
  for (const name of Object.keys(sets)) {
    const line = lineAt(tree.original(file) ?? '', Math.max(0, tree.original(file)?.indexOf(name) ?? 0));
    manual(line, 'config/side-effect', `the configuration sets ${name}, which belongs in a module of \`require\` now`);
  }
  return value;
}

async function readRc(reading: Reading, file: string): Promise<Setting[]> {
  const text = reading.tree.original(file);
  if (text === undefined) throw new Refusal(`${file}, Mocha's configuration, does not exist.`);
  reading.configFiles.push(file);
  let value: unknown;
  if (/\.ya?ml$/.test(file)) value = await parseYaml(file, text);
  else value = /\.[cm]?js$/.test(file) ? await evaluate(reading, file) : readJson(reading.tree, file);
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw new Refusal(`${file} must hold an object of Mocha's options.`);
  return settingsOfObject(value, (key) => ({ file, line: lineOfKey(text, key), isFlag: false }));
}

/** A path from the package's folder, or else a module. */
function locate({ directory, tree }: Reading, name: string): string {
  const file = path.resolve(directory, name);
  if (tree.original(file) !== undefined) return file;
  try {
    return createRequire(path.join(directory, 'package.json')).resolve(name);
  } catch {
    return file;
  }
}

function readManifestKey({ tree }: Reading, file: string): Setting[] {
  const { mocha } = readJson(tree, file) ?? {};
  if (typeof mocha !== 'object' || mocha === null) return [];
  return settingsOfObject(mocha, (key) => ({ file, line: lineOfJson(tree, file, ['mocha', key]), isFlag: false }));
}

function readOpts(reading: Reading, name: unknown): Setting[] {
  const file = path.resolve(reading.directory, typeof name === 'string' ? name : 'test/mocha.opts');
  const text = reading.version < 8 && name !== false ? reading.tree.original(file) : undefined;
  if (text === undefined) return [];
  reading.configFiles.push(file);
  const words = (text.replace(/^#.*$/gm, '').match(/(?:\\\s|\S)+/g) ?? []).map((word) =>
    wordOf(word.replace(/\\\s|%20/g, ' ')),
  );
  return settingsOfWords(words, { file, line: 1, isFlag: false }, reading.directory).map((setting) => ({
    ...setting,
    line: lineAt(text, Math.max(0, text.indexOf(`--${setting.name}`))),
    word: undefined,
  }));
}

function readFlags({ tree, directory, args, env, version }: Reading): Setting[][] {
  const file = path.join(directory, 'package.json');
  const spelled = args.map(({ raw }) => raw).join(' ');
  const [script = 'test'] =
    Object.entries(readManifest(tree, directory).scripts ?? {}).find(([, text]) => spelled && text.includes(spelled)) ??
    [];
  const place = { file, line: lineOfJson(tree, file, ['scripts', script]), isFlag: true };
  const variable = version >= 10 ? (env.MOCHA_OPTIONS ?? '').split(' ').filter(Boolean).map(wordOf) : [];
  return [args, variable].map((words) => settingsOfWords(words, place, directory));
}

/** Of the sources, highest first: lists add up, and of any other option the last in the highest source counts. */
function merge(sources: Setting[][]): Setting[] {
  const isList = ({ name }: Setting): boolean => OPTIONS[name]?.type === 'list';
  const winnerOf = (name: string): Setting | undefined =>
    sources.map((source) => source.findLast((each) => each.name === name)).find(Boolean);
  return sources.flat().filter((setting) => isList(setting) || winnerOf(setting.name) === setting);
}

export const valueOf = (settings: Setting[], name: string): unknown =>
  settings.find((each) => each.name === name)?.value;

async function inherit(reading: Reading, settings: Setting[]): Promise<Setting[]> {
  const name = valueOf(settings, 'extends');
  const file = typeof name === 'string' ? locate(reading, name) : undefined;
  if (!file || reading.configFiles.includes(file)) return settings;
  const base = await inherit(reading, await readRc(reading, file));
  return [
    ...settings,
    ...base.filter((each) => !NOT_INHERITED.test(each.name) && valueOf(settings, each.name) === undefined),
  ];
}

export async function readSettings(reading: Reading): Promise<Given> {
  const { tree, directory, version } = reading;
  const [flags = [], variable = []] = readFlags(reading);
  const chosen = merge([flags]);
  if (version < 6)
    return { settings: merge([[...readOpts(reading, valueOf(chosen, 'opts')), ...flags]]), readsManifest: false };

  const [config, manifest] = [valueOf(chosen, 'config'), valueOf(chosen, 'package')];
  const names = RC_FILES.filter((name) => version >= 12 || !name.endsWith('.mjs'));
  const nearest = (): string | undefined =>
    ancestors(directory)
      .flatMap((folder) => names.map((name) => path.join(folder, name)))
      .find((file) => tree.original(file) !== undefined);
  const rcFile = typeof config === 'string' ? locate(reading, config) : config === false ? undefined : nearest();
  const manifestFile = path.resolve(directory, typeof manifest === 'string' ? manifest : 'package.json');
  const sources = [
    flags,
    variable,
    rcFile ? await readRc(reading, rcFile) : [],
    manifest === false ? [] : readManifestKey(reading, manifestFile),
  ];
  const settings = merge([...sources, readOpts(reading, valueOf(merge(sources), 'opts'))]);
  const readsManifest = manifest !== false && manifestFile === path.join(directory, 'package.json');
  return { settings: await inherit(reading, settings), readsManifest };
}
