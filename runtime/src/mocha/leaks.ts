// Mocha's `--check-leaks`.
import { settings } from './settings.js';

/** Fake clocks make these enumerable. */
const TIMERS = /^((set|clear)(Timeout|Interval|Immediate)|Date|XMLHttpRequest|\d.*|mocha-.*)$/;

let known: Set<string> | undefined;

/** The globals that exist now, once the files have loaded, are no leaks. */
export function startLeakCheck(): void {
  known = new Set(Object.keys(globalThis));
}

const matches = (name: string, allowed: string): boolean =>
  allowed.includes('*') ? name.startsWith(allowed.slice(0, allowed.indexOf('*'))) : name === allowed;

/** An error for the globals that have appeared since the last call. */
export function findLeaks(alsoAllowed: string[] = []): Error | undefined {
  const added = known ? Object.keys(globalThis).filter((name) => !known?.has(name)) : [];
  if (added.length === 0) return undefined;
  for (const name of added) known?.add(name);
  const allowed = [...(settings().allowedGlobals ?? []), ...alsoAllowed];
  const leaks = added.filter((name) => !TIMERS.test(name) && !allowed.some((each) => matches(name, each)));
  if (leaks.length === 0) return undefined;
  return new Error(`global leak(s) detected: ${leaks.map((name) => `'${name}'`).join(', ')}`);
}
