// Generated values for comparing an assertion with its native form. A value is generated as a recipe, so that it can
// be built twice: two builds are equal but distinct, which is where assertions differ most.
import fc from 'fast-check';

export type Recipe = () => unknown;

export class Point {
  constructor(fields = {}) {
    Object.assign(this, fields);
  }
}
export class CustomError extends Error {}
/** An error class as compilers wrote them for ES5: its instances are errors, but it does not extend Error itself. */
export function LegacyError(message) {
  this.message = message;
}
LegacyError.prototype = Object.create(Error.prototype, { constructor: { value: LegacyError } });

class PrivateList {
  #items;
  constructor(items) {
    this.#items = items;
  }
  [Symbol.iterator]() {
    return this.#items[Symbol.iterator]();
  }
}

const SHARED = { a: 1 };
const TEXTS = ['', 'a', 'b', 'ab', '1', 'a (b)', 'Error'];
const PRIMITIVES = [undefined, null, true, false, 0, -0, 1, 2, -1, 1.5, NaN, Infinity, 1n, Symbol.for('s'), ...TEXTS];

const always = (value: unknown): Recipe => {
  return () => value;
};

export const primitives = fc.constantFrom(...PRIMITIVES).map(always);

export const errors = fc
  .tuple(
    fc.constantFrom(Error, TypeError, CustomError, LegacyError),
    fc.constantFrom(...TEXTS),
    fc.constantFrom({}, {}, { code: 1 }, { cause: 'a' }),
  )
  .map(([Class, message, fields]): Recipe => {
    return () => Object.assign(new Class(message), fields);
  });

const oddities = fc.constantFrom<Recipe>(
  always(SHARED),
  always(Point),
  always(Math.abs),
  () => new Date(0),
  () => new Date(1),
  () => new Date(NaN),
  () => /a/,
  () => /^b/,
  () => Object('a'),
  () => Object(1),
  () => Object(false),
  () => Buffer.from('a'),
  () => new Uint8Array([97]),
  () => new URLSearchParams('a=1'),
  () => new URLSearchParams('a=2'),
  () => new WeakMap(),
  () => Promise.resolve(1),
);

const buildAll = (items: Recipe[]) => items.map((item) => item());
const buildFields = (fields: Record<string, Recipe>) =>
  Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, field()]));

/** Ways to hold the same items, and the same fields. */
const LISTS: ((items: unknown[]) => unknown)[] = [
  (items) => items,
  (items) => items,
  (items) => items,
  (items) => items.toReversed(),
  (items) => [...items, ...items.slice(0, 1)],
  (items) => Object.assign(new Array(items.length + 1), items),
  (items) => new Set(items),
  (items) => new Map(items.map((item, at) => ['ab'[at] ?? at, item])),
  (items) => new PrivateList(items),
];
const RECORDS: ((fields: object) => unknown)[] = [
  (fields) => fields,
  (fields) => fields,
  (fields) => fields,
  (fields) => ({ ...fields, c: undefined }),
  (fields) => new Point(fields),
  (fields) => Object.assign(Object.create(null), fields),
];

function containers(inner: fc.Arbitrary<Recipe>) {
  const shapes = <Shape>(all: Shape[]) => fc.tuple(fc.constantFrom(...all), fc.constantFrom(...all));
  const items = fc.array(inner, { maxLength: 3 });
  const fields = fc.dictionary(fc.constantFrom('a', 'b', 'c'), inner, { maxKeys: 3 });
  return fc.oneof(
    fc.tuple(items, shapes(LISTS)).map(([all, two]) => two.map((shape) => () => shape(buildAll(all)))),
    fc.tuple(fields, shapes(RECORDS)).map(([all, two]) => two.map((shape) => () => shape(buildFields(all)))),
  );
}

const leaves = fc.oneof({ arbitrary: primitives, weight: 6 }, { arbitrary: oddities, weight: 2 }, errors);
const first = (two: Recipe[]) => two[0] as Recipe;
const shallow = fc.oneof({ arbitrary: leaves, weight: 4 }, containers(leaves).map(first));

export const recipes: fc.Arbitrary<Recipe> = fc.oneof(leaves, containers(shallow).map(first));

/** An actual and an expected value: unrelated, equal, the same content in another container, or one inside the other. */
export const recipePairs: fc.Arbitrary<Recipe[]> = fc.oneof(
  fc.tuple(recipes, recipes),
  fc.tuple(primitives, primitives),
  recipes.map((recipe) => [recipe, recipe]),
  containers(shallow),
  fc
    .tuple(shallow, shallow, fc.constantFrom(...LISTS))
    .map(([item, other, shape]) => [() => shape([item(), other()]), item]),
  fc
    .tuple(shallow, shallow, fc.constantFrom(...RECORDS))
    .map(([item, other, shape]) => [() => shape({ a: item(), b: other() }), item]),
);
