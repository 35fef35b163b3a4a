// The types that migrated TypeScript needs, in package.json and in tsconfig.json.
import fs from 'node:fs';
import path from 'node:path';
import { Refusal } from '../../refusal.js';
import { absolutePath } from '../jest/paths.js';
import { lineOfJson, readJson, removeJson, setJson, type JsonPath } from '../json-edit.js';
import {
  ancestors,
  declaredRange,
  dependenciesOf,
  installedFolder,
  installedManifest,
  packageVersion,
  readManifest,
} from '../packages.js';
import { isJestTooling } from './runner-packages.js';
import { addFinding, ownFiles, textOf, type Scope } from './scope.js';

interface TsConfig {
  compilerOptions?: { types?: string[] };
  files?: string[];
  include?: string[];
  exclude?: string[];
}

/** The oldest @types/node that declares what a file uses, newest first. */
const DECLARED_SINCE: [RegExp, string][] = [
  [/\bmock\.property\(/, '24.3.0'],
  [/\bpartialDeepStrictEqual\b/, '22.13.0'],
  [/\bmock\.module\(/, '20.19.0'],
  [/\bmock\.timers\b/, '20.11.0'],
  [/\bsuite\b.*node:test/, '20.13.0'],
  [/^/, '20.1.0'],
];

/** The newest @types/node 20 that each TypeScript can read. */
const READABLE_SINCE: [string, string][] = [
  ['5.3.0', '^20.19.0'],
  ['4.7.0', '~20.11.30'],
  ['0.0.0', '~20.6.5'],
];

const isBefore = (a: string, b: string): boolean =>
  a.replace(/^[~^]/, '').localeCompare(b.replace(/^[~^]/, ''), 'en', { numeric: true }) < 0;

export function addNodeTypes(scope: Scope, typedFiles: string[]): void {
  const { tree, directory } = scope;
  const texts = typedFiles.map((file) => textOf(scope, file));
  const needed = DECLARED_SINCE.find(([pattern]) => texts.some((text) => pattern.test(text)))?.[1];
  if (!needed) return;
  const current =
    declaredRange(tree, directory, '@types/node') && (packageVersion(tree, directory, '@types/node') ?? needed);
  if (current && !isBefore(current, needed)) return;

  const compiler = packageVersion(tree, directory, 'typescript') ?? '5.3.0';
  const readable = READABLE_SINCE.find(([since]) => !isBefore(compiler, since))?.[1] ?? '^20.19.0';
  const range = readable.startsWith('^') && isBefore(readable, needed) ? `^${needed}` : readable;
  if (current && !isBefore(current, range)) return;
  const file = path.join(directory, 'package.json');
  const keys = [
    '@types/node' in (readManifest(tree, directory).dependencies ?? {}) ? 'dependencies' : 'devDependencies',
    '@types/node',
  ];
  setJson(tree, file, keys, range);
  if (current)
    addFinding(
      scope,
      'note',
      file,
      lineOfJson(tree, file, keys),
      'types',
      '@types/node was raised to a version that declares node:test',
    );
}

/** The declarations beside the main one of an installed package. */
function declarationsOf(directory: string, name: string): string[] {
  const [home, manifest] = [installedFolder(directory, name), installedManifest(directory, name)];
  if (!home || !manifest) return [];
  const folder = path.dirname(path.join(home, String(manifest.types ?? manifest.typings ?? manifest.main ?? 'index')));
  const names = fs.existsSync(folder) ? fs.readdirSync(folder).filter((each) => each.endsWith('.d.ts')) : [];
  return names.map((each) => fs.readFileSync(path.join(folder, each), 'utf8'));
}

/** A package that stays and whose types are made of those in @types/jest. */
export function builtOnJestTypes(scope: Scope): string | undefined {
  const configs = ownFiles(scope, /\/tsconfig[^/]*\.json$/).map((file) => textOf(scope, file));
  if (configs.length === 0) return undefined;
  // A mere reference to them is an error only where declarations are checked.
  const isChecked = !configs.some((text) => /"skipLibCheck"\s*:\s*true/.test(text));
  const needs = (text: string): boolean =>
    /^[^*/\n]*\bjest\.(Mock|Spy|Args)\w*/m.test(text) || (isChecked && /<reference types="jest"/.test(text));
  return Object.keys(dependenciesOf(readManifest(scope.tree, scope.directory))).find(
    (name) => name.includes('jest') && !isJestTooling(name) && declarationsOf(scope.directory, name).some(needs),
  );
}

function readTsConfig(scope: Scope, file: string): TsConfig | undefined {
  try {
    return readJson<TsConfig>(scope.tree, file);
  } catch (error) {
    // A template or a broken example: TypeScript cannot read it either.
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

function removeEntries(
  scope: Scope,
  file: string,
  keys: JsonPath,
  list: unknown,
  goes: (entry: string) => boolean,
): void {
  if (!Array.isArray(list)) return;
  for (const [index, entry] of [...list.entries()].toReversed()) {
    if (typeof entry === 'string' && goes(entry)) removeJson(scope.tree, file, [...keys, index]);
  }
}

/** `removed` are packages; `typedFiles` are the migrated files that TypeScript checks. */
export function updateTsConfigs(scope: Scope, removed: Set<string>, typedFiles: string[]): void {
  const { tree } = scope;
  const configs = ownFiles(scope, /\/[tj]sconfig[^/]*\.json$/);
  const nearest = new Set(
    typedFiles.map((file) =>
      ancestors(path.dirname(file))
        .map((folder) => path.join(folder, 'tsconfig.json'))
        .find((each) => configs.includes(each)),
    ),
  );
  const isRemoved = (entry: string): boolean => {
    const name = entry.replace(/^.*node_modules\//, '');
    return [...removed].some((each) =>
      [name, `@types/${name}`].some(
        (full) => `${full}/`.startsWith(`${each}/`) && (each.startsWith('@types/') || !/^(jest|mocha)$/.test(name)),
      ),
    );
  };
  const hasNodeTypes = declaredRange(tree, scope.directory, '@types/node') !== undefined;

  for (const file of configs) {
    const config = readTsConfig(scope, file);
    const types = config?.compilerOptions?.types;
    const keys = ['compilerOptions', 'types'];
    if (Array.isArray(types)) {
      const runner = types.findIndex((entry) => /^(@types\/)?(jest|mocha)$/.test(entry));
      const lacksNode = !types.some((entry) => /^(@types\/)?node$/.test(entry));
      const needsNode =
        lacksNode &&
        hasNodeTypes &&
        (nearest.has(file) || (runner >= 0 && (typedFiles.length > 0 || isRemoved(types[runner] ?? ''))));
      if (needsNode) setJson(tree, file, [...keys, types.length], 'node');
      removeEntries(scope, file, keys, types, isRemoved);
    }
    const isDeleted = (entry: string): boolean => {
      const named = absolutePath(path.dirname(file), entry);
      return /node_modules\//.test(entry)
        ? isRemoved(entry)
        : !entry.includes('*') && tree.original(named) !== undefined && !tree.exists(named);
    };
    for (const key of ['files', 'include', 'exclude'] as const) {
      // An empty list means something else than a list of missing files.
      if (Array.isArray(config?.[key]) && !config[key].every((entry) => isDeleted(String(entry))))
        removeEntries(scope, file, [key], config[key], isDeleted);
    }
  }
}
