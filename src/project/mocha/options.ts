// Every option of Mocha 5 to 12, as a key or a flag. The reader and the manual both follow this table.
import type { Config } from '../../../runtime/src/config/schema.js';

export type Treatment = 'translated' | 'harmless' | 'reported';

export interface Option {
  type: 'switch' | 'value' | 'list';
  treatment: Treatment;
  /** What it becomes, or why nothing is needed, or what is lost. */
  text: string;
  aliases?: string[];
  /** The key of node-test.config.json that takes the value as it is. */
  key?: keyof Config;
  /** The launcher's flag for that key. */
  flag?: string;
}

const same = (type: Option['type'], key: keyof Config, flag: string | undefined, ...aliases: string[]): Option => ({
  type,
  treatment: 'translated',
  text: flag ? `\`${key}\`, or \`--${flag}\`` : `\`${key}\``,
  aliases,
  key,
  flag,
});
const row =
  (treatment: Treatment) =>
  (type: Option['type'], text: string, ...aliases: string[]): Option => ({ type, treatment, text, aliases });
const [translated, harmless, reported] = [row('translated'), row('harmless'), row('reported')];

const LOOKS = 'Only changes how results look';

export const OPTIONS: Record<string, Option> = {
  spec: translated('list', '`spec`, or arguments of the launcher'),
  recursive: same('switch', 'recursive', 'recursive'),
  extension: same('list', 'extension', 'extension'),
  ignore: same('list', 'ignore', 'ignore', 'exclude'),
  file: same('list', 'file', 'file'),
  sort: same('switch', 'sort', 'sort', 'S'),
  require: same('list', 'require', 'require', 'r'),
  ui: { ...same('value', 'ui', undefined, 'u'), text: '`ui`. With a custom interface, the files stay on Mocha' },
  timeout: same('value', 'timeout', 'timeout', 't', 'timeouts'),
  retries: same('value', 'retries', 'retries'),
  grep: same('value', 'grep', 'grep', 'g'),
  fgrep: translated('value', '`grep`, with the text escaped', 'f'),
  invert: same('switch', 'invert', 'invert', 'i'),
  bail: same('switch', 'bail', 'bail', 'b'),
  exit: same('switch', 'forceExit', 'force-exit'),
  'check-leaks': same('switch', 'checkLeaks', 'check-leaks'),
  global: same('list', 'allowedGlobals', undefined, 'globals'),
  'forbid-only': same('switch', 'forbidOnly', 'forbid-only'),
  'forbid-pending': same('switch', 'forbidPending', 'forbid-pending'),
  delay: same('switch', 'delay', undefined),
  parallel: translated('switch', '`isolation: "process"`; one process where there are global fixtures', 'p'),
  jobs: translated('value', '`maxWorkers`', 'j'),
  watch: translated('switch', '`--watch`', 'w'),
  reporter: translated('value', '`reporters`, for spec, dot, tap and JUnit output. Any other is reported', 'R'),
  'reporter-option': translated('list', "The JUnit reporter's file. Any other is reported", 'reporter-options', 'O'),
  'node-option': translated('list', "`nodeOptions`, as are Node's and V8's own flags", 'n'),
  compilers: translated('list', '`require` and `extension` (Mocha 5)'),
  'watch-extensions': translated('list', '`extension` in Mocha 6; nothing in the others'),
  config: translated('value', 'That file is read in place of `.mocharc.*`'),
  package: translated('value', 'That file is read in place of package.json'),
  opts: translated('value', 'That file is read in place of test/mocha.opts (Mocha 5 to 7)'),
  extends: translated('value', 'That configuration fills in what this one leaves open'),

  color: harmless('switch', 'Colour follows the terminal, `FORCE_COLOR` and `NO_COLOR`', 'c', 'colors'),
  'no-colors': harmless('switch', 'Set `NO_COLOR`', 'C'),
  diff: harmless('switch', LOOKS),
  'inline-diffs': harmless('switch', LOOKS),
  'full-trace': harmless('switch', LOOKS),
  slow: harmless('value', 'node:test prints every duration, and marks none as slow', 's'),
  'clear-screen': harmless('switch', LOOKS),
  'watch-files': harmless('list', 'The launcher watches the whole project'),
  'watch-ignore': harmless('list', 'The launcher watches the whole project'),
  'posix-exit-codes': harmless('switch', 'A failed run always exits with 1'),
  $schema: harmless('value', 'For editors'),

  'allow-uncaught': reported('switch', 'An uncaught error fails the running test, and does not end the process'),
  'async-only': reported('switch', 'Synchronous tests are no longer refused', 'A'),
  'dry-run': reported('switch', "The tests would run; the launcher's `--list` prints the files"),
  'fail-zero': reported('switch', 'A run fails when it finds no file, but not when its files hold no test'),
  'fail-hook-affected-tests': reported(
    'switch',
    'The run fails, but the tests that a hook cuts off may count as skipped',
  ),
  'pass-on-failing-test-suite': reported('switch', 'A failing test fails the run'),
  growl: reported('switch', 'There are no desktop notifications', 'G'),
  'list-interfaces': reported('switch', 'There is no such listing', 'interfaces'),
  'list-reporters': reported('switch', 'There is no such listing', 'reporters'),
};

const NAMES = new Map(
  Object.entries(OPTIONS).flatMap(([name, { aliases = [] }]) => [name, ...aliases].map((each) => [each, name])),
);

/** The table's name for a key or a flag in any spelling. */
export function optionName(spelled: string): string | undefined {
  return NAMES.get(spelled) ?? NAMES.get(spelled.replace(/(?<=.)[A-Z]/g, (letter) => `-${letter.toLowerCase()}`));
}

const V8_FLAG =
  /^(harmony|trace[_-]|v8[_-]|preserve-symlinks|experimental-|max[_-]\w+[_-]space)|^(gc[_-]global|es[_-]staging|use[_-]strict|expose[_-]gc|prof|log-timer-events|allow-natives-syntax|loader|import|inspect(-brk)?)$/;

export const isNodeFlag = (name: string): boolean =>
  !optionName(name) && (V8_FLAG.test(name) || process.allowedNodeEnvironmentFlags.has(`--${name}`));
