import path from 'node:path';
import type { Config } from '../../runtime/src/config/schema.js';
import { isFile, isInside } from './paths.js';
import { specifiersIn } from './specifiers.js';
import type { Tree } from './tree.js';

const EXTENSIONS = ['.js', '.ts', '.tsx', '.jsx', '.mjs', '.cjs', '.mts', '.cts'];

export const isScript = (file: string): boolean =>
  EXTENSIONS.includes(path.extname(file)) && !/\.d\.[cm]?ts$/.test(file);

/** Which of the project's own files load which. */
export class ModuleGraph {
  private readonly resolved = new Map<string, string | undefined>();
  private readonly importers = new Map<string, string[]>();
  private readonly visited = new Set<string>();
  private readonly mappers: [RegExp, string][] = [];
  private readonly searchFolders: string[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly root: string,
    directory: string,
    configs: Config[],
  ) {
    for (const config of configs.flatMap((each) => [each, ...(each.projects ?? [])])) {
      const rootDir = path.resolve(directory, config.rootDir ?? '.');
      const expand = (target: string): string => target.replace('<rootDir>', () => rootDir);
      for (const [pattern, targets] of Object.entries(config.moduleNameMapper ?? {})) {
        for (const target of [targets].flat()) this.mappers.push([new RegExp(pattern), expand(target)]);
      }
      const folders = [...(config.modulePaths ?? []), ...(config.moduleDirectories ?? [])];
      this.searchFolders.push(...folders.map((folder) => path.resolve(rootDir, expand(folder))));
    }
  }

  private fileAt(base: string): string | undefined {
    if (!this.resolved.has(base)) {
      const compiled = base.replace(/\.([cm]?)js(x?)$/, '.$1ts$2');
      const names = [base, compiled, `${compiled}x`, ...EXTENSIONS.map((extension) => base + extension)];
      const indexes = EXTENSIONS.map((extension) => path.join(base, `index${extension}`));
      const isOwn = isInside(this.root, base) && !path.relative(this.root, base).includes('node_modules');
      this.resolved.set(
        base,
        isOwn ? [...names, ...indexes].find((each) => isScript(each) && isFile(each)) : undefined,
      );
    }
    return this.resolved.get(base);
  }

  resolve(from: string, specifier: string): string | undefined {
    const mapped = this.mappers.flatMap(([pattern, target]) => {
      const match = pattern.exec(specifier);
      return match ? [target.replace(/\$(\d+)/g, (_, group: string) => match[Number(group)] ?? '')] : [];
    });
    for (const name of [...mapped, specifier]) {
      const folders = name.startsWith('.') || path.isAbsolute(name) ? [path.dirname(from)] : this.searchFolders;
      const found = folders.map((folder) => this.fileAt(path.resolve(folder, name))).find(Boolean);
      if (found) return found;
    }
    return undefined;
  }

  /** Follows the imports of these files, and returns every file reached that was not known before. */
  add(entries: string[]): string[] {
    const queue = new Set(entries.filter((file) => !this.visited.has(file)));
    for (const file of queue) {
      this.visited.add(file);
      const isOwn = (specifier: string): boolean => this.resolve(file, specifier) !== undefined;
      for (const specifier of specifiersIn(file, this.tree.original(file) ?? '', isOwn)) {
        const target = this.resolve(file, specifier);
        if (!target) continue;
        if (!this.importers.get(target)?.push(file)) this.importers.set(target, [file]);
        if (!this.visited.has(target)) queue.add(target);
      }
    }
    return [...queue];
  }

  /** Every file that loads this one, directly or not. */
  importersOf(file: string): Set<string> {
    const found = new Set(this.importers.get(file));
    for (const each of found) for (const importer of this.importers.get(each) ?? []) found.add(importer);
    return found;
  }
}
