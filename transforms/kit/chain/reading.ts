import { statementOf, type Link, type Node } from '../ast.js';
import type { SourceFile } from '../source-file.js';
import type { Matcher } from './matcher.js';

export const UNKNOWN_LINK = 'one of its links has no native form';
export const ASSERTS_NOTHING = 'it asserts nothing';
export const NO_FLAGS: ReadonlySet<string> = new Set();

/** The links up to where the promise of an assertion is used as a promise. */
export function beforeThen(links: Link[]): Link[] {
  const at = links.findIndex(({ name }) => name === 'then' || name === 'catch' || name === 'finally');
  return at < 0 ? links : links.slice(0, at);
}

/** A call's arguments, split by the matcher's arity; nothing if there are too few or too many. */
export function splitArguments({ arity }: Matcher, given: Node[]): { args: Node[]; message?: Node } | undefined {
  const [least, most] = arity ?? [0, 0];
  if (given.length < least || given.length > most + 1) return undefined;
  return { args: given.slice(0, most), message: given[most] };
}

/** Points out a statement that looks like an assertion and checks nothing. */
export function reportEmpty(file: SourceFile, library: string, node: Node): void {
  if (!statementOf(node)) return;
  file.report('manual', node, `${library}/no-assertion`, 'this checks nothing: its matcher is missing or never called');
}
