// jest-dom, jest-extended and projects add their matchers to these. The type parameters must be those of @types/jest.
declare global {
  namespace jest {
    interface Matchers<R, T = {}> {}
    interface Expect {}
    interface InverseAsymmetricMatchers {}
    interface MockInstance<T, Y extends any[], C = any> {}
  }
}

export interface BuiltInMatchers<R> {
  toBe<E = any>(expected: E): R;
  toBeCloseTo(expected: number, digits?: number): R;
  toBeDefined(): R;
  toBeFalsy(): R;
  toBeGreaterThan(expected: number | bigint): R;
  toBeGreaterThanOrEqual(expected: number | bigint): R;
  toBeInstanceOf<E = any>(expected: E): R;
  toBeLessThan(expected: number | bigint): R;
  toBeLessThanOrEqual(expected: number | bigint): R;
  toBeNaN(): R;
  toBeNull(): R;
  toBeTruthy(): R;
  toBeUndefined(): R;
  toContain<E = any>(item: E): R;
  toContainEqual<E = any>(item: E): R;
  toEqual<E = any>(expected: E): R;
  toHaveLength(expected: number): R;
  toHaveProperty<E = any>(path: string | readonly any[], value?: E): R;
  toMatch(expected: string | RegExp): R;
  toMatchObject<E extends {} | any[]>(expected: E): R;
  toStrictEqual<E = any>(expected: E): R;
  toThrow(expected?: unknown): R;
  toThrowError(expected?: unknown): R;

  toHaveBeenCalled(): R;
  toHaveBeenCalledTimes(expected: number): R;
  toHaveBeenCalledWith<E extends any[]>(...args: E): R;
  toHaveBeenLastCalledWith<E extends any[]>(...args: E): R;
  toHaveBeenNthCalledWith<E extends any[]>(nth: number, ...args: E): R;
  toHaveReturned(): R;
  toHaveReturnedTimes(expected: number): R;
  toHaveReturnedWith<E = any>(expected?: E): R;
  toHaveLastReturnedWith<E = any>(expected?: E): R;
  toHaveNthReturnedWith<E = any>(nth: number, expected?: E): R;

  toBeCalled(): R;
  toBeCalledTimes(expected: number): R;
  toBeCalledWith<E extends any[]>(...args: E): R;
  lastCalledWith<E extends any[]>(...args: E): R;
  nthCalledWith<E extends any[]>(nth: number, ...args: E): R;
  toReturn(): R;
  toReturnTimes(expected: number): R;
  toReturnWith<E = any>(expected?: E): R;
  lastReturnedWith<E = any>(expected?: E): R;
  nthReturnedWith<E = any>(nth: number, expected?: E): R;

  toMatchSnapshot(hint?: string): R;
  toMatchSnapshot<E = any>(properties: Partial<E> | object, hint?: string): R;
  toMatchInlineSnapshot(snapshot?: string): R;
  toMatchInlineSnapshot<E = any>(properties: Partial<E> | object, snapshot?: string): R;
  toThrowErrorMatchingSnapshot(hint?: string): R;
  toThrowErrorMatchingInlineSnapshot(snapshot?: string): R;
}

export type Matchers<R, T = {}> = BuiltInMatchers<R> & jest.Matchers<R, T>;
type Negatable<R, T> = Matchers<R, T> & { not: Matchers<R, T> };

export type Expectation<T> = Negatable<void, T> & {
  resolves: Negatable<Promise<void>, T>;
  rejects: Negatable<Promise<void>, T>;
};

export interface AsymmetricMatcher {
  asymmetricMatch(other: unknown): boolean;
}

export interface MatcherResult {
  pass: boolean;
  message: () => string;
}

export type EqualityTester = (this: any, a: any, b: any, testers: EqualityTester[]) => boolean | undefined;

export interface MatcherState {
  assertionCalls: number;
  currentTestName?: string;
  expand?: boolean;
  expectedAssertionsNumber: number | null;
  isExpectingAssertions: boolean;
  numPassingAsserts: number;
  suppressedErrors: Error[];
  testPath?: string;
  [other: string]: any;
}

export interface MatcherUtils {
  isNot: boolean;
  promise: string;
  customTesters: EqualityTester[];
  dontThrow(): void;
  equals(a: any, b: any, testers?: EqualityTester[], strict?: boolean): boolean;
  utils: {
    diff(a: any, b: any, options?: object): string | null;
    matcherHint(name: string, received?: string, expected?: string, options?: object): string;
    printExpected(value: unknown): string;
    printReceived(value: unknown): string;
    stringify(value: unknown, maxDepth?: number, maxWidth?: number): string;
    [other: string]: any;
  };
}

export interface MatcherContext extends MatcherUtils, MatcherState {}

export type CustomMatcher = (
  this: MatcherContext,
  received: any,
  ...args: any[]
) => MatcherResult | Promise<MatcherResult>;

/** A matcher typed with another package's idea of `this` is welcome too. */
type AnyMatcher = (this: any, received: any, ...args: any[]) => any;

export type SnapshotSerializer =
  | {
      test(value: any): unknown;
      serialize(value: any, config: any, indentation: string, depth: number, refs: any[], printer: any): string;
    }
  | {
      test(value: any): unknown;
      print(
        value: any,
        print: (value: any) => string,
        indent: (text: string) => string,
        options: any,
        colors: any,
      ): string;
    };

interface InvertibleMatchers {
  arrayContaining<E = any>(items: readonly E[]): any;
  arrayOf<E = any>(item: E): any;
  closeTo(expected: number, digits?: number): any;
  objectContaining<E = {}>(properties: E): any;
  stringContaining(text: string): any;
  stringMatching(pattern: string | RegExp): any;
}

interface BuiltInExpect extends InvertibleMatchers {
  <T = any>(actual: T): Expectation<T>;
  not: InvertibleMatchers & jest.InverseAsymmetricMatchers;
  any<T = any>(type: T): any;
  anything(): any;
  assertions(count: number): void;
  hasAssertions(): void;
  extend(matchers: Record<string, CustomMatcher>): void;
  extend(matchers: Record<string, AnyMatcher>): void;
  addEqualityTesters(testers: EqualityTester[]): void;
  addSnapshotSerializer(serializer: SnapshotSerializer): void;
  getState(): MatcherState;
  setState(state: object): void;
}

export type Expect = BuiltInExpect & jest.Expect;
