import { diffArrays } from 'diff';

const CONTEXT = 3;
const MAX_EDITS = 500;

/** A line's number in the old text and in the new, counted from 0. */
type Pair = [before: number, after: number];

const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** The lines that stay, among those with these numbers. */
function pairUp(before: string[], after: string[], olds: number[], news: number[]): Pair[] {
  const [from, to] = [olds.map((at) => before[at]), news.map((at) => after[at])];
  const parts = diffArrays(from, to, { maxEditLength: MAX_EDITS });
  if (!parts) {
    // The search is quadratic in the edits. Halves give a diff that is just as valid, if not always the shortest.
    const [old, next] = [olds.length >> 1, news.length >> 1];
    const first = pairUp(before, after, olds.slice(0, old), news.slice(0, next));
    return [...first, ...pairUp(before, after, olds.slice(old), news.slice(next))];
  }
  const pairs: Pair[] = [];
  let [old, next] = [0, 0];
  for (const { added, removed, count } of parts) {
    for (let n = 0; n < count && !added && !removed; n++) pairs.push([olds[old + n] ?? 0, news[next + n] ?? 0]);
    if (!added) old += count;
    if (!removed) next += count;
  }
  return pairs;
}

/** A rewritten line is nearly always absent from the other text, so leaving those out makes the search short. */
function unchangedLines(before: string[], after: string[]): Pair[] {
  const alsoIn = (lines: string[], other: Set<string>): number[] =>
    lines.flatMap((line, at) => (other.has(line) ? [at] : []));
  return pairUp(before, after, alsoIn(before, new Set(after)), alsoIn(after, new Set(before)));
}

/** The lines of a unified diff's hunks. */
export function hunksOf(oldText: string, newText: string): string[] {
  const [before, after] = [linesOf(oldText), linesOf(newText)];
  const groups: { start: Pair; end: Pair }[][] = [];
  let start: Pair = [0, 0];
  for (const end of [...unchangedLines(before, after), [before.length, after.length] satisfies Pair]) {
    if (end[0] > start[0] || end[1] > start[1]) {
      const isNear = start[0] - (groups.at(-1)?.at(-1)?.end[0] ?? -Infinity) <= 2 * CONTEXT;
      if (isNear) groups.at(-1)?.push({ start, end });
      else groups.push([{ start, end }]);
    }
    start = [end[0] + 1, end[1] + 1];
  }

  const marked = (mark: string, lines: string[]): string[] =>
    lines.flatMap((line) =>
      line.endsWith('\n') ? [mark + line.slice(0, -1)] : [mark + line, '\\ No newline at end of file'],
    );
  return groups.flatMap((changes) => {
    const [first = start, last = start] = [changes[0]?.start, changes.at(-1)?.end];
    const [lead, trail] = [Math.min(CONTEXT, first[0]), Math.min(CONTEXT, before.length - last[0])];
    const range = (side: 0 | 1): string => {
      const count = last[side] - first[side] + lead + trail;
      return `${first[side] - lead + (count > 0 ? 1 : 0)},${count}`;
    };
    const body = changes.flatMap((change, at) => [
      ...marked(' ', before.slice(changes[at - 1]?.end[0] ?? first[0] - lead, change.start[0])),
      ...marked('-', before.slice(change.start[0], change.end[0])),
      ...marked('+', after.slice(change.start[1], change.end[1])),
    ]);
    return [`@@ -${range(0)} +${range(1)} @@`, ...body, ...marked(' ', before.slice(last[0], last[0] + trail))];
  });
}
