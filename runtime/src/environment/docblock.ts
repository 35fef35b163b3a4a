// Which environment a test file asks for. The tool uses this too, so it is pure.
import type { Environment } from '../config/schema.js';

export interface FileEnvironment {
  /** `node`, `jsdom`, or the name of a custom environment as the file gives it. */
  name: string;
  options: Record<string, unknown>;
}

/** A pragma's value runs to the next pragma or empty line, so that JSON can span lines. */
function pragma(docblock: string, name: string): string | undefined {
  const lines = docblock.split(/\r\n?|\n/).map((line) => line.replace(/^\s*\*?\s*/, '').trimEnd());
  const start = lines.findIndex((line) => line.split(/\s/, 1)[0] === `@${name}`);
  if (start < 0) return undefined;
  const end = lines.findIndex((line, index) => index > start && (line === '' || line.startsWith('@')));
  const text = lines.slice(start, end < 0 ? undefined : end).join(' ');
  return text.slice(name.length + 1).trim();
}

/** Throws a SyntaxError if the docblock's options are no JSON. */
export function environmentOf(config: Environment, sourceText: string): FileEnvironment {
  const docblock = /^\s*(?:#!.*\s*)?\/\*\*?([^]*?)\*\//.exec(sourceText)?.[1] ?? '';
  const named = pragma(docblock, 'jest-environment')?.split(/\s/)[0] || (config.testEnvironment ?? 'node');
  const text = pragma(docblock, 'jest-environment-options');
  let own: object = {};
  try {
    if (text) own = JSON.parse(text) as object;
  } catch (cause) {
    throw new SyntaxError(`@jest-environment-options is no JSON: ${(cause as Error).message}`, { cause });
  }
  const name = named.replace(/^jest-environment-(node|jsdom)$/, '$1');
  return { name, options: { ...config.testEnvironmentOptions, ...own } };
}
