// The four snapshot matchers.
import fs from 'node:fs';
import type { MatcherContext, SyncExpectationResult } from 'expect';
import {
  afterLastTest,
  currentFile,
  currentRun,
  observers,
  processEvents,
  withRealIo,
  type TestFile,
} from '../lifecycle/index.js';
import { serialize } from './serialize.js';
import { SnapshotStore } from './store.js';
import { dedent, messageOf, withMatchers } from './values.js';

interface Check {
  matcher: string;
  received: unknown;
  properties?: unknown;
  /** The hint of a stored snapshot, or the text of an inline one. */
  text: unknown;
}

const PASS = { pass: true, message: () => '' };
const STDERR = 2;

const stores = new Map<TestFile, SnapshotStore>();

function storeOf(file: TestFile): SnapshotStore {
  const store = stores.get(file) ?? new SnapshotStore(file.path);
  stores.set(file, store);
  return store;
}

/** Has a file's obsolete snapshots reported even though none of its tests took one. */
export function review(file: TestFile): void {
  try {
    storeOf(file);
  } catch (error) {
    fs.writeSync(STDERR, `${(error as Error).message}\n`);
  }
}

observers.push({ onRetry: (run) => stores.get(run.file)?.rollBack(run) });

function saveAll(): void {
  withRealIo(() => {
    for (const store of stores.values()) for (const line of store.save()) fs.writeSync(STDERR, `${line}\n`);
  });
}

afterLastTest(saveAll);
// An `after` hook that throws, or ends the process, keeps the runtime's from running.
processEvents.on('exit', saveAll);

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

function heading({ utils, isNot, promise }: MatcherContext, matcher: string): string {
  return utils.matcherHint(matcher, undefined, '', { isNot, promise });
}

function misuse(context: MatcherContext, matcher: string, problem: string): Error {
  return new Error(context.utils.matcherErrorMessage(heading(context, matcher), problem));
}

function validate(context: MatcherContext, check: Check): void {
  const problems: [boolean, string][] = [
    [!!context.isNot, 'Snapshot matchers cannot be used with not'],
    [check.text !== undefined && typeof check.text !== 'string', 'A hint or an inline snapshot must be a string'],
    ['properties' in check && !isObject(check.properties), 'Expected properties must be an object'],
    ['properties' in check && !isObject(check.received), 'received value must be an object to match properties'],
  ];
  const problem = problems.find(([holds]) => holds)?.[1];
  if (problem) throw misuse(context, check.matcher, problem);
}

function difference({ utils }: MatcherContext, stored: string | undefined, actual: string): string {
  const bare = (text: string): string => text.replace(/^\n([^]*)\n$/, '$1');
  if (stored === undefined) {
    return `New snapshot was not written. In CI that takes --update-snapshots.\n\nReceived: ${bare(actual)}`;
  }
  const options = { aAnnotation: 'Snapshot', bAnnotation: 'Received', expand: false };
  return utils.diff(bare(stored), bare(actual), options) ?? '';
}

function compare(context: MatcherContext, check: Check): SyncExpectationResult {
  validate(context, check);
  const { matcher, properties } = check;
  const isInline = matcher.includes('Inline');
  const text = check.text as string | undefined;
  const run = currentRun();
  const expectsFailure = !!run?.declaration?.failing;
  // The test goes on after a mismatch, so that one run shows, or updates, all of its snapshots.
  if (run && !expectsFailure) context.dontThrow();

  const file = run?.file ?? currentFile();
  const store = storeOf(file);
  const name = context.currentTestName ?? '';
  const key = store.nextKey(name && text && !isInline ? `${name}: ${text}` : name, run);
  const stored = isInline ? text && dedent(text) : store.read(key);
  const fail = (details: () => string): SyncExpectationResult => ({
    pass: false,
    message: () => `${heading(context, matcher)}\n\nSnapshot name: \`${key}\`\n\n${details()}`,
  });

  const { iterableEquality, subsetEquality, printDiffOrStringify } = context.utils;
  if (properties && !context.equals(check.received, properties, [iterableEquality, subsetEquality])) {
    return fail(() => printDiffOrStringify(properties, check.received, 'Expected properties', 'Received value', false));
  }
  const actual = serialize(properties ? withMatchers(check.received, properties) : check.received, file);
  if (actual === stored) return PASS;

  const mayWrite = !expectsFailure && (store.writes === 'all' || (store.writes === 'new' && stored === undefined));
  if (!mayWrite) return fail(() => difference(context, stored, actual));
  if (!isInline) store.write(key, actual, run);
  else {
    const { stack = '' } = context.error ?? new Error();
    store.writeInline({ matcher, stack, snapshot: actual, hasProperties: !!properties }, run);
  }
  return PASS;
}

type SnapshotMatcher = (context: MatcherContext, received: unknown, args: unknown[]) => SyncExpectationResult;

function ofValue(matcher: string): SnapshotMatcher {
  return (context, received, args) => {
    const [first, second] = args;
    const hasProperties = args.length > 1 || (args.length === 1 && typeof first !== 'string');
    return compare(context, {
      matcher,
      received,
      ...(hasProperties ? { properties: first, text: second } : { text: first }),
    });
  };
}

function ofThrownError(matcher: string): SnapshotMatcher {
  return (context, received, [text]) => {
    let thrown = context.promise ? received : undefined;
    if (!context.promise) {
      if (typeof received !== 'function') throw misuse(context, matcher, 'received value must be a function');
      try {
        received();
      } catch (error) {
        thrown = error;
      }
    }
    if (thrown === undefined) throw new Error(`${heading(context, matcher)}\n\nReceived function did not throw`);
    return compare(context, { matcher, received: messageOf(thrown), text });
  };
}

export { allowedWrites } from './store.js';
export const toMatchSnapshot = ofValue('toMatchSnapshot');
export const toMatchInlineSnapshot = ofValue('toMatchInlineSnapshot');
export const toThrowErrorMatchingSnapshot = ofThrownError('toThrowErrorMatchingSnapshot');
export const toThrowErrorMatchingInlineSnapshot = ofThrownError('toThrowErrorMatchingInlineSnapshot');
