// Runs one suite on Jest and on the runtime. Its files mark where a migration would add the import of the runtime.
import { expect } from 'vitest';
import { chooseCompilers } from '../../src/project/jest/compilers.js';
import { makeProject, runJest, runLauncher, writeFiles, type Files } from '../support/project.js';

const NAMES = '{ jest, test, expect, beforeEach, afterAll }';

function migrated(files: Files) {
  const withImport = (text: string) =>
    text
      .replace('// require runtime', `const ${NAMES} = require('to-node-test-runtime');`)
      .replace('// import runtime', `import ${NAMES} from 'to-node-test-runtime';`)
      .replace(/import .* from '@jest\/globals'; \/\/ migrated/, `import ${NAMES} from 'to-node-test-runtime';`);
  return Object.fromEntries(
    Object.entries(files).map(([name, content]) => [name, typeof content === 'string' ? withImport(content) : content]),
  );
}

interface Suite {
  files: Files;
  /** Keys that Jest and the runtime share. */
  shared?: object;
  jest?: object;
  runtime?: object;
  vmModules?: boolean;
}

export function migratedProject({ files, shared, jest, runtime, vmModules = false }: Suite) {
  const directory = makeProject(migrated(files));
  const testFiles = Object.keys(files)
    .filter((name) => name.includes('.test.'))
    .map((name) => `${directory}/${name}`);
  const jestConfig = { ...shared, ...jest };
  const { config } = chooseCompilers({ directory, jestConfig, jestVersion: 30, node: '20.19.0', testFiles, vmModules });
  const base = { version: 1, from: 'jest', fromVersion: 30, moduleMocks: true };
  // A folder of its own keeps the caches out of the repository's node_modules.
  writeFiles(directory, {
    'node_modules/.keep': '',
    'node-test.config.json': { ...base, ...shared, ...config, ...runtime },
  });
  return directory;
}

/** Every test passes on both, but those whose name ends in "fails". Returns the migrated project. */
export async function expectSameVerdicts(suite: Suite) {
  const original = makeProject({ ...suite.files, 'jest.config.json': { ...suite.shared, ...suite.jest } });
  const directory = migratedProject(suite);
  const env = suite.vmModules ? { NODE_OPTIONS: '--experimental-vm-modules' } : {};
  const [before, after] = await Promise.all([
    runJest(original, [`--cacheDirectory=${original}/node_modules/.cache`], env),
    runLauncher(directory),
  ]);
  const declared = Object.values(suite.files).flatMap((text) => [...String(text).matchAll(/\btest\('([^']+)'/g)]);
  const expected = Object.fromEntries(declared.map(([, name]) => [name, name.endsWith('fails') ? 'fail' : 'pass']));
  expect(before.verdicts, before.output).toEqual(expected);
  expect(after.verdicts, after.output).toEqual(expected);
  return { directory, ...after };
}
