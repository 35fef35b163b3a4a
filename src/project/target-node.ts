import path from 'node:path';
import coerce from 'semver/functions/coerce.js';
import lt from 'semver/functions/lt.js';
import minVersion from 'semver/ranges/min-version.js';
import validRange from 'semver/ranges/valid.js';
import { Refusal } from '../refusal.js';
import { readManifest } from './packages.js';
import type { Tree } from './tree.js';

const OLDEST = '20.19.0';

function declaredNode(tree: Tree, folder: string): string | undefined {
  const range = readManifest(tree, folder).engines?.node;
  if (range && validRange(range)) return minVersion(range)?.version;
  return coerce(/^\s*v?\d[\d.]*/.exec(tree.read(path.join(folder, '.nvmrc')) ?? '')?.[0])?.version;
}

/** The oldest Node that the result must run on. `folders` are searched in order. */
export function targetNode(tree: Tree, folders: string[], asked: string | undefined): string {
  if (asked !== undefined) {
    const version = /^v?\d+(\.\d+){0,2}$/.test(asked) ? coerce(asked)?.version : undefined;
    if (!version) throw new Refusal(`--node needs a version such as 22 or 20.19, not "${asked}".`);
    if (/^v?20$/.test(asked)) return OLDEST;
    if (lt(version, OLDEST))
      throw new Refusal(`--node ${asked} is too old: migrated tests need Node ${OLDEST} or later.`);
    return version;
  }
  const running = process.versions.node;
  const declared = folders.map((folder) => declaredNode(tree, folder)).find(Boolean) ?? running;
  // The result has to run here too, or it could not be verified.
  const version = lt(running, declared) ? running : declared;
  return lt(version, OLDEST) ? OLDEST : version;
}
