// The names of Mocha's interfaces.
import type { HookKind } from '../register/harness.js';
import { currentSuite, declareHook, declareSuite, declareTest, openQunitSuite } from './declare.js';
import type { Mode, SuiteBody } from './declare.js';
import type { Body, Hook, Suite, Test } from './model.js';

type Declare<Fn, Result> = (title: string, body?: Fn) => Result;
type WithModes<Fn, Result> = Declare<Fn, Result> & Record<'only' | 'skip', Declare<Fn, Result>>;
type DeclareHook = (nameOrBody: string | Body, body?: Body) => Hook;

function withModes<Fn, Result>(declare: (mode: Mode, title: string, body?: Fn) => Result): WithModes<Fn, Result> {
  const inMode =
    (mode: Mode): Declare<Fn, Result> =>
    (title, body) =>
      declare(mode, title, body);
  return Object.assign(inMode(undefined), { only: inMode('only'), skip: inMode('skip') });
}

const hookFunction =
  (kind: HookKind): DeclareHook =>
  (nameOrBody, body) =>
    declareHook(currentSuite(), kind, nameOrBody, body);

export const describe = withModes<SuiteBody, Suite>(declareSuite);
export const it = withModes<Body, Test>(declareTest);
export const before = hookFunction('before');
export const after = hookFunction('after');
export const beforeEach = hookFunction('beforeEach');
export const afterEach = hookFunction('afterEach');

export const context = describe;
export const specify = it;
export const xdescribe = describe.skip;
export const xcontext = describe.skip;
export const xit = it.skip;
export const xspecify = it.skip;

/** With a function it is the tdd interface's, without one the qunit interface's. */
export const suite = withModes<SuiteBody, Suite>((mode, title, body) =>
  body || mode === 'skip' ? declareSuite(mode, title, body) : openQunitSuite(mode, title),
);
export const test = it;
export const suiteSetup = before;
export const suiteTeardown = after;
export const setup = beforeEach;
export const teardown = afterEach;

const EXPORTED_HOOKS = new Map(Object.entries({ before, after, beforeEach, afterEach }));

/** The exports interface: an object is a suite, and a function is a hook or a test according to its key. */
export function describeExports(exported: unknown): void {
  for (const title in exported as object) {
    const value = (exported as Record<string, unknown>)[title];
    const hook = EXPORTED_HOOKS.get(title);
    if (typeof value !== 'function') describe(title, () => typeof value === 'object' && describeExports(value));
    else if (hook) hook(value as Body);
    else it(title, value as Body);
  }
}
