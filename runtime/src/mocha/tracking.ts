// Before Node 24, node:test follows every promise and timer to learn whose it is, which slows all asynchronous code.
import { executionAsyncResource } from 'node:async_hooks';
import { runningTest } from './execute.js';
import { root } from './node.js';

/** Errors are blamed as by Mocha, so once the files have loaded only a further declaration needs to know that. */
export function pauseTracking(): void {
  const top = root();
  const { tracker } = top;
  if (!tracker) return;
  tracker.disable();
  for (const method of ['createSubtest', 'createHook'] as const) {
    Reflect.set(top, method, (...args: unknown[]) => {
      tracker.enable();
      // node:test turns to the root when it finds no owner; the adapter does so from the root's own scope.
      const owner = executionAsyncResource() === top ? top : (runningTest() ?? top);
      return Reflect.apply((Object.getPrototypeOf(top) as typeof top)[method], owner, args) as unknown;
    });
  }
}
