// What the modules of `require` export for Mocha: root hooks and global fixtures.
import type { HookKind } from '../register/harness.js';
import { declareHook } from './declare.js';
import { failRun } from './failures.js';
import { toError } from './invoke.js';
import { suiteOf, type Body } from './model.js';
import { addHook, root } from './node.js';

type Fixture = (this: object) => unknown;
type RootHooks = Partial<Record<keyof typeof ROOT_HOOKS, Body | Body[]>>;

interface Plugin {
  mochaHooks?: RootHooks | (() => RootHooks | Promise<RootHooks>);
  mochaGlobalSetup?: Fixture | Fixture[];
  mochaGlobalTeardown?: Fixture | Fixture[];
  default?: Plugin;
}

const ROOT_HOOKS = {
  beforeAll: 'before',
  beforeEach: 'beforeEach',
  afterEach: 'afterEach',
  afterAll: 'after',
} satisfies Record<string, HookKind>;

let plugins: Plugin[] = [];

function declareRootHooks(all: RootHooks[]): void {
  for (const [key, kind] of Object.entries(ROOT_HOOKS)) {
    for (const body of all.flatMap((hooks) => hooks[key as keyof RootHooks] ?? [])) {
      declareHook(suiteOf(root()), kind, body);
    }
  }
}

/** A promise only if one of the modules needs it, since a preload cannot wait. */
export function usePlugins(requiredExports: unknown[]): Promise<void> | undefined {
  plugins = (requiredExports as (Plugin | undefined)[]).map((each) => ({ ...each?.default, ...each }));
  const all = plugins.map(({ mochaHooks = {} }) => (typeof mochaHooks === 'function' ? mochaHooks() : mochaHooks));
  if (all.some((hooks) => 'then' in hooks)) return Promise.all(all).then(declareRootHooks);
  return void declareRootHooks(all as RootHooks[]);
}

/** Runs the setup now, and leaves the teardown to follow the last root hook. Both have the same `this`. */
export async function runGlobalFixtures(): Promise<void> {
  const shared = {};
  const runAll = async (key: 'mochaGlobalSetup' | 'mochaGlobalTeardown'): Promise<void> => {
    for (const fixture of plugins.flatMap((plugin) => plugin[key] ?? [])) await fixture.call(shared);
  };
  await runAll('mochaGlobalSetup');
  if (!plugins.some((plugin) => plugin.mochaGlobalTeardown)) return;
  addHook(root(), 'after', () => runAll('mochaGlobalTeardown').catch((error: unknown) => failRun(toError(error))));
}
