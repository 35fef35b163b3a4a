// Which of the project's files the tests load, as far as their text shows.
import path from 'node:path';
import { isInPackage, readIfPresent } from '../../../../runtime/src/compile/files.js';
import type { ResolvedConfig } from '../../../../runtime/src/config/schema.js';
import { isRelative, NODE_CONDITIONS, Resolver } from '../../../../runtime/src/modules/resolver.js';

export interface Import {
  specifier: string;
  isRequire: boolean;
  /** The file that Jest finds. */
  target?: string;
  hasAttributes: boolean;
}

const IMPORT =
  /\b(from|import|require|requireActual|requireMock)\s*\(?\s*(['"])([^'"\n]+)\2(\s*(?:,|with\b|assert\b))?/g;
const COMMENT = /^\s*\/\*[^]*?\*\/|^\s*\/\/.*/gm;
const SCRIPT = /\.([cm]?[jt]sx?|vue|svelte)$/;

export class ImportGraph {
  private readonly resolver: Resolver;
  private readonly texts = new Map<string, string>();
  private readonly imports = new Map<string, Import[]>();

  constructor(config: ResolvedConfig) {
    this.resolver = new Resolver(config, NODE_CONDITIONS);
  }

  textOf(file: string): string {
    if (!this.texts.has(file)) this.texts.set(file, (SCRIPT.test(file) && readIfPresent(file)?.toString()) || '');
    return this.texts.get(file) ?? '';
  }

  importsOf(file: string): Import[] {
    let found = this.imports.get(file);
    if (found) return found;
    const matches = this.textOf(file).replace(COMMENT, '').matchAll(IMPORT);
    found = [...matches].map(([, keyword = '', , specifier = '', attributes]) => {
      const isRequire = keyword.startsWith('require');
      return {
        specifier,
        isRequire,
        target: this.find(specifier, file, isRequire),
        hasAttributes: Boolean(attributes),
      };
    });
    this.imports.set(file, found);
    return found;
  }

  /** The project's files among those that the configuration names. */
  configured(names: string[]): string[] {
    return names
      .flatMap((name) => this.resolver.fileAt(this.resolver.inRoot(name)) ?? [])
      .filter((file) => !isInPackage(file));
  }

  /** The files themselves, and all that they import, outside packages. */
  reachedFrom(starts: string[]): string[] {
    const reached = new Set(starts);
    for (const file of reached) {
      for (const { target } of this.importsOf(file)) {
        if (target && path.isAbsolute(target) && !isInPackage(target)) reached.add(target);
      }
    }
    return [...reached];
  }

  /** Whether the file imports something that Jest finds or loads, and Node alone would not. */
  needsJestResolution(file: string, esm: boolean): boolean {
    return this.importsOf(file).some(({ specifier, isRequire, target, hasAttributes }) => {
      if (!target || !path.isAbsolute(target) || (!isRequire && !esm)) return false;
      if (!isRequire && target.endsWith('.json') && !hasAttributes) return true;
      if (!isRelative(specifier) || path.basename(specifier) === path.basename(target)) return false;
      return !isRequire || !/\.(js|json|node)$/.test(target);
    });
  }

  isInModulePackage(file: string): boolean {
    return this.resolver.packageTypeOf(file) === 'module';
  }

  private find(specifier: string, from: string, isRequire: boolean): string | undefined {
    try {
      return this.resolver.resolve(specifier, from, isRequire ? 'require' : 'import');
    } catch {
      // A mapping to a package that is not installed yet, or text that only looks like an import.
      return undefined;
    }
  }
}
