import { isFunction, isMember, parentOf, propertyName, stringValue, unwrap, withWrappers, type Node } from './ast.js';
import type { Binding, Index } from './scope.js';

/** Where a value comes from: `chai.expect` is `{ module: 'chai', path: ['expect'] }` however it was imported. */
export interface Origin {
  /** Without `node:`. Absent for a global, whose name is then the first of `path`. */
  module?: string;
  /** A default or namespace import is the module itself: an empty path. */
  path: string[];
}

const GLOBAL_OBJECTS = new Set(['globalThis', 'global']);
const ofModule = (specifier: string): Origin => ({ module: specifier.replace(/^node:/, ''), path: [] });

function extend(origin: Origin | undefined, name: string | undefined): Origin | undefined {
  if (!origin || name === undefined) return undefined;
  if (origin.module && origin.path.length === 0 && name === 'default') return origin;
  const isGlobalObject = !origin.module && origin.path.length === 1 && GLOBAL_OBJECTS.has(origin.path[0] ?? '');
  return { module: origin.module, path: isGlobalObject ? [name] : [...origin.path, name] };
}

/** The expression that a never reassigned name was initialised with. */
export function constantValue(binding: Binding | undefined): Node | undefined {
  if (binding?.declaration.type !== 'VariableDeclarator' || binding.writes.length > 0) return undefined;
  return binding.declaration.id === binding.identifier ? (binding.declaration.init ?? undefined) : undefined;
}

export class Origins {
  private readonly known = new Map<Binding, Origin | undefined>();

  constructor(private readonly index: Index) {}

  ofExpression(wrapped: Node): Origin | undefined {
    const node = unwrap(wrapped);
    if (node.type === 'Identifier') {
      const binding = this.index.bindingOf.get(node);
      return binding ? this.ofBinding(binding) : { path: [node.name] };
    }
    if (isMember(node)) return extend(this.ofExpression(node.object), propertyName(node));
    if (node.type === 'TSQualifiedName') return extend(this.ofExpression(node.left), node.right.name);
    const specifier = this.loadedModule(node);
    return specifier === undefined ? undefined : ofModule(specifier);
  }

  ofBinding(binding: Binding): Origin | undefined {
    if (!this.known.has(binding)) {
      // Set first, so that `var a = a.b` ends.
      this.known.set(binding, undefined);
      if (binding.writes.length === 0) this.known.set(binding, this.ofDeclaration(binding));
    }
    return this.known.get(binding);
  }

  /** The specifier of `require('x')` or `await import('x')`. */
  private loadedModule(node: Node): string | undefined {
    const call = node.type === 'AwaitExpression' ? node.argument : node;
    if (call.type !== 'CallExpression') return undefined;
    const loads =
      call === node
        ? call.callee.type === 'Identifier' && call.callee.name === 'require'
        : call.callee.type === 'Import';
    return loads ? stringValue(call.arguments[0]) : undefined;
  }

  private ofDeclaration({ declaration, identifier }: Binding): Origin | undefined {
    const statement = parentOf(declaration);
    if (statement?.type === 'ImportDeclaration') {
      const module = ofModule(statement.source.value);
      if (declaration.type !== 'ImportSpecifier') return module;
      const { imported } = declaration;
      return extend(module, imported.type === 'Identifier' ? imported.name : imported.value);
    }
    if (declaration.type === 'TSImportEqualsDeclaration') {
      const reference = declaration.moduleReference;
      return reference.type === 'TSExternalModuleReference' ? ofModule(reference.expression.value) : undefined;
    }
    return declaration.type === 'VariableDeclarator' ? this.ofPattern(identifier) : undefined;
  }

  private ofPattern(pattern: Node): Origin | undefined {
    const parent = parentOf(pattern);
    if (parent?.type === 'VariableDeclarator') return parent.init ? this.ofExpression(parent.init) : undefined;
    const object = parent?.type === 'ObjectProperty' ? parentOf(parent) : undefined;
    return object && extend(this.ofPattern(object), propertyName(parent));
  }
}

/** The name under which a function is declared or first stored. */
export function nameOfFunction(
  file: { bindingOf(identifier: Node): Binding | undefined },
  node: Node,
): Binding | undefined {
  if (node.type === 'FunctionDeclaration') return node.id ? file.bindingOf(node.id) : undefined;
  const declarator = isFunction(node) ? parentOf(withWrappers(node)) : undefined;
  return declarator?.type === 'VariableDeclarator' ? file.bindingOf(declarator.id) : undefined;
}
