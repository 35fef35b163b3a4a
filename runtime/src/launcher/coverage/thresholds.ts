import path from 'node:path';
import { resolvePath } from '../../config/projects.js';
import type { Coverage } from '../../config/schema.js';
import { matchGlobs } from '../patterns.js';
import { METRICS, percent, sum, type Summaries, type Summary } from './summary.js';

type Thresholds = NonNullable<Coverage['thresholds']>;

/** A positive limit is the least percentage; a negative one, the most that may be left uncovered. */
function check(name: string, summary: Summary, limits: Thresholds[string]): string[] {
  return METRICS.flatMap((metric) => {
    const limit = limits[metric] ?? 0;
    const tally = summary[metric];
    const missed = tally.total - tally.covered;
    if (limit < 0) return missed > -limit ? `${name}: ${missed} ${metric} are uncovered, and ${-limit} may be.` : [];
    return percent(tally) < limit ? `${name}: ${percent(tally)}% of ${metric} are covered, and ${limit}% must be.` : [];
  });
}

/** As in Jest: a path is judged as a whole, a glob file by file, and `global` on the files that neither took. */
export function missedThresholds(summaries: Summaries, thresholds: Thresholds, rootDir: string): string[] {
  const { global, ...groups } = thresholds;
  const all = [...summaries];
  const rest = new Map(summaries);
  const faults = Object.entries(groups).flatMap(([group, limits]) => {
    const target = resolvePath(rootDir, group);
    const prefix = /[\\/]$/.test(group) ? target + path.sep : target;
    const below = all.filter(([file]) => file.startsWith(prefix));
    const matches = matchGlobs([group.replace(/^(<rootDir>|\.)\//, '')]);
    const matching = all.filter(([file]) => matches(path.relative(rootDir, file)) || matches(file));
    const taken = below.length > 0 ? below : matching;
    for (const [file] of taken) rest.delete(file);
    if (taken.length === 0) return `${group}: has a threshold, but no file in the coverage report.`;
    if (below.length > 0) return check(group, sum(below.map(([, summary]) => summary)), limits);
    return matching.flatMap(([file, summary]) => check(path.relative(rootDir, file), summary, limits));
  });
  const remaining = [...(rest.size > 0 ? rest : summaries).values()];
  return [...faults, ...(global ? check('global', sum(remaining), global) : [])];
}
