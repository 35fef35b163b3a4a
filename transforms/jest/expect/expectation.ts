import { linksAfter, memberOf, type Call, type Node } from '../../kit/ast.js';
import { INSPECTED, isFailureInspected } from '../../kit/caught.js';
import { perFile } from '../../kit/per-file.js';
import type { SourceFile } from '../../kit/source-file.js';
import { callThrough, jestReferences } from '../api.js';
import { mayBeCounted } from './counting.js';
import { isOverridden } from './extensions.js';
import { isInHoistedFactory, mocksAssert } from './mocked.js';
import { ALIASES } from './names.js';

/** `expect(subject).resolves.not.matcher(...args)`. */
export interface Expectation {
  /** The `expect` itself. */
  reference: Node;
  /** `expect(subject)`. */
  head: Call;
  /** Absent for `expect()`. */
  subject: Node | undefined;
  not: boolean;
  promise: 'resolves' | 'rejects' | undefined;
  /** Today's name, where the file uses an old alias. */
  matcher: string;
  /** As the file spells it. */
  spelled: string;
  args: Node[];
  /** The matcher's call, which is the whole expression. */
  call: Call;
}

function readExpectation(reference: Node): Expectation[] {
  const head = callThrough(reference);
  if (!head) return [];
  const links = linksAfter(head);
  const takes = (name: string): boolean => links[0]?.name === name && !links[0].call && !!links.shift();
  const promise = takes('resolves') ? 'resolves' : takes('rejects') ? 'rejects' : undefined;
  const not = takes('not');
  const [{ name, call } = {}] = links;
  if (!name || !call) return [];
  const matcher = ALIASES.get(name) ?? name;
  const [subject] = head.arguments;
  return [{ reference, head, subject, not, promise, matcher, spelled: name, args: call.arguments, call }];
}

/** In source order, outer before inner. */
export const expectationsOf = perFile((file) => jestReferences(file, 'expect').flatMap(readExpectation));

/** Why the expectation needs Jest's own `expect`, whatever its matcher. */
export function mustStayOnRuntime(file: SourceFile, expectation: Expectation): string | undefined {
  const { head, args, call, matcher, spelled } = expectation;
  if (head.arguments.length !== 1) return 'expect is not given exactly one value';
  if ([...head.arguments, ...args].some(({ type }) => type === 'SpreadElement')) return 'its arguments are spread';
  if (!expectation.promise && memberOf(call)) return 'another matcher is chained to it';
  if (spelled !== matcher && Number(file.options.config.fromVersion) >= 30) return 'Jest 30 has no such matcher';
  if (mayBeCounted(file, call)) return 'expect.assertions or expect.hasAssertions counts it';
  if (isOverridden(file, spelled, matcher)) return 'the project changes what the matcher does';
  if (mocksAssert(file)) return 'the tests mock node:assert';
  if (isInHoistedFactory(file, call)) return 'it is in the factory of a mocked module';
  if (isFailureInspected(file, call)) return INSPECTED;
  return undefined;
}
