import path from 'node:path';
import { CONFIG_FILE, type Config } from '../../runtime/src/config/schema.js';
import { LEAKS, NEEDS_GLOBALS } from '../../transforms/kit/structure/traits.js';
import type { ScriptSuite } from '../project/package.js';
import { relativePath } from '../project/paths.js';
import type { Project, Work } from '../project/read.js';
import { provisionKey, shareKey, type Declined } from './declined.js';
import type { Moves } from './moves.js';
import type { Rewriter } from './rewriter.js';

const MODULE_MOCKS_FLAG = '--experimental-test-module-mocks';
const NEEDS_OWN_PROCESS = [LEAKS, 'module-mocks', 'mock.module'];

export interface ConfigContext {
  project: Project;
  work: Work;
  moves: Moves;
  rewriter: Rewriter;
  declined: Declined;
}

/** The suite's test files, as the runner names them, whose sources meet the test. */
export const testFilesWhere = ({ suite, sources }: ScriptSuite, test: (source: string) => boolean): string[] =>
  suite.testFiles.filter((_, at) => test(sources[at] ?? ''));

/** What the reader translated, with what the files that moved turn out to need. */
export function completeConfig({ project, work, moves, rewriter, declined }: ConfigContext, each: ScriptSuite): Config {
  const config: Config = { ...each.suite.config };
  const earlier = [...work.earlierConfigs.values()].filter(({ from }) => from === config.from);
  const relative = (files: string[]): string[] => files.map((file) => relativePath(work.directory, file));
  const isJest = config.from === 'jest';

  if (isJest && (moves.traits.has('module-mocks') || earlier.some(({ moduleMocks }) => moduleMocks)))
    config.moduleMocks = true;
  if (moves.traits.has('mock.module') || earlier.some(({ nodeOptions }) => nodeOptions?.includes(MODULE_MOCKS_FLAG))) {
    config.nodeOptions = [...(config.nodeOptions ?? []), MODULE_MOCKS_FLAG];
  }
  if (
    moves.shared.size > 0 ||
    moves.traits.has(NEEDS_GLOBALS) ||
    declined.has(provisionKey(work.directory, 'injectGlobals'))
  )
    config.injectGlobals = true;
  // A helper that only an earlier migration's files load is not looked at again, and may need them still.
  if (earlier.some(({ injectGlobals }) => injectGlobals)) config.injectGlobals = true;
  if (declined.has(provisionKey(work.directory, 'forceExit')) || earlier.some(({ forceExit }) => forceExit))
    config.forceExit = true;
  const hadIstanbul = earlier.some(({ coverage }) => coverage?.provider === 'istanbul');
  if (config.coverage && (hadIstanbul || declined.has(provisionKey(work.directory, 'istanbul'))))
    config.coverage = { ...config.coverage, provider: 'istanbul' };
  // Through the registry, a shared helper's `@jest/globals` leads to the runtime.
  const importsJest = (file: string): boolean => project.tree.original(file)?.includes('@jest/globals') ?? false;
  if (isJest && [...moves.shared.keys()].some(importsJest)) config.moduleMocks = true;

  const isolation = project.options.isolation ?? earlier.find((other) => other.isolation)?.isolation;
  if (isolation && (config.isolation || isolation !== (isJest ? 'process' : 'none'))) config.isolation = isolation;
  if (isJest && config.isolation === 'none') {
    const traitsOf = (file: string): string[] => (moves.rewritten.get(file) ?? moves.shared.get(file))?.traits ?? [];
    const isSetup = (file: string): boolean => each.suite.supportFiles.includes(file);
    const cannotShare = (file: string): boolean =>
      declined.has(shareKey(file)) ||
      [file, ...(rewriter.helpersOf.get(file) ?? []).filter((helper) => !isSetup(helper))].some((loaded) =>
        traitsOf(loaded).some((trait) => NEEDS_OWN_PROCESS.includes(trait)),
      );
    // Files that moved with a process each were never verified without one.
    const wasShared = earlier.some((other) => other.isolation === 'none');
    const files = relative(
      testFilesWhere(each, (file) =>
        work.moved.has(file) ? !wasShared : moves.rewritten.has(file) && cannotShare(file),
      ),
    );
    const isolated = [...new Set([...earlier.flatMap((other) => other.isolated ?? []), ...files])].sort();
    if (isolated.length > 0) config.isolated = isolated;
  }
  if (each.sources.some((file) => moves.staying.has(file)))
    config.migrated = relative(testFilesWhere(each, (file) => !moves.staying.has(file))).sort();
  return config;
}

/** Gives scripts with the same configuration the same file. The first is the one that the runtime finds by itself. */
export function nameConfigs(project: Project, work: Work, configs: Map<ScriptSuite, Config>): Map<ScriptSuite, string> {
  const byContent = new Map<string, string>();
  const isTaken = (name: string): boolean => {
    const file = path.join(work.directory, name);
    return (
      [...byContent.values()].includes(name) ||
      (project.tree.original(file) !== undefined && !work.earlierConfigs.has(file))
    );
  };
  return new Map(
    [...configs].map(([each, config]) => {
      const content = JSON.stringify(config);
      const label = (each.invocation.script ?? config.from).replace(/^test\W+/, '').replace(/\W+/g, '-');
      let name = byContent.get(content);
      for (let n = 0; !name; n++) {
        const candidate = n === 0 ? CONFIG_FILE : CONFIG_FILE.replace('.', `.${label}${n > 1 ? `-${n}` : ''}.`);
        if (!isTaken(candidate)) name = candidate;
      }
      byContent.set(content, name);
      return [each, name];
    }),
  );
}
