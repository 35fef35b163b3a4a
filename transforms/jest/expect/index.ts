import { linksAfter, statementOf } from '../../kit/ast.js';
import { describeMatchers } from '../../kit/chain/matcher.js';
import { ASSERTS_NOTHING, reportEmpty } from '../../kit/chain/reading.js';
import type { SourceFile } from '../../kit/source-file.js';
import type { Pass, RuleDescription } from '../../kit/transform.js';
import { callThrough, jestReferences } from '../api.js';
import { countsAssertions } from './counting.js';
import { expectationsOf } from './expectation.js';
import { extensionsOf } from './extensions.js';
import { mocksAssert } from './mocked.js';
import { MATCHERS } from './matchers.js';
import { leave, offerExpectation } from './offer.js';
import { redundantCounts } from './redundant-counts.js';

/** Counts each `expect(x)` whose matcher cannot be read. */
function leaveUnread(file: SourceFile): void {
  const read = new Set(expectationsOf(file).map(({ reference }) => reference));
  for (const reference of jestReferences(file, 'expect')) {
    const head = read.has(reference) ? undefined : callThrough(reference);
    if (!head || file.claimed.has(head) || file.claimed.has(reference)) continue;
    const links = linksAfter(head);
    const node = links.at(-1)?.node ?? head;
    const isEmpty = statementOf(node) !== undefined && !links.some(({ call }) => call);
    if (isEmpty) reportEmpty(file, 'jest', node);
    leave(file, node, 'expect', isEmpty ? ASSERTS_NOTHING : 'its matcher is not named on the spot');
  }
}

/** Every assertion that the rules for mocks have not claimed. */
export const expectPass: Pass = (file) => {
  // Other files ask for these facts, also of a file that asserts nothing.
  extensionsOf(file);
  countsAssertions(file);
  mocksAssert(file);
  for (const statement of redundantCounts(file).values()) file.remove(statement);
  for (const expectation of expectationsOf(file)) {
    if (!file.claimed.has(expectation.call)) offerExpectation(file, expectation);
  }
  leaveUnread(file);
};

const onRuntime = (name: string, from: string, note: string): RuleDescription => ({
  rule: `jest/${name}`,
  from,
  fidelity: 'runtime',
  note,
});

export const expectRules: RuleDescription[] = [
  ...describeMatchers('jest', MATCHERS),
  {
    rule: 'jest/resolves',
    from: 'await expect(promise).resolves.toBe(y)',
    to: 'assert.strictEqual(await promise, y)',
    fidelity: 'exact',
    note: 'For a known promise, as exact as the matcher. Otherwise `promise.then((value) => …)`, which fails on what is no promise. `.not.toThrow()` becomes `assert.doesNotReject`, with the corner that the promise resolves to an error.',
  },
  {
    rule: 'jest/rejects',
    from: "await expect(promise).rejects.toThrow('no')",
    to: 'await assert.rejects(promise, { name: /Error/, message: /no/ })',
    fidelity: 'stricter',
    note: 'Other matchers check the reason in a callback where there is no shorter form. Corners: those of the matcher; a field of the expected object is a regular expression; the reason is a plain object with the name and message of an error.',
  },
  onRuntime(
    'assertions',
    'expect.assertions(n)',
    'With `expect.hasAssertions()`. Removed where the test cannot end without running those assertions. Otherwise the assertions that they count stay on the runtime too.',
  ),
  onRuntime('extend', 'expect.extend(matchers)', 'With the custom matchers, and the built-in ones that they replace.'),
  onRuntime('addEqualityTesters', 'expect.addEqualityTesters(testers)', 'With the matchers that consult them.'),
  onRuntime('toMatchSnapshot', 'expect(x).toMatchSnapshot()', 'Likewise inline snapshots and those of thrown errors.'),
  onRuntime(
    'expect',
    'expect(x)[name](y)',
    'Wherever the matcher is not named on the spot. One with no matcher is pointed out.',
  ),
];
