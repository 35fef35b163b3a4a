import type { Program } from '@babel/types';
import { forEachChild, isFunction, parentOf, type LinkedNode, type Node } from './ast.js';
import { SourceError } from './parse.js';

export const MAX_NESTING = 1000;

export interface Binding {
  name: string;
  kind: 'const' | 'let' | 'var' | 'function' | 'class' | 'param' | 'import' | 'type';
  /** Where the name is declared. */
  identifier: Node;
  /** The declarator, import specifier, function or class that declares it. */
  declaration: Node;
  /** The node in which the name is visible. */
  scope: Node;
  /** Every place that reads it, types and JSX included. */
  references: Node[];
  /** Every place that assigns to it, the declaration aside. */
  writes: Node[];
}

export interface Index {
  byType: Map<string, Node[]>;
  bindings: Binding[];
  bindingOf: Map<Node, Binding>;
  /** Reads and writes of names that the file does not declare. */
  globals: Map<string, Node[]>;
}

interface Scope {
  node: Node;
  outer?: Scope;
  names?: Map<string, Binding>;
}

const BLOCK_SCOPES = /^(BlockStatement|For(In|Of)?Statement|SwitchStatement|CatchClause|ClassExpression)$/;
const VAR_SCOPES = /^(Program|StaticBlock|TSModuleBlock)$/;
const SIGNATURES = /^TS(FunctionType|ConstructorType|\w+Signature(Declaration)?|DeclareFunction|DeclareMethod)$/;
const TYPE_DECLARATIONS = /^(TS(Interface|TypeAlias|Module)Declaration|TypeAlias|InterfaceDeclaration)$/;
const NAME_KEYS = new Set(['label', 'imported', 'exported', 'meta', 'qualifier', 'parameterName', 'name', 'id']);

function patternNames(pattern: Node | null, names: Node[] = []): Node[] {
  if (pattern?.type === 'Identifier') names.push(pattern);
  else if (pattern?.type === 'ObjectPattern') {
    for (const each of pattern.properties) patternNames(each.type === 'RestElement' ? each : each.value, names);
  } else if (pattern?.type === 'ArrayPattern') for (const each of pattern.elements) patternNames(each, names);
  else if (pattern?.type === 'AssignmentPattern') patternNames(pattern.left, names);
  else if (pattern?.type === 'RestElement') patternNames(pattern.argument, names);
  else if (pattern?.type === 'TSParameterProperty') patternNames(pattern.parameter, names);
  return names;
}

function isReference(node: Node, parent: Node, key: string): boolean {
  if (node.type === 'JSXIdentifier') {
    return key === 'object' || (parent.type === 'JSXOpeningElement' && /^[^a-z]/.test(node.name));
  }
  if (key === 'key' || key === 'property') return 'computed' in parent && parent.computed === true;
  if (parent.type === 'TSQualifiedName') return key === 'left';
  if (parent.type === 'GenericTypeAnnotation') return true;
  if (parent.type === 'ExportSpecifier' && key === 'local') {
    const declaration = parentOf(parent);
    return declaration?.type === 'ExportNamedDeclaration' && !declaration.source;
  }
  return !NAME_KEYS.has(key) && !SIGNATURES.test(parent.type);
}

/** The one walk over a file: links parents, lists nodes by type in source order, and resolves every name. */
export function indexProgram(program: Program): Index {
  const index: Index = { byType: new Map(), bindings: [], bindingOf: new Map(), globals: new Map() };
  const pending: [Node & { name: string }, Scope][] = [];
  const assigned = new Set<Node>();

  function declare(pattern: Node | null | undefined, kind: Binding['kind'], declaration: Node, scope: Scope): void {
    for (const identifier of patternNames(pattern ?? null)) {
      const { name } = identifier as Node & { name: string };
      const earlier = (scope.names ??= new Map()).get(name);
      const binding = earlier ?? { name, kind, identifier, declaration, scope: scope.node, references: [], writes: [] };
      if (!earlier) index.bindings.push(binding);
      else if (earlier.kind === 'type') Object.assign(earlier, { kind, identifier, declaration });
      else if (kind !== 'type') earlier.writes.push(identifier);
      scope.names.set(name, binding);
      index.bindingOf.set(identifier, binding);
    }
  }

  /** Declares what the node declares, and returns the scope of its children. */
  function enter(node: Node, scope: Scope): Scope {
    if (isFunction(node)) {
      const inner = { node, outer: scope };
      if (node.type === 'FunctionDeclaration') declare(node.id, 'function', node, scope);
      for (const param of node.params) declare(param, 'param', node, inner);
      if (node.type === 'FunctionExpression') declare(node.id, 'function', node, inner);
      return inner;
    }
    switch (node.type) {
      case 'VariableDeclaration': {
        // `declare const jest` describes a global and makes none.
        if (node.declare) return scope;
        let target = scope;
        while (node.kind === 'var' && target.outer && !isFunction(target.node) && !VAR_SCOPES.test(target.node.type)) {
          target = target.outer;
        }
        const kind = node.kind === 'var' || node.kind === 'let' ? node.kind : 'const';
        for (const declarator of node.declarations) declare(declarator.id, kind, declarator, target);
        return scope;
      }
      case 'ClassDeclaration':
      case 'TSEnumDeclaration':
        declare(node.id, 'class', node, scope);
        return scope;
      case 'ImportSpecifier':
      case 'ImportDefaultSpecifier':
      case 'ImportNamespaceSpecifier':
        declare(node.local, 'import', node, scope);
        return scope;
      case 'TSImportEqualsDeclaration':
        declare(node.id, 'import', node, scope);
        return scope;
      case 'AssignmentExpression':
      case 'ForInStatement':
      case 'ForOfStatement':
        for (const name of patternNames(node.left)) assigned.add(name);
        break;
      case 'UpdateExpression':
        assigned.add(node.argument);
        return scope;
      case 'CallExpression':
      case 'MemberExpression':
      case 'StringLiteral':
      case 'ExpressionStatement':
        return scope;
    }
    if (TYPE_DECLARATIONS.test(node.type) && 'id' in node) declare(node.id, 'type', node, scope);
    if (!BLOCK_SCOPES.test(node.type) && !VAR_SCOPES.test(node.type)) return scope;
    const inner = { node, outer: scope };
    if (node.type === 'CatchClause') declare(node.param, 'param', node, inner);
    if (node.type === 'ClassExpression') declare(node.id, 'class', node, inner);
    return inner;
  }

  function visit(node: Node, scope: Scope, depth: number): void {
    if (depth > MAX_NESTING) {
      throw new SourceError(`it is nested deeper than the limit of ${MAX_NESTING} levels`, node.loc?.start.line);
    }
    forEachChild(node, (child, key) => {
      (child as LinkedNode).parent = node;
      const list = index.byType.get(child.type);
      if (list) list.push(child);
      else index.byType.set(child.type, [child]);
      if (child.type === 'Identifier' || child.type === 'JSXIdentifier') {
        if (!index.bindingOf.has(child) && isReference(child, node, key)) pending.push([child, scope]);
        if ('typeAnnotation' in child || 'decorators' in child) visit(child, scope, depth + 1);
      } else visit(child, enter(child, scope), depth + 1);
    });
  }
  visit(program, { node: program }, 0);

  for (const [node, from] of pending) {
    let binding: Binding | undefined;
    for (let scope: Scope | undefined = from; scope && !binding; scope = scope.outer) {
      binding = scope.names?.get(node.name);
    }
    if (binding) {
      index.bindingOf.set(node, binding);
      (assigned.has(node) ? binding.writes : binding.references).push(node);
    } else if (index.globals.has(node.name)) index.globals.get(node.name)?.push(node);
    else index.globals.set(node.name, [node]);
  }
  return index;
}
