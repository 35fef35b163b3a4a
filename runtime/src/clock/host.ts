// Under Jest, Node's own modules and jsdom live outside the sandbox and keep the real timers. Here all share one
// global object, and a faked `process.nextTick` would stop every stream, among them the one for the test reports.
import { callerFiles } from '../lifecycle/callers.js';

type AnyFunction = (...args: unknown[]) => unknown;

/** A spy or `promisify` only passes on somebody else's call. */
const RELAYS = /^node:internal\/(test_runner\/mock\/|util$|per_context\/)/;
const HOST = /^node:|[\\/]node_modules[\\/]jsdom[\\/]/;
const DEPTH = 8;

/** The fake function, except that calls from Node and jsdom reach the real one. */
export function sparingHost(fake: AnyFunction, real: AnyFunction): AnyFunction {
  const apply = (_: unknown, self: unknown, args: unknown[]): unknown => {
    const caller = callerFiles(DEPTH).find((file) => !RELAYS.test(file));
    return Reflect.apply(caller && HOST.test(caller) ? real : fake, self, args);
  };
  return new Proxy<AnyFunction>(fake, { apply });
}
