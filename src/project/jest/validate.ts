import { Refusal } from '../../refusal.js';
import { KEYS, type ValueType } from './keys.js';
import { isRecord, type JestOptions } from './options.js';

const isStrings = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((each) => typeof each === 'string');

const EXPECTED: Record<ValueType, [string, (value: unknown) => boolean]> = {
  any: ['a value', () => true],
  array: ['an array', Array.isArray],
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  number: ['a number', Number.isFinite],
  object: ['an object', isRecord],
  patterns: ['an array of strings', isStrings],
  string: ['a string', (value) => typeof value === 'string'],
  strings: ['an array of strings', isStrings],
};

/** Jest takes one string for these lists. */
const SINGLE = new Set(['testMatch', 'testRegex', 'collectCoverageFrom']);

function checkPattern(where: string, key: string, pattern: string): void {
  try {
    new RegExp(pattern);
  } catch (error) {
    throw new Refusal(`${where} cannot be read: in ${key}: ${(error as Error).message}`);
  }
}

/** The options without the unset ones, each of its proper type; else a `Refusal`. */
export function validate(where: string, value: unknown): JestOptions {
  if (!isRecord(value)) throw new Refusal(`${where} cannot be read: Jest's configuration must be an object`);
  const options: JestOptions = {};
  for (const [key, given] of Object.entries(value)) {
    if (given === undefined || given === null) continue;
    const single = given instanceof RegExp ? given.source : given;
    const each = SINGLE.has(key) && typeof single === 'string' ? [single].filter(Boolean) : given;
    const row = Object.hasOwn(KEYS, key) ? KEYS[key] : undefined;
    const [expected, matches] = EXPECTED[row?.treatment === 'harmless' || !row ? 'any' : row.type];
    if (!matches(each)) throw new Refusal(`${where} cannot be read: ${key} must be ${expected}`);
    const patterns =
      key === 'transform' || key === 'moduleNameMapper' ? Object.keys(given) : row?.type === 'patterns' && each;
    if (isStrings(patterns)) for (const pattern of patterns) checkPattern(where, key, pattern);
    options[key] = each;
  }
  return options;
}
