// What a suite adds to Chai, as traits: other files' chains depend on it.
import { isFunction, parentOf, propertyName, stringValue, unwrap, type Call, type Node } from '../kit/ast.js';
import { installsGetter } from '../kit/chain/getter.js';
import type { Step } from '../kit/chain/offer.js';
import { isAnywhere, isExported, loadsOf } from '../kit/chain/set-up.js';
import { constantValue } from '../kit/origin.js';
import type { SourceFile } from '../kit/source-file.js';
import { ADDS_LINKS, PLUGINS } from './plugins.js';
import { isChaiWord } from './read-chain.js';
import { exportTrait, globalTrait, SHARED_NAMES, type Reference, type References } from './references.js';

const REDEFINES = 'chai-redefines';
const EVERYTHING = '*';
export const pluginTrait = (name: string): string => `chai-plugin:${name}`;

function redefine(file: SourceFile, name: string): void {
  file.traits.add(REDEFINES).add(`${REDEFINES}:${name}`);
}

/** The module of the plugin that `chai.use` is given. */
export function pluginModule(file: SourceFile, { arguments: [plugin] }: Call): string | undefined {
  const given = plugin && unwrap(plugin);
  // Some plugins are made by a call.
  const origin = given && (file.originOf(given) ?? (given.type === 'CallExpression' && file.originOf(given.callee)));
  return origin ? origin.module : undefined;
}

function isWrittenHere(file: SourceFile, plugin: Node | undefined): boolean {
  const binding = plugin && file.bindingOf(plugin);
  return isFunction(plugin) || binding?.kind === 'function' || isFunction(constantValue(binding));
}

function notePlugin(file: SourceFile, call: Call): void {
  const module = pluginModule(file, call);
  if (module !== undefined && (PLUGINS.some((name) => name === module) || ADDS_LINKS.test(module))) {
    file.traits.add(pluginTrait(module));
    return;
  }
  // The suite's own plugins are read for what they define.
  const isOwn = module === undefined ? isWrittenHere(file, call.arguments[0]) : file.options.isHelper(module);
  if (!isOwn) redefine(file, EVERYTHING);
}

export function noteRedefinitions(file: SourceFile): void {
  if (!file.text.includes('Assertion')) return;
  for (const { callee, arguments: args } of file.nodes('CallExpression')) {
    if (!/^(add|overwrite)(Method|Property|ChainableMethod)$/.test(propertyName(callee) ?? '')) continue;
    const name = stringValue(args[0]) ?? stringValue(args[1]);
    if (name === undefined || isChaiWord(name)) redefine(file, name ?? EVERYTHING);
  }
}

/** The global that the reference is assigned to, in a statement that does nothing else. */
export function assignedGlobal(file: SourceFile, { node }: Reference): string | undefined {
  const assignment = parentOf(node);
  if (assignment?.type !== 'AssignmentExpression' || assignment.right !== node) return undefined;
  const origin = file.originOf(assignment.left);
  const [name, second] = origin && !origin.module ? origin.path : [];
  return second === undefined && parentOf(assignment)?.type === 'ExpressionStatement' ? name : undefined;
}

/** The name under which the module exports the reference; empty if it is the module's whole value. */
function exportedName(file: SourceFile, { node }: Reference): string | undefined {
  const parent = parentOf(node);
  if (parent?.type === 'ExportSpecifier') return stringValue(parent.exported) ?? file.textOf(parent.exported);
  const property = parent?.type === 'ObjectProperty' && parent.value === node ? parent : undefined;
  const assignment = property ? parentOf(parentOf(property) ?? property) : parent;
  if (assignment?.type !== 'AssignmentExpression') return undefined;
  const target = file.originOf(assignment.left)?.path.join('.') ?? '';
  const name = /^(?:module\.)?exports(?:\.(\w+))?$/.exec(target);
  if (!name || (property && name[1])) return undefined;
  return property ? propertyName(property) : (name[1] ?? '');
}

const isSharedAs = (name: string | undefined, path: string[] | undefined): name is string =>
  name !== undefined && path !== undefined && SHARED_NAMES.get(name)?.join() === path.join();

export function noteSetUp(file: SourceFile, references: Reference[]): void {
  for (const reference of references) {
    const { path, calls, node } = reference;
    for (const { call, name } of calls) {
      if (name === 'use') notePlugin(file, call);
      else file.traits.add(installsGetter('chai'));
    }
    const global = assignedGlobal(file, reference);
    if (isSharedAs(global, path)) file.traits.add(globalTrait(global));
    const exported = exportedName(file, reference);
    if (isSharedAs(exported, path)) file.traits.add(exportTrait(exported));
    if (exported === '' && path.length === 0) file.traits.add(exportTrait('expect')).add(exportTrait('assert'));
    const parent = parentOf(node);
    const isReplaced = parent?.type === 'AssignmentExpression' && parent.left === node;
    if (isReplaced && path.join('.') === 'config.deepEqual') redefine(file, EVERYTHING);
    else if (isReplaced && /^(assert|Assertion)$/.test(path[0] ?? '')) redefine(file, path.at(-1) ?? '');
  }
}

export function noteImports(file: SourceFile, references: References): void {
  for (const { module } of loadsOf(file, /^chai\/register-(expect|assert|should)(\.js)?$/)) {
    const name = module.replace(/^chai\/register-|\.js$/g, '');
    file.traits.add(globalTrait(name));
    if (name === 'should') file.traits.add(installsGetter('chai'));
  }
  for (const binding of references.bindings.filter(isExported)) {
    if (isSharedAs(binding.name, references.ofBinding(binding))) file.traits.add(exportTrait(binding.name));
  }
  for (const { source, specifiers } of file.nodes('ExportNamedDeclaration')) {
    for (const specifier of source?.value === 'chai' ? specifiers : []) {
      const name = file.textOf(specifier);
      if (name === 'expect' || name === 'assert') file.traits.add(exportTrait(name));
    }
  }
}

/** Chai's assertions call these others. */
const BUILT_ON: Record<string, string[]> = { equal: ['eql'], include: ['property'], lengthOf: ['property'] };

export function isRedefined(file: SourceFile, words: string[], steps: Step[]): boolean {
  if (!isAnywhere(file, REDEFINES)) return false;
  const names = steps.flatMap(({ matcher }) => [...matcher.names, ...(BUILT_ON[matcher.names[0] ?? ''] ?? [])]);
  return [EVERYTHING, ...words, ...names].some((name) => isAnywhere(file, `${REDEFINES}:${name}`));
}
