// Mocha's interfaces, as adapters over node:test's functions.
import type { Config } from '../config/schema.js';
import * as interfaces from './interfaces.js';
import { runGlobalFixtures, usePlugins } from './plugins.js';
import { useSettings } from './settings.js';
import { isLaunched } from './standalone.js';
import { preparations, prepare, run, start } from './start.js';

export {
  after,
  afterEach,
  before,
  beforeEach,
  context,
  describe,
  describeExports,
  it,
  setup,
  specify,
  suite,
  suiteSetup,
  suiteTeardown,
  teardown,
  test,
  xcontext,
  xdescribe,
  xit,
  xspecify,
} from './interfaces.js';
export { run };

type Name = keyof typeof interfaces;

const HOOKS: Name[] = ['before', 'after', 'beforeEach', 'afterEach'];
const GLOBALS: Record<NonNullable<Config['ui']>, Name[]> = {
  bdd: [...HOOKS, 'describe', 'context', 'it', 'specify', 'xdescribe', 'xcontext', 'xit', 'xspecify'],
  tdd: ['suite', 'test', 'setup', 'teardown', 'suiteSetup', 'suiteTeardown'],
  qunit: [...HOOKS, 'suite', 'test'],
  exports: [],
};

/** Applies the configuration, ahead of the test files. `requiredExports` are those of the modules of `require`. */
export function installMocha(config: Config, requiredExports: unknown[] = []): Promise<void> | undefined {
  useSettings(config);
  if (config.injectGlobals) {
    for (const name of GLOBALS[config.ui ?? 'bdd']) Reflect.set(globalThis, name, interfaces[name]);
    if (config.delay) Reflect.set(globalThis, 'run', run);
  }
  preparations.push(runGlobalFixtures);
  start();
  return usePlugins(requiredExports);
}

/** Called once the test files have loaded. Without the launcher, the adapter finds that moment itself. */
export function afterLoad(): Promise<void> | undefined {
  return isLaunched() ? prepare() : undefined;
}
