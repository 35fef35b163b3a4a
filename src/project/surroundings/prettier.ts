// Applies the project's own Prettier, so that its format check passes as it did.
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { declaredRange, installedFolder, projectFolders } from '../packages.js';
import type { Tree } from '../tree.js';

interface Options {
  plugins?: unknown[];
  filepath?: string;
}

/** What Prettier 2 and 3 have in common. */
interface Prettier {
  version: string;
  resolveConfig(file: string, options: { editorconfig: boolean }): Promise<Options | null>;
  getFileInfo(file: string, options: { ignorePath?: string }): Promise<{ ignored: boolean }>;
  format(text: string, options: Options): string | Promise<string>;
}

/** Gives the formatted text, or nothing where Prettier leaves the file alone or cannot read it. */
type Format = (file: string, text: string) => Promise<string | undefined>;

const formatters = new WeakMap<Tree, Map<string, Format | undefined>>();

function cached<T>(cache: Map<string, T>, key: string, make: () => T): T {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as T;
}

function createFormatter(tree: Tree, directory: string): Format | undefined {
  const folder = installedFolder(directory, 'prettier');
  if (!folder) return undefined;
  const folders = projectFolders(directory);
  // Jest 27 and other tools bring a Prettier along that the project never runs.
  const isConfigured = folders.some(
    (each) =>
      /"prettier":\s*[{"][^\d^~]/.test(tree.original(path.join(each, 'package.json')) ?? '') ||
      ['.prettierrc', '.prettierrc.json', '.prettierignore', 'prettier.config.js'].some((name) =>
        tree.exists(path.join(each, name)),
      ),
  );
  if (!isConfigured && declaredRange(tree, directory, 'prettier') === undefined) return undefined;

  const load = createRequire(path.join(directory, 'package.json'));
  const results = new Map<string, Promise<string | undefined>>();
  const format = async (file: string, text: string): Promise<string | undefined> => {
    const prettier = load('prettier') as Prettier;
    const isOld = Number.parseInt(prettier.version, 10) < 3;
    const ignoreFiles = folders.flatMap((each) =>
      ['.prettierignore', ...(isOld ? [] : ['.gitignore'])].map((name) => path.join(each, name)),
    );
    for (const ignorePath of ignoreFiles.filter((each) => tree.exists(each))) {
      if ((await prettier.getFileInfo(file, { ignorePath })).ignored) return undefined;
    }
    const options = (await prettier.resolveConfig(file, { editorconfig: true })) ?? {};
    // Prettier looks for plugins from the working directory, which is not the project's.
    const plugins = options.plugins?.map((plugin) => {
      if (typeof plugin !== 'string') return plugin;
      return isOld ? load.resolve(plugin) : pathToFileURL(load.resolve(plugin)).href;
    });
    return prettier.format(text, { ...options, ...(plugins && { plugins }), filepath: file });
  };
  return (file, text) => cached(results, `${file}\0${text}`, () => format(file, text).catch(() => undefined));
}

/** Formats those of the files that are new, or edited and were clean before. Does nothing without Prettier. */
export async function formatWithProjectPrettier(tree: Tree, directory: string, files: string[]): Promise<void> {
  const byFolder = formatters.get(tree) ?? new Map<string, Format | undefined>();
  formatters.set(tree, byFolder);
  const format = cached(byFolder, directory, () => createFormatter(tree, directory));
  for (const file of format ? files : []) {
    const [before, after] = [tree.original(file), tree.read(file)];
    if (after === undefined || after === before || /\.(tgz|snap)$/.test(file)) continue;
    if (before !== undefined && (await format?.(file, before)) !== before) continue;
    const formatted = await format?.(file, after);
    if (formatted !== undefined) tree.write(file, formatted);
  }
}
