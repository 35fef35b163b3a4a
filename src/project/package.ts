import path from 'node:path';
import { CONFIG_FILE, type Config } from '../../runtime/src/config/schema.js';
import type { Finding } from '../../transforms/kit/finding.js';
import { Refusal } from '../refusal.js';
import { allArgs, findInvocations, runnerNamedBy, variablesOf, type Invocation } from './invocations.js';
import { lineOfJson, readJson } from './json-edit.js';
import { readManifest, type Manifest } from './packages.js';
import { splitCommands, wordsOf } from './shell.js';
import type { Runner, Suite, SuiteReader } from './suite.js';
import type { Tree } from './tree.js';

/** An invocation with what it runs. */
export interface ScriptSuite {
  invocation: Invocation;
  suite: Suite;
  /** The files to edit: the test files, or their sources where the suite runs compiled output. */
  sources: string[];
}

export interface Package {
  directory: string;
  manifest: Manifest;
  node: string;
  /** The best script for each set of files comes first. */
  suites: ScriptSuite[];
  /** The configuration files that an earlier migration wrote, by path. */
  earlierConfigs: Map<string, Config>;
  /** Test files that an earlier migration moved. */
  moved: Set<string>;
  findings: Finding[];
}

const READERS: Record<Runner, () => Promise<SuiteReader>> = {
  jest: async () => (await import('./jest/index.js')).readJestSuite,
  mocha: async () => (await import('./mocha/index.js')).readMochaSuite,
};
const RUNNERS = ['jest', 'mocha'] as const;

/** What `npm test` runs comes first. Watching and debugging make a poor run to verify with. */
function rank(invocation: Invocation, scripts: Record<string, string>): number {
  const words = [...invocation.command, ...allArgs(invocation)].map(({ value }) => value);
  if (words.some((word) => /^--(watch|inspect|debug|only(Changed|Failures)|update|grep|testName)|^-[ugt]$/.test(word)))
    return 4;
  if (invocation.base) return 3;
  if (invocation.script === 'test') return 0;
  return wordsOf(String(scripts.test ?? '')).some(({ value }) => value === invocation.script) ? 1 : 2;
}

function readEarlierConfigs(tree: Tree, directory: string, invocations: Invocation[]): Map<string, Config> {
  const configs = new Map<string, Config>();
  for (const { launcher } of invocations.filter(({ launcher }) => launcher.length > 0)) {
    const at = launcher.findIndex(({ value }) => value === '--config');
    const file = path.resolve(directory, (at >= 0 && launcher[at + 1]?.value) || CONFIG_FILE);
    const config = readJson<Config>(tree, file);
    if (!config) throw new Refusal(`${file} is missing, and it lists the files that have been migrated.`);
    configs.set(file, config);
  }
  return configs;
}

const STARTS_RUNNER = /(^|["'&;|]\s*|\b(cover|npx|exec) \S*?)(ts-|electron-)?(jest|_?mocha)(\s|["']|$)/;
/** Tools that start Jest with a configuration of their own. */
const OWN_JEST = /\b(react-scripts|react-app-rewired|craco|vue-cli-service|tsdx|dts|kcd-scripts|wp-scripts) test\b/;
const ONLY_NAMES =
  /^(echo|rm|rimraf|mkdir|cp|i|install|add|remove|uninstall|run|run-[sp]|npm-run-all|eslint|prettier)$/;

function startsRunner(script: string, scripts: Record<string, string>): boolean {
  const isStarted = splitCommands(script).some((words) => {
    const at = words.findIndex(runnerNamedBy);
    const isOnlyNamed = words.slice(0, at).some(({ value }) => ONLY_NAMES.test(value));
    return at >= 0 && !isOnlyNamed && !words[at - 1]?.value.startsWith('--') && !((words[at]?.value ?? '') in scripts);
  });
  return isStarted || STARTS_RUNNER.test(script) || OWN_JEST.test(script) || /\s--\s+(jest|_?mocha)(\s|$)/.test(script);
}

/** Scripts that name a runner in a way that cannot be rewritten, such as inside another command's quotes. */
function unreadScripts(tree: Tree, directory: string, manifest: Manifest, invocations: Invocation[]): Finding[] {
  const file = path.join(directory, 'package.json');
  return Object.entries(manifest.scripts ?? {})
    .filter(
      ([name, text]) =>
        startsRunner(String(text), manifest.scripts ?? {}) && !invocations.some(({ script }) => script === name),
    )
    .map(([name]) => ({
      kind: 'manual',
      file,
      line: lineOfJson(tree, file, ['scripts', name]),
      rule: 'script/unknown',
      reason: `the script "${name}" starts the old runner through a command that cannot be rewritten`,
    }));
}

export const hasFreeTestScript = ({ scripts }: Manifest): boolean => /^$|no test specified/.test(scripts?.test ?? '');

function otherTestScript(tree: Tree, directory: string): Finding {
  const file = path.join(directory, 'package.json');
  const reason = 'no script names the old runner, so "test:node" runs the migrated tests: make "test" call it';
  return { kind: 'manual', file, line: lineOfJson(tree, file, ['scripts', 'test']), rule: 'script/other', reason };
}

function brokenScript(tree: Tree, directory: string, { script = '' }: Invocation, { message }: Refusal): Finding {
  const file = path.join(directory, 'package.json');
  const reason = `the script "${script}" is left as it is, since the old runner cannot run it either: ${message}`;
  return { kind: 'manual', file, line: lineOfJson(tree, file, ['scripts', script]), rule: 'script/broken', reason };
}

export async function readPackage(tree: Tree, directory: string, node: string): Promise<Package> {
  const manifest = readManifest(tree, directory);
  const { scripts = {} } = manifest;
  const invocations = findInvocations(scripts).sort((a, b) => rank(a, scripts) - rank(b, scripts));
  const findings = unreadScripts(tree, directory, manifest, invocations);
  const notes: Finding[] = [];
  const hasNoScript = invocations.length === 0 && findings.length === 0 && !manifest.workspaces;
  if (hasNoScript && !tree.exists(path.join(directory, 'pnpm-workspace.yaml'))) {
    const runner = RUNNERS.find((name) => manifest.devDependencies?.[name]);
    const isMigrated = Object.values(manifest.scripts ?? {}).some((text) => /run-node-test|node .*--test\b/.test(text));
    if (runner && !isMigrated) {
      invocations.push({ runner, prefix: [], launcher: [], command: [], args: [], preceding: [] });
      if (!hasFreeTestScript(manifest)) notes.push(otherTestScript(tree, directory));
    }
  }
  const earlierConfigs = readEarlierConfigs(tree, directory, invocations);
  const movedFrom = (runner: Runner): string[] =>
    [...earlierConfigs.values()]
      .flatMap((config) => (config.from === runner ? (config.migrated ?? []) : []))
      .map((file) => path.resolve(directory, file));

  const suites: ScriptSuite[] = [];
  const moved = new Set<string>();
  for (const invocation of invocations) {
    const read = await READERS[invocation.runner]();
    const request = { directory, tree, node, args: allArgs(invocation), env: variablesOf(invocation) };
    const suite = await read({ ...request, moved: movedFrom(invocation.runner) }).catch((error: unknown) => {
      // One stale script should not stop the main one from moving.
      if (!(error instanceof Refusal) || suites.length === 0) throw error;
      notes.push(brokenScript(tree, directory, invocation, error));
    });
    if (!suite) continue;
    const sourceOf = (file: string): string => suite.sources.get(file) ?? file;
    for (const file of movedFrom(invocation.runner)) moved.add(sourceOf(file));
    suites.push({ invocation, suite, sources: suite.testFiles.map(sourceOf) });
  }
  return { directory, manifest, node, suites, earlierConfigs, moved, findings: [...findings, ...notes] };
}
