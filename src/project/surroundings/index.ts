// Brings what surrounds a package's tests up to date: dependencies, types, lint, CI and editors.
import path from 'node:path';
import type { Finding } from '../../../transforms/kit/finding.js';
import { lineOfJson } from '../json-edit.js';
import { dependenciesOf, majorVersion, readManifest } from '../packages.js';
import type { Runner } from '../suite.js';
import type { Tree } from '../tree.js';
import { borrowedFromJest } from './borrowed.js';
import { abandonedLibraries, addDependencies, removeDependencies } from './dependencies.js';
import { updateEditors } from './editors.js';
import { updateDirectives, updateEslint } from './eslint.js';
import { globalUsers, hasJestTests } from './global-users.js';
import { findRunnerUse } from './mentions.js';
import { isAssertionLibrary, isToolingOf } from './runner-packages.js';
import { addFinding, scopeOf, type Scope } from './scope.js';
import { movedScripts } from './scripts.js';
import { addNodeTypes, builtOnJestTypes, updateTsConfigs } from './typescript.js';
import { updateWorkflows } from './workflows.js';

export interface Surroundings {
  tree: Tree;
  /** The highest folder that may be written to: a workspace's root, or the package itself. */
  root: string;
  /** The folder of the package.json. */
  directory: string;
  /** Those whose last file has moved. */
  removedRunners: Runner[];
  /** The assertion libraries and plugins that migrated files still use. */
  stillUsed: Set<string>;
  needs: Record<string, string>;
  migratedFiles: string[];
}

/** Other frameworks with globals of the same names. */
const FRAMEWORKS = /^(jest|mocha|jasmine(-core)?|vitest|cypress|@wdio\/.*-framework)$/;

const isTyped = (file: string): boolean => /\.[cm]?tsx?$/.test(file);

/** Updates the lint settings for a runner that nothing starts any more, and gives the packages that served it. */
function retire(scope: Scope, runner: Runner): string[] {
  const declared = Object.keys(dependenciesOf(readManifest(scope.tree, scope.directory)));
  const hasOther = declared.some((name) => name !== runner && FRAMEWORKS.test(name));
  const users = globalUsers(scope, runner);
  const own = users.filter(({ name }) => !hasOther || name === runner);
  const typed =
    own.find(({ file }) => isTyped(file)) ?? (declared.includes('@wdio/mocha-framework') ? users[0] : undefined);
  const [first] = own;
  if (first) {
    const reason =
      "This file still takes the old runner's functions from globals, so their types and lint settings stay";
    addFinding(scope, 'note', first.file, first.line, 'globals', reason);
  }
  const dependent = runner === 'jest' && declared.includes('@types/jest') && builtOnJestTypes(scope);
  if (dependent) {
    const file = path.join(scope.directory, 'package.json');
    const line = lineOfJson(scope.tree, file, ['devDependencies', '@types/jest']);
    addFinding(
      scope,
      'note',
      file,
      line,
      'types',
      `@types/jest stays, since the types of ${dependent} are built on it`,
    );
  }
  const globalsStay = own.length > 0 || (runner === 'mocha' && users.length > 0 && !declared.includes('jest'));
  const plugins = updateEslint(scope, runner, majorVersion(scope.tree, scope.directory, runner), globalsStay);
  return [
    ...declared.filter((name) => isToolingOf(runner, name) && !((typed || dependent) && name === `@types/${runner}`)),
    ...plugins,
  ];
}

function cleanUp(
  scope: Scope,
  { removedRunners, stillUsed, needs }: Surroundings,
  typedFiles: string[],
  isOwn: boolean,
): Runner[] {
  const gone = removedRunners.filter((runner) => {
    const use =
      runner === 'jest' && scope.members.length === 1 && !hasJestTests(scope)
        ? undefined
        : findRunnerUse(scope, runner);
    if (use && isOwn)
      addFinding(
        scope,
        'note',
        use.file,
        use.line,
        'package',
        `${runner} stays a dependency, since this still runs it`,
      );
    return !use;
  });
  const candidates = [...gone.flatMap((runner) => retire(scope, runner)), ...abandonedLibraries(scope, stillUsed)];
  const removed = removeDependencies(
    scope,
    candidates.filter((name) => !(name in needs)),
    isAssertionLibrary,
  );
  updateTsConfigs(scope, removed, typedFiles);
  return gone;
}

/** Call it for each package once its tests, configuration and scripts are rewritten in the tree. */
export function updateSurroundings(request: Surroundings): Finding[] {
  const { tree, root, directory, removedRunners, migratedFiles } = request;
  const findings: Finding[] = [];
  const scope = scopeOf(tree, directory, findings);
  const typedFiles = migratedFiles.filter(isTyped);

  for (const file of migratedFiles) updateDirectives(scope, file);
  addNodeTypes(scope, typedFiles);
  addDependencies(scope, {
    ...(removedRunners.includes('jest') && borrowedFromJest(scope, migratedFiles)),
    ...request.needs,
  });
  const gone = cleanUp(scope, request, typedFiles, true);
  for (const runner of gone) updateEditors(scope, runner, movedScripts(scope, runner));

  // A workspace's root often holds the runner for all its packages, until the last of them has moved.
  const top = root === directory || removedRunners.length === 0 ? scope : scopeOf(tree, root, findings);
  const goneFromTop = top === scope ? gone : top.members.includes(directory) ? cleanUp(top, request, [], false) : [];
  for (const runner of removedRunners) {
    updateWorkflows(top, runner, movedScripts(scope, runner), top === scope, goneFromTop.includes(runner));
    if (top !== scope && goneFromTop.includes(runner)) updateEditors(top, runner, []);
  }
  return findings;
}
