import type { Link, Node } from '../kit/ast.js';
import { byName } from '../kit/chain/matcher.js';
import type { Chain, Step } from '../kit/chain/offer.js';
import { ASSERTS_NOTHING, splitArguments, UNKNOWN_LINK } from '../kit/chain/reading.js';
import { MATCHERS } from './matchers.js';
import { BECOME, PROMISE_MATCHERS, SPY_MATCHERS } from './plugins.js';

export const MATCHER_BY_NAME = byName([...MATCHERS, ...PROMISE_MATCHERS, BECOME, ...SPY_MATCHERS]);

const LANGUAGE = /^(to|be|been|is|and|has|have|with|that|which|at|of|same|but|does|still|also)$/;
const FLAGS = /^(deep|nested|own|ordered|any|all)$/;
/** Methods that set a flag whether or not they are called. */
const CHAINABLE: [RegExp, string][] = [
  [/^(include|contain)s?$/, 'contains'],
  [/^length(Of)?$/, 'length'],
  [/^an?$/, 'article'],
];

export const isChaiWord = (name: string = ''): boolean =>
  name === 'not' || name === 'eventually' || LANGUAGE.test(name) || FLAGS.test(name) || MATCHER_BY_NAME.has(name);

export type Reading = Pick<Chain, 'steps' | 'isEventual' | 'obstacle'>;

/** Chai's flags and its message hold to the end of the chain. With dirty-chai, its properties are called. */
export function readChain(links: Link[], given: Node | undefined, isDirty: boolean): Reading {
  const steps: Step[] = [];
  const flags = new Set<string>();
  let [message, negated, isEventual, isComplete] = [given, false, false, false];
  const stop = (obstacle: string): Reading => ({ steps, obstacle });
  for (const { name = '', call } of links) {
    const chainable = CHAINABLE.find(([pattern]) => pattern.test(name))?.[1];
    const matcher = MATCHER_BY_NAME.get(name);
    isComplete = false;
    if (chainable) flags.add(chainable);
    if (!call && (chainable || LANGUAGE.test(name))) continue;
    if (!call && name === 'not') negated = true;
    else if (!call && name === 'eventually' && steps.length === 0) isEventual = true;
    else if (!call && FLAGS.test(name)) {
      if (name === 'any' || name === 'all') flags.delete(name === 'any' ? 'all' : 'any');
      flags.add(name);
    } else {
      if (!matcher) return stop(UNKNOWN_LINK);
      if (matcher.arity && !call) return stop(links.at(-1)?.name === name ? ASSERTS_NOTHING : UNKNOWN_LINK);
      const split = splitArguments(matcher, call?.arguments ?? []);
      if (!split || (!matcher.arity && Boolean(call) !== isDirty)) return stop(UNKNOWN_LINK);
      if (matcher === BECOME && (steps.length > 0 || isEventual)) return stop(UNKNOWN_LINK);
      if (matcher.isAsync && steps.length > 0) return stop(UNKNOWN_LINK);
      isEventual = !matcher.isAsync && (isEventual || matcher === BECOME);
      message = split.message ?? message;
      // Chai ignores the flags that an assertion does not read, but plugins give `all` and `any` other meanings.
      const read = [...flags].filter((flag) => matcher.flags?.includes(flag) || flag === 'all' || flag === 'any');
      steps.push({ matcher, args: split.args, negated, flags: new Set(read), message });
      if (matcher.names[0] === 'ownProperty') flags.add('own');
      if (matcher === BECOME) flags.add('deep');
      isComplete = true;
    }
  }
  return isComplete ? { steps, isEventual } : stop(ASSERTS_NOTHING);
}
