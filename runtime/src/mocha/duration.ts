const UNITS: [RegExp, number][] = [
  [/^(|ms|msecs?|milliseconds?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
  [/^(d|days?)$/, 86_400_000],
];

/** A number, or a text such as `2s`. NaN for anything else. */
export function toMilliseconds(value: unknown): number {
  if (typeof value !== 'string') return Number(value);
  const [, amount, unit = ''] = /^(-?\d*\.?\d+) *([a-z]*)$/.exec(value.toLowerCase()) ?? [];
  return Number(amount) * (UNITS.find(([spellings]) => spellings.test(unit))?.[1] ?? NaN);
}
