import fs from 'node:fs';
import path from 'node:path';
import { resolvePath } from '../config/projects.js';
import type { ResolvedConfig } from '../config/schema.js';
import { escapeGlob, matchGlobs, matchPatterns, toPosix } from './patterns.js';

const NEVER_SEARCHED = new Set(['node_modules', '.git', '.hg', '.sl']);

function defaultExtensions(version: number): string[] {
  const added = [...(version >= 28 ? ['mjs', 'cjs'] : []), ...(version >= 30 ? ['mts', 'cts'] : [])];
  return ['js', 'jsx', 'ts', 'tsx', 'json', 'node', ...added];
}

function defaultTestMatch(version: number): string[] {
  const extension = version >= 30 ? '?([mc])[jt]s?(x)' : '[jt]s?(x)';
  return [`**/__tests__/**/*.${extension}`, `**/?(*.)+(spec|test).${extension}`];
}

/** Like Jest's crawler, this neither follows nor lists symbolic links. */
function crawl(folder: string, found: string[]): void {
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    return;
  }
  for (const entry of entries) {
    if (entry.isFile()) found.push(folder + path.sep + entry.name);
    else if (entry.isDirectory() && !NEVER_SEARCHED.has(entry.name)) crawl(folder + path.sep + entry.name, found);
  }
}

/** Every file that Jest knows of in one project, test or not, sorted. */
export function filesKnownToJest(config: ResolvedConfig): string[] {
  const found: string[] = [];
  for (const root of config.roots ?? ['.']) crawl(resolvePath(config.rootDir, root), found);
  const extensions = new Set(config.moduleFileExtensions ?? defaultExtensions(config.fromVersion));
  const isHidden = matchPatterns(config.modulePathIgnorePatterns ?? [], config.rootDir);
  return [...new Set(found)].filter((file) => extensions.has(path.extname(file).slice(1)) && !isHidden(file)).sort();
}

function withRootDir(glob: string, rootDir: string): string {
  const [, ups = '', rest] = /^<rootDir>\/?((?:\.\.?\/)*)(.*)$/s.exec(glob) ?? [];
  if (rest === undefined) return glob;
  return `${escapeGlob(toPosix(path.resolve(rootDir, ups))).replace(/\/$/, '')}/${rest}`;
}

export function selectAsJest(config: ResolvedConfig): string[] {
  const { rootDir, testRegex = [], testPathIgnorePatterns = ['/node_modules/'] } = config;
  const globs = config.testMatch ?? (testRegex.length > 0 ? [] : defaultTestMatch(config.fromVersion));
  const matchesGlobs = matchGlobs(globs.map((glob) => withRootDir(glob, rootDir)));
  const matchesRegex = matchPatterns(testRegex, rootDir);
  const isIgnored = matchPatterns(testPathIgnorePatterns, rootDir);
  return filesKnownToJest(config).filter(
    (file) =>
      (globs.length === 0 || matchesGlobs(file)) && (testRegex.length === 0 || matchesRegex(file)) && !isIgnored(file),
  );
}
