// What a file imports, found by a pattern: the module graph covers the code under test too, and parsing it all is slow.
import { forEachChild, type Node } from '../../transforms/kit/ast.js';
import { parseSource } from '../../transforms/kit/parse.js';
import { lineStart } from '../../transforms/kit/style.js';

const SPECIFIER = /\b(?:from|import|require|require(?:Actual|Mock))\s*\(?\s*(['"`])([^'"`\n]+)\1/g;

/** Where the string of each real import starts. Undefined for a file that does not parse. */
function stringStarts(file: string, text: string): Set<number> | undefined {
  try {
    const nodes: Node[] = [parseSource(file, text).program];
    for (const node of nodes) forEachChild(node, (child) => nodes.push(child));
    return new Set(nodes.flatMap(({ type, start }) => (/^(String|Template)Literal$/.test(type) ? [start ?? 0] : [])));
  } catch {
    return undefined;
  }
}

/** The specifiers that meet the test. Only where one may be in a comment or a string is the file parsed. */
export function specifiersIn(file: string, text: string, test: (specifier: string) => boolean): string[] {
  const matches = [...text.matchAll(SPECIFIER)].filter(([, , specifier = '']) => test(specifier));
  const mayBeText = ({ index }: RegExpExecArray): boolean =>
    /['"]|\/\//.test(text.slice(lineStart(text, index), index)) ||
    text.lastIndexOf('`', index) >= 0 ||
    text.lastIndexOf('/*', index) > text.lastIndexOf('*/', index);
  const starts = matches.some(mayBeText) ? stringStarts(file, text) : undefined;
  return matches.flatMap(({ 0: whole, 2: specifier = '', index }) =>
    (starts?.has(index + whole.length - specifier.length - 2) ?? true) ? [specifier] : [],
  );
}

const DECLARER_FROM_NODE = /\b(test|it|describe|suite)\b[\w\s,{}:]*(from|=\s*require\()\s*['"]node:test['"]/;

/** Whether the file declares its tests on node:test, where the old runner does not see them. */
export function isOnNodeTest(file: string, text: string): boolean {
  if (!text.includes('node:test') || !DECLARER_FROM_NODE.test(text)) return false;
  return specifiersIn(file, text, (specifier) => specifier === 'node:test').length > 0;
}
