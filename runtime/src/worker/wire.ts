// Events as lines of JSON. Reporters only print an error, so what JSON cannot hold travels as its printed form.
import { inspect, types } from 'node:util';
import type { TestEvent } from '../register/harness.js';

type Packed =
  | { plain?: unknown }
  | { printed: string }
  | { name: string; message: string; stack?: string; cause?: Packed; properties: Record<string, Packed> };

const DEEPEST_CAUSE = 6;
const { stringify } = JSON;

function pack(value: unknown, depth: number): Packed {
  if (value == null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) {
    return { plain: value };
  }
  const isError = types.isNativeError(value) || value instanceof Error;
  if (!isError || depth > DEEPEST_CAUSE) return { printed: inspect(value) };
  const entries = Object.entries(value).filter(([key]) => key !== 'cause');
  return {
    name: String(value.name),
    message: String(value.message),
    stack: value.stack === undefined ? undefined : String(value.stack),
    cause: 'cause' in value ? pack(value.cause, depth + 1) : undefined,
    properties: Object.fromEntries(entries.map(([key, each]) => [key, pack(each, depth + 1)])),
  };
}

function unpack(packed: Packed): unknown {
  if ('printed' in packed) {
    const print = { value: () => packed.printed };
    return Object.defineProperties({}, { [inspect.custom]: print, toString: print });
  }
  if (!('properties' in packed)) return packed.plain;
  const error = new Error(packed.message, packed.cause && { cause: unpack(packed.cause) });
  Object.defineProperty(error, 'name', { value: packed.name, writable: true, configurable: true });
  error.stack = packed.stack;
  for (const [key, each] of Object.entries(packed.properties)) Reflect.set(error, key, unpack(each));
  return error;
}

function packError(error: unknown): Packed {
  try {
    return pack(error, 0);
  } catch {
    return pack(new Error('The test failed with a value that throws when it is read.'), 0);
  }
}

export function encodeEvent({ type, data }: TestEvent): string {
  const error = data.details?.error;
  const details = error ? { ...data.details, error: packError(error) } : data.details;
  // Only `t.log()` can attach data of the user's, which may be anything.
  const attached = data.data === undefined ? undefined : inspect(data.data);
  return `${stringify({ type, data: { ...data, details, data: attached } })}\n`;
}

export function decodeEvent(line: string): TestEvent {
  const event = JSON.parse(line) as TestEvent;
  const { details } = event.data;
  if (details?.error) details.error = unpack(details.error as Packed);
  return event;
}
