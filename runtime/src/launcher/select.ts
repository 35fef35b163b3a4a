import { projectsOf } from '../config/projects.js';
import type { ResolvedConfig } from '../config/schema.js';
import { selectAsJest } from './select-jest.js';
import { selectAsMocha } from './select-mocha.js';

/** The absolute paths that the old runner selects, each once: in Mocha's order, or sorted after Jest. */
export function selectFiles(config: ResolvedConfig): string[] {
  return [...new Set(projectsOf(config).flatMap(config.from === 'mocha' ? selectAsMocha : selectAsJest))];
}
