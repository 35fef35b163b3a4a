import type { Code } from '../kit/code.js';
import type { Double } from '../kit/sites.js';
import type { SourceFile } from '../kit/source-file.js';

/** What a trial run's watcher compares a native mock or clock with. */
export interface Original {
  library: 'jest' | 'sinon';
  /** What its clock leaves real too, of `nextTick`, `queueMicrotask`, `performance`, `hrtime` and `Intl`. */
  spared?: string[];
}

/** In a trial run, tells the watcher what the double replaces. Unless told, it takes that to be Jest's. */
export function watchedLike(file: SourceFile, double: Double, original: Original): Double {
  const mock: Code = [double.mock, `.like(${JSON.stringify(original)})`];
  return file.options.trial ? { ...double, mock } : double;
}
