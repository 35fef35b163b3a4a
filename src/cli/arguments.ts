import yargs from 'yargs';
import type { PlanOptions } from '../options.js';
import { Refusal } from '../refusal.js';

export interface Arguments extends PlanOptions {
  dryRun: boolean;
  verify: boolean;
  install: boolean;
  json: boolean;
  force: boolean;
}

const USAGE = `to-node-test [paths...]

Moves a Jest or Mocha suite to node:test and node:assert, and checks that every test keeps its verdict.
With files, folders or globs, only those move; the rest stay on the old runner.`;

const EXIT_CODES = `Exit codes:
  0  all that was asked for is migrated
  1  something is left, and listed
  2  refused, nothing changed`;

/** Undefined once the help or the version has been printed. */
export function parseArguments(argv: string[], version: string): Arguments | undefined {
  const text = { type: 'string', requiresArg: true } as const;
  const parsed = yargs(argv)
    .locale('en')
    .usage(USAGE)
    .parserConfiguration({
      'boolean-negation': false,
      'parse-positional-numbers': false,
      'duplicate-arguments-array': false,
    })
    .options({
      'dry-run': { type: 'boolean', describe: 'Print a diff; write nothing, install nothing, run no tests' },
      'no-verify': { type: 'boolean', describe: 'Do not run the suites' },
      'no-install': { type: 'boolean', describe: 'Do not call the package manager (implies --no-verify)' },
      exact: { type: 'boolean', describe: 'Only rewrites that give the same verdict on every value' },
      'strict-assert': {
        type: 'boolean',
        describe: "Also upgrade node's assert.equal and its kin to the strict forms",
      },
      isolation: {
        ...text,
        choices: ['process', 'none'] as const,
        describe: 'Default: process after Jest, none after Mocha',
      },
      node: { ...text, describe: 'Oldest Node the result must run on. Default: engines, .nvmrc, else this one' },
      runtime: { ...text, describe: 'Depend on the runtime by this specifier, not on a packed copy' },
      json: { type: 'boolean', describe: 'Print the report as JSON' },
      force: { type: 'boolean', describe: 'Go on despite uncommitted changes, or without git' },
      cwd: { ...text, describe: "The project's folder" },
    })
    .epilogue(EXIT_CODES)
    .version(version)
    .alias('help', 'h')
    .wrap(Math.min(process.stdout.columns ?? 120, 120))
    .strictOptions()
    .exitProcess(false)
    .fail((message, error) => {
      throw new Refusal(`${message ?? error.message}\nSee to-node-test --help.`);
    })
    .parseSync();
  if (parsed.help || parsed.version) return undefined;
  const { exact, strictAssert, isolation, node, runtime, cwd } = parsed;
  return {
    ...{ exact, strictAssert, isolation, node, runtime, cwd },
    paths: parsed._.map(String),
    dryRun: parsed.dryRun ?? false,
    verify: !parsed.noVerify && !parsed.noInstall,
    install: !parsed.noInstall,
    json: parsed.json ?? false,
    force: parsed.force ?? false,
  };
}
