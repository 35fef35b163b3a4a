// From each use of one of Mocha's names to the calls that declare with it.
import { callOf, isFunction, memberOf, parentOf, propertyName, startOf, unwrap, withWrappers } from '../kit/ast.js';
import type { Call, Node } from '../kit/ast.js';
import { constantValue } from '../kit/origin.js';
import type { SourceFile } from '../kit/source-file.js';
import { isHook, type Reference, type Role } from './names.js';

export interface Declaration {
  role: Role;
  call: Call;
  /** Several where an expression chooses the function. */
  references: Reference[];
  /** `only`, `skip`, or any other member that the function is reached through. */
  modifiers: string[];
  title?: Node;
  body?: Node;
  /** The suite, test or hook in whose function it is written. */
  parent?: Declaration;
}

/** The calls of an expression, through conditions and constant names. Undefined if it goes anywhere else. */
function callsOf(file: SourceFile, expression: Node, modifiers: string[], depth: number = 0): Call[] | undefined {
  const node = withWrappers(expression);
  const parent = parentOf(node);
  const call = callOf(node);
  if (call) return [call];
  const member = memberOf(node);
  if (member) modifiers.push(propertyName(member) ?? '');
  if (member || (parent?.type === 'ConditionalExpression' && parent.test !== node)) {
    return callsOf(file, parent as Node, modifiers, depth);
  }
  if (parent?.type === 'UnaryExpression' && parent.operator === 'typeof') return [];
  const binding = parent?.type === 'VariableDeclarator' ? file.bindingOf(parent.id) : undefined;
  const isExported = parent && parentOf(parentOf(parent) ?? parent)?.type === 'ExportNamedDeclaration';
  if (!binding || !constantValue(binding) || isExported || depth > 5) return undefined;
  const calls = binding.references.map((reference) => callsOf(file, reference, modifiers, depth + 1));
  return calls.includes(undefined) ? undefined : (calls.flat() as Call[]);
}

function newDeclaration(role: Role, call: Call): Declaration {
  const [first, second] = call.arguments;
  const isUntitled = isHook(role) && !second;
  return {
    role,
    call,
    references: [],
    modifiers: [],
    title: isUntitled ? undefined : first,
    body: isUntitled ? first : second,
  };
}

/** `escaping` are the references that are passed on or stored, so that their calls cannot be seen. */
export function findDeclarations(
  file: SourceFile,
  references: Reference[],
): { declarations: Declaration[]; escaping: Reference[] } {
  const byCall = new Map<Node, Declaration>();
  const escaping: Reference[] = [];
  for (const reference of references) {
    const modifiers = reference.isSkip ? ['skip'] : [];
    const calls = callsOf(file, reference.node, modifiers);
    if (!calls) escaping.push(reference);
    for (const call of calls ?? []) {
      const declaration = byCall.get(call) ?? newDeclaration(reference.role, call);
      if (declaration.role !== reference.role) escaping.push(reference);
      declaration.references.push(reference);
      declaration.modifiers.push(...modifiers);
      byCall.set(call, declaration);
    }
  }
  const declarations = [...byCall.values()].sort((a, b) => startOf(a.call) - startOf(b.call));
  const byBody = new Map(declarations.map((each) => [each.body && unwrap(each.body), each]));
  for (const declaration of declarations) {
    for (let at = parentOf(declaration.call); at && !declaration.parent; at = parentOf(at)) {
      if (isFunction(at)) declaration.parent = byBody.get(at);
    }
  }
  return { declarations, escaping };
}
