export const METRICS = ['statements', 'branches', 'functions', 'lines'] as const;

export type Metric = (typeof METRICS)[number];
export interface Tally {
  covered: number;
  total: number;
}
export type Summary = Record<Metric, Tally>;
/** By absolute path. */
export type Summaries = Map<string, Summary>;

/** Rounded down, so that 100 means everything. */
export const percent = ({ covered, total }: Tally): number => (total ? Math.floor((1e4 * covered) / total) / 100 : 100);

export function sum(summaries: Summary[]): Summary {
  const tally = (metric: Metric): Tally => ({
    covered: summaries.reduce((count, each) => count + each[metric].covered, 0),
    total: summaries.reduce((count, each) => count + each[metric].total, 0),
  });
  return Object.fromEntries(METRICS.map((metric) => [metric, tally(metric)])) as Summary;
}
