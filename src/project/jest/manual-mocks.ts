import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { ResolvedConfig } from '../../../runtime/src/config/schema.js';
import { toPosix } from '../../../runtime/src/launcher/patterns.js';
import { declaredRange, installedFolder, packageNameOf } from '../packages.js';
import type { Reading } from './options.js';
import { absolutePath, localFile, portableModule, withExtension } from './paths.js';

export const isScript = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file) && !/\.d\.[cm]?ts$/.test(file);

export interface ManualMocks {
  files: string[];
  /** By package, the file that Jest gives in its place without being asked. */
  packages: Record<string, string>;
}

/** `known` is every file that Jest knows of in the project. */
export function manualMocks(reading: Reading, config: ResolvedConfig, known: string[]): ManualMocks {
  const { rootDir } = config;
  const roots = (config.roots ?? ['.']).map((root) => absolutePath(rootDir, root));
  const mapped = Object.values(config.moduleNameMapper ?? {}).flatMap((target) => [target].flat());
  const mappedFiles = mapped.flatMap((target) => localFile(rootDir, target) ?? []);
  const files = known.filter((file) => toPosix(path.relative(rootDir, file)).split('/').includes('__mocks__'));

  const packages: Record<string, string> = {};
  for (const file of files) {
    const [, folder = '', name = ''] = /^(.*?)\/__mocks__\/(.*)\.\w+$/.exec(toPosix(file)) ?? [];
    if (!name || isBuiltin(name) || name.endsWith('.d')) continue;
    const owner = packageNameOf(name);
    const isPackage = installedFolder(rootDir, owner) ?? declaredRange(reading.tree, rootDir, owner);
    // A mock at the root may stand for a module that only the host has, such as `vscode`.
    const isVirtual =
      roots.includes(path.resolve(folder)) && !mappedFiles.includes(file) && !withExtension(path.join(folder, name));
    if (isPackage || isVirtual) packages[name] = portableModule(rootDir, file);
  }
  const mappedMocks = mappedFiles.filter((file) => /\bjest\./.test(reading.tree.original(file) ?? ''));
  return { files: [...files, ...mappedMocks].filter(isScript), packages };
}
