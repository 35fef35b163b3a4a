import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Duplex, Transform } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { resolvePath } from '../config/projects.js';
import type { TestEvent } from '../register/harness.js';
import type { Options } from './options.js';
import { UsageError } from './usage-error.js';

export interface ReporterChoice {
  name: string;
  /** `stdout`, `stderr` or an absolute path. */
  destination: string;
}

export interface Reporter {
  write(event: TestEvent): void;
  end(): Promise<void>;
}

type Output = (chunk: unknown) => void;
type Generator = (events: AsyncIterable<TestEvent>) => AsyncIterable<unknown>;

const BUILT_IN = ['spec', 'tap', 'dot', 'junit', 'lcov'];
// Taken now: tests may run in this process, and stub them.
const { writeSync } = fs;

export const isStandardStream = (destination: string): destination is 'stdout' | 'stderr' =>
  destination === 'stdout' || destination === 'stderr';

function choice(name: string, destination: string, folder: string): ReporterChoice {
  return {
    name: /^(\.|<rootDir>)/.test(name) ? resolvePath(folder, name) : name,
    destination: isStandardStream(destination) ? destination : resolvePath(folder, destination),
  };
}

function namedByNodeFlags(words: string[]): ReporterChoice[] {
  const valuesOf = (flag: string): string[] =>
    words.flatMap((word, at) => {
      if (word === flag) return words[at + 1] ?? [];
      return word.startsWith(`${flag}=`) ? word.slice(flag.length + 1) : [];
    });
  const destinations = valuesOf('--test-reporter-destination');
  return valuesOf('--test-reporter').map((name, at) => choice(name, destinations[at] ?? 'stdout', process.cwd()));
}

function wordsOfNodeOptions(): string[] {
  const words = process.env.NODE_OPTIONS?.match(/(?:[^\s"]|"(?:\\.|[^"\\])*")+/g) ?? [];
  return words.map((word) => word.replace(/"((?:\\.|[^"\\])*)"/g, (_, text: string) => text.replace(/\\(.)/g, '$1')));
}

/** Those of NODE_OPTIONS, of the flags or else the configuration, and `spec` unless one of Node's prints already. */
export function chooseReporters({ config, flags, reporterArgs }: Options): ReporterChoice[] {
  const folder = flags.settings.reporters ? process.cwd() : config.rootDir;
  const configured = reporterArgs.length > 0 ? flags.settings.reporters : config.reporters;
  const own = [
    ...namedByNodeFlags(reporterArgs),
    ...(configured ?? []).map(({ name, destination = 'stdout' }) => choice(name, destination, folder)),
  ];
  const inherited = namedByNodeFlags([...wordsOfNodeOptions(), ...process.execArgv]);
  const printing = [...own, ...inherited.filter(({ name }) => BUILT_IN.includes(name))];
  const isSilent = !printing.some(({ destination }) => isStandardStream(destination));
  return [...inherited, ...own, ...(isSilent ? [{ name: 'spec', destination: 'stdout' }] : [])];
}

function openOutput(destination: string): Output {
  if (isStandardStream(destination)) {
    const write = process[destination].write.bind(process[destination]);
    return (chunk) => void (chunk && write(chunk as string));
  }
  fs.mkdirSync(path.dirname(destination), { recursive: true });
  const file = fs.openSync(destination, 'w');
  return (chunk) => void (chunk && writeSync(file, chunk as string));
}

async function loadReporter(name: string): Promise<unknown> {
  if (BUILT_IN.includes(name)) return (require('node:test/reporters') as Record<string, unknown>)[name];
  const { resolve } = createRequire(path.join(process.cwd(), 'package.json'));
  const url = /^(file|data):/.test(name) ? name : pathToFileURL(resolve(name)).href;
  return ((await import(url)) as { default: unknown }).default;
}

// Streams move on process.nextTick, which a test may have faked. So reporters are driven by plain calls and promises.

function driveGenerator(generate: Generator, output: Output): Reporter {
  const queue: (TestEvent | undefined)[] = [];
  let wake = (): void => {};
  async function* events(): AsyncIterable<TestEvent> {
    for (;;) {
      for (const event of queue.splice(0)) {
        if (!event) return;
        yield event;
      }
      if (queue.length === 0) await new Promise<void>((resolve) => (wake = resolve));
    }
  }
  const finished = (async () => {
    for await (const chunk of generate(events())) output(chunk);
  })();
  // A reporter's error is thrown by `end`, not at whichever test happens to be running.
  finished.catch(() => {});
  const put = (event?: TestEvent): void => {
    queue.push(event);
    wake();
  };
  return { write: put, end: () => (put(), finished) };
}

function driveTransform(transform: Transform, output: Output): Reporter {
  transform.push = (chunk) => (output(chunk), true);
  const call = (method: (callback: (error?: Error | null, chunk?: unknown) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => method((error, chunk) => (error ? reject(error) : resolve(output(chunk)))));
  async function* feed(events: AsyncIterable<TestEvent>): AsyncIterable<undefined> {
    for await (const event of events) await call((done) => transform._transform(event, 'utf8', done));
    if (transform._flush) await call((done) => transform._flush(done));
    yield;
  }
  return driveGenerator(feed, output);
}

/** Node's own call back at once, so their output is in step with what the tests print, and survives process.exit(). */
function driveBuiltIn(transform: Transform, output: Output): Reporter {
  const done = (_error?: unknown, chunk?: unknown): void => output(chunk);
  transform.push = (chunk) => (output(chunk), true);
  return { write: (event) => transform._transform(event, 'utf8', done), end: async () => transform._flush?.(done) };
}

export async function openReporter({ name, destination }: ReporterChoice): Promise<Reporter> {
  try {
    const loaded = await loadReporter(name);
    const isClass = typeof loaded === 'function' && loaded.prototype && Object.hasOwn(loaded.prototype, 'constructor');
    const reporter = isClass ? new (loaded as new () => Duplex)() : loaded;
    const output = openOutput(destination);
    if (typeof reporter === 'function') return driveGenerator(reporter as Generator, output);
    if (!(reporter as Partial<Transform> | undefined)?._transform)
      throw new Error('it exports no generator or Transform');
    return (BUILT_IN.includes(name) ? driveBuiltIn : driveTransform)(reporter as Transform, output);
  } catch (error) {
    const [cause] = (error as Error).message.split('\n');
    throw new UsageError(`The reporter "${name}" cannot be used: ${cause}. Node has ${BUILT_IN.join(', ')}.`);
  }
}
