// Finds modules by Jest's rules. The hooks thread bundles this too, so all state lives in an instance.
import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { exports as exportedAs, imports as importedAs } from 'resolve.exports';
import { foldersUp, readText, statOf } from '../compile/files.js';
import type { ResolvedConfig } from '../config/schema.js';

export type Kind = 'require' | 'import';

interface Manifest {
  name?: string;
  type?: string;
  main?: unknown;
  exports?: unknown;
  imports?: unknown;
}

export type PackageFilter = (manifest: Manifest, file: string, folder: string) => Manifest;
export type CustomResolver = (specifier: string, folder: string, conditions: string[]) => string | undefined;

export const RUNTIME_NAME = 'to-node-test-runtime';
export const DEFAULT_EXTENSIONS = ['js', 'mjs', 'cjs', 'jsx', 'ts', 'mts', 'cts', 'tsx', 'json', 'node'];
export const NODE_CONDITIONS = ['node', 'node-addons'];

export const isRelative = (specifier: string): boolean => /^\.\.?([/\\]|$)/.test(specifier);
export const builtinId = (name: string): string => (name.startsWith('node:') ? name : `node:${name}`);

export class Resolver {
  /** A custom resolver may change what a package.json says. */
  packageFilter: PackageFilter | undefined;

  private readonly found = new Map<string, string>();
  private readonly manifests = new Map<string, Manifest | undefined>();
  private readonly searchPaths = new Map<string, string[]>();
  private readonly mappers: [RegExp, string[]][];
  private readonly extensions: string[];

  constructor(
    private readonly config: ResolvedConfig,
    private readonly conditions: string[],
    private readonly custom?: CustomResolver,
  ) {
    this.mappers = Object.entries(config.moduleNameMapper ?? {}).map(([pattern, to]) => [
      new RegExp(pattern),
      [to].flat(),
    ]);
    this.extensions = (config.moduleFileExtensions ?? DEFAULT_EXTENSIONS).map((extension) => `.${extension}`);
  }

  /** A real path, or `node:name`. Only successes are remembered, since tests create files. */
  resolve(specifier: string, from: string, kind: Kind): string | undefined {
    const folder = path.dirname(from);
    const key = `${kind}\0${folder}\0${specifier}`;
    let id = this.found.get(key);
    if (id === undefined) {
      id = this.mapped(specifier, folder, kind) ?? this.find(specifier, folder, kind);
      if (id !== undefined) this.found.set(key, id);
    }
    return id;
  }

  /** For a path in the configuration. */
  inRoot(file: string): string {
    return path.resolve(this.config.rootDir, this.withRoot(file));
  }

  fileAt(base: string): string | undefined {
    const file = /[/\\]$/.test(base) ? this.inFolder(base) : (this.withExtension(base) ?? this.inFolder(base));
    return file && fs.realpathSync.native(file);
  }

  packageTypeOf(file: string): string | undefined {
    return this.scopeOf(path.dirname(file))?.manifest.type;
  }

  private withRoot(text: string): string {
    return text.replaceAll('<rootDir>', () => this.config.rootDir);
  }

  private mapped(specifier: string, folder: string, kind: Kind): string | undefined {
    // A migration adds these imports, so the project's patterns were not written for them.
    if (specifier === 'node:test' || specifier.startsWith('node:assert') || specifier === RUNTIME_NAME)
      return undefined;
    for (const [pattern, targets] of this.mappers) {
      const match = pattern.exec(specifier);
      if (!match) continue;
      const filled = (target: string): string => target.replace(/\$(\d+)/g, (_, n: string) => match[Number(n)] ?? '');
      const names = targets.map((target) => target.split('<rootDir>').map(filled).join(this.config.rootDir));
      for (const name of names) {
        const id = this.find(name, folder, kind);
        if (id) return id;
      }
      const message = `Cannot find module '${specifier}' from ${folder}: moduleNameMapper's ${pattern} maps it to`;
      throw Object.assign(new Error(`${message} ${names.join(', ')}.`), { code: 'MODULE_NOT_FOUND' });
    }
    return undefined;
  }

  private find(specifier: string, folder: string, kind: Kind): string | undefined {
    if (!this.custom || isBuiltin(specifier) || specifier === RUNTIME_NAME)
      return this.findByRules(specifier, folder, kind);
    const found = this.custom(specifier, folder, [kind, 'default', ...this.conditions]);
    return found && (isBuiltin(found) ? builtinId(found) : this.fileAt(found));
  }

  /** Without mappings, and without the custom resolver. */
  findByRules(specifier: string, folder: string, kind: Kind): string | undefined {
    if (isBuiltin(specifier)) return builtinId(specifier);
    if (isRelative(specifier) || path.isAbsolute(specifier)) {
      const namesFolder = /(^|\/)\.{0,2}$/.test(specifier);
      return this.fileAt(path.resolve(folder, specifier) + (namesFolder ? path.sep : ''));
    }

    const scope = this.scopeOf(folder);
    if (specifier.startsWith('#') && scope?.manifest.imports) {
      const [target] = this.targets(importedAs, scope.manifest, specifier, kind);
      return target && this.find(target, scope.folder, kind);
    }
    const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
    const subpath = `.${specifier.slice(name.length)}`;
    const own = scope?.manifest.name === name ? this.exported(scope.folder, subpath, kind) : undefined;
    if (own) return own;

    for (const directory of this.searchPathsOf(folder)) {
      const home = path.join(directory, name);
      // Jest reads `exports` from version 28 on. The runtime has nothing else.
      const readsExports = this.config.fromVersion >= 28 || name === RUNTIME_NAME;
      if (readsExports && this.manifestOf(home)?.exports) return this.exported(home, subpath, kind);
      const file = this.fileAt(path.join(directory, specifier));
      if (file) return file;
    }
    return undefined;
  }

  private exported(home: string, subpath: string, kind: Kind): string | undefined {
    const manifest = this.manifestOf(home);
    const targets = manifest?.exports ? this.targets(exportedAs, manifest, subpath, kind) : [];
    return targets.map((target) => this.fileAt(path.join(home, target))).find(Boolean);
  }

  private targets(
    table: typeof exportedAs | typeof importedAs,
    manifest: Manifest,
    entry: string,
    kind: Kind,
  ): string[] {
    // Jest 30 adds these in every environment.
    const added = this.config.fromVersion < 30 ? [] : [kind === 'require' ? 'node' : 'module-sync'];
    try {
      return table(manifest, entry, { unsafe: true, conditions: [kind, ...added, ...this.conditions] }) ?? [];
    } catch {
      // Node is asked next, and says what is missing.
      return [];
    }
  }

  private withExtension(base: string): string | undefined {
    if (statOf(base)?.isFile()) return base;
    const extension = this.extensions.find((each) => statOf(base + each)?.isFile());
    return extension && base + extension;
  }

  private inFolder(folder: string): string | undefined {
    if (!statOf(folder)?.isDirectory()) return undefined;
    const main = this.manifestOf(folder)?.main;
    const entry = typeof main === 'string' && main ? path.resolve(folder, main) : undefined;
    const named = entry && (this.withExtension(entry) ?? this.withExtension(path.join(entry, 'index')));
    return named ?? this.withExtension(path.join(folder, 'index'));
  }

  private searchPathsOf(folder: string): string[] {
    let paths = this.searchPaths.get(folder);
    if (paths) return paths;
    const { moduleDirectories = ['node_modules'], modulePaths = [] } = this.config;
    const directories = moduleDirectories.map((each) => this.withRoot(each));
    const candidates = [
      ...foldersUp(folder).flatMap((each) => directories.map((directory) => path.resolve(each, directory))),
      ...modulePaths.map((each) => this.inRoot(each)),
      ...(process.env.NODE_PATH ?? '').split(path.delimiter).flatMap((each) => (each ? path.resolve(each) : [])),
    ];
    paths = [...new Set(candidates)].filter((each) => statOf(each)?.isDirectory());
    this.searchPaths.set(folder, paths);
    return paths;
  }

  private scopeOf(start: string): { folder: string; manifest: Manifest } | undefined {
    for (let folder = start; path.basename(folder) !== 'node_modules'; folder = path.dirname(folder)) {
      const manifest = this.manifestOf(folder);
      if (manifest) return { folder, manifest };
      if (folder === path.dirname(folder)) break;
    }
    return undefined;
  }

  private manifestOf(folder: string): Manifest | undefined {
    const manifest = this.readManifest(folder);
    return manifest && (this.packageFilter?.({ ...manifest }, path.join(folder, 'package.json'), folder) ?? manifest);
  }

  private readManifest(folder: string): Manifest | undefined {
    if (this.manifests.has(folder)) return this.manifests.get(folder);
    const file = path.join(folder, 'package.json');
    let manifest: Manifest | undefined;
    try {
      manifest = statOf(file)?.isFile() ? (JSON.parse(readText(file)) as Manifest) : undefined;
    } catch (cause) {
      throw new Error(`${file} cannot be read: ${(cause as Error).message}`, { cause });
    }
    this.manifests.set(folder, manifest);
    return manifest;
  }
}
