// A suite of nothing but concurrent tests is node:test's `concurrency` option.
import { endOf, isMember, propertyName } from '../../kit/ast.js';
import { countsAssertions } from '../expect/counting.js';
import { isAlways, isHook, type Declaration } from './declarations.js';
import { mayHaveEachHook } from './layout.js';
import { declarationIn, stepsOf } from './load.js';
import { isDeclaredElsewhere, KNOWS_TEST, type Outline } from './outline.js';
import type { Plan } from './plan.js';
import { writeOptions } from './timeouts.js';

const DEFAULT_LIMIT = 5;
const BEFORE_EACH_TEST = ['clearMocks', 'resetMocks', 'restoreMocks', 'resetModules'];

const isPlainlyConcurrent = (test: Declaration): boolean =>
  test.role === 'test' &&
  !test.table &&
  isAlways(test, 'concurrent') &&
  propertyName(test.call.callee) === 'concurrent';

const uniform = new WeakMap<Declaration, boolean>();

function holdsOnlyConcurrentTests(outline: Outline, suite: Declaration): boolean {
  const holds =
    uniform.get(suite) ??
    (suite.children.every((each) => isHook(each.role) || isPlainlyConcurrent(each)) &&
      stepsOf(suite).every((step) => step.type.endsWith('Declaration') || declarationIn(outline, step)));
  uniform.set(suite, holds);
  return holds;
}

/** The suite that runs this test together with its others, if node:test can do that. */
export function concurrentSuiteOf(outline: Outline, test: Declaration): Declaration | undefined {
  const { file } = outline;
  const suite = test.parent;
  if (!suite || suite.table || !isPlainlyConcurrent(test) || mayHaveEachHook(outline, test)) return undefined;
  if (!holdsOnlyConcurrentTests(outline, suite)) return undefined;
  // The runtime can tell whose snapshot or assertion it sees only among its own concurrent tests.
  const needsOwner =
    countsAssertions(file) ||
    file.traits.has(KNOWS_TEST) ||
    file.hasTrait('imports', KNOWS_TEST) ||
    BEFORE_EACH_TEST.some((key) => file.options.config[key]);
  return !needsOwner && !isDeclaredElsewhere(file, 'test') ? suite : undefined;
}

export function planConcurrent(outline: Outline, test: Declaration): Plan {
  const { file } = outline;
  const suite = concurrentSuiteOf(outline, test);
  const { callee } = test.call;
  if (!suite?.body || !isMember(callee)) return 'node:test runs only a whole suite concurrently, and with its hooks';
  const { body } = suite;
  return () => {
    file.replace({ start: endOf(callee.object), end: endOf(callee) }, '');
    if (test !== suite.children.find(isPlainlyConcurrent)) return;
    writeOptions(file, body, { concurrency: String(file.options.config.maxConcurrency ?? DEFAULT_LIMIT) });
  };
}
