import fs from 'node:fs';
import path from 'node:path';
import { CONFIG_FILE } from '../../runtime/src/config/schema.js';
import type { Finding } from '../../transforms/kit/finding.js';
import { MAX_FILE_CHARACTERS } from '../../transforms/kit/parse.js';
import type { PlanOptions } from '../options.js';
import { Refusal } from '../refusal.js';
import { unreadableEncoding } from './encoding.js';
import { findHelpers, type Helper } from './helpers.js';
import { ModuleGraph } from './module-graph.js';
import { refusePlugAndPlay } from './package-manager.js';
import { readPackage, type Package } from './package.js';
import { isInside, realPath, relativePath } from './paths.js';
import { selectByPaths } from './select.js';
import { browserRunFiles } from './surroundings/browser-suites.js';
import { isOnNodeTest } from './specifiers.js';
import { targetNode } from './target-node.js';
import { Tree } from './tree.js';
import { findLayout, type Layout } from './workspaces.js';

/** Sets NODE_ENV for a plain `node --test`, in a way that Windows' cmd can too. */
export const ENV_FILE = 'node-test.env';

/** A package, and the part of it that this migration is asked to move. */
export interface Work extends Package {
  /** Test files that were asked for and have not moved yet. */
  asked: string[];
  /** Those of them that cannot move, whatever their code. */
  blocked: Map<string, string>;
  /** Those of them that are on node:test already, so that the old runner has no verdicts for them. */
  native: Set<string>;
  helpers: Helper[];
  graph: ModuleGraph;
}

export interface Project extends Omit<Layout, 'packages'> {
  tree: Tree;
  options: PlanOptions;
  packages: Work[];
  /** Whether every test file at or below `directory` was asked for or has moved. */
  isWhole: boolean;
}

function obstacleTo(tree: Tree, root: string, file: string): string | undefined {
  if (!isInside(root, realPath(file))) return 'it lies outside the project';
  if ((fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MAX_FILE_CHARACTERS)
    return `it is larger than the limit of ${MAX_FILE_CHARACTERS.toLocaleString('en')} bytes`;
  const text = tree.original(file);
  if (text === undefined) return 'it has no source file';
  const encoding = unreadableEncoding(text);
  return encoding && `it is saved as ${encoding}, which Node cannot load`;
}

function describeWork(tree: Tree, root: string, found: Package, asked: string[]): Work {
  const { directory, suites } = found;
  const blocked = browserRunFiles(tree, directory, asked);
  const supportOf = new Map<string, string[]>();
  for (const { suite, sources } of suites) {
    for (const [file, reason] of suite.blocked) blocked.set(suite.sources.get(file) ?? file, reason);
    for (const file of sources) if (!supportOf.get(file)?.length) supportOf.set(file, suite.supportFiles);
  }
  for (const file of asked) {
    const obstacle = obstacleTo(tree, root, file);
    if (obstacle) blocked.set(file, obstacle);
  }
  const configs = suites.map(({ suite }) => suite.config);
  const graph = new ModuleGraph(tree, root, directory, configs);
  const helpers = findHelpers({ tree, graph, directory, asked, supportOf }).map((helper) => ({
    ...helper,
    isTestCode: helper.isTestCode && isInside(directory, helper.file) && !obstacleTo(tree, root, helper.file),
  }));
  const native = new Set(asked.filter((file) => !blocked.has(file) && isOnNodeTest(file, tree.original(file) ?? '')));
  const reason = 'this file is on node:test already: it runs with the others now, and has no old verdicts to compare';
  const notes = [...native].map((file): Finding => ({ kind: 'note', file, line: 1, rule: 'project/native', reason }));
  return { ...found, findings: [...found.findings, ...notes], asked, blocked, native, helpers, graph };
}

function refuseEmpty(tree: Tree, directory: string, found: Package[]): void {
  const [unread] = found.flatMap(({ findings }) => findings).filter(({ rule }) => rule === 'script/unknown');
  if (unread) throw new Refusal(`${relativePath(directory, unread.file)}:${unread.line}: ${unread.reason}.`);
  if (found.some(({ suites }) => suites.length > 0))
    throw new Refusal(`The test runner selects no file in ${directory}.`);
  const isMigrated = found.some((each) =>
    [CONFIG_FILE, ENV_FILE].some((name) => tree.exists(path.join(each.directory, name))),
  );
  if (!isMigrated) throw new Refusal(`${path.join(directory, 'package.json')} uses neither Jest nor Mocha.`);
}

export function resolveCwd(options: PlanOptions): string {
  const cwd = path.resolve(options.cwd ?? '.');
  if (!fs.statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) throw new Refusal(`${cwd} is not a folder.`);
  return fs.realpathSync.native(cwd);
}

export async function readProject(options: PlanOptions): Promise<Project> {
  const tree = new Tree();
  const cwd = resolveCwd(options);
  const { directory, root, packages: folders } = await findLayout(tree, cwd);
  refusePlugAndPlay(tree, root);
  const found: Package[] = [];
  for (const folder of folders)
    found.push(await readPackage(tree, folder, targetNode(tree, [folder, root], options.node)));
  const filesOf = ({ suites }: Package): string[] => [...new Set(suites.flatMap(({ sources }) => sources))];
  const testFiles = found.flatMap(filesOf);
  if (testFiles.length === 0) refuseEmpty(tree, directory, found);

  const selected = await selectByPaths(cwd, testFiles.length > 0 ? (options.paths ?? []) : [], testFiles);
  const packages = found.flatMap((each) => {
    const asked = filesOf(each).filter((file) => selected.has(file) && !each.moved.has(file));
    return asked.length > 0 ? [describeWork(tree, root, each, asked)] : [];
  });
  const isWhole = found.every((each) => filesOf(each).every((file) => selected.has(file) || each.moved.has(file)));
  return { tree, options, directory, root, packages, isWhole };
}
