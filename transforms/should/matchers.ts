import { EMPTY, EXIST, isConstant, OK } from '../kit/chain/common.js';
import { exists, identical, looselyEqual } from '../kit/chain/equality.js';
import { fails, succeeds } from '../kit/chain/errors.js';
import { both, stricter } from '../kit/chain/form.js';
import type { Matcher } from '../kit/chain/matcher.js';
import { compares, isClose, type Operator } from '../kit/chain/numbers.js';
import { hasOwnProperty, moveTo } from '../kit/chain/properties.js';
import { hasTag, hasTypeof, instanceOf, isArray } from '../kit/chain/types.js';
import { Value } from '../kit/chain/value.js';
import type { Kind } from '../kit/kinds.js';
import * as forms from './forms.js';

const NO_ARGUMENTS: [number, number] = [0, 0];

const constant = (kind: Kind, ...names: [string, ...string[]]): Matcher => ({
  names,
  from: `x.should.be.${names[0]}()`,
  arity: NO_ARGUMENTS,
  ...isConstant(names[0], kind),
});

const primitive = (name: string, kind: Kind): Matcher => ({
  names: [name],
  from: `x.should.be.a.${name}()`,
  to: `assert.strictEqual(typeof x, '${kind}')`,
  fidelity: 'exact',
  arity: NO_ARGUMENTS,
  forms: (check) => hasTypeof(check, Value.ofText(check.file, kind)),
  proves: () => kind,
});

const builtIn = (name: string): Matcher => ({
  names: [name],
  from: `x.should.be.a.${name}()`,
  to: `assert.ok(x instanceof ${name})`,
  fidelity: 'exact',
  arity: NO_ARGUMENTS,
  forms: (check) => instanceOf(check, name),
});

const comparison = (operator: Operator, ...names: string[]): Matcher => ({
  names,
  from: `x.should.be.${names[0]}(n)`,
  to: `assert.ok(x ${operator} n)`,
  fidelity: 'exact',
  arity: [1, 1],
  forms: (check, limit) => compares(check, [[operator, limit]]),
});

const affix = (name: string, method: 'startsWith' | 'endsWith'): Matcher => ({
  names: [name],
  from: `x.should.${name}(s)`,
  to: `assert.ok(x.${method}(s))`,
  fidelity: 'stricter',
  arity: [1, 1],
  forms: (check, text) => forms.hasAffix(check, method, text),
});

export const FULFILLED_WITH: Matcher = {
  names: ['fulfilledWith', 'resolvedWith'],
  from: 'p.should.be.fulfilledWith(y), .eventually.eql(y)',
  to: 'assert.deepStrictEqual(await p, y)',
  fidelity: 'stricter',
  note: 'Any chain may follow `eventually`. Unless it is awaited and `p` is known to be a promise: `p.then((value) => …)`.',
  arity: [1, 1],
  forms: (check, expected) => (check.negated ? [] : forms.eql(check, expected)),
};

export const MATCHERS: Matcher[] = [
  {
    names: ['equal', 'equals', 'exactly'],
    from: 'x.should.equal(y)',
    to: 'assert.strictEqual(x, y)',
    fidelity: 'stricter',
    note: 'Corner: `y` is NaN or missing, or zero when negated.',
    arity: [1, 1],
    forms: identical,
  },
  {
    names: ['eql', 'eqls', 'deepEqual'],
    from: 'x.should.eql(y)',
    to: 'assert.deepStrictEqual(x, y)',
    fidelity: 'stricter',
    note: 'With a primitive on either side it is `strictEqual`, and may be negated. Corners: `y` is missing or opaque; a Set or Map holds equal but distinct objects.',
    arity: [1, 1],
    forms: forms.eql,
  },
  { names: ['ok'], from: 'x.should.be.ok()', arity: NO_ARGUMENTS, ...OK },
  constant('boolean', 'true', 'True'),
  constant('boolean', 'false', 'False'),
  constant('null', 'null', 'Null'),
  constant('undefined', 'undefined', 'Undefined'),
  constant('number', 'NaN'),
  { names: ['empty'], from: 'x.should.be.empty()', arity: NO_ARGUMENTS, ...EMPTY },
  primitive('String', 'string'),
  primitive('Number', 'number'),
  primitive('Boolean', 'boolean'),
  primitive('Function', 'function'),
  builtIn('Error'),
  builtIn('Date'),
  {
    names: ['Array'],
    from: 'x.should.be.an.Array()',
    to: 'assert.ok(Array.isArray(x))',
    fidelity: 'exact',
    arity: NO_ARGUMENTS,
    forms: isArray,
    proves: () => 'array',
  },
  {
    names: ['Object'],
    from: 'x.should.be.an.Object()',
    to: "assert.strictEqual(typeof x, 'object')",
    fidelity: 'exact',
    note: 'After ruling out null. Not negated.',
    arity: NO_ARGUMENTS,
    forms: (check) => (check.negated ? [] : both(exists(check), hasTypeof(check, Value.ofText(check.file, 'object')))),
  },
  {
    names: ['Promise'],
    from: 'x.should.be.a.Promise()',
    to: "assert.strictEqual(typeof x.then, 'function')",
    fidelity: 'stricter',
    arity: NO_ARGUMENTS,
    forms: (check) => stricter(hasTypeof(moveTo(check, 'then'), Value.ofText(check.file, 'function'))),
  },
  {
    names: ['type'],
    from: 'x.should.have.type(name)',
    to: 'assert.strictEqual(typeof x, name)',
    fidelity: 'exact',
    arity: [1, 1],
    forms: hasTypeof,
  },
  {
    names: ['class', 'Class'],
    from: "x.should.have.class('Map')",
    to: "assert.strictEqual(Object.prototype.toString.call(x), '[object Map]')",
    fidelity: 'exact',
    arity: [1, 1],
    forms: (check, { text }) => (text === undefined ? [] : hasTag(check, text)),
  },
  {
    names: ['instanceOf', 'instanceof'],
    from: 'x.should.be.instanceOf(C)',
    to: 'assert.ok(x instanceof C)',
    fidelity: 'stricter',
    note: '`typeof` for String, Number and Boolean.',
    arity: [1, 1],
    forms: forms.isInstance,
  },
  comparison('>', 'above', 'greaterThan'),
  comparison('>=', 'aboveOrEqual', 'greaterThanOrEqual'),
  comparison('<', 'below', 'lessThan'),
  comparison('<=', 'belowOrEqual', 'lessThanOrEqual'),
  {
    names: ['within'],
    from: 'x.should.be.within(a, b)',
    to: 'assert.ok(x >= a && x <= b)',
    fidelity: 'exact',
    arity: [2, 2],
    forms: (check, low, high) =>
      compares(check, [
        ['>=', low],
        ['<=', high],
      ]),
  },
  {
    names: ['approximately'],
    from: 'x.should.be.approximately(n, delta)',
    to: 'assert.ok(Math.abs(x - n) <= delta)',
    fidelity: 'exact',
    arity: [2, 2],
    forms: isClose,
  },
  {
    names: ['property'],
    from: "x.should.have.property('k', y)",
    to: 'assert.deepStrictEqual(x.k, y)',
    fidelity: 'stricter',
    note: "Without a value: `assert.ok('k' in x)`. Later links are about `x.k`. Corners: those of `eql`.",
    arity: [1, 2],
    forms: forms.property,
    moves: ({ subject }, key) => subject.member(key),
    isPresence: ({ args }) => args.length === 1,
  },
  {
    names: ['ownProperty', 'hasOwnProperty'],
    from: "x.should.have.ownProperty('k')",
    to: "assert.ok(Object.hasOwn(x, 'k'))",
    fidelity: 'exact',
    arity: [1, 1],
    forms: hasOwnProperty,
    moves: ({ subject }, key) => subject.member(key),
  },
  {
    names: ['properties'],
    from: 'x.should.have.properties({ k: y })',
    to: 'assert.deepStrictEqual(x.k, y)',
    fidelity: 'stricter',
    note: 'A statement per field of a literal, or per literal name.',
    arity: [1, Infinity],
    forms: forms.properties,
  },
  {
    names: ['propertyByPath'],
    from: "x.should.have.propertyByPath('a', 'b')",
    to: "assert.ok('b' in x.a)",
    fidelity: 'stricter',
    arity: [1, Infinity],
    forms: forms.propertyByPath,
    moves: ({ subject, args }) => args.reduce((value, key) => value.member(key), subject),
  },
  {
    names: ['length', 'lengthOf'],
    from: 'x.should.have.length(n)',
    to: 'assert.strictEqual(x.length, n)',
    fidelity: 'stricter',
    note: 'Corner: `n` is undefined.',
    arity: [1, 1],
    forms: forms.hasLength,
    // What later links are about has changed between versions.
    moves: () => undefined,
  },
  {
    names: ['size'],
    from: 'x.should.have.size(2)',
    to: 'assert.strictEqual(Object.keys(x).length, 2)',
    fidelity: 'stricter',
    arity: [1, 1],
    forms: forms.hasSize,
  },
  {
    names: ['keys'],
    from: "x.should.have.keys('b', 'a')",
    to: "assert.deepStrictEqual(Object.keys(x).sort(), ['a', 'b'])",
    fidelity: 'stricter',
    note: 'Literal names, not negated.',
    arity: [1, Infinity],
    flags: ['only'],
    forms: forms.keys,
  },
  affix('startWith', 'startsWith'),
  affix('endWith', 'endsWith'),
  {
    names: ['containEql'],
    from: 'x.should.containEql(y)',
    to: 'assert.ok(x.includes(y))',
    fidelity: 'stricter',
    note: 'An object is searched for with `isDeepStrictEqual`, or compared field by field. Corners: `y` is undefined or opaque; `x` is something else that includes `y`, such as a Buffer or a boxed string.',
    arity: [1, 1],
    forms: forms.containEql,
  },
  {
    names: ['containDeep'],
    from: 'x.should.containDeep(list)',
    to: 'assert.ok(list.every((item) => x.includes(item)))',
    fidelity: 'stricter',
    note: 'After `Array.isArray(x)`. An object literal is compared field by field, anything else whole. Corners: the list is empty or repeats an item; an equal Map counts as contained.',
    arity: [1, 1],
    forms: (check, part) => forms.containDeep(check, part, false),
  },
  {
    names: ['containDeepOrdered'],
    from: 'x.should.containDeepOrdered(y)',
    to: 'assert.deepStrictEqual(x, y)',
    fidelity: 'stricter',
    note: 'Corner: an equal Map counts as contained.',
    arity: [1, 1],
    forms: (check, part) => forms.containDeep(check, part, true),
  },
  {
    names: ['match'],
    from: 'x.should.match(pattern)',
    to: 'assert.match(x, pattern)',
    fidelity: 'stricter',
    note: 'An object literal is compared field by field.',
    arity: [1, 1],
    forms: forms.match,
  },
  ...['equalOneOf', 'oneOf'].map((name): Matcher => ({
    names: [name],
    from: `x.should.be.${name}(list)`,
    to: 'assert.ok(list.includes(x))',
    fidelity: 'stricter',
    note: 'Corner: the list holds NaN or undefined.',
    arity: [1, Infinity],
    forms: (check, first) => forms.equalOneOf(check, first, name === 'oneOf'),
  })),
  {
    names: ['throw', 'throwError'],
    from: "x.should.throw('text')",
    to: "assert.throws(x, { message: 'text' })",
    fidelity: 'stricter',
    note: 'Also a pattern, a class, an object literal or an error. Negated: `doesNotThrow`. Corners: the class does not extend Error; `x` is a generator function that throws only when stepped.',
    arity: [0, 2],
    forms: (check) => forms.failsWith(check, 'throws'),
  },
  {
    names: ['rejectedWith'],
    from: "p.should.be.rejectedWith('text')",
    to: "assert.rejects(p, { message: 'text' })",
    fidelity: 'stricter',
    note: 'As `throw`, where the reason is not used afterwards. Corner: `p` is a function whose promise rejects.',
    arity: [0, 2],
    isAsync: true,
    forms: (check) => forms.failsWith(check, 'rejects'),
    moves: () => undefined,
  },
  {
    names: ['rejected'],
    from: 'p.should.be.rejected()',
    to: 'assert.rejects(p)',
    fidelity: 'stricter',
    arity: NO_ARGUMENTS,
    isAsync: true,
    forms: (check) => forms.failsWith(check, 'rejects'),
    moves: () => undefined,
  },
  {
    names: ['fulfilled', 'resolved'],
    from: 'p.should.be.fulfilled()',
    to: 'assert.doesNotReject(p)',
    fidelity: 'stricter',
    arity: NO_ARGUMENTS,
    isAsync: true,
    forms: (check) => (check.negated ? fails(check, 'rejects') : succeeds(check, 'rejects')),
    moves: () => undefined,
  },
  FULFILLED_WITH,
];

/** The functions on `should` itself that no chain has. */
export const SHOULD_EXIST: Matcher = { names: ['exist', 'exists'], from: 'should.exist(x)', ...EXIST };
export const SHOULD_EQUAL: Matcher = {
  names: ['should.equal'],
  from: 'should.equal(x, y)',
  to: 'assert.equal(x, y)',
  fidelity: 'stricter',
  note: 'Loose in both. Corner: `y` is NaN. `should.ok`, `strictEqual`, `deepEqual` and `throws` follow the rows of their chains.',
  arity: [1, 1],
  forms: looselyEqual,
};
