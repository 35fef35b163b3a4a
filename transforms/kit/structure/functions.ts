// What the functions of a file do with `this`, `arguments` and `return`.
import { closest, contains, enclosingFunction, isFunction, unwrap, type FunctionNode, type Node } from '../ast.js';
import { constantValue } from '../origin.js';
import type { SourceFile } from '../source-file.js';

const bindsThis = (node: Node): boolean =>
  (isFunction(node) && node.type !== 'ArrowFunctionExpression') || node.type === 'ClassBody';

function groupBy(nodes: Node[], ownerOf: (node: Node) => Node | undefined): Map<Node | undefined, Node[]> {
  const groups = new Map<Node | undefined, Node[]>();
  for (const node of nodes) {
    const owner = ownerOf(node);
    if (!groups.get(owner)?.push(node)) groups.set(owner, [node]);
  }
  return groups;
}

export const thisParameter = ({ params: [first] }: FunctionNode): Node | undefined =>
  first?.type === 'Identifier' && first.name === 'this' ? first : undefined;

export const parametersOf = (fn: FunctionNode): Node[] => fn.params.slice(thisParameter(fn) ? 1 : 0);

export class Functions {
  private readonly thisUses: Map<Node | undefined, Node[]>;
  private readonly argumentsUses: Map<Node | undefined, Node[]>;
  private returns?: Map<Node | undefined, Node[]>;
  private readonly occurrences = new Map<string, Node[]>();

  constructor(private readonly file: SourceFile) {
    this.thisUses = groupBy(file.nodes('ThisExpression'), (node) => closest(node, bindsThis));
    this.argumentsUses = groupBy(file.globals('arguments'), (node) => closest(node, bindsThis));
  }

  usesOfThis(fn: Node): Node[] {
    return this.thisUses.get(fn) ?? [];
  }

  usesArguments(fn: FunctionNode): boolean {
    return this.argumentsUses.has(fn);
  }

  /** Whether it would notice an argument that it does not declare plainly. */
  seesMoreArguments(fn: FunctionNode): boolean {
    const parameters = parametersOf(fn);
    return this.usesArguments(fn) || parameters.length > 1 || parameters.some(({ type }) => type !== 'Identifier');
  }

  returnedValues(fn: FunctionNode): Node[] {
    if (fn.body.type !== 'BlockStatement') return [fn.body];
    this.returns ??= groupBy(this.file.nodes('ReturnStatement'), enclosingFunction);
    return (this.returns.get(fn) ?? []).flatMap((node) => (node.type === 'ReturnStatement' && node.argument) || []);
  }

  /** The function that the expression is, or that its name always stands for. */
  resolve(expression: Node): FunctionNode | undefined {
    const node = unwrap(expression);
    const binding = node.type === 'Identifier' ? this.file.bindingOf(node) : undefined;
    const isDeclared = binding?.kind === 'function' && binding.writes.length === 0;
    const value = isDeclared ? binding.declaration : unwrap(constantValue(binding) ?? node);
    return isFunction(value) ? value : undefined;
  }

  /** The functions that a call of one of the file's own may return. */
  resolveFactory(expression: Node): FunctionNode[] | undefined {
    const node = unwrap(expression);
    const factory = node.type === 'CallExpression' ? this.resolve(node.callee) : undefined;
    const last = factory?.body.type === 'BlockStatement' ? factory.body.body.at(-1) : undefined;
    if (!factory || factory.async || (last && last.type !== 'ReturnStatement')) return undefined;
    const made = this.returnedValues(factory).map((value) => this.resolve(value));
    return made.length === 0 || made.includes(undefined) ? undefined : (made as FunctionNode[]);
  }

  /** The first of the names that a new parameter can have without hiding, or being hidden by, another. */
  freeName(fn: FunctionNode, names: string[]): string | undefined {
    return names.find((name) => !this.occurrencesOf(name).some((node) => contains(fn, node)));
  }

  private occurrencesOf(name: string): Node[] {
    if (!this.occurrences.has(name)) {
      const bindings = this.file.bindings.filter((binding) => binding.name === name);
      const bound = bindings.flatMap(({ identifier, references, writes }) => [identifier, ...references, ...writes]);
      this.occurrences.set(name, [...this.file.globals(name), ...bound]);
    }
    return this.occurrences.get(name) ?? [];
  }
}
