// Reads and edits JSON with comments by ranges, so that every byte outside an edit stays.
import { findNodeAtLocation, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { Refusal } from '../refusal.js';
import { unreadableEncoding } from './encoding.js';
import { appendItem, insertItem, layoutOf, lineAt, removeItem, type List } from './list-edit.js';
import type { Tree } from './tree.js';

export type JsonPath = (string | number)[];

const SORTED = /^(d|devD|peerD|optionalD)ependencies$/;

function parse(file: string, text: string): Node {
  const errors: ParseError[] = [];
  const root = parseTree(text.replace(/^\uFEFF/, ' '), errors, { allowTrailingComma: true });
  const [error] = errors;
  if (root && !error) return root;
  const encoding = unreadableEncoding(text);
  if (encoding) throw new Refusal(`${file} is saved as ${encoding}, which Node cannot load. Save it as UTF-8.`);
  const cause = error ? printParseErrorCode(error.error).replace(/\B[A-Z]/g, ' $&') : 'value expected';
  throw new Refusal(`${file}:${lineAt(text, error?.offset ?? 0)} is not valid JSON: ${cause.toLowerCase()}`);
}

function valueOf(node: Node): unknown {
  const children = node.children ?? [];
  if (node.type === 'array') return children.map(valueOf);
  if (node.type !== 'object') return node.value;
  return Object.fromEntries(children.map((property) => (property.children ?? []).map(valueOf)));
}

const rangeOf = (node: Node): { start: number; end: number } => ({
  start: node.offset,
  end: node.offset + node.length,
});
const listOf = (node: Node): List => ({ ...rangeOf(node), items: (node.children ?? []).map(rangeOf) });
const isOneLine = (text: string, node: Node): boolean =>
  !text.slice(node.offset, node.offset + node.length).includes('\n');

function printInline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(printInline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  if (entries.length === 0) return '{}';
  return `{ ${entries.map(([key, each]) => `${JSON.stringify(key)}: ${printInline(each)}`).join(', ')} }`;
}

function print(text: string, value: unknown, inline: boolean): string {
  return inline ? printInline(value) : JSON.stringify(value, null, layoutOf(text).unit);
}

/** Undefined when there is no such file; a `Refusal` when it does not parse. */
export function readJson<T = Record<string, unknown>>(tree: Tree, file: string): T | undefined {
  const text = tree.read(file);
  return text === undefined ? undefined : (valueOf(parse(file, text)) as T);
}

function replace(text: string, node: Node, value: unknown): string {
  const { eol, indentAt } = layoutOf(text);
  const inline = node.children?.length ? isOneLine(text, node) : isOneLine(text, node.parent?.parent ?? node);
  const printed = print(text, value, inline).replaceAll('\n', eol + indentAt(node.offset));
  return text.slice(0, node.offset) + printed + text.slice(node.offset + node.length);
}

function add(text: string, parent: Node, path: JsonPath, value: unknown): string {
  const key = path.at(-1);
  const siblings = parent.children ?? [];
  const outer = parent.parent?.type === 'property' ? parent.parent.parent : parent.parent;
  const inline = siblings.length > 0 ? isOneLine(text, parent) : outer !== undefined && isOneLine(text, outer);
  if (parent.type === 'array') return appendItem(text, listOf(parent), print(text, value, inline), inline);

  const [name, first] = siblings[0]?.children ?? [];
  const colon = name && first && name.offset + name.length + 1 === first.offset ? ':' : ': ';
  const item = JSON.stringify(String(key)) + colon + print(text, value, inline);
  const follows = (property: Node): boolean =>
    String(property.children?.[0]?.value).localeCompare(String(key), 'en') > 0;
  const index = SORTED.test(String(path.at(-2))) ? siblings.findIndex(follows) : -1;
  return index < 0 ? appendItem(text, listOf(parent), item, inline) : insertItem(text, listOf(parent), index, item);
}

function withValue(file: string, text: string, path: JsonPath, value: unknown): string {
  const root = parse(file, text);
  const node = findNodeAtLocation(root, path);
  if (node) return JSON.stringify(valueOf(node)) === JSON.stringify(value) ? text : replace(text, node, value);
  const key = path.at(-1);
  const parent = findNodeAtLocation(root, path.slice(0, -1));
  if (parent?.type === (typeof key === 'number' ? 'array' : 'object')) return add(text, parent, path, value);
  return withValue(file, text, path.slice(0, -1), typeof key === 'number' ? [value] : { [String(key)]: value });
}

/** Creates the file and the parents where they are missing. An index past the end of an array appends. */
export function setJson(tree: Tree, file: string, path: JsonPath, value: unknown): void {
  tree.write(file, withValue(file, tree.read(file) ?? '{}\n', path, value));
}

/** Does nothing when the file or the path is missing. */
export function removeJson(tree: Tree, file: string, path: JsonPath): void {
  const text = tree.read(file);
  const node = text === undefined ? undefined : findNodeAtLocation(parse(file, text), path);
  const item = node?.parent?.type === 'property' ? node.parent : node;
  if (text === undefined || !item?.parent?.children) return;
  tree.write(file, removeItem(text, listOf(item.parent), item.parent.children.indexOf(item)));
}

/** The line of the path, or of its nearest parent that exists. */
export function lineOfJson(tree: Tree, file: string, path: JsonPath): number {
  const text = tree.read(file);
  if (text === undefined || path.length === 0) return 1;
  const node = findNodeAtLocation(parse(file, text), path);
  if (!node) return lineOfJson(tree, file, path.slice(0, -1));
  return lineAt(text, (node.parent?.type === 'property' ? node.parent : node).offset);
}
