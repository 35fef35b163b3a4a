import path from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { makeProject } from '../support/project.js';

const usage = `
import { afterAll, beforeEach, describe, expect, it, jest, test } from 'to-node-test-runtime';

declare global {
  namespace jest {
    interface Matchers<R> { toBeEven(): R }
    interface Expect { toBeEven(): unknown }
  }
}

class Store {
  static open(name: string): Store { return new Store(name); }
  size = 0;
  onChange?: (key: string) => void;
  constructor(readonly name: string) {}
  get title(): string { return this.name; }
  async read(key: string): Promise<number> { return key.length; }
}
const store = new Store('a');
const api = { nested: { load: async (id: number) => ({ id }) }, Store };

describe(Store, () => {
  beforeEach(() => jest.useFakeTimers().setSystemTime(0));
  afterAll((done) => done(), 10);
  it('takes done', (done: jest.DoneCallback) => done.fail('no'));
  it.each([[1, 'a'], [2, 'b']])('%i', (n, text) => void (n.toFixed() + text.length));
  it.each([[1, 'a']] as const)('%i', (n, text) => void (n.toFixed() + text.length));
  it.each([{ n: 1 }])('$n', ({ n }, done) => done(n.toFixed()));
  it.each<[number, string]>([[1, 'a']])('%i', (n, text) => void (n.toFixed() + text.length));
  it.each<string>(['a'])('%s', (text) => void text.length);
  it.each\`a\${1}\`('$a', ({ a }) => a);
  test.concurrent.only.each([1])('%i', async (n) => n.toFixed());
});

// As written for @types/jest.
const loose: jest.Mock = jest.fn().mockImplementation((a, b) => a + b).mockResolvedValue(1);
const typed: jest.Mock<number, [string]> = jest.fn<number, [string]>().mockReturnValue(1);
const inferred: (text: string) => number = jest.fn((text: string) => text.length);
const spy: jest.SpyInstance = jest.spyOn(store, 'read').mockResolvedValue(1);
const exact: jest.SpyInstance<Promise<number>, [key: string]> = jest.spyOn(store, 'read');
const cast = store as jest.Mocked<Store>;
cast.read.mockRejectedValueOnce(new Error());
const whole: Store = cast;
const stub = { read: jest.fn() } as unknown as jest.Mocked<Pick<Store, 'read'>>;
const literal: jest.Mocked<Pick<Store, 'read'>> = { read: jest.fn() };
(store.read as jest.Mock).mock.calls.map((call) => call[0]);
(store.read as jest.MockedFunction<typeof store.read>).mockImplementation(async (key) => key.length);
(class {} as jest.Mock).mockImplementation(() => ({}));
(Store as jest.MockedClass<typeof Store>).mock.instances[0].size.toFixed();
(Store as jest.MockedClass<typeof Store>).prototype.read.mockResolvedValue(1);
jest.spyOn(store as any, 'hidden').mockReturnValue(1);
jest.spyOn<any, string>(store, 'hidden').mockResolvedValue(1);
jest.spyOn<Store, any>(store, 'hidden').mockImplementation(() => 1);
jest.spyOn(store, 'title', 'get').mockReturnValue('b');
jest.spyOn(store, 'onChange').mockImplementation((key) => void key.length);
jest.spyOn(api, 'Store').mockImplementation(() => store);
jest.spyOn(console, 'log').mockImplementation();
jest.spyOn(globalThis, 'setTimeout');
jest.mock('./a', () => ({ ...jest.requireActual('./a'), b: jest.fn() }));
function wrap<T>(value: T): jest.Mock<T> { return jest.fn(() => value); }
function feed<T>(mock: jest.Mock<T>, value: T): T { return mock.mockReturnValue(value)(); }

// As written for @jest/globals.
const generic: jest.Mock<(text: string) => number> = jest.fn<(text: string) => number>().mockReturnValue(1);
const fromBody: jest.Mock<() => Promise<number>> = jest.fn(async () => 1);
fromBody.mockResolvedValue(2);
const callable: (text: string) => number = generic;
const spied: jest.Spied<typeof store.read> = jest.spyOn(store, 'read');
const spiedFunction: jest.SpiedFunction<typeof store.read> = spied;
const replaced: jest.Replaced<number> = jest.replaceProperty(store, 'size', 1);
jest.mocked(api).nested.load.mockResolvedValue({ id: 1 });
jest.mocked(Store).open.mockReturnValue(store);
jest.mocked(Store).mockClear();
jest.mocked(store.read, { shallow: true }).mock.lastCall?.[0].length;
const deep: jest.Mocked<Store> = jest.mocked(store);
jest.mocked(store as any).anything.mockReturnValue(1);
jest.mocked(store.read as any).mockReturnValue(1);

expect.extend({ toBeEven(n: number) { return { pass: !this.isNot, message: () => this.utils.printReceived(n) }; } });
expect(2).toBeEven();
expect([2]).not.toEqual([expect.toBeEven(), expect.not.stringContaining('a')]);
const pending: Promise<void> = expect(store.read('a')).resolves.not.toBeEven();
expect(store).toMatchInlineSnapshot({ size: expect.any(Number) }, '');

// @ts-expect-error no such matcher
expect(1).toBeOdd();
// @ts-expect-error the wrong result
jest.spyOn(store, 'read').mockResolvedValue('a');
// @ts-expect-error no such method
jest.spyOn(store, 'write');
// @ts-expect-error the wrong argument
typed(1);
`;

const withJestDom = `
import '@testing-library/jest-dom';
import { expect } from 'to-node-test-runtime';
expect(document.body).not.toHaveTextContent('a');
`;

function errorsOf(files: Record<string, string>) {
  const project = makeProject(files);
  const options = {
    strict: true,
    types: [],
    target: ts.ScriptTarget.ES2020,
    moduleResolution: ts.ModuleResolutionKind.Node10,
  };
  const program = ts.createProgram(
    Object.keys(files).map((name) => path.join(project, name)),
    options,
  );
  const own = program
    .getSourceFiles()
    .filter(({ fileName }) => fileName.startsWith(project) || fileName.includes('/runtime/types/'));
  return own
    .flatMap((file) => ts.getPreEmitDiagnostics(program, file))
    .map(
      ({ file, start = 0, messageText }) =>
        `${file?.text.slice(start).split('\n')[0]}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
    );
}

it("accepts both of Jest's dialects of types, and still finds mistakes", () => {
  expect(errorsOf({ 'usage.ts': usage })).toEqual([]);
});

it("takes jest-dom's matchers, and lives beside @types/jest", () => {
  expect(errorsOf({ 'usage.ts': `/// <reference types="jest" />${usage}`, 'dom.ts': withJestDom })).toEqual([]);
});
