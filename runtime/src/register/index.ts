// The preload for plain `node --test`. Under the launcher, the worker part does all this and more.
import Module from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { getConfig } from '../config/index.js';
import { currentTestFile } from '../declare/index.js';
import { onFirstUse } from './harness.js';
import { afterLoad, setUp } from './setup.js';
import { installTimeouts } from './timeouts.js';

const PRELOAD_FLAG = /^(-r|--require|--import)$/;
const THIS_MODULE = /to-node-test-runtime[\\/](dist[\\/])?register(\.js)?$/;
const LAUNCHER = /[\\/](run-node-test(\.js)?|dist[\\/]worker\.js)$/;

function runsTests(): boolean {
  const flags = process.execArgv.join(' ');
  const isParent = process.execArgv.includes('--test') && !/test-isolation[= ]none/.test(flags);
  return isMainThread && !isParent && !LAUNCHER.test(require.main?.filename ?? currentTestFile());
}

function register(): void {
  // A process that a test forks inherits these.
  process.execArgv = process.execArgv.filter(
    (flag, at, all) => !THIS_MODULE.test(PRELOAD_FLAG.test(flag) ? (all[at + 1] ?? '') : flag),
  );
  const config = getConfig();
  Object.assign(process.env, config.env);
  if (config.from === 'jest') process.env.NODE_ENV ??= 'test';
  Object.assign(process.env, config.env);
  onFirstUse((root) => installTimeouts(root, config));

  const pending = setUp(config, currentTestFile());
  const { runMain } = Module;
  const start = (main?: string): void => {
    runMain(main);
    afterLoad(config);
  };
  Module.runMain = (main) => (pending ? void pending.then(() => start(main)) : start(main));
}

if (runsTests()) register();
