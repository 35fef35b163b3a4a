import { URL as NodeUrl } from 'node:url';
import { types } from 'node:util';

/** An odd kind of expected value, on which a stricter rewrite would be the weaker one. */
export interface Corner {
  /** For the manual and the report. */
  description: string;
  /** Called by the trial run with the operand's value. */
  applies(value: unknown): boolean;
}

function isOpaque(value: object): boolean {
  if (types.isDate(value)) return Number.isNaN(Date.prototype.getTime.call(value));
  // jsdom keeps the state of its nodes and URLs out of sight.
  if ('isEqualNode' in value || (Reflect.get(value, Symbol.toStringTag) === 'URL' && !(value instanceof NodeUrl)))
    return true;
  if (types.isPromise(value) || types.isWeakMap(value) || types.isWeakSet(value)) return true;
  const isTransparent = Array.isArray(value) || ArrayBuffer.isView(value) || types.isMap(value) || types.isSet(value);
  if (isTransparent || types.isStringObject(value) || types.isArgumentsObject(value)) return false;
  return Symbol.iterator in value;
}

/** Whether the value, or anything that a deep comparison reaches in it, meets the test. */
export function holds(root: unknown, test: (value: object) => boolean): boolean {
  const seen = new Set<unknown>([root]);
  for (const value of seen) {
    if (typeof value !== 'object' || value === null) continue;
    if (test(value)) return true;
    if (ArrayBuffer.isView(value)) continue;
    if (types.isMap(value) || types.isSet(value)) for (const entry of value) seen.add(entry);
    for (const key of Reflect.ownKeys(value)) seen.add(Object.getOwnPropertyDescriptor(value, key)?.value);
  }
  return false;
}

const isBlank = (value: unknown): boolean => value === undefined || Number.isNaN(value);

export const CORNERS = {
  opaque: {
    description:
      'the expected value holds something that node:assert cannot look into: URLSearchParams, Headers, FormData, an iterator or other iterable, a promise, a weak collection, a DOM node or an invalid Date',
    applies: (value) => holds(value, isOpaque),
  },
  nan: { description: 'the expected value is NaN', applies: (value) => Number.isNaN(value) },
  zero: { description: 'the expected value is zero, which has two signs', applies: (value) => value === 0 },
  nullish: { description: 'the expected value is null or undefined', applies: (value) => (value ?? null) === null },
  undefined: { description: 'the expected value is undefined', applies: (value) => value === undefined },
  noResult: {
    description: 'the expected result is undefined, which Node also records for a call that threw',
    applies: (value) => value === undefined,
  },
  notNumeric: { description: 'the expected value is not a number', applies: (value) => typeof value !== 'number' },
  notKey: {
    description: 'the expected key is not a string, a number or a symbol',
    applies: (value) => !['string', 'number', 'symbol'].includes(typeof value),
  },
  blankField: {
    description: 'a field of the expected object is NaN or undefined',
    applies: (value) => Object.values(Object(value)).some(isBlank),
  },
  blankItem: {
    description: 'the expected list is not an array, or holds NaN or undefined',
    applies: (value) => !Array.isArray(value) || [...value].some(isBlank),
  },
  objectItem: {
    description: 'the expected list holds an object, which is compared by identity',
    applies: (value) => Array.isArray(value) && value.some((item) => typeof item === 'object' && item !== null),
  },
  repeatedItem: {
    description: 'the expected list is empty or holds an item twice',
    applies: (value) => Array.isArray(value) && (value.length === 0 || new Set(value).size < value.length),
  },
  identity: {
    description:
      'the expected value holds an error, or a Map with an object as a key, which Sinon compares by identity',
    applies: (value) =>
      holds(
        value,
        (each) => each instanceof Error || (types.isMap(each) && [...each.keys()].some((key) => Object(key) === key)),
      ),
  },
  notError: { description: 'the expected value is not an Error', applies: (value) => !(value instanceof Error) },
  makesNoErrors: {
    description: 'the instances of the expected class are not errors',
    applies: (value) => value !== Error && !(typeof value === 'function' && value.prototype instanceof Error),
  },
  numeric: {
    description: 'the expected item is a number, which a string would find among its digits',
    applies: (value) => typeof value === 'number' || typeof value === 'bigint',
  },
  notString: { description: 'the expected text is not a string', applies: (value) => typeof value !== 'string' },
  pattern: {
    description: 'the expected value is a regular expression, which assert.throws matches against text',
    applies: (value) => types.isRegExp(value),
  },
  statefulPattern: {
    description: 'the expected pattern has the g or y flag, and so remembers its last match',
    applies: (value) => types.isRegExp(value) && (value.global || value.sticky),
  },
  causedError: {
    description: 'the expected error has a cause',
    applies: (value) => (value as Error | undefined)?.cause !== undefined,
  },
  notErrorClass: {
    description: 'the expected class does not extend Error',
    applies: (value) =>
      typeof value !== 'function' || !(value === Error || Object.prototype.isPrototypeOf.call(Error, value)),
  },
  notCount: {
    description: 'the expected length is not a whole number',
    applies: (value) => !Number.isSafeInteger(value) || (value as number) < 0,
  },
  spelledOut: {
    description: 'the expected item is a number or another primitive that a string could spell out',
    applies: (value) => typeof value !== 'string' && Object(value) !== value,
  },
  path: {
    description: 'the expected key is a path or is not a string',
    applies: (value) => typeof value !== 'string' || /[.[\]]/.test(value),
  },
  undefinedField: {
    description: 'a field of the expected object, at any depth, is undefined',
    applies: (value) => holds(value, (object) => Object.values(object).includes(undefined)),
  },
  patternField: {
    description: 'a field of the expected object is a regular expression, which node:assert matches against text',
    applies: (value) => Object.values(Object(value)).some(types.isRegExp),
  },
  unnamedError: {
    description: 'the expected error does not bear the name of its class',
    applies: (value) => (value as Error).name !== (value as Error).constructor.name,
  },
} satisfies Record<string, Corner>;

export type CornerName = keyof typeof CORNERS;
