import type { Kind } from '../kinds.js';
import type { RuleDescription } from '../transform.js';
import type { Check, Form } from './form.js';
import type { Value } from './value.js';

/** One row of a library's table: an assertion, its native forms, and its line in the manual. */
export interface Matcher extends Omit<RuleDescription, 'rule'> {
  /** The first names the rule; the others are its aliases. */
  names: string[];
  /** How many arguments it takes before a message, at least and at most. Absent if it is a property. */
  arity?: [number, number];
  /** The flags that it understands. A chain with any other stays as it is. */
  flags?: string[];
  /** Its native forms are promises. */
  isAsync?: boolean;
  /** Best first. */
  forms(check: Check, first: Value, second: Value): Form[];
  /** The subject of the links that follow, if it is another: nothing where that has no native form. */
  moves?(check: Check, first: Value): Value | undefined;
  /** Whether all that it asserts is that the next subject exists. */
  isPresence?(check: Check): boolean;
  /** The kind that the subject is known to have once it has passed. */
  proves?(check: Check, first: Value): Kind | undefined;
  /** The same, where only its stricter forms show it. */
  provesIfStricter?(check: Check, first: Value): Kind | undefined;
}

export const byName = (matchers: Matcher[]): ReadonlyMap<string, Matcher> =>
  new Map(matchers.flatMap((matcher) => matcher.names.map((name): [string, Matcher] => [name, matcher])));

export const describeMatchers = (library: string, matchers: Matcher[]): RuleDescription[] =>
  matchers.map(({ names: [name, ...aliases], from, to, fidelity, note }) => ({
    rule: `${library}/${name}`,
    from,
    to,
    fidelity,
    note: [note, aliases.length > 0 && `Also ${aliases.map((alias) => `\`${alias}\``).join(', ')}.`]
      .filter(Boolean)
      .join(' '),
  }));
