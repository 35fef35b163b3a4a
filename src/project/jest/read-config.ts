// Finds and loads the configuration of a run and of each of its projects, as Jest does.
import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../../refusal.js';
import { lineOfJson, readJson } from '../json-edit.js';
import { lineAt } from '../list-edit.js';
import { loadConfig } from '../load-config.js';
import { ancestors, escapeRegExp, readManifest } from '../packages.js';
import { optionsFromFlags, parseJsonFlag, valuesOf, type Arguments } from './arguments.js';
import { report, type JestOptions, type JestProject, type Place, type Reading, type Source } from './options.js';
import { isFile } from '../paths.js';
import { absolutePath } from './paths.js';
import { findPreset, standIns, withPreset } from './presets.js';
import { withoutKnownResolver } from './resolvers.js';
import { validate } from './validate.js';

const EXTENSIONS = ['.js', '.ts', '.mjs', '.mts', '.cjs', '.cts', '.json'];

export interface Run {
  /** Holds the settings of the whole run. */
  top: JestProject;
  /** Just `top`, where there is no `projects`. */
  projects: JestProject[];
}

/** Where a key is set, as nearly as can be told. */
export function placeOf(reading: Reading, { file, path: keys }: Source, key: string): Place {
  const flag = new RegExp(`^--${escapeRegExp(key)}(=|$)`, 'i');
  if (!file || reading.args.some(({ value }) => flag.test(value.replace(/\b-/g, '')))) return reading.script;
  if (file.endsWith('.json')) return { file, line: lineOfJson(reading.tree, file, [...keys, key]) };
  const text = reading.tree.original(file) ?? '';
  const offset = text.search(new RegExp(`^(?![ \\t]*(//|\\*)).*\\b${escapeRegExp(key)}\\b`, 'm'));
  return { file, line: lineAt(text, Math.max(offset, 0)) };
}

function sourceAt(reading: Reading, target: string): Source {
  if (isFile(target)) return { file: target, path: path.basename(target) === 'package.json' ? ['jest'] : [] };
  if (!fs.existsSync(target)) throw new Refusal(`${target} cannot be read: there is no such Jest configuration`);
  for (const folder of ancestors(target)) {
    const file = EXTENSIONS.map((extension) => path.join(folder, `jest.config${extension}`)).find(isFile);
    if (file) return { file, path: [] };
    const manifest = path.join(folder, 'package.json');
    if (!isFile(manifest)) continue;
    const { jest } = readManifest(reading.tree, folder);
    return sourceAt(reading, typeof jest === 'string' ? path.resolve(folder, jest) : manifest);
  }
  throw new Refusal(`${target} has no Jest configuration and no package.json`);
}

/** A value that the file does not spell out may be a secret, from dotenv for one, and must not be committed. */
function keepVariables(reading: Reading, file: string, sets: Record<string, string>): void {
  const text = reading.tree.original(file) ?? '';
  const variables = { ...process.env, ...sets };
  const named = Object.keys(variables).filter((name) => name in sets || text.includes(name));
  const [spelled, foreign] = [true, false].map((isSpelled) =>
    named.filter((name) => (text.includes(name) && text.includes(variables[name] ?? '')) === isSpelled),
  ) as [string[], string[]];
  for (const name of spelled) if (name in sets) reading.sets[name] = variables[name] ?? '';
  for (const name of foreign) reading.foreignValues.add(variables[name] ?? '');
  const lost = foreign.filter((name) => name in sets);
  if (lost.length > 0) {
    const place = reading.configFiles.has(file) ? { file, line: 1 } : reading.script;
    const reason = `The configuration sets variables to values from elsewhere, so set them in a setup file: ${lost.join(', ')}`;
    report(reading, 'manual', place, 'variables', reason);
  }
}

async function loadFile(reading: Reading, file: string): Promise<JestOptions> {
  if (path.basename(file) === 'package.json') return validate(file, readJson(reading.tree, file)?.jest ?? {});
  if (file.endsWith('.json')) return validate(file, readJson(reading.tree, file));
  const env = { NODE_ENV: 'test', ...reading.env, NODE_OPTIONS: '' };
  const loaded = await loadConfig(reading.tree, file, {
    cwd: reading.directory,
    env,
    standIns: standIns(reading.version),
  });
  keepVariables(reading, file, loaded.sets);
  for (const line of reading.configFiles.has(file) ? loaded.environmentLines : []) {
    const reason = 'The configuration reads process.env: only what it gave during the migration is kept';
    report(reading, 'manual', { file, line }, 'environment', reason);
  }
  for (const line of reading.configFiles.has(file) ? loaded.sideEffectLines : []) {
    const reason =
      'This side effect of the configuration is not carried over: if tests need it, move it to a setup file';
    report(reading, 'manual', { file, line }, 'side-effect', reason);
  }
  return validate(file, loaded.value);
}

async function complete(
  reading: Reading,
  source: Source,
  own: JestOptions,
  base: string,
  flags: JestOptions,
): Promise<JestProject> {
  let options = { ...own, ...flags };
  const given = absolutePath(flags.rootDir ? reading.directory : base, options.rootDir ?? '.');
  const where = source.file ?? reading.script.file;
  if (!fs.existsSync(given)) throw new Refusal(`${where} cannot be read: its rootDir ${given} does not exist`);
  if (options.preset) {
    const preset = findPreset(reading, options.preset, given, where);
    options = withPreset(options, typeof preset === 'string' ? await loadFile(reading, preset) : preset);
  }
  return { source, rootDir: given, options: withoutKnownResolver(options) };
}

async function loadProject(reading: Reading, target: string, flags: JestOptions): Promise<JestProject> {
  const source = sourceAt(reading, target);
  const file = source.file as string;
  reading.configFiles.add(file);
  return complete(reading, source, await loadFile(reading, file), path.dirname(file), flags);
}

async function expand(pattern: string, rootDir: string, cwd: string): Promise<string[]> {
  const base = pattern.startsWith('<rootDir>') ? rootDir : cwd;
  const literal = absolutePath(base, pattern);
  if (fs.existsSync(literal)) return [literal];
  const { glob, isDynamicPattern } = await import('tinyglobby');
  const options = { cwd: base, absolute: true, onlyFiles: false, expandDirectories: false };
  const found = await glob(pattern.replace(/^<rootDir>\/?/, ''), options);
  if (found.length === 0 && !isDynamicPattern(pattern)) return [literal];
  return found
    .map((each) => path.resolve(each))
    .filter((each) => !isFile(each) || EXTENSIONS.includes(path.extname(each)))
    .sort();
}

export async function readRun(reading: Reading, parsed: Arguments): Promise<Run> {
  const { directory, script } = reading;
  const flags = validate(`${script.file}:${script.line}`, optionsFromFlags(reading, parsed));
  const config = valuesOf(parsed, 'config').at(-1) ?? '.';
  const inline = config.trimStart().startsWith('{') && validate(script.file, parseJsonFlag(reading, 'config', config));
  const top = inline
    ? await complete(reading, { path: [] }, inline, directory, flags)
    : await loadProject(reading, path.resolve(directory, config), flags);

  const base = top.source.file ? path.dirname(top.source.file) : directory;
  const projects: JestProject[] = [];
  for (const [index, entry] of (top.options.projects ?? []).entries()) {
    if (typeof entry === 'string') {
      for (const target of await expand(entry, top.rootDir, directory))
        projects.push(await loadProject(reading, target, flags));
    } else {
      const source = { ...top.source, path: [...top.source.path, 'projects', index] };
      const own = validate(top.source.file ?? script.file, entry);
      // Without `<rootDir>`, Jest reads such a project's root from the working directory.
      const from = own.rootDir?.startsWith('<rootDir>') === false ? directory : base;
      projects.push(await complete(reading, source, own, from, flags));
    }
  }
  return { top, projects: projects.length > 0 ? projects : [top] };
}
