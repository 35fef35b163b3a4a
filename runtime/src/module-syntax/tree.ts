import { parse, type AnyNode, type Program } from 'acorn';

/** Nothing for code with a syntax error, which is Node's to report. */
export function parseCode(code: string, esm: boolean): Program | undefined {
  const sourceType = esm ? 'module' : 'script';
  try {
    return parse(code, { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction: !esm });
  } catch {
    return undefined;
  }
}

export function childrenOf(node: AnyNode): AnyNode[] {
  const isNode = (value: unknown): value is AnyNode => typeof (value as AnyNode | null)?.type === 'string';
  return Object.values(node).flat().filter(isNode);
}

export const isFunction = (node: AnyNode): boolean => node.type.includes('Function');

/** Depth first. `visit` returns `false` to stay out of a node. */
export function walk(root: AnyNode, visit: (node: AnyNode) => boolean | void): void {
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue;
    for (const child of childrenOf(node).reverse()) pending.push(child);
  }
}

/** The name of an identifier, or the value of a string, in the place of a key. */
export function nameOf(node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name;
  return node.type === 'Literal' ? String(node.value) : undefined;
}

export function boundNames(pattern: AnyNode): string[] {
  switch (pattern.type) {
    case 'Identifier':
      return [pattern.name];
    case 'Property':
      return boundNames(pattern.value);
    case 'AssignmentPattern':
      return boundNames(pattern.left);
    case 'VariableDeclarator':
      return boundNames(pattern.id);
    case 'VariableDeclaration':
    case 'ObjectPattern':
    case 'ArrayPattern':
    case 'RestElement':
      return childrenOf(pattern).flatMap(boundNames);
    default:
      return [];
  }
}

export function callsImport(code: string): boolean {
  const program = parseCode(code, false);
  let found = !program;
  if (program) walk(program, (node) => !(found ||= node.type === 'ImportExpression'));
  return found;
}
