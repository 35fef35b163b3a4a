import fs from 'node:fs';
import path from 'node:path';
import { findConfig, readConfig } from '../config/index.js';
import type { ResolvedConfig } from '../config/schema.js';
import { grepExpression } from '../worker/tree.js';
import { applyFlags, parseFlags, type Flags } from './flags.js';
import { UsageError } from './usage-error.js';

const FILES_VARIABLE = 'TO_NODE_TEST_FILES';

/** Flags of `node --test` that concern the whole run, and so the launcher. */
const EQUIVALENTS: Record<string, string[]> = {
  '--test': [],
  '--test-only': [],
  '--test-shard': ['--shard'],
  '--test-concurrency': ['--max-workers'],
  '--test-timeout': ['--timeout'],
  '--test-force-exit': ['--force-exit'],
  '--test-forbid-only': ['--forbid-only'],
  '--test-update-snapshots': ['--update-snapshots'],
  '--test-isolation': ['--isolation'],
  '--experimental-test-isolation': ['--isolation'],
  '--experimental-test-coverage': ['--coverage'],
};

export interface Options {
  config: ResolvedConfig;
  flags: Flags;
  /** Flags for every test process. */
  nodeArgs: string[];
  reporterArgs: string[];
  coverageArgs: string[];
  /** From the environment: only these files of the selection run. */
  chosenFiles?: Set<string>;
}

function readChosenFiles(): Set<string> | undefined {
  const list = process.env[FILES_VARIABLE];
  delete process.env[FILES_VARIABLE];
  if (!list) return undefined;
  try {
    return new Set((JSON.parse(fs.readFileSync(list, 'utf8')) as string[]).map((file) => path.resolve(file)));
  } catch (error) {
    throw new UsageError(`${FILES_VARIABLE} must name a JSON file with a list of paths: ${(error as Error).message}`);
  }
}

function loadConfig({ configFile }: Flags): ResolvedConfig {
  try {
    const config = configFile ? readConfig(path.resolve(configFile)) : findConfig(process.cwd());
    return { ...config, rootDir: fs.realpathSync(config.rootDir) };
  } catch (error) {
    throw new UsageError((error as Error).message);
  }
}

/** Specs are relative to `rootDir`; what is typed is relative to where it is typed. */
function asSpec(typed: string, rootDir: string): string {
  return process.cwd() === rootDir && !path.isAbsolute(typed) ? typed : path.relative(rootDir, typed) || '.';
}

export function readOptions(given: Flags): Options {
  const translated = parseFlags(
    given.nodeArgs.flatMap((arg) => {
      const [name = ''] = arg.split('=');
      return EQUIVALENTS[name]?.map((flag) => flag + arg.slice(name.length)) ?? [arg];
    }),
  );
  const stored = loadConfig(given);
  const chosenFiles = readChosenFiles();
  const flags: Flags = {
    ...given,
    shard: given.shard ?? translated.shard,
    settings: { ...translated.settings, ...given.settings },
  };
  if (stored.from === 'mocha') flags.positionals = given.positionals.map((typed) => asSpec(typed, stored.rootDir));
  // Time spent at a breakpoint must not fail the test, and two processes cannot share the debugger's port.
  if (translated.nodeArgs.some((arg) => /^--inspect(-brk|-wait)?(=|$)/.test(arg))) {
    flags.settings = { timeout: 0, maxWorkers: 1, ...flags.settings };
  }
  if (chosenFiles) {
    Object.assign(flags, { alongside: undefined, watch: false });
    Object.assign(flags.settings, { bail: 0, passWithNoTests: true });
    if (stored.coverage) stored.coverage.thresholds = undefined;
  }

  const config = applyFlags(stored, flags);
  try {
    grepExpression(config);
  } catch (error) {
    throw new UsageError(`--grep needs a regular expression. ${(error as Error).message}`);
  }
  const starting = (prefix: string): string[] => translated.nodeArgs.filter((arg) => arg.startsWith(prefix));
  const nodeArgs = translated.nodeArgs.filter((arg) => !/^--test-(reporter|coverage-)/.test(arg));
  // For node:test's own snapshots, which Node 20 lacks.
  const updating = '--test-update-snapshots';
  if (config.updateSnapshots && process.allowedNodeEnvironmentFlags.has(updating)) nodeArgs.push(updating);
  return {
    config,
    flags,
    nodeArgs,
    reporterArgs: starting('--test-reporter'),
    coverageArgs: starting('--test-coverage-'),
    chosenFiles,
  };
}
