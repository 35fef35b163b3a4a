import { sameValue } from '../kit/chain/equality.js';
import { fails, succeeds } from '../kit/chain/errors.js';
import { form, sayHolds, stricter, type Check, type Form } from '../kit/chain/form.js';
import type { Matcher } from '../kit/chain/matcher.js';
import { moveTo } from '../kit/chain/properties.js';
import { Value } from '../kit/chain/value.js';
import { join } from '../kit/code.js';
import { eql, failsWith } from './forms.js';

/** The plugins that go when their last use does. */
export const PLUGINS = ['chai-as-promised', 'sinon-chai'] as const;
export type Plugin = (typeof PLUGINS)[number];

/** These add links, and change Chai's own only in a chain that has one of theirs. */
export const ADDS_LINKS =
  /^(dirty-chai|deep-equal-in-any-order|chai-(http|subset|spies|string|things|datetime|json-schema(-ajv)?|arrays|uuid|url|match|each|sorted|exclude|almost|like|nock|jest-snapshot|shallow-deep-equal|deep-match))$/;

export const PROMISE_MATCHERS: Matcher[] = [
  {
    names: ['rejectedWith'],
    from: "expect(p).to.be.rejectedWith('text')",
    to: 'assert.rejects(p, { message: /text/ })',
    fidelity: 'stricter',
    note: 'As `throw`, where the reason is not used afterwards. Corner: `p` is a function whose promise rejects.',
    arity: [0, 2],
    isAsync: true,
    forms: (check) => failsWith(check, 'rejects'),
    moves: () => undefined,
  },
  {
    names: ['rejected'],
    from: 'expect(p).to.be.rejected',
    to: 'assert.rejects(p)',
    fidelity: 'stricter',
    isAsync: true,
    forms: (check) => (check.negated ? succeeds(check, 'rejects') : fails(check, 'rejects')),
    moves: () => undefined,
  },
  {
    names: ['fulfilled'],
    from: 'expect(p).to.be.fulfilled',
    to: 'assert.doesNotReject(p)',
    fidelity: 'stricter',
    isAsync: true,
    forms: (check) => (check.negated ? fails(check, 'rejects') : succeeds(check, 'rejects')),
    moves: () => undefined,
  },
];

export const BECOME: Matcher = {
  names: ['become'],
  from: 'expect(p).to.become(y), .eventually.equal(y)',
  to: 'assert.deepStrictEqual(await p, y)',
  fidelity: 'stricter',
  note: 'Any chain may follow `eventually`. Unless it is awaited and `p` is known to be a promise: `p.then((value) => …)`.',
  arity: [1, 1],
  forms: eql,
};

function hasCount(check: Check, count: Value): Form[] {
  const forms = sameValue(moveTo(check, 'callCount'), count);
  // Negated, anything without a count would pass.
  if (check.negated || !count.is('number')) return [];
  return stricter(forms).map((each) => ({ ...each, passesOn: undefined }));
}

const counted = (name: string, count: number): Matcher => ({
  names: [name],
  from: `expect(spy).to.have.been.${name}`,
  to: `assert.strictEqual(spy.callCount, ${count})`,
  fidelity: 'stricter',
  forms: (check) =>
    check.negated ? isFalse(check, name) : hasCount(check, Value.written(check.file, `${count}`, 'number')),
});

function isFalse(check: Check, name: string): Form[] {
  const forms = sameValue({ ...moveTo(check, name), negated: false }, Value.written(check.file, 'false', 'boolean'));
  return stricter(forms);
}

const spyMethod = (name: string): Matcher => ({
  names: [name],
  from: `expect(spy).to.have.been.${name}(…)`,
  to: `assert.ok(spy.${name}(…))`,
  fidelity: 'stricter',
  arity: [0, Infinity],
  forms(check) {
    const args = check.args.map(({ code }) => code);
    return [form(false, sayHolds(check, [check.subject.member(name).code, '(', join(args, ', '), ')']))];
  },
});

/** For spies that stay on Sinon. */
export const SPY_MATCHERS: Matcher[] = [
  {
    names: ['called'],
    from: 'expect(spy).to.have.been.called',
    to: 'assert.ok(spy.called)',
    fidelity: 'stricter',
    note: 'For a spy that stays on Sinon, as are the rows below. Corner: the subject only looks like a spy.',
    forms: (check) =>
      check.negated ? isFalse(check, 'called') : [form(false, sayHolds(check, check.subject.member('called').code))],
  },
  counted('calledOnce', 1),
  counted('calledTwice', 2),
  counted('calledThrice', 3),
  {
    names: ['callCount'],
    from: 'expect(spy).to.have.callCount(n)',
    to: 'assert.strictEqual(spy.callCount, n)',
    fidelity: 'stricter',
    arity: [1, 1],
    forms: hasCount,
  },
  ...['With', 'WithExactly', 'WithMatch', 'OnceWith', 'OnceWithExactly', 'On', 'Before', 'After'].map((name) =>
    spyMethod(`called${name}`),
  ),
  spyMethod('returned'),
];

/** The plugin that a link comes from, if it is one of the two. */
export function pluginOf(link: string): Plugin | undefined {
  if (
    /^(eventually|become|fulfilled|rejected(With)?|notify|is(Fulfilled|Rejected)|becomes|doesNotBecome)$/.test(link)
  ) {
    return 'chai-as-promised';
  }
  return /^(call(ed\w*|Count)|always|returned|thrown)$/.test(link) ? 'sinon-chai' : undefined;
}
