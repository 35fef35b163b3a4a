// The `expect` of Jest 29, also for 27 and 28. Jest 30 passes some values that it fails, and the reverse.
import { expect as jestExpect } from 'expect-29';
import { getConfig } from '../config/index.js';
import { adaptExpect, type JestExpect } from '../expect/adapt.js';
import { builtInMatcher, setBuiltInMatcher } from '../expect/registry.js';

export const expect = adaptExpect(jestExpect as unknown as JestExpect);

// Before Jest 29, an error given to `toThrow` stood for its whole message, and its cause did not count.
for (const name of getConfig().fromVersion < 29 ? ['toThrow', 'toThrowError'] : []) {
  const toThrow = builtInMatcher(name);
  setBuiltInMatcher(name, function (received, expected) {
    const wanted = expected instanceof Error ? jestExpect.objectContaining({ message: expected.message }) : expected;
    return toThrow.call(this, received, wanted);
  });
}
