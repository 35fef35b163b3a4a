/** The names that Jest 30 dropped. */
export const ALIASES: ReadonlyMap<string, string> = new Map([
  ['toBeCalled', 'toHaveBeenCalled'],
  ['toBeCalledTimes', 'toHaveBeenCalledTimes'],
  ['toBeCalledWith', 'toHaveBeenCalledWith'],
  ['lastCalledWith', 'toHaveBeenLastCalledWith'],
  ['nthCalledWith', 'toHaveBeenNthCalledWith'],
  ['toReturn', 'toHaveReturned'],
  ['toReturnTimes', 'toHaveReturnedTimes'],
  ['toReturnWith', 'toHaveReturnedWith'],
  ['lastReturnedWith', 'toHaveLastReturnedWith'],
  ['nthReturnedWith', 'toHaveNthReturnedWith'],
  ['toThrowError', 'toThrow'],
]);

export const MOCK_MATCHERS: ReadonlySet<string> = new Set([...ALIASES.values()].filter((name) => name !== 'toThrow'));

export const SNAPSHOT_MATCHERS: ReadonlySet<string> = new Set([
  'toMatchSnapshot',
  'toMatchInlineSnapshot',
  'toThrowErrorMatchingSnapshot',
  'toThrowErrorMatchingInlineSnapshot',
]);

/** Those that consult the testers of `expect.addEqualityTesters`. */
export const comparesDeeply = (matcher: string): boolean =>
  /Equal$|With$|^toMatchObject$|^toHaveProperty$/.test(matcher);

const VALUE_MATCHERS =
  /^to(Be(CloseTo|Defined|Falsy|(Greater|Less)Than(OrEqual)?|InstanceOf|NaN|Null|Truthy|Undefined)?|Contain(Equal)?|(Strict)?Equal|Have(Length|Property)|Match(Object)?|Throw)$/;

export const isBuiltIn = (matcher: string): boolean =>
  VALUE_MATCHERS.test(matcher) || MOCK_MATCHERS.has(matcher) || SNAPSHOT_MATCHERS.has(matcher) || ALIASES.has(matcher);
