// Takes a runner's settings out of an ESLint configuration in YAML, by ranges.
import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { removeItem, type Range } from '../list-edit.js';
import { isTarget, ONLY_SELECTS, type Targets } from './eslint-syntax.js';

interface Item extends Range {
  key?: string;
  value: unknown;
}

function removeOne(text: string, targets: Targets): string | undefined {
  const yaml = createRequire(import.meta.url)('yaml') as typeof Yaml;
  const document = yaml.parseDocument(text);
  const stringOf = (node: unknown): string | undefined => (yaml.isScalar(node) ? String(node.value) : undefined);
  const rangeOf = (node: unknown): Yaml.Range => (node as Yaml.Node | null)?.range ?? [0, 0, 0];
  const itemOf = (entry: unknown): Item =>
    yaml.isPair(entry)
      ? {
          key: stringOf(entry.key),
          value: entry.value,
          start: rangeOf(entry.key)[0],
          end: rangeOf(entry.value ?? entry.key)[1],
        }
      : { value: entry, start: rangeOf(entry)[0], end: rangeOf(entry)[1] };

  /** The new text, or `true` where the whole collection is to go. */
  function visit(node: unknown, under: string | undefined, isRoot: boolean): string | true | undefined {
    if (!yaml.isCollection(node)) return undefined;
    const items = node.items.map(itemOf);
    for (const [index, item] of items.entries()) {
      const own = stringOf(item.value);
      const goes =
        isTarget(targets, under, item.key ?? own ?? '') || (own !== undefined && isTarget(targets, item.key, own));
      const result = goes || visit(item.value, item.key, false);
      if (result !== true) {
        if (result !== undefined) return result;
        continue;
      }
      if (!isRoot && items.every((other) => other === item || (!under && ONLY_SELECTS.has(other.key ?? ''))))
        return true;
      if (node.flow) return removeItem(text, { start: rangeOf(node)[0], end: rangeOf(node)[1], items }, index);
      // An entry's dash may stand on a line of its own.
      const dash = item.key ? -1 : text.slice(0, item.start).search(/-\s*$/);
      const lineStart = text.lastIndexOf('\n', dash < 0 ? item.start : dash) + 1;
      const next = items[index + 1];
      // The first key of an entry shares its line with the dash.
      if (item.key && next && text.slice(lineStart, item.start).includes('-'))
        return text.slice(0, item.start) + text.slice(next.start);
      const lineEnd = text.indexOf('\n', item.end - 1);
      const end = lineEnd < 0 ? text.length : lineEnd + 1;
      const comments = [...text.slice(lineStart, end).matchAll(/^([ \t]*)(?:[^#'"\n]*[ \t])?(#.*\r?\n?)/gm)];
      return (
        text.slice(0, lineStart) +
        comments.map(([, indent, comment]) => `${indent}${comment}`).join('') +
        text.slice(end)
      );
    }
    return undefined;
  }
  return document.errors.length > 0 ? undefined : (visit(document.contents, undefined, true) as string | undefined);
}

export function removeFromYaml(text: string, targets: Targets): string {
  const next = removeOne(text, targets);
  return next === undefined ? text : removeFromYaml(next, targets);
}
