// Which tests of a file run: `.skip`, `.only` and the name pattern.
import { getConfig } from '../config/index.js';
import type { TestFile } from './files.js';
import { fullName, hasTestToRun, isSuite, lineage, skip, type TreeNode } from './tree.js';

export type Mode = 'skip' | 'only' | 'todo' | undefined;

const modes = new WeakMap<TreeNode, Mode>();
let openSuites = 0;
let pattern: RegExp | null | undefined;

const inheritedMode = (node: TreeNode): Mode => [...lineage(node)].map((each) => modes.get(each)).find(Boolean);

function isFilteredOut(test: TreeNode): boolean {
  if (pattern === undefined) {
    const { grep } = getConfig();
    pattern = grep ? new RegExp(grep, 'i') : null;
  }
  return pattern !== null && !pattern.test(fullName(test));
}

/** Also node:test's own hooks stay out of a suite in which nothing runs. */
function dropIdleHooks(suite: TreeNode): void {
  if (hasTestToRun(suite)) return;
  suite.hooks.before.length = 0;
  suite.hooks.after.length = 0;
}

function applyFocus(file: TestFile): void {
  if (!file.hasFocus || openSuites > 0) return;
  // A suite comes after its tests here.
  for (const node of file.undecided.splice(0)) {
    if (isSuite(node)) dropIdleHooks(node);
    else if (!modes.get(node)) skip(node);
  }
}

export function selectTest(test: TreeNode, mode: Mode, file: TestFile): void {
  const inSkippedSuite = inheritedMode(test) === 'skip';
  modes.set(test, mode);
  if (mode === 'skip' || inSkippedSuite || isFilteredOut(test)) skip(test);
  if (mode === 'only' && !inSkippedSuite) file.hasFocus = true;
  file.undecided.push(test);
  applyFocus(file);
}

/** Passes a suite's mode on to its tests, also to those declared with node:test. */
function passModeOn(suite: TreeNode, file: TestFile): void {
  const mode = inheritedMode(suite);
  const tests = suite.subtests.filter((child) => !isSuite(child));
  if (mode === 'skip') tests.forEach(skip);
  if (mode === 'only' && !tests.some((test) => modes.get(test) === 'only')) {
    for (const test of tests.filter((each) => !modes.get(each))) {
      modes.set(test, 'only');
      file.hasFocus = true;
    }
  }
  for (const child of suite.subtests) if (isSuite(child) && !modes.has(child)) passModeOn(child, file);
  dropIdleHooks(suite);
}

export function selectSuite(suite: TreeNode, mode: Mode, file: TestFile, declareChildren: () => void): void {
  modes.set(suite, mode);
  openSuites++;
  try {
    declareChildren();
  } finally {
    openSuites--;
  }
  passModeOn(suite, file);
  file.undecided.push(suite);
  applyFocus(file);
}
