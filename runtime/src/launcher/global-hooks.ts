import type { ResolvedConfig } from '../config/schema.js';
import { resolveModule } from '../register/load.js';
import { installModulesIfNeeded, loadFile } from '../register/setup.js';
import { UsageError } from './usage-error.js';

type Hook = (wholeRun: ResolvedConfig, project: ResolvedConfig) => unknown;

function exportedFunction(exports: unknown): Hook | undefined {
  if (typeof exports === 'function') return exports as Hook;
  const inner = (exports as { default?: unknown } | undefined)?.default;
  return inner && inner !== exports ? exportedFunction(inner) : undefined;
}

/** Calls each module that the run or one of its projects names, once, in the launcher's process. */
export async function runGlobalHooks(
  key: 'globalSetup' | 'globalTeardown',
  config: ResolvedConfig,
  projects: ResolvedConfig[],
): Promise<void> {
  const called = new Set<string>();
  for (const project of [config, ...projects]) {
    const name = project[key];
    if (!name) continue;
    // Jest compiles these, but mocks nothing for them.
    const compiling = [project, ...projects].find((each) => each.compilers) ?? project;
    installModulesIfNeeded({ ...compiling, automock: false, packageMocks: undefined });
    const file = resolveModule(name, project.rootDir);
    if (called.has(file)) continue;
    called.add(file);
    const hook = exportedFunction((await loadFile(compiling, file)).exports);
    if (!hook) throw new UsageError(`${file}, the ${key}, must export a function.`);
    await hook(config, project);
  }
}
