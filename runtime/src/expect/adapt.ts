// What Jest itself adds to the `expect` package, and what node:test needs.
import type { Expect } from 'expect';
import { changeSettings, lazily } from '../lifecycle/index.js';

import { asJestMock } from './node-mocks.js';
import { builtInMatcher, setBuiltInMatcher } from './registry.js';
import { connectState } from './state.js';

export type JestExpect = Expect;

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

function acceptNodeMocks(): void {
  for (const [name, alias] of Object.entries(MOCK_MATCHERS)) {
    const matcher = builtInMatcher(name);
    setBuiltInMatcher(name, function (received, ...args) {
      return matcher.call(this, asJestMock(received), ...args);
    });
    setBuiltInMatcher(alias, builtInMatcher(name));
  }
}

function addSnapshotMatchers(): void {
  for (const name of SNAPSHOT_MATCHERS) {
    setBuiltInMatcher(name, function (received, ...args) {
      return snapshots()[name](this, received, args);
    });
  }
}

function addSnapshotSerializer(serializer: unknown): void {
  changeSettings((settings) => (settings.serializers = [serializer, ...settings.serializers]));
}

/** What matchers with snapshot files of their own, such as jest-file-snapshot, read and count in. */
const snapshotState = (): object => ({
  ...{ added: 0, matched: 0, unmatched: 0, updated: 0, _counters: new Map() },
  get _updateSnapshot(): string {
    return snapshots().allowedWrites();
  },
});

export function adaptExpect(expect: JestExpect): JestExpect {
  acceptNodeMocks();
  addSnapshotMatchers();
  connectState(expect);
  expect.setState({ snapshotState: snapshotState() } as object);
  return Object.assign(expect, { addSnapshotSerializer });
}
