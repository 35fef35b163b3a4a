// What became of the scripts that started a runner.
import path from 'node:path';
import { readManifest, type Manifest } from '../packages.js';
import type { Runner } from '../suite.js';
import { Tree } from '../tree.js';
import { commandPattern } from './mentions.js';
import { COMMANDS } from './runner-packages.js';
import type { Scope } from './scope.js';

export interface MovedScript {
  name: string;
  before: string;
  /** Arguments after `--` reach the launcher. */
  endsInLauncher: boolean;
  /** Running it by name runs nothing else first or afterwards. */
  hasNoHooks: boolean;
}

export function originalManifest(tree: Tree, directory: string): Manifest {
  const file = path.join(directory, 'package.json');
  const untouched = new Tree();
  untouched.write(file, tree.original(file) ?? '{}');
  return readManifest(untouched, directory);
}

export function movedScripts({ tree, directory }: Scope, runner: Runner): MovedScript[] {
  const after = readManifest(tree, directory).scripts ?? {};
  const command = commandPattern(COMMANDS[runner]);
  return Object.entries(originalManifest(tree, directory).scripts ?? {})
    .filter(([name, before]) => command.test(before) && name in after && after[name] !== before)
    .map(([name, before]) => ({
      name,
      before,
      endsInLauncher: /\brun-node-test\b[^&|;]*$/.test(after[name] ?? ''),
      hasNoHooks: !(`pre${name}` in after) && !(`post${name}` in after),
    }));
}
