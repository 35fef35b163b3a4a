import { projectsOf } from '../../config/projects.js';
import type { ResolvedConfig } from '../../config/schema.js';
import { resolveModule } from '../../register/load.js';
import type { Matcher } from '../patterns.js';
import { filesKnownToJest } from '../select-jest.js';
import { selectFiles } from '../select.js';
import { isIncluded } from './included.js';

export interface CoveredFiles {
  isCovered: Matcher;
  /** Reported even if no test loads them. */
  required: string[];
}

const CODE = /\.[cm]?[jt]sx?$/;

function supportFiles(config: ResolvedConfig): string[] {
  const { setupFiles = [], setupFilesAfterEnv = [], require = [], globalSetup = [], globalTeardown = [] } = config;
  return [setupFiles, setupFilesAfterEnv, require, globalSetup, globalTeardown].flat().flatMap((name) => {
    try {
      return resolveModule(name, config.rootDir);
    } catch {
      return [];
    }
  });
}

function coveredInProject(config: ResolvedConfig, project: ResolvedConfig): CoveredFiles {
  const { include = [] } = project.coverage ?? {};
  const matches = isIncluded(project.coverage ?? {}, project.rootDir);
  const testing = new Set([...selectFiles(project), ...supportFiles(config), ...supportFiles(project)]);
  const isCovered: Matcher = (file) => !testing.has(file) && matches(file);
  const candidates = include.length > 0 ? filesKnownToJest(project) : [];
  return { isCovered, required: candidates.filter((file) => CODE.test(file) && isCovered(file)) };
}

/** Jest's choice: the project's own code, less tests, setup files and manual mocks. */
export function coveredFiles(config: ResolvedConfig): CoveredFiles {
  const each = projectsOf(config).map((project) => coveredInProject(config, project));
  return {
    isCovered: (file) => each.some(({ isCovered }) => isCovered(file)),
    required: [...new Set(each.flatMap(({ required }) => required))],
  };
}
