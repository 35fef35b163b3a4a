import path from 'node:path';
import { updateSurroundings } from '../../src/project/surroundings/index.js';
import { Tree } from '../../src/project/tree.js';
import { makeBareProject } from './bare-project.js';

export const NATIVE = "const { it } = require('node:test');\nit('a', () => {});\n";
export const ON_JEST = { 'e2e/a.js': "test('a', () => {});\n" };
export const versions = (names) => Object.fromEntries(names.split(' ').map((name) => [name, '^29.0.0']));

/** A project whose `edits` stand for what the plan did before this step. */
export function update(
  files,
  { edits = {}, runner = 'jest', packages = runner, script = runner, at = '.', ...request } = {},
) {
  const manifestFile = path.join(at, 'package.json');
  const manifest = { scripts: { test: script }, devDependencies: versions(packages), ...files[manifestFile] };
  const root = makeBareProject({ ...files, [manifestFile]: manifest });
  const tree = new Tree();
  const after = { ...manifest, scripts: { ...manifest.scripts, test: 'run-node-test' } };
  for (const [name, text] of Object.entries({ [manifestFile]: `${JSON.stringify(after, null, 2)}\n`, ...edits })) {
    if (text === null) tree.delete(path.join(root, name));
    else tree.write(path.join(root, name), text);
  }
  const migratedFiles = Object.keys(edits)
    .filter((name) => /test\./.test(name))
    .map((name) => path.join(root, name));
  const directory = path.join(root, at);
  const findings = updateSurroundings({
    tree,
    root,
    directory,
    removedRunners: [runner],
    stillUsed: new Set(),
    needs: {},
    migratedFiles,
    ...request,
  });
  const read = (name) => tree.read(path.join(root, name));
  const dependencies = (name = manifestFile) => JSON.parse(read(name)).devDependencies ?? {};
  const places = findings.map(({ kind, file, line }) => `${kind} ${path.relative(root, file)}:${line}`);
  return { read, dependencies, names: (name?) => Object.keys(dependencies(name)).join(' '), places };
}
