// The environment of each test file, and the packages that expect Jest around them.
import type { ProjectConfig } from '../../../runtime/src/config/schema.js';
import {
  dependenciesOf,
  installedFolder,
  installedManifest,
  installedVersion,
  majorVersion,
  packageVersion,
  projectFolders,
  readManifest,
} from '../packages.js';
import { isJestTooling } from '../surroundings/runner-packages.js';
import type { Reading } from './options.js';
import { packageOf } from './paths.js';

const JSDOM_BY_JEST: Record<number, string> = { 27: '16.6.0', 28: '19.0.0', 29: '20.0.0', 30: '26.1.0' };

/** Testing Library looks for `afterEach` and `jest`; the others extend `expect` or call `jest.fn`. */
const EXPECTS_GLOBALS =
  /^@testing-library\/|(^|[/-])jest([/-]|$)|^(expect-more|aws-sdk-client-mock-jest|@emotion\/jest)/;
/** Parts of Jest that are libraries in their own right. */
const STANDS_ALONE = /^(@types\/|@jest\/|jest-(diff|worker|mock|each|matcher-utils|get-type|docblock|validate|util)$)/;

/** Undefined for a custom environment. */
export function environmentOf(reading: Reading, name: string | undefined): 'node' | 'jsdom' | undefined {
  if (name === undefined) return reading.version < 27 ? 'jsdom' : 'node';
  const short = packageOf(name)?.replace(/^jest-environment-/, '');
  return short === 'node' || short === 'jsdom' ? short : undefined;
}

/** What `@jest-environment` names in the comment that opens a file. */
export function docblockEnvironment(text: string): string | undefined {
  const docblock = /^\s*(?:#!.*\s*)?\/\*[^]*?\*\//.exec(text)?.[0];
  return docblock && /^[\s/*]*@jest-environment[ \t]+([^\s*]+)/m.exec(docblock)?.[1];
}

export function jsdomRange({ tree, directory, version }: Reading): string {
  const folder = installedFolder(directory, 'jest-environment-jsdom');
  const installed = folder && installedVersion(folder, 'jsdom');
  if (installed) return `^${installed}`;
  const major = Math.min(Math.max(majorVersion(tree, directory, 'jest-environment-jsdom') ?? version, 27), 30);
  const lowest = JSDOM_BY_JEST[major] as string;
  const locked = packageVersion(tree, directory, 'jsdom');
  return `^${locked?.split('.')[0] === lowest.split('.')[0] ? locked : lowest}`;
}

export function expectsGlobals(reading: Reading, config: ProjectConfig, rootDir: string, files: string[]): boolean {
  const { tree, directory } = reading;
  const setup = [...(config.setupFiles ?? []), ...(config.setupFilesAfterEnv ?? [])];
  if (setup.some((name) => packageOf(name) !== undefined)) return true;

  const folders = new Set([...projectFolders(directory), ...projectFolders(rootDir)]);
  const names = [...folders].flatMap((folder) => Object.keys(dependenciesOf(readManifest(tree, folder))));
  const hasJestPeer = (name: string): boolean => {
    const peers = installedManifest(rootDir, name)?.peerDependencies ?? {};
    return 'jest' in peers || '@jest/globals' in peers;
  };
  const candidates = names.filter((name) => !isJestTooling(name) && !STANDS_ALONE.test(name) && !/eslint/.test(name));
  if (candidates.some((name) => EXPECTS_GLOBALS.test(name))) return true;

  // These declare their tests through the globals.
  const texts = files.map((file) => tree.original(file) ?? '');
  if (texts.some((text) => /RuleTester\b|babel-plugin-tester|jscodeshift\/\w+\/testUtils/.test(text))) return true;
  return candidates.some(hasJestPeer);
}

/** Such a package gets the runtime in the place of `@jest/globals` only through the runtime's loader. */
export function importsJestGlobals({ tree, directory }: Reading, rootDir: string): boolean {
  return Object.keys(dependenciesOf(readManifest(tree, directory))).some((name) => {
    const { dependencies, peerDependencies } = (!isJestTooling(name) && installedManifest(rootDir, name)) || {};
    return '@jest/globals' in { ...dependencies, ...peerDependencies };
  });
}
