import type { MockTimers } from 'node:test';
import { promisify } from 'node:util';
import { intercept, watchBystanders, type Undo } from './watch-bystanders.js';
import { callerOf, unlessRefused, type Callable, type Watcher } from './watch-observer.js';

/** A timer as Jest's and Sinon's clock would hold it. */
interface Timer {
  api: string;
  due: number;
  delay: number;
}

const TIMER_APIS = ['setTimeout', 'setInterval', 'setImmediate'];
const LONGEST_DELAY = 2 ** 31 - 1;
const OUT_OF_STEP = "Node's clock ran other timers, or in another order";
const isWhole = (time: unknown): time is number => Number.isInteger(time) && (time as number) >= 0;

/** Keeps the books of the old clock from one `enable` to the next `reset`, and objects where Node's departs from them. */
class Session {
  /** By handle, in the order in which they were set. */
  private readonly pending = new Map<unknown, Timer>();
  private readonly handles = new WeakSet<object>();
  private readonly undos: Undo[];
  private running: Timer | undefined;
  private isOver = false;
  /** Node's own idea of the time, where it shows it. */
  private readonly nativeNow: (() => number) | undefined;

  constructor(
    private readonly watcher: Watcher,
    apis: string[],
    private now: number,
  ) {
    this.nativeNow = apis.includes('Date') ? Date.now : undefined;
    this.undos = [
      ...apis.filter((api) => TIMER_APIS.includes(api)).flatMap((api) => [this.watchSet(api), this.watchClear(api)]),
      ...(apis.includes('Date') ? [this.watchDate()] : []),
      ...watchBystanders(watcher, apis),
    ];
  }

  end(): void {
    this.isOver = true;
    for (const undo of this.undos.toReversed()) undo();
  }

  setTime(time: number): void {
    if (this.pending.size > 0 || this.running) this.watcher.object('the time was set while a timer was waiting');
    this.now = time;
  }

  tick(time: unknown, run: () => void): void {
    if (!isWhole(time)) this.watcher.object('the clock advanced by something other than whole milliseconds');
    if (this.running) this.watcher.object('a timer advanced the clock');
    this.now += Number(time);
    run();
    const isElsewhere = (this.nativeNow?.() ?? this.now) !== this.now;
    if (isElsewhere || (this.next()?.due ?? Infinity) <= this.now) this.watcher.object(OUT_OF_STEP);
  }

  /** It stands for running until no timer is left and for running up to the last, so it has to have done both. */
  runAll(run: () => void): void {
    const timers = [...this.pending.values()];
    const last = timers.reduce((latest, { due }) => Math.max(latest, due), this.now);
    const lastOnes = timers.filter(({ due }) => due === last);
    this.tick(last - this.now, run);
    const isLastCleared = lastOnes.length > 0 && lastOnes.every(({ due }) => due === Infinity);
    if (this.pending.size > 0 || isLastCleared) this.watcher.object(OUT_OF_STEP);
  }

  private next(): Timer | undefined {
    const rank = ({ due, api }: Timer): number => (api === 'setImmediate' ? due - 0.5 : due);
    let first: Timer | undefined;
    for (const timer of this.pending.values()) if (!first || rank(timer) < rank(first)) first = timer;
    return first;
  }

  private fire(timer: Timer, handle: unknown, run: () => void): void {
    if (this.next() !== timer || timer.due > this.now) this.watcher.object(OUT_OF_STEP);
    // Node runs a timer again if it set an earlier one, and so on without end.
    if (!this.pending.has(handle)) return;
    this.running = { ...timer };
    this.pending.delete(handle);
    // Each round of an interval queues behind the timers that are due with it.
    if (timer.api === 'setInterval') this.pending.set(handle, Object.assign(timer, { due: timer.due + timer.delay }));
    try {
      run();
    } finally {
      this.running = undefined;
    }
  }

  /** Node's handles have fewer methods, and some do nothing. */
  private watchHandle(handle: object): void {
    const object = (): void => this.watcher.object("the run used a timer's handle in a way that Node's clock lacks");
    for (const key of ['refresh', 'hasRef', 'close', Symbol.toPrimitive]) {
      const value: unknown = Reflect.get(handle, key);
      Object.defineProperty(handle, key, { get: () => (object(), value), configurable: true });
    }
    this.handles.add(handle);
  }

  private watchSet(api: string): Undo {
    const { watcher } = this;
    const apply = (set: Callable, _: unknown, [callback, ...rest]: unknown[]): unknown => {
      const delay = api === 'setImmediate' ? 0 : rest[0];
      const isPlain = isWhole(delay) && delay <= LONGEST_DELAY && (delay > 0 || api !== 'setInterval');
      if (!isPlain) watcher.object('a timer was set with an odd delay, or with none');
      if (this.running) watcher.object('a timer set another timer');
      if (this.isOver) watcher.object('a timer was set on a clock that was off');
      if (callerOf(apply).startsWith('node:')) watcher.object('Node itself set a timer on the clock');
      // An odd delay could keep Node's clock running for ever, and the clock is taken back anyway.
      const wait = isPlain ? delay : 1;
      const timer: Timer = { api, due: this.now + wait, delay: wait };
      const fired = (...args: unknown[]): void => this.fire(timer, handle, () => (callback as Callable)(...args));
      const handle: unknown = set(fired, ...(isPlain ? rest : [wait, ...rest.slice(1)]));
      if (typeof handle === 'object' && handle !== null) this.watchHandle(handle);
      this.pending.set(handle, timer);
      return handle;
    };
    return intercept(globalThis, api, {
      apply,
      get(set, key) {
        if (key === promisify.custom)
          watcher.object("the run promisified a timer, which Node's clock does not allow for");
        return Reflect.get(set, key);
      },
    });
  }

  private watchClear(api: string): Undo {
    const { watcher } = this;
    return intercept(globalThis, api.replace('set', 'clear'), {
      apply: (clear, _, [handle]) => {
        const timer = this.pending.get(handle);
        // The handle of an earlier clock would corrupt Node's queue for all later ones.
        if (handle && !this.handles.has(handle))
          return watcher.object('the run cleared a timer that the clock had not set');
        if (timer?.api === 'setInterval' && this.running) watcher.object('a timer cleared an interval');
        if (timer) timer.due = Infinity;
        this.pending.delete(handle);
        return clear(handle);
      },
    });
  }

  private watchDate(): Undo {
    const read = (): void => {
      if (!this.running || this.running.due === this.now) return;
      this.watcher.object("a timer read the time, and Node's clock shows it the end of the advance");
    };
    const undoNow = intercept(Date, 'now', { apply: (now) => (read(), now()) });
    const undoDate = intercept(globalThis, 'Date', {
      apply: (date) => (read(), date()),
      construct: (date, args, target) => {
        if (args.length === 0) read();
        if (target.prototype !== date.prototype) this.watcher.object('the run made an instance of a subclass of Date');
        return Reflect.construct(date, args);
      },
    });
    return () => (undoDate(), undoNow());
  }
}

/** All files of a process share one clock. */
let session: Session | undefined;

export function watchedTimers(watcher: Watcher, timers: () => MockTimers): Omit<MockTimers, symbol> {
  const attempt = (action: (native: MockTimers) => void): void => unlessRefused(watcher, () => action(timers()));
  return {
    enable(options) {
      watcher.reached();
      attempt((native) => native.enable(options));
      session = new Session(watcher, [...(options?.apis ?? [...TIMER_APIS, 'Date'])], Number(options?.now ?? 0));
    },
    reset() {
      session?.end();
      session = undefined;
      timers().reset();
    },
    setTime(time) {
      attempt((native) => native.setTime(time));
      session?.setTime(time);
    },
    tick(time) {
      const run = (): void => attempt((native) => native.tick(time));
      return session ? session.tick(time, run) : run();
    },
    runAll() {
      const run = (): void => attempt((native) => native.runAll());
      return session ? session.runAll(run) : run();
    },
  };
}
