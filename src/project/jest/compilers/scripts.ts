// What the project's scripts say about how its tests are compiled and checked.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import picomatch from 'picomatch';
import { readIfPresent } from '../../../../runtime/src/compile/files.js';
import { withSlashes } from '../../../../runtime/src/compile/selection.js';
import type { Finding } from '../../../../transforms/kit/finding.js';
import { ancestors, projectFolders, type Manifest } from '../../packages.js';

export interface Tsconfig {
  compilerOptions: Record<string, unknown>;
  /** Absolute, with forward slashes. */
  files?: string[];
  include?: string[];
  exclude?: string[];
  references?: { path: string }[];
}

/** With comments allowed. Empty where there is no such file. */
export const readJsonc = <T>(file: string): Partial<T> => (parse(readIfPresent(file)?.toString() ?? '') as T) ?? {};

const packageFolder = (directory: string): string =>
  ancestors(directory).find((folder) => fs.existsSync(path.join(folder, 'package.json'))) ?? directory;

export const manifestAt = (directory: string): Manifest =>
  readJsonc(path.join(packageFolder(directory), 'package.json'));

export function hasVmModules(directory: string): boolean {
  const texts = [
    ...Object.values(manifestAt(directory).scripts ?? {}),
    ...projectFolders(directory).map((folder) => readIfPresent(path.join(folder, '.npmrc'))?.toString() ?? ''),
  ];
  return texts.some((text) => text.includes('--experimental-vm-modules'));
}

function baseOf(name: string, file: string): string | undefined {
  for (const candidate of [name, `${name}.json`, `${name}/tsconfig.json`]) {
    try {
      const found = createRequire(file).resolve(candidate);
      if (found.endsWith('.json')) return found;
    } catch {
      // The next spelling may be the one.
    }
  }
  return undefined;
}

/** With what it extends merged in, as far as that is installed. */
export function readTsconfig(file: string, seen: string[] = []): Tsconfig {
  const json = readJsonc<Tsconfig & { extends: string | string[] }>(file);
  const merged: Tsconfig = { compilerOptions: {} };
  for (const name of [json.extends ?? []].flat()) {
    const base = baseOf(name, file);
    const inherited = base && !seen.includes(base) ? readTsconfig(base, [...seen, file]) : merged;
    Object.assign(merged, inherited, { compilerOptions: { ...merged.compilerOptions, ...inherited.compilerOptions } });
  }
  for (const key of ['files', 'include', 'exclude'] as const) {
    merged[key] = json[key]?.map((each) => withSlashes(path.resolve(path.dirname(file), each))) ?? merged[key];
  }
  return {
    ...merged,
    references: json.references,
    compilerOptions: { ...merged.compilerOptions, ...json.compilerOptions },
  };
}

/** In a tsconfig only `*` and `?` are wildcards, and a folder stands for all that is in it. */
function matchesAny(file: string, patterns: string[]): boolean {
  const globs = patterns.map((pattern) => pattern.replace(/[()[\]{}!+@|]/g, '\\$&'));
  return picomatch.isMatch(withSlashes(file), [...globs, ...globs.map((glob) => `${glob}/**`)], { dot: true });
}

const tsconfigAt = (folder: string, name: string): string =>
  path.resolve(folder, name, name.endsWith('.json') ? '' : 'tsconfig.json');

/** Tells which files a tsconfig takes. */
export function checkerOf(
  tsconfig: string,
  followsReferences: boolean,
  seen: string[] = [],
): (file: string) => boolean {
  if (!fs.existsSync(tsconfig) || seen.includes(tsconfig)) return () => false;
  const folder = path.dirname(tsconfig);
  const { files, include = files ? [] : [withSlashes(folder)], exclude = [], references = [] } = readTsconfig(tsconfig);
  const referenced = followsReferences
    ? references.map((each) => checkerOf(tsconfigAt(folder, each.path), true, [...seen, tsconfig]))
    : [];
  return (file) =>
    files?.includes(withSlashes(file)) ||
    (matchesAny(file, include) && !matchesAny(file, exclude)) ||
    referenced.some((checks) => checks(file));
}

/** The tsconfig of each call, and whether the call follows its references. */
function tscCalls(folder: string, scripts: Record<string, string>): [string, boolean][] {
  const calls = Object.values(scripts)
    .join('\n')
    .matchAll(/(?:^|[\s/])(?:vue-)?tsc(?![\w-])([^&|;\n]*)/g);
  return [...calls].map(([, flags = '']) => {
    const [, flag = '', project = '.'] =
      /(?:^|\s)(-p|--project|-b|--build)\b(?:[\s=]+["']?([^\s"'-][^\s"']*))?/.exec(flags) ?? [];
    return [tsconfigAt(folder, project), /^--?b/.test(flag)];
  });
}

/** Those that the scripts for checking give to tsc. A build has one for each format, which all say the same. */
export function configsOfScripts(folder: string, scripts: Record<string, string>): string[] {
  const checking = Object.entries(scripts).filter(([name]) => !/build|compile|watch/.test(name));
  return tscCalls(folder, Object.fromEntries(checking)).map(([config]) => config);
}

/** A finding if ts-jest checked the types of test files that no script gives to tsc. */
export function typeCheckLoss(directory: string, checkedFiles: string[]): Finding | undefined {
  if (checkedFiles.length === 0) return undefined;
  const folder = packageFolder(directory);
  const checkers = tscCalls(folder, manifestAt(directory).scripts ?? {}).map(([config, builds]) =>
    checkerOf(config, builds),
  );
  if (checkedFiles.every((file) => checkers.some((checks) => checks(file)))) return undefined;
  const reason =
    'ts-jest checked the types of the tests, and nothing does now: add a script that runs tsc --noEmit over them';
  return { kind: 'note', file: path.join(folder, 'package.json'), line: 1, rule: 'config/transform', reason };
}
