import { callOf, contains, enclosingFunction, isFunction, isMember, parentOf, propertyName } from '../kit/ast.js';
import { startOf, statementOf, stringValue, unwrap, withWrappers, type FunctionNode, type Node } from '../kit/ast.js';
import { constantValue } from '../kit/origin.js';
import type { Binding } from '../kit/scope.js';
import type { SourceFile } from '../kit/source-file.js';
import { addTo, type Creation, type Library } from './model.js';

/** Which of the file's mocks an expression can be. */
export interface Sources {
  creations: Creation[];
  /** It can also be a mock from another file (`foreign`), or anything at all, this file's mocks included (`lost`). */
  doubt?: 'foreign' | 'lost';
}

/** A value that is put in a property. */
interface Store {
  value: Node;
  path: string | undefined;
  /** The object literal or `new` that made the object, where it is known. */
  owner?: Node;
}

const NOTHING: Sources = { creations: [] };
const LOST: Sources = { creations: [], doubt: 'lost' };
const GLOBAL_OBJECT = /^(globalThis|global|window)\./;

function merge(all: Sources[]): Sources {
  if (all.length === 1 && all[0]) return all[0];
  const doubts = all.map(({ doubt }) => doubt);
  const doubt = doubts.includes('lost') ? 'lost' : doubts.find(Boolean);
  return { creations: [...new Set(all.flatMap(({ creations }) => creations))], doubt };
}

const extend = (path: string | undefined, name: string | undefined): string | undefined =>
  path && name !== undefined ? `${path}.${name}`.replace(GLOBAL_OBJECT, '') : undefined;

/** The same text for every way to write one variable or property. */
export function pathOf(file: SourceFile, wrapped: Node): string | undefined {
  const node = unwrap(wrapped);
  if (isMember(node)) return extend(pathOf(file, node.object), propertyName(node));
  if (node.type !== 'Identifier') return node.type === 'ThisExpression' ? 'this' : undefined;
  const binding = file.bindingOf(node);
  return binding ? `${node.name}@${startOf(binding.identifier)}` : node.name;
}

export const spiedPath = (file: SourceFile, { spied }: Creation): string | undefined =>
  spied && extend(pathOf(file, spied.object), stringValue(spied.key));

/** The variable or property that an expression is put in. */
export function receiverOf(value: Node): Node | undefined {
  const node = withWrappers(value);
  const parent = parentOf(node);
  if (parent?.type === 'VariableDeclarator' && parent.init === node) return parent.id;
  return parent?.type === 'AssignmentExpression' && parent.right === node ? parent.left : undefined;
}

function pathOfProperty(file: SourceFile, property: Node): string | undefined {
  const object = withWrappers(parentOf(property) ?? property);
  const [receiver, outer] = [receiverOf(object), parentOf(object)];
  if (receiver) return extend(pathOf(file, receiver), propertyName(property));
  return outer?.type === 'ObjectProperty' ? extend(pathOfProperty(file, outer), propertyName(property)) : undefined;
}

function ownerOf(file: SourceFile, object: Node | undefined): Node | undefined {
  const value = object && unwrap(constantValue(file.bindingOf(unwrap(object))) ?? object);
  return value?.type === 'ObjectExpression' || value?.type === 'NewExpression' ? value : undefined;
}

/** The function that a name stands for throughout the file. */
export function localFunction(file: SourceFile, callee: Node): FunctionNode | undefined {
  const binding = file.bindingOf(unwrap(callee));
  const value = binding?.kind === 'function' && !binding.writes.length ? binding.declaration : constantValue(binding);
  return isFunction(value) ? value : undefined;
}

export function nameOfFunction(file: SourceFile, fn: FunctionNode): Binding | undefined {
  const name = fn.type === 'FunctionDeclaration' ? fn.id : receiverOf(fn);
  return name && localFunction(file, name) === fn ? file.bindingOf(name) : undefined;
}

/** Traces an expression back to the calls that made it. Properties of one name count as one place, unless their objects are known to differ. */
export class Flow {
  private readonly made = new Map<Node, Creation>();
  private readonly stores = new Map<string | undefined, Store[]>();
  private readonly storesInBlock = new Map<Node | undefined, Store[]>();
  private readonly returned = new Map<Node | undefined, Node[]>();
  private readonly known = new Map<Binding | string, Sources>();

  constructor(
    private readonly file: SourceFile,
    creations: Creation[],
    private readonly library: Library,
  ) {
    for (const creation of creations) {
      const { call, node, spied } = creation;
      this.made.set(call, creation).set(node, creation);
      if (spied?.kind === 'method') this.store(stringValue(spied.key), node, spiedPath(file, creation), spied.object);
    }
    if (creations.length === 0) return;
    for (const property of [...file.nodes('ObjectProperty'), ...file.nodes('ClassProperty')]) {
      if (!property.value || parentOf(property)?.type === 'ObjectPattern') continue;
      this.store(propertyName(property), property.value, pathOfProperty(file, property), parentOf(property));
    }
    for (const { left, right } of file.nodes('AssignmentExpression')) {
      const member = unwrap(left);
      if (isMember(member)) this.store(propertyName(member), right, pathOf(file, left), member.object);
    }
    for (const { argument } of file.nodes('ReturnStatement')) {
      if (argument) addTo(this.returned, enclosingFunction(argument), argument);
    }
  }

  private store(name: string | undefined, value: Node, path: string | undefined, object: Node | undefined): void {
    addTo(this.stores, name, { value, path, owner: ownerOf(this.file, object) });
    const holder = receiverOf(value) ? parentOf(withWrappers(value)) : value;
    const statement = holder?.type === 'VariableDeclarator' ? parentOf(holder) : holder && statementOf(holder);
    if (statement && path) addTo(this.storesInBlock, parentOf(statement), { value, path });
  }

  sourcesOf(wrapped: Node): Sources {
    const node = unwrap(wrapped);
    const creation = this.made.get(node);
    if (creation) return { creations: [creation] };
    if (isMember(node)) return this.ofProperty(propertyName(node), node);
    if (isFunction(node) || /Literal$|^(Object|Array)Expression$/.test(node.type)) return NOTHING;
    switch (node.type) {
      case 'Identifier': {
        const binding = this.file.bindingOf(node);
        if (binding) return this.once(binding, () => this.ofBinding(binding));
        return node.name === 'undefined' ? NOTHING : this.ofProperty(node.name, node);
      }
      case 'AssignmentExpression':
        return this.sourcesOf(node.right);
      case 'ConditionalExpression':
        return this.ofAll([node.consequent, node.alternate]);
      case 'LogicalExpression':
        return this.ofAll([node.left, node.right]);
      case 'CallExpression': {
        const inner = this.library.passesOn(node);
        if (inner) return this.sourcesOf(inner);
        const fn = localFunction(this.file, node.callee);
        if (!fn || fn.async || fn.generator) return LOST;
        const results = fn.body.type === 'BlockStatement' ? (this.returned.get(fn) ?? []) : [fn.body];
        return this.once(`function ${startOf(fn)}`, () => this.ofAll(results));
      }
      default:
        return LOST;
    }
  }

  private ofAll(values: (Node | undefined)[]): Sources {
    return merge(values.map((value) => (value ? this.sourcesOf(value) : LOST)));
  }

  private once(key: Binding | string, compute: () => Sources): Sources {
    if (!this.known.has(key)) {
      // Set first, so that a cycle ends.
      this.known.set(key, NOTHING);
      this.known.set(key, compute());
    }
    return this.known.get(key) ?? NOTHING;
  }

  private ofBinding(binding: Binding): Sources {
    const isImported = this.file.originOfBinding(binding)?.module !== undefined;
    if (isImported) return { ...this.ofProperty(binding.name, binding.identifier), doubt: 'foreign' };
    return merge([binding.identifier, ...binding.writes].map((target) => this.ofTarget(target)));
  }

  /** What a declaration or an assignment gives to a name. */
  private ofTarget(target: Node): Sources {
    const parent = parentOf(target);
    if (parent?.type === 'VariableDeclarator') {
      const isLoopVariable = /^For(Of|In)/.test(parentOf(parentOf(parent) ?? parent)?.type ?? '');
      return parent.init ? this.sourcesOf(parent.init) : isLoopVariable ? LOST : NOTHING;
    }
    if (parent?.type === 'AssignmentExpression') return this.sourcesOf(parent.right);
    if (parent?.type === 'AssignmentPattern') return merge([this.sourcesOf(parent.right), this.ofTarget(parent)]);
    if (parent?.type === 'ObjectProperty') return this.ofProperty(propertyName(parent), parent);
    if (!isFunction(parent)) return LOST;
    const at = (parent.params as Node[]).indexOf(target);
    if (at < 0) return NOTHING;
    const calls = nameOfFunction(this.file, parent)?.references.map(callOf);
    if (!calls) return LOST;
    return this.ofAll(calls.flatMap((call) => (call ? call.arguments.slice(at, at + 1) : [undefined])));
  }

  /** The statement above, in a block of the same function, that put a mock in this very property. */
  private storeAbove(access: Node, path: string | undefined): Sources | undefined {
    for (let block = parentOf(access); block && path && !isFunction(block); block = parentOf(block)) {
      const stores = this.storesInBlock.get(block)?.filter((each) => each.path === path) ?? [];
      const above = stores.filter(({ value }) => startOf(value) < startOf(access) && !contains(value, access));
      if (above.length > 0) return this.ofAll(above.map(({ value }) => value));
    }
    return undefined;
  }

  private ofProperty(name: string | undefined, access: Node): Sources {
    if (name === undefined) return LOST;
    const path = pathOf(this.file, access);
    const above = this.storeAbove(access, path);
    if (above?.creations.length) return above;
    const mocksIn = (stores: Store[]): Creation[] => this.ofAll(stores.map(({ value }) => value)).creations;
    const stores = this.stores.get(name) ?? [];
    const owner = isMember(access) ? ownerOf(this.file, access.object) : undefined;
    if (owner?.type === 'ObjectExpression' && owner.properties.every((each) => each.type !== 'SpreadElement')) {
      const mayBeOwn = (store: Store): boolean => (store.owner ?? owner) === owner;
      const own = this.once(`own ${startOf(owner)} ${name}`, () => ({ creations: mocksIn(stores.filter(mayBeOwn)) }));
      if (own.creations.length > 0 && stores.some((store) => store.owner === owner)) return own;
    }
    const { creations } = this.once(`name ${name}`, () => ({ creations: mocksIn(stores) }));
    if (creations.length === 0) return { creations, doubt: 'foreign' };
    if (!this.library.hasForeignMocks) return { creations };
    const here = this.once(`path ${path}`, () => ({
      creations: mocksIn(stores.filter((each) => path && each.path === path)),
    }));
    return { creations, doubt: here.creations.length > 0 ? undefined : 'foreign' };
  }
}
