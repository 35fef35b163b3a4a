import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { RUNTIME } from '../../transforms/kit/options.js';
import { ownFile } from '../own-files.js';
import { readJson, setJson } from '../project/json-edit.js';
import { dependenciesOf, readManifest, type Manifest } from '../project/packages.js';
import { relativePath } from '../project/paths.js';
import type { Project } from '../project/read.js';
import { isIgnored, keepInGit } from './ignore-files.js';

export const isPackedRuntime = (file: string): boolean => new RegExp(`^${RUNTIME}-.*\\.tgz$`).test(path.basename(file));

/** Go and Composer take a vendor folder for their own. */
const OWN_VENDOR = ['go.mod', 'composer.json'];

/** Puts the packed runtime at the root, once for a whole workspace. Package managers cache by name, hence the hash. */
function vendorRuntime({ tree, root }: Project): string {
  const bytes = fs.readFileSync(ownFile('dist/runtime.tgz'));
  const { version } = readJson<Manifest>(tree, ownFile('package.json')) ?? {};
  const name = `${RUNTIME}-${version}-${createHash('sha256').update(bytes).digest('hex').slice(0, 8)}.tgz`;
  const vendor = path.join(root, 'vendor');
  const isFree = fs.lstatSync(vendor, { throwIfNoEntry: false })?.isDirectory() ?? true;
  const isUsable =
    isFree && !isIgnored(tree, vendor, '/') && !OWN_VENDOR.some((each) => tree.exists(path.join(root, each)));
  const file = path.join(isUsable ? vendor : root, name);
  tree.write(file, bytes);
  keepInGit(tree, root, file, relativePath(root, path.join(path.dirname(file), `${RUNTIME}-*.tgz`)));
  return file;
}

export function dependOnRuntime(project: Project, directory: string): void {
  const { tree, options } = project;
  const current = dependenciesOf(readManifest(tree, directory))[RUNTIME];
  const packed = current?.startsWith('file:') ? path.resolve(directory, current.slice('file:'.length)) : undefined;
  // A specifier that the user chose earlier stays.
  if (!options.runtime && current && !(packed && isPackedRuntime(packed))) return;
  // Other packages of a workspace may depend on the same copy.
  const isAlone =
    directory === project.root &&
    !readManifest(tree, directory).workspaces &&
    !tree.exists(path.join(directory, 'pnpm-workspace.yaml'));
  if (packed && isPackedRuntime(packed) && isAlone) tree.delete(packed);
  const specifier = options.runtime ?? `file:${relativePath(directory, vendorRuntime(project))}`;
  setJson(tree, path.join(directory, 'package.json'), ['devDependencies', RUNTIME], specifier);
}
