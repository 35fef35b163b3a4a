import type { MatcherContext, SyncExpectationResult } from 'expect';

export type Matcher = (this: MatcherContext, received: unknown, ...args: unknown[]) => SyncExpectationResult;

const BUILT_IN = Symbol.for('$$jest-internal-matcher');

/** `expect` keeps its matchers on the global object, for other packages to reach. */
const matchers = (): Record<string, Matcher> =>
  (Reflect.get(globalThis, Symbol.for('$$jest-matchers-object')) as { matchers: Record<string, Matcher> }).matchers;

export const builtInMatcher = (name: string): Matcher => matchers()[name] as Matcher;

/** Unlike `expect.extend`, this adds no asymmetric form. */
export function setBuiltInMatcher(name: string, matcher: Matcher): void {
  matchers()[name] = Object.defineProperty(matcher, BUILT_IN, { value: true });
}
