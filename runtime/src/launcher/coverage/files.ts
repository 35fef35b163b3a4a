import path from 'node:path';
import { projectsOf } from '../../config/projects.js';
import type { ResolvedConfig } from '../../config/schema.js';
import { resolveModule } from '../../register/load.js';
import { matchGlobs, matchPatterns, toPosix, type Matcher } from '../patterns.js';
import { filesKnownToJest } from '../select-jest.js';
import { selectFiles } from '../select.js';

export interface CoveredFiles {
  isCovered: Matcher;
  /** Reported even if no test loads them. */
  required: string[];
}

const NEVER_COVERED = /(^|\/)(node_modules|__mocks__|\.\.)\/|\.(json|node|d\.[cm]?ts)$/;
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
  const { include = [], ignorePatterns = [] } = { ...config.coverage, ...project.coverage };
  const isIncluded = matchGlobs(include.map((glob) => glob.replace(/^(!?)(<rootDir>|\.)\//, '$1')));
  const isIgnored = matchPatterns(ignorePatterns, project.rootDir);
  const testing = new Set([...selectFiles(project), ...supportFiles(config), ...supportFiles(project)]);
  const isCovered: Matcher = (file) => {
    const relative = toPosix(path.relative(project.rootDir, file));
    if (NEVER_COVERED.test(relative) || testing.has(file) || isIgnored(file)) return false;
    return include.length === 0 || isIncluded(relative);
  };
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
