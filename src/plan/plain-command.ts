import path from 'node:path';
import type { Config } from '../../runtime/src/config/schema.js';
import { parseFlags } from '../../runtime/src/launcher/flags.js';
import { LEAKS, NEEDS_LAUNCHER, SUITE_MAY_FAIL } from '../../transforms/kit/structure/traits.js';
import { variablesOf } from '../project/invocations.js';
import type { ScriptSuite } from '../project/package.js';
import { relativePath } from '../project/paths.js';
import { ENV_FILE, type Work } from '../project/read.js';
import { wordsOf } from '../project/shell.js';
import { effectiveConfig } from './file-options.js';

/** A `node --test` command that needs nothing of the runtime. */
export interface PlainCommand {
  flags: string[];
  /** None where Node's own discovery finds the files. */
  patterns: string[];
}

const DEFAULT_TIMEOUTS = { jest: 5000, mocha: 2000 };

/** Keys that select files, which is checked by its result, or that only the runtime's own features read. */
const WITHOUT_EFFECT = new Set<string>([
  'version',
  'from',
  'fromVersion',
  'rootDir',
  'isolation',
  'timeout',
  'nodeOptions',
  'ui',
  'coverage',
  'roots',
  'testMatch',
  'testRegex',
  'testPathIgnorePatterns',
  'modulePathIgnorePatterns',
  'spec',
  'recursive',
  'extension',
  'ignore',
  'sort',
  'snapshotFormat',
  'ci',
  'passWithNoTests',
] satisfies (keyof Config)[]);

/** What Node 20 to 26 run when given no path, TypeScript included, which the later ones take. */
const DISCOVERY = ['**/*[.\\-_]test', '**/test-*', '**/test', '**/test/**/*'].map(
  (name) => `${name}.{js,cjs,mjs,ts,cts,mts}`,
);

/** One glob for the folder that holds all the files and the ending that they share. */
function commonPattern(files: string[]): string | undefined {
  const [first = ''] = files;
  let folder = path.posix.dirname(first);
  while (folder !== '.' && !files.every((file) => file.startsWith(`${folder}/`))) folder = path.posix.dirname(folder);
  const ending = [/\.\w+\.\w+$/, /\.\w+$/]
    .map((pattern) => pattern.exec(first)?.[0])
    .find((each) => each && files.every((file) => file.endsWith(each)));
  return ending && /^[\w./-]+$/.test(folder) ? path.posix.join(folder, `**/*${ending}`) : undefined;
}

async function selection(directory: string, files: string[], hasGlobs: boolean): Promise<string[] | undefined> {
  const { globSync } = await import('tinyglobby');
  const selects = (patterns: string[], dot: boolean): boolean =>
    globSync(patterns, { cwd: directory, dot, ignore: ['**/node_modules/**', '.git/**'] })
      .sort()
      .join() === files.toSorted().join();
  // Node 20 looks into dot folders, and the later ones do not.
  if (selects(DISCOVERY, false) && selects(DISCOVERY, true)) return [];
  const pattern = hasGlobs ? commonPattern(files) : undefined;
  return pattern && selects([pattern], false) ? [`"${pattern}"`] : undefined;
}

/** The plain command for a suite, where it does all that the launcher would. */
export async function plainCommand(
  work: Work,
  each: ScriptSuite,
  config: Config,
  traits: Set<string>,
): Promise<PlainCommand | undefined> {
  const major = Number.parseInt(work.node, 10);
  const flags = parseFlags(wordsOf(each.suite.launcherArgs.join(' ')).map(({ value }) => value));
  const settings = effectiveConfig({ ...each.suite, config });
  const files = each.suite.testFiles.map((file) => relativePath(work.directory, file));
  const sharesProcess =
    (settings.isolation ?? (settings.from === 'jest' ? 'process' : 'none')) === 'none' && files.length > 1;
  const isSorted = files.join() === files.toSorted().join();
  const needsLauncher =
    traits.has(NEEDS_LAUNCHER) ||
    Object.keys(settings).some((key) => !WITHOUT_EFFECT.has(key)) ||
    Boolean(flags.shard ?? flags.list ?? flags.projects[0]) ||
    (settings.from === 'jest' && flags.positionals.length > 0) ||
    (sharesProcess && (major < 24 || settings.from === 'jest' || traits.has(LEAKS) || !isSorted)) ||
    // Before Node 24 a timeout is per file, and Node 22 exits with 0 when a suite's `after` throws.
    (major < 24 && (Boolean(settings.timeout) || traits.has(SUITE_MAY_FAIL)));
  const patterns = needsLauncher ? undefined : await selection(work.directory, files, major >= 22);
  if (!patterns) return undefined;

  const timeout = settings.timeout ?? DEFAULT_TIMEOUTS[settings.from];
  const optional = [
    settings.from === 'jest' && !variablesOf(each.invocation).NODE_ENV && `--env-file=${ENV_FILE}`,
    '--test',
    sharesProcess && '--test-isolation=none',
    major >= 24 && timeout > 0 && `--test-timeout=${timeout}`,
    flags.watch && '--watch',
  ];
  return {
    flags: [...(settings.nodeOptions ?? []), ...flags.nodeArgs, ...optional.filter((flag) => typeof flag === 'string')],
    patterns,
  };
}
