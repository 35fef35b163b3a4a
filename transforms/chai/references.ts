import { callOf, isMember, memberOf, parentOf, propertyName, unwrap, withWrappers } from '../kit/ast.js';
import type { Call, Node } from '../kit/ast.js';
import { isAnywhere, isImportStatement, isPreloaded, loadsOf } from '../kit/chain/set-up.js';
import type { Binding } from '../kit/scope.js';
import type { SourceFile } from '../kit/source-file.js';

/** Stands in a path for what `chai.should()` returns. */
export const SHOULD = 'should()';

/** The names under which a setup file or a helper hands parts of Chai to other files. */
export const SHARED_NAMES: ReadonlyMap<string, string[]> = new Map([
  ['chai', []],
  ['expect', ['expect']],
  ['assert', ['assert']],
  ['should', [SHOULD]],
]);

export const globalTrait = (name: string): string => `chai-global:${name}`;
export const exportTrait = (name: string): string => `chai-export:${name}`;

/** An expression that stands for Chai or for a part of it, taken as far as it does. */
export interface Reference {
  /** The name or the `require` that it starts from. */
  root: Node;
  node: Node;
  /** Such as `['assert', 'equal']`. */
  path: string[];
  /** Its calls of `use` and `should`, which have effects beyond the file. */
  calls: { call: Call; name: string }[];
}

export class References {
  private readonly known = new Map<Binding, string[] | undefined>();

  constructor(private readonly file: SourceFile) {}

  private ofGlobal(name: string): string[] | undefined {
    const path = SHARED_NAMES.get(name);
    if (!path) return undefined;
    const isSet = isPreloaded(this.file, new RegExp(`^chai/register-${name}(\\.js)?$`));
    if (isSet || this.file.traits.has(globalTrait(name)) || this.file.hasTrait('imports', globalTrait(name)))
      return path;
    return this.file.options.config.from !== 'jest' && isAnywhere(this.file, globalTrait(name)) ? path : undefined;
  }

  /** Whether the name comes from a helper, whose loading may have effects. */
  isFromHelper(binding: Binding): boolean {
    const module = this.file.originOfBinding(binding)?.module;
    return module !== undefined && module !== 'chai';
  }

  private ofOrigin(module: string | undefined, [name = '', ...rest]: string[]): string[] | undefined {
    const { file } = this;
    if (module === 'chai') return name ? [name, ...rest] : [];
    const path = SHARED_NAMES.get(name);
    const isShared = module && path && file.hasTrait('imports', exportTrait(name)) && file.options.isHelper(module);
    return isShared ? [...path, ...rest] : undefined;
  }

  ofBinding(binding: Binding): string[] | undefined {
    if (this.known.has(binding)) return this.known.get(binding);
    this.known.set(binding, undefined);
    const origin = this.file.originOfBinding(binding);
    let path = origin?.module ? this.ofOrigin(origin.module, origin.path) : undefined;
    const { declaration, identifier, writes } = binding;
    if (!origin?.module && declaration.type === 'VariableDeclarator' && declaration.init && writes.length === 0) {
      const whole = this.ofExpression(declaration.init);
      const property = parentOf(identifier);
      const key = property && parentOf(property) === declaration.id ? propertyName(property) : undefined;
      path = declaration.id === identifier ? whole : whole && key !== undefined ? [...whole, key] : undefined;
    }
    this.known.set(binding, path);
    return path;
  }

  private ofExpression(wrapped: Node): string[] | undefined {
    const node = unwrap(wrapped);
    if (node.type === 'Identifier') {
      const binding = this.file.bindingOf(node);
      return binding ? this.ofBinding(binding) : this.ofGlobal(node.name);
    }
    if (isMember(node)) return extend(this.ofExpression(node.object), propertyName(node));
    const called = node.type === 'CallExpression' ? afterCall(this.ofExpression(node.callee)) : undefined;
    return called ?? (this.file.originOf(node)?.module === 'chai' ? [] : undefined);
  }

  get bindings(): Binding[] {
    return this.file.bindings.filter((binding) => this.ofBinding(binding));
  }

  /** Those that start from the file's own imports. */
  imported(): Reference[] {
    const loads = loadsOf(this.file, /^chai$/).filter(({ node }) => !isImportStatement(node));
    return [
      ...loads.map(({ node }) => follow(node, [])),
      ...this.bindings.flatMap((binding) =>
        binding.references.map((root) => follow(root, this.ofBinding(binding) ?? [])),
      ),
    ];
  }

  /** Those that start from a global which some set-up has installed. */
  global(): Reference[] {
    this.known.clear();
    return [...SHARED_NAMES.keys()].flatMap((name) => {
      const roots = this.file.globals(name).filter((root) => !isAssigned(root));
      const path = roots.length > 0 ? this.ofGlobal(name) : undefined;
      return path ? roots.map((root) => follow(root, path)) : [];
    });
  }
}

function isAssigned(node: Node): boolean {
  const parent = parentOf(node);
  return parent?.type === 'AssignmentExpression' && parent.left === node;
}

function extend(path: string[] | undefined, name: string | undefined): string[] | undefined {
  if (!path || name === undefined) return undefined;
  return path.length === 0 && name === 'default' ? path : [...path, name];
}

function afterCall(path: string[] | undefined): string[] | undefined {
  const name = path?.join('.');
  return name === 'use' ? [] : name === 'should' || name === 'Should' ? [SHOULD] : undefined;
}

function follow(root: Node, start: string[]): Reference {
  const reference: Reference = { root, node: withWrappers(root), path: start, calls: [] };
  for (;;) {
    const { node, path } = reference;
    const [member, call] = [memberOf(node), callOf(node)];
    const next = member ? extend(path, propertyName(member)) : call && afterCall(path);
    if (!next) return reference;
    if (call) reference.calls.push({ call, name: path[0] === 'use' ? 'use' : 'should' });
    reference.node = withWrappers(member ?? call ?? node);
    reference.path = next;
  }
}
