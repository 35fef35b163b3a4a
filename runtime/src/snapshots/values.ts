// What is compared, made from what a snapshot matcher was given.
import { types } from 'node:util';
import { getConfig } from '../config/index.js';

type Fields = Record<string, unknown>;

const isRecord = (value: unknown): value is Fields => typeof value === 'object' && !!value && !Array.isArray(value);

/** The received value with the property matchers in place of what they matched. */
export function withMatchers(received: unknown, properties: unknown): unknown {
  if (Array.isArray(received) && Array.isArray(properties)) {
    const merged: unknown[] = [...received];
    properties.forEach((item, index) => (merged[index] = withMatchersInArray(received[index], item)));
    return merged;
  }
  if (!isRecord(received) || !isRecord(properties)) return received;
  const merged = { ...received };
  for (const [key, wanted] of Object.entries(properties)) {
    const descends = Array.isArray(wanted) || (isRecord(wanted) && !wanted.$$typeof && key in received);
    merged[key] = descends ? withMatchers(received[key], wanted) : wanted;
  }
  return merged;
}

/** In an array Jest merges an object with any matcher's own fields, and stored snapshots show those. */
function withMatchersInArray(received: unknown, wanted: unknown): unknown {
  if (Array.isArray(received) && Array.isArray(wanted)) return withMatchers(received, wanted);
  const isWildcard = isRecord(wanted) && !!wanted.$$typeof && /^Any(thing)?$/.test(String(wanted));
  const replaces = !isRecord(received) || (isWildcard && getConfig().fromVersion >= 29);
  return replaces ? wanted : withMatchers(received, wanted);
}

/** An inline snapshot without the indentation that it has for the sake of the code around it. */
export function dedent(snapshot: string): string {
  const lines = snapshot.split('\n');
  const margin = /^[^\S\n]*(?=\S)/m.exec(snapshot)?.[0];
  const body = lines.slice(1, -1);
  const isBlock = body.length > 0 && !lines[0]?.trim() && !lines.at(-1)?.trim();
  if (!margin || !isBlock || !body.every((line) => line === '' || line.startsWith(margin))) return snapshot;
  return [lines[0], ...body.map((line) => line.slice(margin.length)), ''].join('\n');
}

/** Since Jest 30 an error's snapshot also has the messages of its causes. */
export function messageOf(thrown: unknown): unknown {
  const { message } = thrown as Error;
  if (getConfig().fromVersion < 30) return message;
  const causes: string[] = [];
  const seen = new Set<unknown>();
  for (let error = thrown; isRecord(error) && !seen.has(error); error = error.cause) {
    seen.add(error);
    const { cause } = error;
    if (typeof cause === 'string') causes.push(cause);
    else if (cause instanceof Error || types.isNativeError(cause)) causes.push(cause.message);
    else break;
  }
  return causes.length > 0 ? [message, ...causes].join('\nCause: ') : message;
}
