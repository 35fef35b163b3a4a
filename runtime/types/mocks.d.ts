export type AnyFunction = (...args: any[]) => any;
export type AnyClass = abstract new (...args: any[]) => any;

/** `Mock<F>` is a mock of F to @jest/globals and a mock that returns F to @types/jest. `any` suits both. */
type Result<T, Y> = 0 extends 1 & Y ? ([T] extends [AnyFunction] ? any : T) : T;

export type ResolvedValue<T> =
  T extends PromiseLike<infer Value> ? Value | T : 0 extends 1 & T ? any : unknown extends T ? any : never;

export type KeysOfType<T, Wanted> = keyof { [Key in keyof T as Required<T>[Key] extends Wanted ? Key : never]: 0 } &
  keyof T;

export type MockResult<T> =
  { type: 'return'; value: T } | { type: 'throw'; value: any } | { type: 'incomplete'; value: undefined };

export interface MockContext<T, Y extends any[], C = any> {
  calls: Y[];
  contexts: C[];
  instances: T[];
  invocationCallOrder: number[];
  /** `undefined` before the first call. Jest's types disagree on whether to say so, and either use must compile. */
  lastCall: Y;
  results: MockResult<T>[];
}

export interface MockInstance<T = any, Y extends any[] = any, C = any> {
  mock: MockContext<Result<T, Y>, Y, C>;
  getMockName(): string;
  getMockImplementation(): ((...args: Y) => Result<T, Y>) | undefined;
  mockName(name: string): this;
  mockClear(): this;
  mockReset(): this;
  mockRestore(): void;
  mockImplementation(implementation?: (...args: Y) => Result<T, Y>): this;
  mockImplementationOnce(implementation?: (...args: Y) => Result<T, Y>): this;
  withImplementation(implementation: (...args: Y) => Result<T, Y>, callback: () => Promise<unknown>): Promise<void>;
  withImplementation(implementation: (...args: Y) => Result<T, Y>, callback: () => void): void;
  whenCalledWith(...args: any[]): Mock<T, Y, C>;
  mockReturnThis(): this;
  mockReturnValue(value: Result<T, Y>): this;
  mockReturnValueOnce(value: Result<T, Y>): this;
  mockResolvedValue(value: ResolvedValue<Result<T, Y>>): this;
  mockResolvedValueOnce(value: ResolvedValue<Result<T, Y>>): this;
  mockRejectedValue(reason?: any): this;
  mockRejectedValueOnce(reason?: any): this;
}

export interface Mock<T = any, Y extends any[] = any, C = any> extends Function, MockInstance<T, Y, C> {
  new (...args: Y): Result<T, Y>;
  (this: C, ...args: Y): Result<T, Y>;
}

export type Spied<T> = T extends AnyFunction
  ? MockInstance<ReturnType<T>, Parameters<T>>
  : T extends AnyClass
    ? MockInstance<InstanceType<T>, ConstructorParameters<T>>
    : never;

export type MockedFunction<T extends AnyFunction> = MockInstance<ReturnType<T>, Parameters<T>> & T;

export type MockedClass<T extends AnyClass> = MockInstance<InstanceType<T>, ConstructorParameters<T>> & {
  prototype: T extends { prototype: any } ? Mocked<T['prototype']> : never;
} & MockedMembers<T> &
  T;

type MockedMembers<T> = { [Key in keyof T]: T[Key] extends AnyFunction | AnyClass ? Spied<T[Key]> : T[Key] };

/** A function or a class is itself a mock, as are its members. */
type OwnMock<T> = 0 extends 1 & T ? unknown : T extends AnyFunction | AnyClass ? Spied<T> : unknown;

export type Mocked<T> = OwnMock<T> & MockedMembers<T> & T;

export type MockedDeep<T> = T extends AnyFunction
  ? MockedFunction<T> & DeepMembers<T>
  : T extends AnyClass
    ? Spied<T> & DeepMembers<T> & T
    : T extends object
      ? DeepMembers<T> & T
      : T;

type DeepMembers<T> = { [Key in keyof T]: MockedDeep<T[Key]> };

export interface Replaced<T> {
  replaceValue(value: T): this;
  restore(): void;
}

export interface MockFunctions {
  fn(): Mock;
  fn<T, Y extends any[], C = any>(implementation?: (this: C, ...args: Y) => T): Mock<T, Y, C>;
  fn<F extends AnyFunction>(implementation?: F): Mock<ReturnType<F>, Parameters<F>>;

  spyOn<T extends {}, Key extends keyof T>(object: T, key: Key, access: 'get'): MockInstance<T[Key], []>;
  spyOn<T extends {}, Key extends keyof T>(object: T, key: Key, access: 'set'): MockInstance<void, [T[Key]]>;
  spyOn<T extends {}, Key extends keyof T>(object: T, key: Key): SpyOf<Required<T>[Key]>;

  replaceProperty<T extends {}, Key extends keyof T>(object: T, key: Key, value: T[Key]): Replaced<T[Key]>;
  isMockFunction(value: any): value is Mock;
  mocked<T>(source: T, options: { shallow: true } | false): Mocked<T>;
  mocked<T>(source: T, options?: { shallow: false } | true): MockedDeep<T>;
  clearAllMocks(): this;
  resetAllMocks(): this;
  restoreAllMocks(): this;
}

type SpyOf<Member> = 0 extends 1 & Member
  ? MockInstance
  : [Spied<Member>] extends [never]
    ? MockInstance
    : Spied<Member>;

export {};
