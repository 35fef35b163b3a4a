// Adds what the migrated suite needs to package.json, and takes out what nothing uses any more.
import path from 'node:path';
import { toPosix } from '../../../runtime/src/launcher/patterns.js';
import { isInside } from '../paths.js';
import { lineOfJson, removeJson, setJson } from '../json-edit.js';
import { declaredRange, dependenciesOf, installedManifest, readManifest } from '../packages.js';
import { hasJestTests } from './global-users.js';
import { findMention, namesPackage, SOURCE } from './mentions.js';
import { isAssertionLibrary, typesPackageOf } from './runner-packages.js';
import { addFinding, ownFiles, textOf, type Scope } from './scope.js';

export function addDependencies(scope: Scope, needs: Record<string, string>): void {
  for (const [name, range] of Object.entries(needs)) {
    if (declaredRange(scope.tree, scope.directory, name) !== undefined && !isOnlyPeer(scope, name)) continue;
    setJson(scope.tree, path.join(scope.directory, 'package.json'), ['devDependencies', name], range);
  }
}

function isOnlyPeer({ tree, directory }: Scope, name: string): boolean {
  const { peerDependencies = {}, ...rest } = readManifest(tree, directory);
  return name in peerDependencies && !(name in dependenciesOf(rest));
}

/** The assertion libraries and plugins that an edited or deleted file named, and that migrated files no longer use. */
export function abandonedLibraries(scope: Scope, stillUsed: Set<string>): string[] {
  const { tree, directory } = scope;
  const declared = Object.keys(dependenciesOf(readManifest(tree, directory)));
  const libraries = declared.filter((name) => isAssertionLibrary(name) && !stillUsed.has(name));
  const changed = libraries.length > 0 ? tree.changes().filter(({ file }) => isInside(directory, file)) : [];
  const wasNamed = (name: string): boolean =>
    changed.some(({ file }) =>
      path.basename(file) === 'package.json'
        ? new RegExp(`[ "']${name}(/[\\w./-]+)?[ "'](?!:)`).test(tree.original(file) ?? '')
        : namesPackage(toPosix(file), tree.original(file) ?? '', name) >= 0,
    );
  // `x.should` needs no import in the file that uses it.
  const hasShouldStyle = (): boolean =>
    ownFiles(scope, SOURCE).some((file) => /\.should\.(not|be|have|eql|equal|throw)\b/.test(textOf(scope, file)));
  return libraries.filter((name) => wasNamed(name) && !(/^(should|chai)$/.test(name) && hasShouldStyle()));
}

/** A dependency that stays and loads `name` from the project. */
export function dependentOf(scope: Scope, name: string, leaving: Set<string>): string | undefined {
  // Matchers and helpers that name Jest as a peer only want its globals, which the runtime has.
  if (/^(jest|@jest\/globals|@types\/jest)$/.test(name)) return undefined;
  return Object.keys(dependenciesOf(readManifest(scope.tree, scope.directory))).find((other) => {
    if (other === name || leaving.has(other)) return false;
    if (/^karma-/.test(other) && `${other}-`.includes(`-${name}-`)) return true;
    const manifest = installedManifest(scope.directory, other);
    const meta = manifest?.peerDependenciesMeta as Record<string, { optional?: boolean }> | undefined;
    return name in (manifest?.peerDependencies ?? {}) && (!meta?.[name]?.optional || name.startsWith('eslint-plugin-'));
  });
}

/** Removes those of the candidates that nothing names, with their types. Gives what it removed. */
export function removeDependencies(
  scope: Scope,
  candidates: string[],
  isQuiet: (name: string) => boolean,
): Set<string> {
  const { tree, directory } = scope;
  const file = path.join(directory, 'package.json');
  const manifest = readManifest(tree, directory);
  // What a published package depends on is for its users, who may need it.
  const isPublished = !manifest.private && ['bin', 'files', 'exports'].some((key) => key in manifest);
  const fields = isPublished ? (['devDependencies'] as const) : (['devDependencies', 'dependencies'] as const);
  const fieldsOf = (name: string): string[] => fields.filter((field) => name in (manifest[field] ?? {}));

  const leaving = new Set<string>();
  for (const name of candidates) {
    let mention = findMention(scope, name);
    // A command cannot use Jest once its last test has moved, so keeping the package would mend nothing.
    if (mention && name === 'jest' && !hasJestTests(scope)) {
      const isPeer = mention.file === file && mention.line === lineOfJson(tree, file, ['peerDependencies', name]);
      const command = isPeer ? undefined : mention;
      mention = findMention(scope, name, true);
      if (command && !mention)
        addFinding(scope, 'manual', command.file, command.line, 'package', 'This still names Jest, which is removed');
    }
    if (mention && !isQuiet(name))
      addFinding(
        scope,
        /^@jest\//.test(name) ? 'note' : 'manual',
        mention.file,
        mention.line,
        'package',
        `${name} stays a dependency, since this still names it`,
      );
    else if (!mention && fieldsOf(name).length > 0) leaving.add(name);
    else if (!mention && !isQuiet(name)) {
      const reason = `The tests no longer need ${name}, but the package's users may: remove it if they do not`;
      addFinding(scope, 'manual', file, lineOfJson(tree, file, ['dependencies', name]), 'package', reason);
    }
  }
  for (let size = -1; size !== leaving.size;) {
    size = leaving.size;
    for (const name of leaving) if (dependentOf(scope, name, leaving)) leaving.delete(name);
  }
  for (const name of [...leaving]) {
    if (isAssertionLibrary(name) && fieldsOf(typesPackageOf(name)).length > 0) leaving.add(typesPackageOf(name));
  }

  for (const name of leaving) for (const field of fieldsOf(name)) removeJson(tree, file, [field, name]);
  for (const field of fields) {
    const isEmptied =
      Object.keys(manifest[field] ?? {}).length > 0 &&
      Object.keys(readManifest(tree, directory)[field] ?? {}).length === 0;
    if (isEmptied) removeJson(tree, file, [field]);
  }
  return leaving;
}
