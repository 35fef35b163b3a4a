import { matches } from '../kit/chain/collections.js';
import { EMPTY, EXIST, isConstant, OK } from '../kit/chain/common.js';
import { stricter, type Check } from '../kit/chain/form.js';
import type { Matcher } from '../kit/chain/matcher.js';
import type { Operator } from '../kit/chain/numbers.js';
import { moveTo } from '../kit/chain/properties.js';
import { hasTypeof, instanceOf, satisfies } from '../kit/chain/types.js';
import { Value } from '../kit/chain/value.js';
import * as forms from './forms.js';

const chain = (links: string): string => `expect(x).to.${links}`;

const constant = (name: string, kind: Parameters<typeof isConstant>[1]): Matcher => ({
  names: [name],
  from: chain(`be.${name}`),
  ...isConstant(name, kind),
});

const comparison = (operator: Operator, ...names: string[]): Matcher => ({
  names,
  from: chain(`be.${names[0]}(n)`),
  to: `assert.ok(x ${operator} n)`,
  fidelity: 'stricter',
  note: 'Exact on known numbers; otherwise `typeof x` is asserted first. After `lengthOf`, compares `x.length`. Corner: `n` is not a number.',
  arity: [1, 1],
  flags: ['length'],
  forms: (check, limit) => forms.bounded(check, [[operator, limit]]),
});

const objectTest = (name: string, test: string): Matcher => ({
  names: [name],
  from: chain(`be.${name}`),
  to: `assert.ok(${test}(x))`,
  fidelity: 'exact',
  forms: (check) => satisfies(check, test),
});

const owning = (check: Check): Check => ({ ...check, flags: new Set([...check.flags, 'own']) });

/** Chai's own assertions. */
export const MATCHERS: Matcher[] = [
  {
    names: ['equal', 'equals', 'eq'],
    from: chain('equal(y)'),
    to: 'assert.strictEqual(x, y)',
    fidelity: 'stricter',
    note: 'Exact unless both may be zero or NaN; the run may fall back on `x === y`. Corner: `y` is NaN, or zero when negated.',
    arity: [1, 1],
    flags: ['deep'],
    forms: forms.equal,
  },
  {
    names: ['eql', 'eqls'],
    from: `${chain('eql(y)')}, .deep.equal(y)`,
    to: 'assert.deepStrictEqual(x, y)',
    fidelity: 'stricter',
    note: 'With a primitive on either side it is `strictEqual`, exact, and may be negated. Corners: `y` is opaque; `x` differs only in inherited keys.',
    arity: [1, 1],
    forms: forms.eql,
  },
  { names: ['ok'], from: chain('be.ok'), ...OK },
  constant('true', 'boolean'),
  constant('false', 'boolean'),
  constant('null', 'null'),
  constant('undefined', 'undefined'),
  constant('NaN', 'number'),
  { names: ['exist', 'exists'], from: chain('exist'), ...EXIST },
  { names: ['empty'], from: chain('be.empty'), ...EMPTY },
  {
    names: ['a', 'an'],
    from: chain("be.a('string')"),
    to: "assert.strictEqual(typeof x, 'string')",
    fidelity: 'stricter',
    note: '`Array.isArray` for an array, `instanceof` for a built-in class, `Object.prototype.toString` for an object. Corners: a boxed primitive counts as an object, and whatever inherits from Error as an error.',
    arity: [1, 1],
    forms: (check, type) => forms.isOfType(check, type.text),
    proves: (_, type) => (['array', 'object'] as const).find((kind) => kind === type.text?.toLowerCase()),
    // A boxed string or number passes the exact form too.
    provesIfStricter: (_, type) => (['string', 'number'] as const).find((kind) => kind === type.text?.toLowerCase()),
  },
  {
    names: ['arguments', 'Arguments'],
    from: chain('be.arguments'),
    to: "assert.strictEqual(Object.prototype.toString.call(x), '[object Arguments]')",
    fidelity: 'exact',
    forms: (check) => forms.isOfType(check, 'arguments'),
  },
  {
    names: ['instanceOf', 'instanceof'],
    from: chain('be.instanceOf(C)'),
    to: 'assert.ok(x instanceof C)',
    fidelity: 'exact',
    arity: [1, 1],
    forms: (check, type) => instanceOf(check, type.operandAs('function', 'instance')),
  },
  comparison('>', 'above', 'gt', 'greaterThan'),
  comparison('>=', 'least', 'gte', 'greaterThanOrEqual'),
  comparison('<', 'below', 'lt', 'lessThan'),
  comparison('<=', 'most', 'lte', 'lessThanOrEqual'),
  {
    names: ['within'],
    from: chain('be.within(a, b)'),
    to: 'assert.ok(x >= a && x <= b)',
    fidelity: 'stricter',
    note: 'As `above`.',
    arity: [2, 2],
    flags: ['length'],
    forms: (check, low, high) =>
      forms.bounded(check, [
        ['>=', low],
        ['<=', high],
      ]),
  },
  {
    names: ['closeTo', 'approximately'],
    from: chain('be.closeTo(n, delta)'),
    to: 'assert.ok(Math.abs(x - n) <= delta)',
    fidelity: 'stricter',
    note: 'As `above`.',
    arity: [2, 2],
    forms: forms.closeTo,
  },
  {
    names: ['property'],
    from: chain("have.property('k', y)"),
    to: 'assert.strictEqual(x.k, y)',
    fidelity: 'stricter',
    note: "Without a value: `assert.ok('k' in x)`. Takes `deep`, `own` and `nested`; later links are about `x.k`. Corners: those of `equal`; `y` is undefined.",
    arity: [1, 2],
    flags: ['deep', 'own', 'nested'],
    forms: forms.property,
    moves: forms.propertyOf,
    isPresence: ({ args, flags }) => args.length === 1 && !flags.has('own') && !flags.has('nested'),
  },
  {
    names: ['ownProperty', 'haveOwnProperty'],
    from: chain("have.ownProperty('k')"),
    to: "assert.ok(Object.hasOwn(x, 'k'))",
    fidelity: 'exact',
    arity: [1, 2],
    flags: ['deep', 'own', 'nested'],
    forms: (check, key, expected) => forms.property(owning(check), key, expected),
    moves: forms.propertyOf,
  },
  {
    names: ['lengthOf', 'length'],
    from: chain('have.lengthOf(n)'),
    to: 'assert.strictEqual(x.length, n)',
    fidelity: 'stricter',
    note: 'Exact on a known string, array, Map or Set (`size`), and only then negated. Corner: `n` is undefined.',
    arity: [1, 1],
    forms: forms.hasLength,
  },
  {
    names: ['include', 'includes', 'contain', 'contains'],
    from: chain('include(y)'),
    to: 'assert.ok(x.includes(y))',
    fidelity: 'stricter',
    note: 'An object literal becomes a statement per field; `deep` searches with `isDeepStrictEqual`. Corners: `y` is NaN or undefined; `x` is something else that includes `y`, such as a Buffer.',
    arity: [1, 1],
    flags: ['deep', 'own', 'nested'],
    forms: forms.include,
  },
  {
    names: ['string'],
    from: chain('have.string(s)'),
    to: 'assert.ok(x.includes(s))',
    fidelity: 'stricter',
    note: '`typeof x` is asserted first unless it is known.',
    arity: [1, 1],
    forms: forms.hasString,
  },
  {
    names: ['match', 'matches'],
    from: chain('match(pattern)'),
    to: 'assert.match(x, pattern)',
    fidelity: 'stricter',
    note: 'Exact on a known string.',
    arity: [1, 1],
    forms: matches,
  },
  {
    names: ['keys', 'key'],
    from: chain("have.keys('b', 'a')"),
    to: "assert.deepStrictEqual(Object.keys(x).sort(), ['a', 'b'])",
    fidelity: 'stricter',
    note: 'Literal names, not negated. After `include`, a statement per key. Corner: `x` also has symbol keys.',
    arity: [1, Infinity],
    flags: ['contains', 'any', 'all'],
    forms: forms.keys,
  },
  {
    names: ['members'],
    from: chain('have.members(list)'),
    to: 'assert.deepStrictEqual(x.toSorted(), list.toSorted())',
    fidelity: 'stricter',
    note: 'Not negated. With `ordered` or `deep`, unsorted; after `include`, `list.every(…)`. Corners: the list holds an object, NaN or undefined.',
    arity: [1, 1],
    flags: ['contains', 'deep', 'ordered', 'all'],
    forms: forms.members,
  },
  {
    names: ['oneOf'],
    from: chain('be.oneOf(list)'),
    to: 'assert.ok(list.includes(x))',
    fidelity: 'stricter',
    note: 'Exact for a list of literals. Corner: the list holds NaN or undefined.',
    arity: [1, 1],
    flags: ['contains', 'deep'],
    forms: forms.oneOf,
  },
  {
    names: ['throw', 'throws', 'Throw'],
    from: chain("throw('text')"),
    to: 'assert.throws(x, { message: /text/ })',
    fidelity: 'stricter',
    note: 'Also a pattern, a class, both, or an error. Negated: `doesNotThrow`. Corners: the class does not extend Error; a falsy value is thrown.',
    arity: [0, 2],
    forms: (check) => forms.failsWith(check, 'throws'),
    moves: () => undefined,
  },
  {
    names: ['respondTo', 'respondsTo'],
    from: chain("respondTo('m')"),
    to: "assert.strictEqual(typeof x.m, 'function')",
    fidelity: 'stricter',
    note: 'Not negated. Corner: `x` is a class with such a static method.',
    arity: [1, 1],
    forms: (check, name) =>
      check.negated || check.subject.is('function')
        ? []
        : stricter(hasTypeof(moveTo(check, name), Value.ofText(check.file, 'function'))),
  },
  {
    names: ['satisfy', 'satisfies'],
    from: chain('satisfy(test)'),
    to: 'assert.ok(test(x))',
    fidelity: 'exact',
    note: 'A function given by its name.',
    arity: [1, 1],
    forms: (check, test) => (test.node?.type === 'Identifier' ? satisfies(check, test.code) : []),
  },
  objectTest('finite', 'Number.isFinite'),
  objectTest('frozen', 'Object.isFrozen'),
  objectTest('sealed', 'Object.isSealed'),
  objectTest('extensible', 'Object.isExtensible'),
];
