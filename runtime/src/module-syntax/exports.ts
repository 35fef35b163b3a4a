// Node must know a module's export names before it runs, which is before an async factory has returned them.
import type { AnyNode } from 'acorn';
import { boundNames, childrenOf, isFunction, nameOf, parseCode, walk } from './tree.js';

export interface FactoryExports {
  names: string[];
  /** The factory returns more than plain keys, through a spread or a variable. */
  isOpen: boolean;
}

function returnedBy(factory: AnyNode): AnyNode[] {
  if (factory.type === 'ArrowFunctionExpression' && factory.expression) return [factory.body];
  const returned: AnyNode[] = [];
  walk(factory, (node) => {
    if (node.type === 'ReturnStatement' && node.argument) returned.push(node.argument);
    return node === factory || !isFunction(node);
  });
  return returned;
}

export function exportsOfFactory(text: string): FactoryExports {
  const statement = parseCode(`(${text})`, true)?.body[0];
  const factory = statement && childrenOf(statement)[0];
  if (!factory) return { names: [], isOpen: true };
  const returned = returnedBy(factory);
  const isPlain = (node: AnyNode): boolean =>
    node.type === 'ObjectExpression' && node.properties.every((each) => each.type === 'Property' && !each.computed);
  const isOpen = !returned.every(isPlain);

  // What a variable or a promise holds is most likely one of the outermost objects that the factory spells out.
  const names: string[] = [];
  for (const root of isOpen ? [factory] : returned) {
    walk(root, (node) => {
      if (node.type !== 'ObjectExpression') return true;
      for (const each of node.properties) {
        if (each.type === 'Property' && !each.computed) names.push(nameOf(each.key) ?? '');
      }
      return false;
    });
  }
  return { names, isOpen };
}

/** `stars` are the specifiers of its `export *`. */
export function exportsOfModule(code: string): { names: string[]; stars: string[] } {
  const names: string[] = [];
  const stars: string[] = [];
  for (const node of parseCode(code, true)?.body ?? []) {
    if (node.type === 'ExportDefaultDeclaration') names.push('default');
    if (node.type === 'ExportAllDeclaration')
      (node.exported ? names : stars).push(nameOf(node.exported ?? node.source)!);
    if (node.type !== 'ExportNamedDeclaration') continue;
    names.push(...node.specifiers.map((specifier) => nameOf(specifier.exported)!));
    const { declaration } = node;
    if (declaration)
      names.push(...boundNames(declaration.type === 'VariableDeclaration' ? declaration : declaration.id));
  }
  return { names, stars };
}
