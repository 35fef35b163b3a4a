// Paths and module names as Jest's configuration spells them, and as ours does.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { toPosix } from '../../../runtime/src/launcher/patterns.js';
import { packageNameOf } from '../packages.js';
import { isRecord } from './options.js';
import { isFile, isInside, relativePath } from '../paths.js';

const EXTENSIONS = ['.js', '.mjs', '.cjs', '.jsx', '.ts', '.mts', '.cts', '.tsx', '.json'];

export const isLocal = (name: string): boolean => /^(<rootDir>|\.\.?([/\\]|$))/.test(name) || path.isAbsolute(name);
export const relativeOrDot = (from: string, to: string): string => relativePath(from, to) || '.';

export function absolutePath(rootDir: string, name: string): string {
  return path.resolve(rootDir, name.replace(/^<rootDir>/, './'));
}

export function withExtension(file: string): string | undefined {
  return [file, ...[file, path.join(file, 'index')].flatMap((stem) => EXTENSIONS.map((each) => stem + each))].find(
    isFile,
  );
}

/** `pkg/file.js` for a path into node_modules; any other name as it is. */
export function specifierOf(name: string): string {
  return (
    toPosix(name)
      .split(/(?:^|\/)node_modules\//)
      .at(-1) ?? name
  );
}

/** The package that a name or a path leads into. */
export function packageOf(name: string): string | undefined {
  return isLocal(specifierOf(name)) ? undefined : packageNameOf(specifierOf(name));
}

/** The project's own file that a name stands for. */
export function localFile(rootDir: string, name: string): string | undefined {
  return packageOf(name) === undefined ? withExtension(absolutePath(rootDir, name)) : undefined;
}

function resolves(rootDir: string, specifier: string, file: string): boolean {
  try {
    return createRequire(path.join(rootDir, 'package.json')).resolve(specifier) === file;
  } catch {
    return false;
  }
}

/** A module's name that holds wherever the project is checked out. */
export function portableModule(rootDir: string, name: string): string {
  if (!isLocal(name)) return name;
  const file = absolutePath(rootDir, name);
  const owner = packageOf(name);
  if (owner && path.isAbsolute(name)) {
    const specifier = specifierOf(name);
    const candidates = [owner, specifier.replace(/(\/index)?\.\w+$/, ''), specifier];
    const found = fs.existsSync(file) ? candidates.find((each) => resolves(rootDir, each, file)) : specifier;
    if (found) return found;
  }
  return relativePath(rootDir, withExtension(file) ?? file).replace(/^(?!\.\.\/)/, './');
}

/** Puts `<rootDir>` for the absolute paths in every string of a value. `top` is the highest folder to look for. */
export function portable<T>(value: T, rootDir: string, top = rootDir): T {
  const visit = (each: unknown): unknown => {
    if (Array.isArray(each)) return each.map(visit);
    if (isRecord(each)) return Object.fromEntries(Object.entries(each).map(([key, child]) => [key, visit(child)]));
    if (typeof each !== 'string') return each;
    const [, mark = '', rest = ''] = /^([!^]?)(.*)$/s.exec(each) ?? [];
    if (!path.isAbsolute(rest) || !isInside(top, rest)) return each;
    const tail = rest.startsWith(rootDir + path.sep) ? rest.slice(rootDir.length + 1) : path.relative(rootDir, rest);
    return `${mark}<rootDir>${tail === '' ? '' : `/${toPosix(tail)}`}`;
  };
  return visit(value) as T;
}
