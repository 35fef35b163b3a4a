// The `expect` of Jest 30.
import { isError } from '@jest/expect-utils';
import { expect as jestExpect } from 'expect';

import { adaptExpect } from './adapt.js';
import { builtInMatcher, setBuiltInMatcher } from './registry.js';

export const expect = adaptExpect(jestExpect);

// Jest 30 dropped the aliases, but a project without a configuration file gets this version whichever it came from.
const toThrow = builtInMatcher('toThrow');
setBuiltInMatcher('toThrowError', function (received, expected) {
  // After `.rejects`, `expect` takes the reason as thrown only for the matcher that is named toThrow.
  const replay = (): void => {
    if (isError(received)) throw received;
  };
  return toThrow.call(this, this.promise && typeof received !== 'function' ? replay : received, expected);
});
