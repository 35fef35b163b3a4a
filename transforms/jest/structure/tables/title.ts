// A `.each` title as a template literal, where that is sure to give the text that Jest 27 to 30 give.
import { stringValue, unwrap, type Node } from '../../../kit/ast.js';
import type { Code } from '../../../kit/code.js';
import type { SourceFile } from '../../../kit/source-file.js';
import { primitiveOf, recordOf, type Table } from './rows.js';

/** Text, or an expression to put in it. */
type Part = string | { expression: string; cells: Node[]; quote?: string };

/** The expression for an argument, or for a path of properties in it. */
export type Access = (column: number, path: string[]) => string | undefined;

/** The value of a literal that JSON can hold, with no character that Jest reads again. */
function isJson(file: SourceFile, wrapped: Node | null): boolean {
  const node = wrapped && unwrap(wrapped);
  if (!node) return false;
  if (node.type === 'ArrayExpression') return node.elements.every((item) => isJson(file, item));
  const record = recordOf(node);
  if (record) return [...record.values()].every((value) => isJson(file, value));
  const primitive = primitiveOf(file, node);
  return primitive !== undefined && !/[%$]/.test(String(primitive.value));
}

function printfPart(file: SourceFile, letter: string, expression: string, cells: Node[]): Part | undefined {
  const all = (test: (value: unknown) => boolean): boolean =>
    cells.every((cell) => {
      const primitive = primitiveOf(file, cell);
      return primitive !== undefined && !Object.is(primitive.value, -0) && test(primitive.value);
    });
  const plain = { expression, cells };
  switch (letter) {
    case 's':
      return all(() => true) || cells.every((cell) => file.isKind(cell, 'string')) ? plain : undefined;
    case 'd':
    case 'f':
      return all((value) => typeof value === 'number') ? plain : undefined;
    case 'i':
      return all(Number.isSafeInteger) ? plain : undefined;
    case 'j':
      if (all((value) => typeof value === 'boolean' || Number.isFinite(value))) return plain;
      return cells.every((cell) => isJson(file, cell))
        ? { expression: `JSON.stringify(${expression})`, cells: [] }
        : undefined;
    case 'p':
      if (all((value) => typeof value !== 'string')) return plain;
      return all((value) => typeof value === 'string' && !/["\\$]/.test(value)) ? { ...plain, quote: '"' } : undefined;
    default:
      return undefined;
  }
}

function printfParts(file: SourceFile, title: string, table: Table, access: Access): (Part | undefined)[] {
  let column = 0;
  return title.split(/(%[a-zA-Z#$%])/).map((piece, at) => {
    if (at % 2 === 0 || piece === '%%') return at % 2 === 0 ? piece : '%';
    const cells = table.rows.map((row) => row[column]);
    const expression = access(column++, []);
    return expression && cells.every((cell) => cell !== undefined)
      ? printfPart(file, piece.charAt(1), expression, cells)
      : undefined;
  });
}

function variableParts(
  file: SourceFile,
  title: string,
  records: Map<string, Node>[],
  access: Access,
): (Part | undefined)[] {
  return title.split(/(\$[\w.#]*)/).map((piece, at) => {
    if (at % 2 === 0) return piece;
    const path = piece.slice(1).split('.');
    const cells = records.map((record) => {
      const [first = '', ...rest] = path;
      return rest.reduce((cell, key) => recordOf(cell)?.get(key), record.get(first));
    });
    const isPrinted = (cell: Node | undefined): cell is Node =>
      cell !== undefined && primitiveOf(file, cell) !== undefined && isJson(file, cell);
    const expression = path.every((key) => /^[a-z_]\w*$/i.test(key)) ? access(0, path) : undefined;
    return expression && cells.every(isPrinted) ? { expression, cells } : undefined;
  });
}

function partsOf(file: SourceFile, title: string, table: Table, access: Access): (Part | undefined)[] {
  if (title.includes('%')) {
    const isPrintf = table.shape !== 'template' && /%[sdifjp]/.test(title.replaceAll('%%', ''));
    return isPrintf ? printfParts(file, title, table, access) : [undefined];
  }
  if (!title.includes('$') || table.shape === 'lists') return [title];
  return table.records ? variableParts(file, title, table.records, access) : [undefined];
}

export function titleFor(file: SourceFile, title: Node, table: Table, access: Access): Code | undefined {
  const text = stringValue(title);
  if (!text) return undefined;
  const found = partsOf(file, text, table, access).filter((part) => part !== '');
  if (!found.every((part) => part !== undefined)) return undefined;
  if (found.length === 1 && found[0] === text) return title;
  // Only these escapes can be undone without bringing a new character into the file.
  if (/\\[^'"`]|\n/.test(file.textOf(title))) return undefined;
  // node:test replaces an empty title.
  const isFilled = (cell: Node): boolean => (primitiveOf(file, cell) ?? { value: '' }).value !== '';
  if (!found.some((part) => typeof part === 'string' || part.quote || part.cells.every(isFilled))) return undefined;
  const [only, ...others] = found;
  const isAlone = typeof only === 'object' && others.length === 0 && !only.quote && only.cells.length > 0;
  if (isAlone && only.cells.every((cell) => file.isKind(cell, 'string'))) return only.expression;
  const print = (part: Part): string =>
    typeof part === 'string'
      ? part.replace(/`|\$(?=\{)/g, '\\$&')
      : `${part.quote ?? ''}\${${part.expression}}${part.quote ?? ''}`;
  return `\`${found.map(print).join('')}\``;
}
