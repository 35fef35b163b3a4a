// The source of ES modules that stand for a value: a factory's result, or the exports of CommonJS.
const HANDOVER = 'to-node-test-runtime.values';
const values = new Map<number, () => unknown>();
let count = 0;

function handOver(value: () => unknown): string {
  if (count === 0) {
    const take = (key: number): unknown => {
      const give = values.get(key);
      values.delete(key);
      return give?.();
    };
    Object.defineProperty(process, Symbol.for(HANDOVER), { value: take });
  }
  values.set(++count, value);
  return `process[Symbol.for(${JSON.stringify(HANDOVER)})](${count})`;
}

/** Its own name keeps the module out of the coverage of the file that it stands for. */
const finish = (lines: string[]): string =>
  ["import process from 'node:process';", ...lines, `//# source${'URL'}=node-test-mock:${count}`].join('\n');

export function moduleExporting(names: string[], value: () => unknown, isAsync = false): string {
  const lines = [...new Set(names)].map((name) => JSON.stringify(name));
  return finish([
    `const value = ${isAsync ? 'await ' : ''}${handOver(value)};`,
    ...lines.map((name, n) => `const _${n} = value[${name}]; export { _${n} as ${name} };`),
  ]);
}

export const moduleRunning = (work: () => unknown): string => finish([`${handOver(work)};`]);

/** What Node would find by reading the source, and also what only running it shows. */
export function namedExportsOf(exported: unknown): Record<string, unknown> {
  const named = Object.create(null) as Record<string, unknown>;
  const hasNames = typeof exported === 'function' || (typeof exported === 'object' && !Array.isArray(exported));
  const properties = hasNames && exported ? Object.getOwnPropertyDescriptors(exported) : {};
  for (const [name, property] of Object.entries(properties)) {
    const isHidden = !property.enumerable && (typeof exported === 'function' || !('value' in property));
    try {
      if (!isHidden) named[name] = (exported as Record<string, unknown>)[name];
    } catch {
      // A getter for an optional dependency throws, although nobody imports its name.
      named[name] = undefined;
    }
  }
  named.default = exported;
  return named;
}
