import { linksAfter, parentOf, withWrappers, type Call, type Node } from '../../kit/ast.js';
import { perFile } from '../../kit/per-file.js';
import type { SourceFile } from '../../kit/source-file.js';
import { everyReference, jestReferences } from '../api.js';

/** One `jest.name(…)`. */
export interface JestCall {
  name: string;
  call: Call;
  args: Node[];
  /** All the calls that are chained on the same `jest`, this one included. */
  chain: JestCall[];
}

export interface JestUsage {
  /** The calls that a rule may rewrite. */
  calls: JestCall[];
  /** The names of everything used, also by code that is migrated or left alone. */
  names: Set<string>;
  /** `jest`, or one of its functions, is used in a way that `calls` does not show. */
  isOpaque: boolean;
  types: Node[];
}

/** After these, a chain goes on with something that is not `jest`. */
const GIVES_VALUE = /^(fn|spyOn|mocked|replaceProperty|require\w+|\w+FromModule|is\w+Function|get\w+|now|\w+Async)$/;

export const usageOf = perFile((file: SourceFile): JestUsage => {
  const usage: JestUsage = { calls: [], names: new Set(), isOpaque: false, types: [] };
  const rewritable = new Set(jestReferences(file, 'jest'));
  for (const reference of new Set([...rewritable, ...everyReference(file, 'jest')])) {
    const parent = parentOf(reference);
    if (parent?.type === 'TSQualifiedName') {
      usage.types.push(parent);
      continue;
    }
    const links = linksAfter(withWrappers(reference));
    const chain: JestCall[] = [];
    if (!links[0]?.call || !rewritable.has(reference)) usage.isOpaque = true;
    for (const { name, call } of links) {
      if (name) usage.names.add(name);
      if (!name || !call) break;
      chain.push({ name, call, args: call.arguments, chain });
      if (GIVES_VALUE.test(name)) break;
    }
    if (rewritable.has(reference)) usage.calls.push(...chain);
  }
  return usage;
});

export const callsNamed = (file: SourceFile, pattern: RegExp): JestCall[] =>
  usageOf(file).calls.filter(({ name }) => pattern.test(name));

/** The modules that a file imports or requires at its top. */
export const packagesOf = perFile((file: SourceFile): string[] => [
  ...file.nodes('ImportDeclaration').map(({ source }) => source.value),
  ...file.bindings.flatMap(
    (binding) => (binding.scope === file.program && file.originOfBinding(binding)?.module) || [],
  ),
]);
