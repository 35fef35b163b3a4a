// Jest's clocks install themselves on a stand-in for the global object, from which the fakes are copied. That leaves
// node:timers real, as it is under Jest, and lets the real globals be put back whatever a spy did to them meanwhile.
import { realProcess, startupGlobals } from '../lifecycle/index.js';
import { sparingHost } from './host.js';

type Holder = Record<string, unknown>;
type AnyFunction = (...args: unknown[]) => unknown;

const OPTIONAL_GLOBALS = [
  'cancelAnimationFrame',
  'cancelIdleCallback',
  'Intl',
  'performance',
  'Performance',
  'Promise',
  'queueMicrotask',
  'requestAnimationFrame',
  'requestIdleCallback',
  'scheduler',
  'Temporal',
];

const pick = (from: object, names: string[]): Holder =>
  Object.fromEntries(names.filter((name) => name in from).map((name) => [name, Reflect.get(from, name)]));

/** The interval that moves a self-advancing clock must not keep the process alive. */
function setIdleInterval(...args: Parameters<typeof setInterval>): unknown {
  const timer = startupGlobals.setInterval(...args);
  return timer.unref?.() ?? timer;
}

const realTicks = pick(realProcess, ['nextTick', 'hrtime']);
const realGlobals: Holder = { ...pick(globalThis, OPTIONAL_GLOBALS), ...startupGlobals };
const stagedProcess = { ...realTicks };
const stagedGlobals: Holder = { ...realGlobals, setInterval: setIdleInterval };

export const stage = {
  ...stagedGlobals,
  process: stagedProcess,
  get console() {
    return console;
  },
} as unknown as typeof globalThis;

const undo: (() => void)[] = [];

function replace(target: object, name: string, fake: unknown, real: unknown): void {
  const before = Object.getOwnPropertyDescriptor(target, name);
  const isTimer = typeof fake === 'function' && typeof real === 'function' && name !== 'Date';
  const value = isTimer ? sparingHost(fake as AnyFunction, real as AnyFunction) : fake;
  Object.defineProperty(target, name, { value, writable: true, configurable: true, enumerable: !!before?.enumerable });
  undo.push(() => (before ? Object.defineProperty(target, name, before) : Reflect.deleteProperty(target, name)));
}

/** Copies to the real global object what a clock has put on the stage. */
export function publishFakes(): void {
  for (const [name, unfaked] of Object.entries(stagedGlobals)) {
    const staged: unknown = Reflect.get(stage, name);
    if (staged !== unfaked) replace(globalThis, name, staged, realGlobals[name]);
  }
  for (const [name, real] of Object.entries(realTicks)) {
    if (stagedProcess[name] !== real) replace(realProcess, name, stagedProcess[name], real);
  }
}

export function withdrawFakes(): void {
  for (const restore of undo.splice(0)) restore();
}
