// Packages that the project uses without depending on them, because Jest brought them along.
import { isBuiltin } from 'node:module';
import { dependenciesOf, installedManifest, installedVersion, packageNameOf, readManifest } from '../packages.js';
import { SOURCE } from './mentions.js';
import { isJestTooling } from './runner-packages.js';
import { ownFiles, textOf, type Scope } from './scope.js';

const IMPORT = /^(?:import|export|const|let|var|\}).*(?:from|require\()\s*['"]([^'".][^'"]*)['"]/gm;
/** Another package may bring one of these too, at a version that Jest's did not have. */
const PART_OF_JEST = /^(jest-[\w-]+|@jest\/.*|pretty-format|expect|jsdom|@babel\/core|@sinonjs\/fake-timers)$/;
const USES_NODE_TYPES =
  /\b(process\.|Buffer\b|NodeJS\.|__dirname|require\()|from ['"](node:|(fs|path|util|stream|events)['"])/;

/** The packages with all that they depend on, by name. */
function closureOf(directory: string, names: string[]): Set<string> {
  const found = new Set(names);
  for (const name of found) {
    for (const each of Object.keys(installedManifest(directory, name)?.dependencies ?? {})) found.add(each);
  }
  return found;
}

/** Each with a range for the version that is installed. */
export function borrowedFromJest(scope: Scope, migratedFiles: string[]): Record<string, string> {
  const { tree, directory } = scope;
  const namesIn = (files: string[]): string[] =>
    files.flatMap((file) => [...textOf(scope, file).matchAll(IMPORT)].map(([, name = '']) => packageNameOf(name)));
  const declared = scope.members.flatMap((folder) => Object.keys(dependenciesOf(readManifest(tree, folder))));
  const sources = ownFiles(scope, SOURCE).filter((file) => !/[/\\](__)?fixtures?(__)?[/\\]/.test(file));
  const hasNodeTypes = sources.some((file) => /\.[cm]?tsx?$/.test(file) && USES_NODE_TYPES.test(textOf(scope, file)));
  const used = new Set([...namesIn(sources), ...(hasNodeTypes ? ['@types/node'] : [])]);
  const undeclared = [...used].filter(
    (name) =>
      !isBuiltin(name) && name !== '@jest/globals' && !declared.includes(name) && installedVersion(directory, name),
  );
  if (undeclared.length === 0) return {};

  const inTests = new Set(namesIn(migratedFiles));
  const leaving = closureOf(directory, declared.filter(isJestTooling));
  const staying = closureOf(
    directory,
    declared.filter((name) => !isJestTooling(name)),
  );
  const isLost = (name: string): boolean =>
    (PART_OF_JEST.test(name) && inTests.has(name)) || (leaving.has(name) && !staying.has(name));
  return Object.fromEntries(undeclared.filter(isLost).map((name) => [name, `^${installedVersion(directory, name)}`]));
}
