import type { Mock } from 'node:test';
import { callerOf, unlessRefused, type Callable, type Watcher } from './watch-observer.js';

type Context = Mock<Callable>['mock'];

const LIBRARY_API = {
  jest: /^(mock[A-Z]\w+|getMock\w+|withImplementation|_isMockFunction)$/,
  sinon:
    /^(isSinonProxy|restore|reset\w*|args|(not|always)?[cC]alled\w*|callCount|getCalls?|(first|second|third|last)Call|returns|callsFake)$/,
};
const JEST_RECORD = /^(lastCall|results|contexts|instances|invocationCallOrder)$/;
const OF_ANY_FUNCTION = new Set<PropertyKey>(['name', 'length', 'prototype', 'arguments', 'caller']);
const RUNNER = /^node:internal\/(modules|test_runner)\//;
const RESTORED = 'the mock was called after it was restored, when Jest forgets its implementation';
const FOREIGN_USE = "other code used the old library's API on the mock";

/** Implementations that were chained to a mock, and so did not give it their `length`. */
export const chained = new WeakSet<object>();

/** One native mock, behind a stand-in that sees what is done with it. */
export class WatchedFunction {
  readonly standIn: Callable;
  private readonly context: Context;
  private running = 0;
  /** The indexes of the calls for which a one-time implementation waits. */
  private readonly waiting = new Set<number>();
  private hadOnce = false;
  /** Jest has dropped those that wait. */
  private isQueueStale = false;
  private isChanged = false;
  /** Why the next call would not run what it ran on the old library. */
  private staleness: string | undefined;
  /** How many calls Jest would have forgotten. */
  private forgotten = 0;

  constructor(
    readonly watcher: Watcher,
    private readonly native: Mock<Callable>,
    /** The function whose properties the native mock shares. */
    private readonly original: unknown,
    private readonly spy?: { onRestore(): void },
  ) {
    this.context = this.watchContext();
    // A bound function takes `new` as the old mocks did, and has no property that a proxy would have to report.
    this.standIn = new Proxy<Callable>(function () {}.bind(undefined), this.traps());
  }

  /** `mock.restoreAll` gives a mock that is no spy its first implementation back. */
  revert(): void {
    if (this.isChanged) this.staleness = 'mock.restoreAll undid its implementation';
  }

  private get isJest(): boolean {
    return this.watcher.library === 'jest';
  }

  private traps(): ProxyHandler<Callable> {
    const { native, watcher } = this;
    const apply = (_: unknown, receiver: unknown, args: unknown[]): unknown => {
      if (this.spy && RUNNER.test(callerOf(apply))) watcher.object('Node itself called the spy');
      return this.call(() => Reflect.apply(native, receiver, args));
    };
    const change = (): void => {
      if (this.original) watcher.object('a property was set on the mock, which Node puts on the original');
    };
    return {
      apply,
      construct: (_, args, target) => {
        watcher.object('the mock was called with new');
        return Reflect.construct(native, args, target);
      },
      get: (_, key) => (key === 'mock' ? this.context : this.read(key)),
      set: (_, key, value) => (change(), Reflect.set(native, key, value)),
      defineProperty: (_, key, given) => (change(), Reflect.defineProperty(native, key, given)),
      has: (_, key) => Reflect.has(native, key),
      ownKeys: () => Reflect.ownKeys(native),
      getOwnPropertyDescriptor(_, key) {
        const descriptor = Reflect.getOwnPropertyDescriptor(native, key);
        return descriptor && { ...descriptor, configurable: true };
      },
    };
  }

  private read(key: string | symbol): unknown {
    const { native, watcher, original } = this;
    const value: unknown = Reflect.get(native, key);
    if (typeof key === 'string' && LIBRARY_API[watcher.library].test(key)) watcher.object(FOREIGN_USE);
    const isOriginals =
      (this.isJest && !OF_ANY_FUNCTION.has(key) && Object.hasOwn(original ?? {}, key)) ||
      (key === 'length' && value !== 0 && chained.has(original as object)) ||
      (key === 'constructor' && value !== Function);
    if (isOriginals) watcher.object(`its ${String(key)} was read, which Node takes from the original`);
    return value;
  }

  private call(run: () => unknown): unknown {
    const { watcher } = this;
    if (this.running > 0) watcher.object('the mock called itself, and Node records a call only when it ends');
    const isOnce = this.waiting.delete(this.native.mock.callCount());
    if (isOnce && this.isQueueStale) watcher.object(RESTORED);
    if (!isOnce && this.staleness) watcher.object(this.staleness);
    this.running++;
    try {
      return run();
    } catch (error) {
      if (error === undefined) watcher.object('the mock threw undefined, which Node records as a return');
      throw error;
    } finally {
      this.running--;
    }
  }

  private checkRecord(): void {
    if (this.running > 0)
      this.watcher.object('its calls were read during a call, which Node records only when it ends');
    if (this.forgotten > 0) this.watcher.object('its calls were read after it was restored, when Jest forgets them');
  }

  private queue(index: number | undefined): void {
    const count = this.native.mock.callCount();
    const at = index ?? count;
    const isInTurn = this.running === 0 && (!this.isJest || at === count + this.waiting.size);
    if (!isInTurn) this.watcher.object('its one-time implementations did not queue up as before');
    this.waiting.add(at);
    this.hadOnce = true;
  }

  private watchContext(): Context {
    const { watcher } = this;
    const own = this.native.mock;
    const asArguments: ProxyHandler<object> = {
      get(call, key) {
        if (key === Symbol.iterator || /^(\d+|length)$/.test(String(key))) watcher.object(FOREIGN_USE);
        return Reflect.get(call, key);
      },
    };
    const methods: Record<PropertyKey, unknown> = {
      callCount: () => (this.checkRecord(), own.callCount()),
      mockImplementation: (implementation: Callable) => {
        unlessRefused(watcher, () => own.mockImplementation(implementation));
        [this.isChanged, this.staleness] = [true, undefined];
      },
      mockImplementationOnce: (implementation: Callable, index?: number) => {
        this.queue(index);
        unlessRefused(watcher, () => own.mockImplementationOnce(implementation, index));
      },
      resetCalls: () => {
        // Sinon keeps what a call of a given number does, even once it is used.
        const isShifted = (this.isJest ? this.waiting.size > 0 : this.hadOnce) && own.callCount() > 0;
        if (isShifted || this.running > 0) watcher.object('its calls were cleared while their numbers still mattered');
        this.forgotten = 0;
        own.resetCalls();
      },
      restore: () => {
        if (this.spy) this.spy.onRestore();
        else this.revert();
        own.restore();
        if (!this.isJest) return;
        this.forgotten = own.callCount();
        this.staleness = RESTORED;
        this.isQueueStale ||= this.waiting.size > 0;
      },
    };
    return new Proxy(own, {
      get: (_, key) => {
        if (JEST_RECORD.test(String(key))) watcher.object(FOREIGN_USE);
        if (key !== 'calls') return Object.hasOwn(methods, key) ? methods[key] : Reflect.get(own, key);
        this.checkRecord();
        return own.calls.map((call) => new Proxy(call, asArguments));
      },
    });
  }
}
