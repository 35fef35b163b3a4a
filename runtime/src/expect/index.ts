// Jest's `expect`, with what Jest itself adds to it and what node:test needs.
import { expect as jestExpect } from 'expect';
import { isError } from '@jest/expect-utils';
import { currentFile, lazily } from '../lifecycle/index.js';
import { asJestMock } from './node-mocks.js';
import { builtInMatcher, setBuiltInMatcher } from './registry.js';
import { connectState } from './state.js';

/** Each matcher for mocks, and the alias that it had until Jest 30. */
const MOCK_MATCHERS = {
  toHaveBeenCalled: 'toBeCalled',
  toHaveBeenCalledTimes: 'toBeCalledTimes',
  toHaveBeenCalledWith: 'toBeCalledWith',
  toHaveBeenLastCalledWith: 'lastCalledWith',
  toHaveBeenNthCalledWith: 'nthCalledWith',
  toHaveReturned: 'toReturn',
  toHaveReturnedTimes: 'toReturnTimes',
  toHaveReturnedWith: 'toReturnWith',
  toHaveLastReturnedWith: 'lastReturnedWith',
  toHaveNthReturnedWith: 'nthReturnedWith',
};

const SNAPSHOT_MATCHERS = [
  'toMatchSnapshot',
  'toMatchInlineSnapshot',
  'toThrowErrorMatchingSnapshot',
  'toThrowErrorMatchingInlineSnapshot',
] as const;

const snapshots = lazily(() => require('../snapshots/index.js') as typeof import('../snapshots/index.js'));

for (const [name, alias] of Object.entries(MOCK_MATCHERS)) {
  const matcher = builtInMatcher(name);
  setBuiltInMatcher(name, function (received, ...args) {
    return matcher.call(this, asJestMock(received), ...args);
  });
  setBuiltInMatcher(alias, builtInMatcher(name));
}

const toThrow = builtInMatcher('toThrow');
setBuiltInMatcher('toThrowError', function (received, expected) {
  // After `.rejects`, `expect` hands a reason on as thrown only to the matcher named toThrow.
  const replay = (): void => {
    if (isError(received)) throw received;
  };
  return toThrow.call(this, this.promise && typeof received !== 'function' ? replay : received, expected);
});

for (const name of SNAPSHOT_MATCHERS) {
  setBuiltInMatcher(name, function (received, ...args) {
    return snapshots()[name](this, received, args);
  });
}

connectState();

export const expect = Object.assign(jestExpect, {
  addSnapshotSerializer(serializer: unknown): void {
    currentFile().serializers.unshift(serializer);
  },
});
