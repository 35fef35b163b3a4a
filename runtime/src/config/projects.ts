import path from 'node:path';
import type { Config, ResolvedConfig } from './schema.js';

export type Project = ResolvedConfig & { displayName?: string };

/** As in Jest, a project takes only the settings of the whole run from the top of the file. */
const SHARED_KEYS = [
  'version',
  'from',
  'fromVersion',
  'isolation',
  'nodeOptions',
  'forceExit',
  'bail',
  'timeout',
  'maxConcurrency',
  'retries',
  'grep',
  'invert',
  'forbidOnly',
  'forbidPending',
  'updateSnapshots',
  'ci',
  'collectCoverage',
] as const satisfies (keyof Config)[];

/** A path of the configuration, with or without `<rootDir>`, as an absolute one. */
export function resolvePath(rootDir: string, file: string): string {
  return path.resolve(rootDir, file.replace(/^<rootDir>/, './'));
}

/** The configuration of each project; without `projects`, the configuration itself. */
export function projectsOf(config: ResolvedConfig): Project[] {
  if (!config.projects?.length) return [config];
  const shared = Object.fromEntries(SHARED_KEYS.filter((key) => key in config).map((key) => [key, config[key]]));
  return config.projects.map((project) => ({
    ...(shared as unknown as Config),
    ...project,
    ...(config.coverage && {
      coverage: { ...config.coverage, ...project.coverage, provider: config.coverage.provider },
    }),
    rootDir: resolvePath(config.rootDir, project.rootDir ?? '.'),
  }));
}
