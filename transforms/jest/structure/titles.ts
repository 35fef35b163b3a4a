// Jest makes text of a number, a class or a function. node:test would call the function, and drop the body.
import { callOf, isFunction, isMember, memberOf, parentOf, propertyName, unwrap, type Node } from '../../kit/ast.js';
import { asObject } from '../../kit/code.js';
import { printString } from '../../kit/print.js';
import { nameOfFunction } from '../../kit/origin.js';
import type { SourceFile } from '../../kit/source-file.js';
import { valueOf } from '../functions.js';
import { isExported } from './declarations.js';
import { AS_IT_IS, type Plan } from './plan.js';

const NAMED_AS_TEXT = /(name|title|desc(ription)?|label|message|msg|text|summary)$/i;
const GIVES_TEXT = /^(join|toString|stringify|basename|format|inspect|replace(All)?|trim|to(Lower|Upper)Case)$/;
const MAX_DEPTH = 5;

/** The list that a name runs through, in a `for … of` or as the first parameter of a `forEach`. */
function listOf(declaration: Node, identifier: Node): Node | undefined {
  const holder = parentOf(declaration);
  if (isFunction(declaration)) {
    const callee = holder?.type === 'CallExpression' ? holder.callee : undefined;
    const isItem = declaration.params[0] === identifier && /^(forEach|map)$/.test(propertyName(callee) ?? '');
    return isItem && isMember(callee) ? callee.object : undefined;
  }
  const loop = holder && parentOf(holder);
  return loop?.type === 'ForOfStatement' && loop.left === holder && parentOf(identifier) === declaration
    ? loop.right
    : undefined;
}

/** All that a loop's variable, or a parameter of one of the file's own functions, is given. */
function valuesOf(file: SourceFile, name: Node): (Node | null | undefined)[] | 'keys' | undefined {
  const binding = file.bindingOf(name);
  if (!binding || binding.writes.length > 0) return undefined;
  const { declaration, identifier } = binding;
  if (parentOf(parentOf(declaration) ?? declaration)?.type === 'ForInStatement') return 'keys';
  const source = listOf(declaration, identifier);
  const list = source && valueOf(file, source);
  if (list?.type === 'ArrayExpression') return list.elements;
  if (list?.type === 'CallExpression' && file.textOf(list.callee) === 'Object.keys') return 'keys';
  const fn = nameOfFunction(file, declaration);
  const position = isFunction(declaration) ? (declaration.params as Node[]).indexOf(identifier) : -1;
  if (!fn || position < 0 || isExported(fn)) return undefined;
  return fn.references.map((use) => callOf(use)?.arguments[position]);
}

function isText(file: SourceFile, wrapped: Node, depth: number = 0): boolean {
  const node = valueOf(file, wrapped);
  if (node.type === 'ConditionalExpression')
    return [node.consequent, node.alternate].every((each) => isText(file, each, depth));
  if (node.type === 'CallExpression' && GIVES_TEXT.test(propertyName(node.callee) ?? '')) return true;
  if (propertyName(node) === 'name') return true;
  const values = node.type === 'Identifier' && depth < MAX_DEPTH ? valuesOf(file, node) : undefined;
  if (values === 'keys' || values?.every((value) => value && isText(file, value, depth + 1))) return true;
  return file.isKind(node, 'string');
}

/** A local `title` or `row.name`: the run confirms it, as it compares the names of the tests. */
function looksLikeText(file: SourceFile, node: Node): boolean {
  const name = node.type === 'Identifier' ? node.name : propertyName(node);
  const isCalled = file
    .bindingOf(node)
    ?.references.some((use) => callOf(use) ?? propertyName(memberOf(use)) === 'name');
  return !file.options.exact && NAMED_AS_TEXT.test(name ?? '') && !file.originOf(node) && !isCalled;
}

function isNamedFunction(file: SourceFile, name: Node): boolean {
  const value = valueOf(file, name);
  const isOwn = isFunction(value) || file.bindingOf(name)?.declaration.type === 'ClassDeclaration';
  return name.type === 'Identifier' && (isOwn || file.isKind(name, 'function'));
}

export function planTitle(file: SourceFile, title: Node): Plan {
  const node = unwrap(title);
  const value = valueOf(file, node);
  if (/^(''|""|``)$/.test(file.textOf(value))) return 'node:test replaces an empty title';
  if (node.type === 'NumericLiteral') return () => file.replace(title, printString(String(node.value), file.style));
  if (isText(file, node)) return AS_IT_IS;
  if (isNamedFunction(file, node)) return () => file.replace(title, [asObject(title), '.name']);
  if (file.isKind(node, 'number', 'string')) return () => file.replace(title, ['String(', title, ')']);
  return !file.isTypeScript && looksLikeText(file, node) ? AS_IT_IS : 'its title may be a function or a number';
}
