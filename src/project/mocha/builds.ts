// Where a suite runs compiled output: which source each built test comes from.
import fs from 'node:fs';
import path from 'node:path';
import type { Config } from '../../../runtime/src/config/schema.js';
import { toPosix } from '../../../runtime/src/launcher/patterns.js';
import { selectFiles } from '../../../runtime/src/launcher/select.js';
import { readJson } from '../json-edit.js';
import { readManifest } from '../packages.js';
import type { Tree } from '../tree.js';
import type { Reading } from './read-config.js';

/** A compiler's output folder, and the folders that it may mirror, likeliest first. */
export interface Build {
  output: string;
  roots: string[];
}

interface TsConfig {
  extends?: string | string[];
  include?: string[];
  compilerOptions?: { outDir?: string; rootDir?: string };
}

const SOURCE_EXTENSIONS: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.jsx', '.js'],
  '.mjs': ['.mts', '.mjs'],
  '.cjs': ['.cts', '.cjs'],
};

export const isWithin = (folder: string, file: string): boolean =>
  !path.relative(folder, file).startsWith('..') && !path.isAbsolute(path.relative(folder, file));

/** The folders that a tsconfig names, also through the relative ones that it extends. */
function foldersOf(
  tree: Tree,
  file: string,
  seen: string[] = [],
): { outDir?: string; rootDir?: string; include?: string[] } {
  let config: TsConfig = {};
  try {
    if (!seen.includes(file)) config = readJson<TsConfig>(tree, file) ?? {};
  } catch {
    // The project's own compiler reports a broken tsconfig better.
  }
  const resolve = (name: string): string => path.resolve(path.dirname(file), name);
  const bases = [config.extends ?? []].flat().filter((name) => name.startsWith('.'));
  const inherited = bases.map((name) => foldersOf(tree, resolve(name.replace(/(\.json)?$/, '.json')), [...seen, file]));
  const { outDir, rootDir } = config.compilerOptions ?? {};
  const include = config.include?.map((glob) => resolve(glob.replace(/\/?[^/]*\*.*$/, '')));
  return Object.assign(
    {},
    ...inherited,
    outDir && { outDir: resolve(outDir) },
    rootDir && { rootDir: resolve(rootDir) },
    include && { include },
  );
}

export function findBuilds(reading: Reading): Build[] {
  const { tree, directory } = reading;
  const resolve = (name: string): string => path.resolve(directory, name.replace(/['"]/g, ''));
  const commands = Object.values(readManifest(tree, directory).scripts ?? {}).flatMap((script) =>
    String(script).split(/[;&|]+/),
  );
  const option = (command: string, names: string): string | undefined =>
    new RegExp(`\\s(?:${names})[ =](\\S+)`).exec(command)?.[1];
  const typescript = (file: string, outDir?: string): Build[] => {
    const folders = foldersOf(tree, file);
    const output = outDir ? resolve(outDir) : folders.outDir;
    const { rootDir, include = [] } = folders;
    // Without `rootDir`, tsc mirrors the folder that all its inputs share.
    const guesses = [
      ...(include.length === 1 ? include : []),
      path.dirname(file),
      directory,
      ...include,
      resolve('src'),
    ];
    const roots = rootDir ? [rootDir] : guesses;
    return output ? [{ output, roots }] : [];
  };
  const scripted = commands.flatMap((command): Build[] => {
    const project = option(command, '-p|--project|-b|--build') ?? '.';
    if (/(^|\s)tsc(\s|$)/.test(command))
      return typescript(
        resolve(project.endsWith('.json') ? project : `${project}/tsconfig.json`),
        option(command, '--outDir'),
      );
    const output = /(^|\s)(babel|swc|sucrase)\s/.test(command) ? option(command, '-d|--out-dir') : undefined;
    const inputs = command
      .trim()
      .split(/\s+/)
      .filter((word) => word !== output && /^[\w."']/.test(word))
      .map(resolve);
    const roots = inputs.filter((input) => fs.statSync(input, { throwIfNoEntry: false })?.isDirectory());
    return output ? [{ output: resolve(output), roots: [...roots, directory] }] : [];
  });
  const configs = fs.readdirSync(directory).filter((name) => /^tsconfig.*\.json$/.test(name));
  const builds = [...scripted, ...[...configs, 'test/tsconfig.json'].flatMap((name) => typescript(resolve(name)))];
  return builds.filter(({ output }) => !isWithin(output, directory));
}

function fromSourceMap({ tree }: Reading, file: string): string[] {
  const url = /\/\/# sourceMappingURL=(\S+)\s*$/.exec(tree.original(file) ?? '')?.[1];
  if (!url) return [];
  const isInline = url.startsWith('data:');
  const mapFile = isInline ? file : path.resolve(path.dirname(file), url);
  try {
    const text = isInline ? Buffer.from(url.slice(url.indexOf(',') + 1), 'base64').toString() : tree.original(mapFile);
    const { sources = [], sourceRoot = '' } = JSON.parse(text ?? '{}') as { sources?: string[]; sourceRoot?: string };
    return sources.length === 1 ? [path.resolve(path.dirname(mapFile), sourceRoot, sources[0] ?? '')] : [];
  } catch {
    return [];
  }
}

export function sourceOf(reading: Reading, builds: Build[], file: string): string | undefined {
  const extension = path.extname(file);
  if (!SOURCE_EXTENSIONS[extension]) return undefined;
  const mirrored = builds
    .filter(({ output }) => isWithin(output, file))
    .flatMap(({ output, roots }) => roots.map((root) => path.join(root, path.relative(output, file))));
  // Without an output folder, tsc writes beside the source.
  const guesses = [...mirrored, file].flatMap((each) =>
    (SOURCE_EXTENSIONS[extension] ?? []).map((other) => each.slice(0, -extension.length) + other),
  );
  return [...fromSourceMap(reading, file), ...guesses].find(
    (each) => each !== file && reading.tree.original(each) !== undefined,
  );
}

/** What the specs will select once the project is built: each built file with its source. */
export function predictBuilt({ directory }: Reading, builds: Build[], config: Config): Map<string, string> {
  const predicted = new Map<string, string>();
  for (const spec of config.spec ?? ['test']) {
    const inPlace = { output: directory, roots: [directory] };
    const options = [...builds, inPlace].filter(({ output }) => isWithin(output, path.resolve(directory, spec)));
    for (const [output, root] of options.flatMap((build) => build.roots.map((each) => [build.output, each] as const))) {
      const isInPlace = output === root;
      const moved = (pattern: string): string =>
        toPosix(path.relative(directory, path.join(root, path.relative(output, path.resolve(directory, pattern))))) ||
        '.';
      const spellings = (pattern: string): string[] =>
        (SOURCE_EXTENSIONS[path.extname(pattern)] ?? ['']).map((each) =>
          moved(each ? pattern.replace(/\.\w+$/, each) : pattern),
        );
      const ignore = [...(config.ignore ?? []).flatMap(spellings), '**/*.d.ts', '**/node_modules/**'];
      const extension = Object.values(SOURCE_EXTENSIONS).flat();
      const found = selectFiles({
        ...config,
        rootDir: directory,
        spec: spellings(spec),
        ignore,
        extension,
        file: [],
      }).filter((source) => (isInPlace ? /\.[cm]?tsx?$/.test(source) : !isWithin(output, source)));
      for (const source of found) {
        predicted.set(path.join(output, path.relative(root, source)).replace(/\.([cm]?)[jt]sx?$/, '.$1js'), source);
      }
      if (found.length > 0) break;
    }
  }
  return predicted;
}
