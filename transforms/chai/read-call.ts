// Chai's `assert.x(…)` and `should.x(…)` are chains under other names.
import type { Node } from '../kit/ast.js';
import { looselyEqual } from '../kit/chain/equality.js';
import { form, say } from '../kit/chain/form.js';
import type { Matcher } from '../kit/chain/matcher.js';
import { operates } from '../kit/chain/numbers.js';
import { splitArguments, UNKNOWN_LINK } from '../kit/chain/reading.js';
import { isOfType } from './forms.js';
import { MATCHER_BY_NAME, type Reading } from './read-chain.js';

/** Those that no chain has. */
export const ASSERT_MATCHERS: Matcher[] = [
  {
    names: ['assert.equal'],
    from: 'assert.equal(x, y)',
    to: 'assert.equal(x, y)',
    fidelity: 'stricter',
    note: 'Loose in both, and exact unless both may be NaN. Corner: `y` is NaN. Every other `assert.…` and `should.…` follows the row of its chain.',
    arity: [1, 1],
    forms: looselyEqual,
  },
  {
    names: ['assert.operator'],
    from: "assert.operator(x, '<', y)",
    to: 'assert.ok(x < y)',
    fidelity: 'exact',
    arity: [2, 2],
    forms: (check, operator, right) => operates(check, operator.text ?? '', right),
  },
  {
    names: ['assert.ifError'],
    from: 'assert.ifError(x)',
    to: 'assert.ifError(x)',
    fidelity: 'stricter',
    note: "Node's also fails on `false`, `0` and `''`.",
    forms: (check) => (check.message ? [] : [form(false, say(check, 'ifError', check.subject.code))]),
  },
];

const TYPES = ['Function', 'Object', 'Array', 'String', 'Number', 'Boolean'];
const typeTest = (type: string): Matcher => ({
  names: ['a'],
  from: '',
  fidelity: 'stricter',
  forms: (check) => isOfType(check, type),
});

/** Each function with its negation, the chain that it stands for, and how many arguments follow its subject. */
const FUNCTIONS: [names: string, negations: string, chain: string, count?: number][] = [
  ['ok isOk', 'notOk isNotOk', 'ok'],
  ['equal', 'notEqual', 'assert.equal'],
  ['strictEqual', 'notStrictEqual', 'equal'],
  ['deepEqual deepStrictEqual', 'notDeepEqual', 'eql'],
  ['isAbove', '', 'above'],
  ['isAtLeast', '', 'least'],
  ['isBelow', '', 'below'],
  ['isAtMost', '', 'most'],
  ['isTrue', 'isNotTrue', 'true'],
  ['isFalse', 'isNotFalse', 'false'],
  ['isNull', 'isNotNull', 'null'],
  ['isNaN', 'isNotNaN', 'NaN'],
  ['isUndefined', 'isDefined', 'undefined'],
  ['exists', 'notExists', 'exist'],
  ['isFinite', '', 'finite'],
  ['typeOf', 'notTypeOf', 'a'],
  ...TYPES.map((type): [string, string, string] => [`is${type}`, `isNot${type}`, type]),
  ['instanceOf', 'notInstanceOf', 'instanceOf'],
  ['include', 'notInclude', 'include'],
  ['deepInclude', 'notDeepInclude', 'deep include'],
  ['match', 'notMatch', 'match'],
  ['property', 'notProperty', 'property', 1],
  ['propertyVal', 'notPropertyVal', 'property', 2],
  ['deepPropertyVal', 'notDeepPropertyVal', 'deep property', 2],
  ['ownProperty', 'notOwnProperty', 'own property', 1],
  ['ownPropertyVal', 'notOwnPropertyVal', 'own property', 2],
  ['deepOwnPropertyVal', 'notDeepOwnPropertyVal', 'deep own property', 2],
  ['nestedProperty', 'notNestedProperty', 'nested property', 1],
  ['nestedPropertyVal', 'notNestedPropertyVal', 'nested property', 2],
  ['deepNestedPropertyVal', 'notDeepNestedPropertyVal', 'deep nested property', 2],
  ['lengthOf', '', 'lengthOf'],
  ['hasAllKeys', '', 'all keys', 1],
  ['hasAnyKeys', '', 'any keys', 1],
  ['containsAllKeys', '', 'contains all keys', 1],
  ['throws throw Throw', 'doesNotThrow', 'throw'],
  ['operator', '', 'assert.operator'],
  ['ifError', '', 'assert.ifError'],
  ['closeTo approximately', '', 'closeTo'],
  ['sameMembers', '', 'members'],
  ['sameDeepMembers', '', 'deep members'],
  ['sameOrderedMembers', '', 'ordered members'],
  ['sameDeepOrderedMembers', '', 'deep ordered members'],
  ['includeMembers', '', 'contains members'],
  ['includeDeepMembers', '', 'contains deep members'],
  ['oneOf', '', 'oneOf'],
  ['isExtensible extensible', 'isNotExtensible notExtensible', 'extensible'],
  ['isSealed sealed', 'isNotSealed notSealed', 'sealed'],
  ['isFrozen frozen', 'isNotFrozen notFrozen', 'frozen'],
  ['isEmpty empty', 'isNotEmpty notEmpty', 'empty'],
  ['isFulfilled', '', 'fulfilled'],
  ['isRejected', '', 'rejectedWith'],
  ['becomes', 'doesNotBecome', 'become'],
];

interface Meaning {
  matcher: Matcher;
  flags: ReadonlySet<string>;
  negated: boolean;
}

function meaningOf(chain: string, negated: boolean, count?: number): Meaning {
  const flags = chain.split(' ');
  const name = flags.pop() ?? '';
  const row = MATCHER_BY_NAME.get(name) ?? ASSERT_MATCHERS.find(({ names }) => names[0] === name) ?? typeTest(name);
  return { matcher: count ? { ...row, arity: [count, count] } : row, flags: new Set(flags), negated };
}

export const ASSERT_FUNCTIONS: ReadonlyMap<string, Meaning> = new Map(
  FUNCTIONS.flatMap(([names, negations, chain, count]) =>
    [names, negations].flatMap((list, at) =>
      (list.match(/\w+/g) ?? []).map((name): [string, Meaning] => [name, meaningOf(chain, at === 1, count)]),
    ),
  ),
);

const SHOULD_FUNCTIONS = new Map(
  Object.entries({ equal: 'equal', exist: 'exist', throw: 'throw', Throw: 'throw' }).flatMap(([name, chain]) => [
    [name, meaningOf(chain, false)] as const,
    [`not.${name}`, meaningOf(chain, true)] as const,
  ]),
);

/** `path` is what follows `assert` or `should`, and `rest` what follows the subject. */
export function readCall(style: 'assert' | 'should', path: string[], rest: Node[]): Reading {
  const viaEventually = style === 'assert' && path[0] === 'eventually';
  const name = path.slice(viaEventually ? 1 : 0).join('.');
  const meaning = style === 'assert' ? ASSERT_FUNCTIONS.get(name || 'ok') : SHOULD_FUNCTIONS.get(name);
  const split = meaning && splitArguments(meaning.matcher, rest);
  if (!meaning || !split || (viaEventually && meaning.matcher.isAsync)) return { steps: [], obstacle: UNKNOWN_LINK };
  return { steps: [{ ...meaning, ...split }], isEventual: viaEventually || meaning.matcher.names[0] === 'become' };
}
