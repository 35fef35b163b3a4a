import { isScript, type ModuleGraph } from './module-graph.js';
import { readManifest } from './packages.js';
import { relativePath } from './paths.js';
import type { Tree } from './tree.js';

/** A file that is no test file, is loaded by one, and may use the runner or an assertion library. */
export interface Helper {
  file: string;
  /** The files that load it, tests and other helpers. */
  importers: Set<string>;
  /** False for what looks like the code under test, which is never rewritten. */
  isTestCode: boolean;
}

const RUNNER_NAMES =
  /(?<![.\w$])(jest\s*\.|expect\s*[(.]|(describe|context|it|test|specify|suite|setup|teardown|(before|after)(All|Each)?)\s*(\(|\.(each|only|skip)\b))|@jest\/globals/;
const LIBRARY_NAMES = /\b(chai|sinon|should|assert|mocha(Hooks|Global\w+)?|expect|jest|this)\b/;
const TEST_PATH = /(^|[/._-])(tests?|testing|specs?|mocks?|e2e|jest|mocha)([/._-]|$)/i;
const HELPER_AT_ROOT = /^(helpers?|support|fixtures?)[/.]/;
const CAMEL_CASE_TEST_NAME = /\b(test|mock)[A-Z]|[a-z](Tests?|Mocks?)\b/;

interface Search {
  tree: Tree;
  graph: ModuleGraph;
  directory: string;
  /** The test files that were asked for. */
  asked: string[];
  /** Each test file of the package, with what its configuration loads for it. */
  supportOf: Map<string, string[]>;
}

export function findHelpers({ tree, graph, directory, asked, supportOf }: Search): Helper[] {
  const support = new Set([...new Set(asked.map((file) => supportOf.get(file) ?? []))].flat().filter(isScript));
  const { dependencies, peerDependencies } = readManifest(tree, directory);
  const publishesJestCode = ['jest', '@jest/globals'].some((name) => name in { ...dependencies, ...peerDependencies });
  const importsJest = (file: string): boolean =>
    !publishesJestCode && /(from|require\()\s*['"]@jest\/globals['"]/.test(tree.original(file) ?? '');
  const isTestCode = (file: string): boolean =>
    support.has(file) ||
    importsJest(file) ||
    [TEST_PATH, HELPER_AT_ROOT, CAMEL_CASE_TEST_NAME].some((name) => name.test(relativePath(directory, file)));
  const files = graph.add([...asked, ...support]).filter((file) => {
    const text = supportOf.has(file) || file.includes('node_modules') ? '' : (tree.original(file) ?? '');
    return RUNNER_NAMES.test(text) || (isTestCode(file) && LIBRARY_NAMES.test(text));
  });
  // Only now is it worth knowing which of the other tests load them too.
  if (files.length > 0) graph.add([...supportOf.keys()]);
  return files.map((file) => {
    const importers = graph.importersOf(file);
    const loadsIt = (each: string): boolean => each === file || importers.has(each);
    const lists = new Set([...new Set(supportOf.values())].filter((list) => list.some(loadsIt)));
    for (const [test, list] of supportOf) if (lists.has(list)) importers.add(test);
    return { file, importers, isTestCode: isTestCode(file) };
  });
}
