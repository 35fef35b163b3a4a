import { endOf, isInBlock, parentOf, startOf, type Node, type Range } from './ast.js';
import type { Code } from './code.js';
import { lineStart, startsLine } from './style.js';

export interface Removal {
  range: Range;
  code: Code;
}

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/** Removes a statement with its line, and with a blank line that would be left doubled or at the edge of a block. */
export function removeStatement(text: string, statement: Node): Removal {
  let [start, end] = [startOf(statement), endOf(statement)];
  if (!isInBlock(statement)) return { range: { start, end }, code: '{}' };
  // Without semicolons, the one that guards the next line is parsed as this statement's.
  const guard = /\s*\n\s*;$/.exec(text.slice(start, end));
  if (guard) end = start + guard.index;
  const rest = matchAt(/[ \t]*(\r?\n|$)/y, text, end);
  const isFirst = start === 1 && text[0] === '\uFEFF';
  if (rest === undefined || !(isFirst || startsLine(text, start))) {
    return { range: { start, end: end + (matchAt(/[ \t]*/y, text, end)?.length ?? 0) }, code: '' };
  }
  start = isFirst ? start : lineStart(text, start);
  end += rest.length;
  const above = text.slice(lineStart(text, Math.max(start - 1, 0)), start);
  if (/^\s*$|\{\s*$/.test(above)) end += matchAt(/[ \t]*\r?\n/y, text, end)?.length ?? 0;
  return { range: { start, end }, code: '' };
}

/** Removes some, not all, items of a comma-separated list. */
export function removeItems(items: Node[], isRemoved: (item: Node) => boolean): Removal[] {
  const lastKept = items.findLast((item) => !isRemoved(item));
  const last = items.at(-1);
  if (!lastKept || !last) return [];
  const removals = items
    .slice(0, items.indexOf(lastKept))
    .flatMap((item, at) => (isRemoved(item) ? [{ start: startOf(item), end: startOf(items[at + 1] ?? item) }] : []));
  if (last !== lastKept) removals.push({ start: endOf(lastKept), end: endOf(last) });
  return removals.map((range) => ({ range, code: '' }));
}

function removeSpecifiers(text: string, specifiers: Node[], isRemoved: (item: Node) => boolean): Removal[] {
  const named = specifiers.filter((each) => each.type === 'ImportSpecifier');
  const [first, second] = specifiers;
  if (!first || !second || named.length === 0 || named.length === specifiers.length) {
    return removeItems(specifiers, isRemoved);
  }
  if (named.every(isRemoved)) {
    const close = text.indexOf('}', endOf(named.at(-1) ?? second));
    return [{ range: { start: endOf(first), end: close + 1 }, code: '' }];
  }
  const open = text.indexOf('{', endOf(first));
  const head = isRemoved(first) ? [{ range: { start: startOf(first), end: open }, code: '' }] : [];
  return [...head, ...removeItems(named, isRemoved)];
}

function itemsOf(list: Node): Node[] {
  if (list.type === 'ImportDeclaration') return list.specifiers;
  if (list.type === 'VariableDeclaration') return list.declarations;
  return list.type === 'ObjectPattern' ? list.properties : [];
}

/**
 * The largest nodes that go when these declared names do: a property, a specifier, a declarator, or the whole
 * statement once nothing is left of it.
 */
export function declarationsOf(identifiers: Node[]): Set<Node> {
  const removed = new Set<Node>();
  const remove = (node: Node): void => {
    const list = parentOf(node);
    removed.add(node);
    if (!list || itemsOf(list).length === 0 || !itemsOf(list).every((item) => removed.has(item))) return;
    for (const item of itemsOf(list)) removed.delete(item);
    remove(list.type === 'ObjectPattern' ? (parentOf(list) ?? list) : list);
  };
  for (const identifier of identifiers) remove(parentOf(identifier) ?? identifier);
  return removed;
}

export function removeDeclarations(text: string, removed: Set<Node>): Removal[] {
  const lists = new Set<Node>();
  const statements: Node[] = [];
  for (const node of removed) {
    const list = parentOf(node);
    if (list && itemsOf(list).length > 0) lists.add(list);
    else statements.push(node);
  }
  const isRemoved = (item: Node): boolean => removed.has(item);
  return [
    ...statements.map((statement) => removeStatement(text, statement)),
    ...[...lists].flatMap((list) =>
      list.type === 'ImportDeclaration'
        ? removeSpecifiers(text, list.specifiers, isRemoved)
        : removeItems(itemsOf(list), isRemoved),
    ),
  ];
}

/** The blank lines that neighbouring removals would leave doubled, which none of them sees alone. */
export function doubledBlankLines(text: string, applied: (Range & { code: Code })[]): Range[] {
  const isLines = ({ start, end, code }: (typeof applied)[number]): boolean =>
    code === '' && start === lineStart(text, start) && text[end - 1] === '\n';
  const ends = new Map(applied.filter(isLines).map(({ start, end }) => [start, end]));
  const inner = new Set(ends.values());
  return [...ends.keys()].flatMap((start) => {
    if (inner.has(start) || !/^\s*$|\{\s*$/.test(text.slice(lineStart(text, Math.max(start - 1, 0)), start))) return [];
    let end = start;
    while (ends.has(end)) end = ends.get(end) ?? end;
    const blank = matchAt(/[ \t]*\r?\n/y, text, end);
    const isFree = blank && !applied.some((edit) => edit.start >= end && edit.start < end + blank.length);
    return isFree && end !== ends.get(start) ? [{ start: end, end: end + blank.length }] : [];
  });
}
