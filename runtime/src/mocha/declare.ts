// `describe`, `it` and the hooks, for every interface.
import type { HookKind } from '../register/harness.js';
import { execute, nativeHook, runningTest } from './execute.js';
import { skipSuite } from './failures.js';
import { declaredTests, Hook, Suite, suiteOf, Test, type Body } from './model.js';
import { addChild, addHook, buildingSuite, noop, NO_LIMIT, root } from './node.js';
import { settings } from './settings.js';
import { isLaunched } from './standalone.js';
import { focused, start } from './start.js';

export type Mode = 'only' | 'skip' | undefined;
export type SuiteBody = (this: Suite) => unknown;

/** In the qunit interface a suite has no body: it takes all that follows, until the next one. */
let openSuite: Suite | undefined;

export function currentSuite(): Suite {
  start();
  const node = buildingSuite();
  return node ? suiteOf(node) : (openSuite ?? suiteOf(root()));
}

function checkDeclaration(what: string, title: unknown, mode: Mode): asserts title is string {
  if (typeof title !== 'string') throw new TypeError(`The title of a ${what} must be a string, not ${typeof title}.`);
  if (mode === 'only' && settings().forbidOnly) throw new Error(`.only is forbidden, and stands at "${title}".`);
}

/** The launcher applies `.only` to the whole run; node:test itself would only warn. */
const optionsFor = (mode: Mode): object => (mode === 'only' && isLaunched() ? { ...NO_LIMIT, only: true } : NO_LIMIT);

function addSuite(parent: Suite, title: string, mode: Mode, body?: SuiteBody): Suite {
  const thrown: unknown[] = [];
  const node = addChild(Suite.nodeOf(parent), 'describe', title, optionsFor(mode), () => {
    const suite = currentSuite();
    Object.assign(suite, { title, pending: mode === 'skip' });
    try {
      body?.call(suite);
    } catch (error) {
      thrown.push(error);
    }
  });
  // Loading fails, as in Mocha. node:test would fail the suite alone.
  if (thrown.length > 0) throw thrown[0];
  if (mode === 'only') focused.add(node);
  const suite = suiteOf(node);
  if (suite.isPending()) skipSuite(node);
  return suite;
}

export function declareSuite(mode: Mode, title: unknown, body?: SuiteBody): Suite {
  checkDeclaration('suite', title, mode);
  if (typeof body !== 'function' && mode !== 'skip') throw new TypeError(`The suite "${title}" needs a function.`);
  return addSuite(currentSuite(), title, mode, body);
}

export function openQunitSuite(mode: Mode, title: unknown): Suite {
  checkDeclaration('suite', title, mode);
  openSuite = undefined;
  return (openSuite = addSuite(currentSuite(), title, mode));
}

export function declareTest(mode: Mode, title: unknown, body?: Body): Test {
  checkDeclaration('test', title, mode);
  const suite = currentSuite();
  const test = new Test(title, mode === 'skip' || suite.isPending() ? undefined : body, suite);
  test.pending = !test.fn;
  // Mocha adds this one to the root, whose tests are over.
  if (suite.root && runningTest()) return test;
  const skip = test.pending && !settings().forbidPending;
  const node = addChild(Suite.nodeOf(suite), 'it', title, { ...optionsFor(mode), skip }, skip ? noop : execute);
  declaredTests.set(node, test);
  if (mode === 'only') focused.add(node);
  return test;
}

export function declareHook(suite: Suite, kind: HookKind, nameOrBody: string | Body, given?: Body): Hook {
  const [name, body] = typeof nameOrBody === 'function' ? [nameOrBody.name, nameOrBody] : [nameOrBody, given];
  const hook = new Hook(kind, name, body, suite);
  if (!suite.isPending()) addHook(Suite.nodeOf(suite), kind, nativeHook(hook));
  return hook;
}

const SUITE_METHODS = { beforeAll: 'before', afterAll: 'after', beforeEach: 'beforeEach', afterEach: 'afterEach' };

// `this.beforeEach(…)` in the body of a suite.
for (const [name, kind] of Object.entries(SUITE_METHODS)) {
  Object.defineProperty(Suite.prototype, name, {
    value(this: Suite, nameOrBody: string | Body, body?: Body): Hook {
      return declareHook(this, kind as HookKind, nameOrBody, body);
    },
  });
}
