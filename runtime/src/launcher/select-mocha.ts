import fs from 'node:fs';
import path from 'node:path';
import picomatch from 'picomatch';
import { resolvePath } from '../config/projects.js';
import type { ResolvedConfig } from '../config/schema.js';
import { toPosix, type Matcher } from './patterns.js';

function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file);
  } catch {
    return undefined;
  }
}

function entriesOf(folder: string): fs.Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** To Mocha's matcher, parentheses that open no extended glob are text; to picomatch they are a group. */
function mochaMatcher(glob: string): Matcher {
  return picomatch(glob.replace(/(?<![!*+?@\\])\(([^()]*)\)/g, '\\($1\\)'), { posix: true });
}

function expandGlob(rootDir: string, pattern: string): string[] {
  const parts = toPosix(pattern).split('/');
  const firstMagic = parts.findIndex((part) => /[*?[{]|[!+@]\(/.test(part));
  if (firstMagic < 0) return [];
  const base = parts.slice(0, firstMagic).join('/') + (firstMagic > 0 ? '/' : '');
  const rest = parts.slice(firstMagic);
  const glob = rest.join('/');
  const isMatch = mochaMatcher(glob);
  const entersHidden = /(^|[/{,(|])\.[^/]*\//.test(glob);
  // `**` matches a linked folder, but does not go on below it.
  const depthInLink = rest.length - rest.lastIndexOf('**') - 1;
  const found: string[] = [];
  const walk = (folder: string, depth: number): void => {
    for (const entry of entriesOf(path.resolve(rootDir, base + folder))) {
      const name = folder + entry.name;
      const linked = entry.isSymbolicLink();
      const isFolder = linked ? statOf(path.resolve(rootDir, base + name))?.isDirectory() : entry.isDirectory();
      if (!isFolder) {
        if (isMatch(name)) found.push(base + name);
      } else if (depth > 1 && (entersHidden || !entry.name.startsWith('.'))) {
        walk(`${name}/`, linked ? Math.min(depth - 1, depthInLink) : depth - 1);
      }
    }
  };
  walk('', glob.includes('**') ? Infinity : rest.length);
  return found.sort((a, b) => a.localeCompare(b, 'en'));
}

function listFolder(config: ResolvedConfig, folder: string, extensions: string[]): string[] {
  return entriesOf(path.resolve(config.rootDir, folder)).flatMap((entry) => {
    const name = path.join(folder, entry.name);
    const kind = entry.isSymbolicLink() ? statOf(path.resolve(config.rootDir, name)) : entry;
    if (kind?.isDirectory()) return config.recursive ? listFolder(config, name, extensions) : [];
    const wanted = !entry.name.startsWith('.') && extensions.some((extension) => name.endsWith(extension));
    return kind?.isFile() && wanted ? [name] : [];
  });
}

export function extensionsOf({ extension, fromVersion }: Pick<ResolvedConfig, 'extension' | 'fromVersion'>): string[] {
  const names = extension ?? (fromVersion >= 7 ? ['js', 'cjs', 'mjs'] : ['js']);
  return names.map((name) => (name.startsWith('.') ? name : `.${name}`));
}

/** The files of one spec, spelled as Mocha spells them when it compares them with `ignore`. */
export function lookUpSpec(config: ResolvedConfig, spec: string): string[] {
  const { rootDir, fromVersion } = config;
  const extensions = extensionsOf(config);
  const stat = statOf(path.resolve(rootDir, spec));
  if (stat) return stat.isDirectory() ? listFolder(config, spec, extensions) : [spec];
  const completed = extensions.map((extension) => spec + extension);
  const existing = completed.filter((file) => statOf(path.resolve(rootDir, file))?.isFile()).sort();
  if (existing.length > 0) return existing;
  return expandGlob(rootDir, fromVersion >= 11 ? spec.replace(/^\.\//, '') : spec);
}

/** Mocha compares the text, so `./a.js` and `a.js` are different files. */
function ignoring(pattern: string): Matcher {
  const isMatch = mochaMatcher(pattern.replace(/^\.\//, ''));
  return (file) => file.startsWith('./') === pattern.startsWith('./') && isMatch(toPosix(file).replace(/^\.\//, ''));
}

export function filesLoadedFirst(config: ResolvedConfig): string[] {
  return (config.file ?? []).map((name) => {
    const file = resolvePath(config.rootDir, name);
    if (statOf(file)?.isFile()) return file;
    // These are loaded like modules, so the extension or `index.js` may be left out.
    return lookUpSpec(config, statOf(file) ? path.join(file, 'index') : file)[0] ?? file;
  });
}

export function selectAsMocha(config: ResolvedConfig): string[] {
  const ignored = (config.ignore ?? []).filter(Boolean).map(ignoring);
  const files = (config.spec?.length ? config.spec : ['./test'])
    .flatMap((spec) => lookUpSpec(config, spec))
    .filter((file) => !ignored.some((isMatch) => isMatch(file)))
    .map((file) => path.resolve(config.rootDir, file));
  return [...filesLoadedFirst(config), ...(config.sort ? files.sort() : files)];
}
