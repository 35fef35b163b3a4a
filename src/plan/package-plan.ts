import path from 'node:path';
import type { Config } from '../../runtime/src/config/schema.js';
import type { Finding } from '../../transforms/kit/finding.js';
import { RUNTIME } from '../../transforms/kit/options.js';
import { withIstanbul } from '../project/jest/istanbul.js';
import { DEFAULT_TIMEOUT } from '../../transforms/kit/structure/traits.js';
import { lineOfJson } from '../project/json-edit.js';
import { layoutOf } from '../project/list-edit.js';
import type { ScriptSuite } from '../project/package.js';
import { dependenciesOf, readManifest } from '../project/packages.js';
import { ENV_FILE, type Project, type Work } from '../project/read.js';
import type { Runner } from '../project/suite.js';
import { updateSurroundings } from '../project/surroundings/index.js';
import { provisionKey, type Declined } from './declined.js';
import { keepInGit } from './ignore-files.js';
import { planMoves, type Moves } from './moves.js';
import { plainCommand, type PlainCommand } from './plain-command.js';
import type { Rewriter } from './rewriter.js';
import { completeConfig, nameConfigs, testFilesWhere, type ConfigContext } from './runtime-config.js';
import { newCommand, rewriteScripts, type NewCommand, type ScriptEdit } from './scripts.js';
import { dependOnRuntime } from './vendor.js';

export interface PackagePlan {
  work: Work;
  moves: Moves;
  helpersOf: ReadonlyMap<string, string[]>;
  commands: Map<ScriptSuite, NewCommand>;
  configs: Map<ScriptSuite, Config>;
  removedRunners: Runner[];
  usesRuntime: boolean;
  findings: Finding[];
}

const LIBRARIES = ['chai', 'chai-as-promised', 'sinon-chai', 'sinon', 'should'];

/** All scripts go plain or none does: with the runtime there anyway, its launcher keeps more and uses every core. */
async function plainCommands(
  { work, moves, declined }: ConfigContext,
  configs: Map<ScriptSuite, Config>,
): Promise<Map<ScriptSuite, PlainCommand> | undefined> {
  const importsRuntime = [...moves.rewritten.values()].some(({ text }) => text.includes(RUNTIME));
  const isRuledOut = declined.has(provisionKey(work.directory, 'launcher')) || RUNTIME in dependenciesOf(work.manifest);
  if (importsRuntime || isRuledOut) return undefined;
  const commands = new Map<ScriptSuite, PlainCommand>();
  for (const [each, config] of configs) {
    // Node ignores flags that another script adds after a path, and Istanbul starts only a script.
    const command =
      (each.invocation.base ?? each.invocation.istanbulFlags)
        ? undefined
        : await plainCommand(work, each, config, moves.traits);
    if (!command) return undefined;
    commands.set(each, command);
  }
  return commands;
}

function writeNewFile({ tree }: Project, { directory }: Work, name: string, text: (indent: string) => string): void {
  const { eol, unit } = layoutOf(tree.original(path.join(directory, 'package.json')) ?? '');
  const file = path.join(directory, name);
  tree.write(file, `${text(unit)}\n`.replaceAll('\n', eol));
  keepInGit(tree, directory, file);
}

function timeoutNote({ tree }: Project, work: Work, { invocation }: ScriptSuite): Finding {
  const file = path.join(work.directory, 'package.json');
  const limit = invocation.runner === 'jest' ? "Jest's default timeout of 5 s" : "Mocha's default timeout of 2 s";
  const reason = `${limit} is not kept, as node --test has none per test before Node 24; explicit timeouts are`;
  return {
    kind: 'note',
    file,
    line: lineOfJson(tree, file, ['scripts', invocation.script ?? '']),
    rule: 'script/timeout',
    reason,
  };
}

export async function planPackage(
  project: Project,
  work: Work,
  rewriter: Rewriter,
  declined: Declined,
  trial: boolean,
): Promise<PackagePlan> {
  const { tree } = project;
  const moves = planMoves(project, work, rewriter, declined, trial);
  const findings = [...work.findings, ...moves.findings];
  const commands = new Map<ScriptSuite, NewCommand>();
  const unmoved = { work, moves, helpersOf: rewriter.helpersOf, commands, findings };
  if (moves.tests.length === 0) return { ...unmoved, configs: new Map(), removedRunners: [], usesRuntime: false };
  for (const [file, { text }] of moves.rewritten) tree.write(file, text);

  const stays = (file: string): boolean => moves.staying.has(file);
  const keptRunners = new Set(
    work.suites.filter(({ sources }) => sources.some(stays)).map(({ suite }) => suite.runner),
  );
  const suites = work.suites.filter(({ suite, sources }) => !keptRunners.has(suite.runner) || !sources.every(stays));
  const context = { project, work, moves, rewriter, declined };
  const configs = new Map(suites.map((each) => [each, completeConfig(context, each)]));
  const plain = trial ? undefined : await plainCommands(context, configs);
  const names = nameConfigs(project, work, configs);
  for (const file of work.earlierConfigs.keys()) tree.delete(file);

  const edits: ScriptEdit[] = [];
  for (const [each, config] of configs) {
    const { invocation, suite, sources } = each;
    const configFile = names.get(each) ?? '';
    const command = newCommand(each, plain?.get(each) ?? { configFile });
    commands.set(each, command);
    if (!plain) writeNewFile(project, work, configFile, (indent) => JSON.stringify(config, null, indent));
    else if (command.words.includes(`--env-file=${ENV_FILE}`))
      writeNewFile(project, work, ENV_FILE, () => 'NODE_ENV=test');
    if (plain && moves.traits.has(DEFAULT_TIMEOUT) && Number.parseInt(work.node, 10) < 24)
      findings.push(timeoutNote(project, work, each));
    const exclusions = keptRunners.has(suite.runner)
      ? suite.exclude(testFilesWhere(each, (file) => !stays(file)))
      : undefined;
    edits.push({ invocation, command, exclusions: sources.some(stays) ? exclusions : undefined });
    findings.push(...suite.findings);
  }
  rewriteScripts(tree, work, edits);
  if (!plain) dependOnRuntime(project, work.directory);

  const removedRunners = [...new Set(suites.map(({ suite }) => suite.runner))].filter(
    (runner) => !keptRunners.has(runner),
  );
  for (const { suite } of suites) if (removedRunners.includes(suite.runner)) suite.removeConfig();
  const needs = Object.assign({}, ...suites.map(({ suite }) => suite.needs)) as Record<string, string>;
  // A trial also runs the original assertions, and may go back to the old runner, so it removes no package.
  const surroundings = updateSurroundings({
    tree,
    root: project.root,
    directory: work.directory,
    removedRunners: trial ? [] : removedRunners,
    stillUsed: new Set(LIBRARIES.filter((name) => trial || moves.traits.has(`uses:${name}`))),
    needs: [...configs.values()].some(({ coverage }) => coverage?.provider === 'istanbul')
      ? withIstanbul(needs)
      : needs,
    migratedFiles: [...moves.rewritten.keys(), ...work.moved],
  });
  const { devDependencies = {} } = readManifest(tree, work.directory);
  const gone = removedRunners.filter((runner) => !(runner in devDependencies));
  return { ...unmoved, findings: [...findings, ...surroundings], configs, removedRunners: gone, usesRuntime: !plain };
}
