// The rows of a `.each`, where the text shows them all.
import {
  numberValue,
  parentOf,
  propertyName,
  stringValue,
  unwrap,
  withWrappers,
  type Node,
  type NodeOf,
} from '../../../kit/ast.js';
import { join, type Code } from '../../../kit/code.js';
import { syntacticKind } from '../../../kit/kinds.js';
import { constantValue } from '../../../kit/origin.js';
import type { SourceFile } from '../../../kit/source-file.js';
import { valueOf } from '../../functions.js';
import { isExported } from '../declarations.js';

export interface Table {
  /** `lists` are spread into arguments; each of `items` is one argument, and so is a `template`'s row, as an object. */
  shape: 'lists' | 'items' | 'template';
  /** The arguments of each row. A template has none that the text shows. */
  rows: Node[][];
  /** The properties of each row, where all are objects whose keys the text shows. */
  records?: Map<string, Node>[];
  /** An expression for the array of rows. */
  code: Code;
  /** The table's own node, if it is written in place. */
  literal?: Node;
}

/** The items of an array literal without holes and spreads. */
function itemsOf(wrapped: Node | undefined): Node[] | undefined {
  const node = wrapped && unwrap(wrapped);
  const items: (Node | null)[] | undefined = node?.type === 'ArrayExpression' ? node.elements : undefined;
  return items?.every((item): item is Node => item !== null && item.type !== 'SpreadElement') ? items : undefined;
}

export function recordOf(wrapped: Node | undefined): Map<string, Node> | undefined {
  const node = wrapped && unwrap(wrapped);
  if (node?.type !== 'ObjectExpression') return undefined;
  const record = new Map<string, Node>();
  for (const property of node.properties) {
    const key = propertyName(property);
    if (property.type !== 'ObjectProperty' || key === undefined || !/^(?!__proto__$)\w+$/.test(key)) return undefined;
    record.set(key, property.value);
  }
  return record;
}

/** The value of a primitive literal, or of a name for one. */
export function primitiveOf(file: SourceFile, cell: Node): { value: unknown } | undefined {
  const node = valueOf(file, cell);
  const value = stringValue(node) ?? numberValue(node) ?? (node.type === 'BooleanLiteral' ? node.value : undefined);
  if (value !== undefined) return { value };
  const kind = syntacticKind(file, node);
  return node.type === 'NullLiteral'
    ? { value: null }
    : node.type === 'Identifier' && kind === 'undefined'
      ? { value }
      : undefined;
}

function readTemplate(file: SourceFile, { quasis, expressions }: NodeOf<'TemplateLiteral'>): Table | undefined {
  const [head, ...between] = quasis.map(({ value }) => value.raw);
  const keys = /^\n[ \t]*(.+?)[ \t]*\n\s*$/.exec(head ?? '')?.[1]?.split(/\s*\|\s*/) ?? [];
  const areNames = keys.every((key) => /^[a-z]\w*$/i.test(key)) && new Set(keys).size === keys.length;
  const isWhole = expressions.length > 0 && expressions.length % keys.length === 0;
  // Jest ignores text between the cells, but a reader does not.
  if (!areNames || !isWhole || !between.every((text) => /^[\s|]*$/.test(text))) return undefined;
  const records: Map<string, Node>[] = [];
  for (let at = 0; at < expressions.length; at += keys.length) {
    records.push(new Map(keys.map((key, column) => [key, expressions[at + column] as Node])));
  }
  const { indent, braceSpace, trailingComma } = file.style;
  const lines = records.map((record) => {
    const fields = [...record].map(([key, cell]) => (file.textOf(cell) === key ? cell : [`${key}: `, cell]));
    return [`\n${indent}{${braceSpace}`, join(fields, ', '), `${braceSpace}}`];
  });
  const hasComma = trailingComma || /,\r?\n\s*[\]}]/.test(file.text);
  return { shape: 'template', rows: [], records, code: ['[', join(lines, ','), hasComma ? ',' : '', '\n]'] };
}

/** A name for the table will do if nothing but `.each` gets hold of it. */
function arrayOf(file: SourceFile, argument: Node): Node | undefined {
  const node = unwrap(argument);
  const binding = file.bindingOf(node);
  if (!binding) return node;
  const isTable = (use: Node): boolean => {
    const call = parentOf(withWrappers(use));
    return call?.type === 'CallExpression' && propertyName(call.callee) === 'each';
  };
  const value = constantValue(binding);
  return value && binding.references.every(isTable) && !isExported(binding) ? unwrap(value) : undefined;
}

export function readTable(file: SourceFile, table: Node): Table | undefined {
  if (table.type === 'TaggedTemplateExpression') return readTemplate(file, table.quasi);
  const [argument, ...others] = table.type === 'CallExpression' ? table.arguments : [];
  const array = argument && others.length === 0 ? arrayOf(file, argument) : undefined;
  const items = itemsOf(array);
  if (!argument || !items?.length) return undefined;
  const common = { code: argument, literal: array === argument ? array : undefined };
  const lists = items.map(itemsOf);
  if (lists.every((row) => row !== undefined)) return { ...common, shape: 'lists', rows: lists };
  // Jest spreads the rows only if every one is an array.
  if (items.every((item) => (syntacticKind(file, item) ?? 'array') === 'array')) return undefined;
  const records = items.map(recordOf);
  const rows = items.map((item) => [item]);
  return {
    ...common,
    shape: 'items',
    rows,
    records: records.every((each) => each !== undefined) ? records : undefined,
  };
}
