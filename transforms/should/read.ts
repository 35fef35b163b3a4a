import type { Link, Node } from '../kit/ast.js';
import { byName, type Matcher } from '../kit/chain/matcher.js';
import type { Chain, Step } from '../kit/chain/offer.js';
import { ASSERTS_NOTHING, NO_FLAGS, splitArguments, UNKNOWN_LINK } from '../kit/chain/reading.js';
import { FULFILLED_WITH, MATCHERS, SHOULD_EQUAL, SHOULD_EXIST } from './matchers.js';

const MATCHER_BY_NAME = byName(MATCHERS);
const LANGUAGE = /^(an|of|a|and|be|been|has|have|with|is|which|the|it)$/;
const MODIFIERS = /^(not|any|only|eventually|finally)$/;

export const isShouldWord = (name: string = ''): boolean =>
  LANGUAGE.test(name) || MODIFIERS.test(name) || MATCHER_BY_NAME.has(name);

export type Reading = Pick<Chain, 'steps' | 'isEventual' | 'obstacle'>;

/** In Should.js, `not` and a message hold for one assertion. */
export function readChain(links: Link[]): Reading {
  const steps: Step[] = [];
  const flags = new Set<string>();
  let [negated, isEventual, isComplete] = [false, false, false];
  const stop = (obstacle: string): Reading => ({ steps, obstacle });
  for (const { name = '', call } of links) {
    const matcher = MATCHER_BY_NAME.get(name);
    isComplete = false;
    if (!call && LANGUAGE.test(name)) continue;
    if (!call && name === 'not') negated = !negated;
    else if (!call && (name === 'any' || name === 'only')) flags.add(name);
    else if (!call && MODIFIERS.test(name) && steps.length === 0 && !isEventual) isEventual = true;
    else {
      if (!matcher) return stop(UNKNOWN_LINK);
      if (!call) return stop(links.at(-1)?.name === name ? ASSERTS_NOTHING : UNKNOWN_LINK);
      const split = splitArguments(matcher, call.arguments);
      const isPromised = matcher.isAsync || matcher === FULFILLED_WITH;
      if (!split || (isPromised && (isEventual || steps.length > 0))) return stop(UNKNOWN_LINK);
      // Of the assertions without arguments, all but these refuse a message.
      if (split.message && matcher.arity?.[1] === 0 && !/^(true|false|empty)$/i.test(name)) return stop(UNKNOWN_LINK);
      steps.push({ matcher, ...split, negated, flags: new Set(flags) });
      [negated, isComplete] = [false, true];
      isEventual ||= matcher === FULFILLED_WITH;
    }
  }
  return isComplete ? { steps, isEventual } : stop(ASSERTS_NOTHING);
}

const row = (name: string, arity?: [number, number]): Matcher | undefined => {
  const matcher = MATCHER_BY_NAME.get(name);
  return matcher && { ...matcher, arity: arity ?? matcher.arity };
};

/** The functions on `should`, and whether each is a negation. */
const FUNCTIONS = new Map<string, [Matcher | undefined, boolean]>([
  ['exist', [SHOULD_EXIST, false]],
  ['exists', [SHOULD_EXIST, false]],
  ['not.exist', [SHOULD_EXIST, true]],
  ['not.exists', [SHOULD_EXIST, true]],
  ['ok', [row('ok'), false]],
  ['equal', [SHOULD_EQUAL, false]],
  ['notEqual', [SHOULD_EQUAL, true]],
  ['strictEqual', [row('equal'), false]],
  ['notStrictEqual', [row('equal'), true]],
  ['deepEqual', [row('eql'), false]],
  ['throws', [row('throw', [0, 0]), false]],
  ['doesNotThrow', [row('throw', [0, 0]), true]],
  ['ifError', [row('ok'), true]],
]);

/** `name` is what follows `should.`, and `rest` what follows the subject. */
export function readCall(name: string, rest: Node[]): Reading {
  const [matcher, negated = false] = FUNCTIONS.get(name) ?? [];
  const split = matcher && splitArguments(matcher, rest);
  // The second argument of `throws` may be what to expect, in a sense of its own.
  const isUnclear = /throw/i.test(name) && rest.length > 0;
  if (!matcher || !split || isUnclear) return { steps: [], obstacle: UNKNOWN_LINK };
  return { steps: [{ matcher, ...split, negated, flags: NO_FLAGS }] };
}
