import { MagicString } from 'magic-string';
import { endOf, startOf, type Node, type Range } from './ast.js';
import { isImported, type Code, type Imported } from './code.js';
import { indentAt, lineEndAt } from './style.js';

export interface Edit extends Range {
  code: Code;
  /** Of two edits of one range, the higher is the outer. */
  rank: number;
  /** Put before each further line of what the edit prints. */
  indent?: string;
}

export interface Rendering {
  text: string;
  /** 1 for each character of the original that the output no longer has. */
  dropped: Uint8Array;
  /** The edits that reached the output, outer before inner. */
  applied: Edit[];
  imported: { token: Imported; at: number }[];
  /** `[output offset, original offset]` at the start and the end of each outermost edit. */
  offsets: [number, number][];
}

const isInsertion = (edit: Range): boolean => edit.start === edit.end;

function inOrder(a: Edit, b: Edit): number {
  if (a.start !== b.start) return a.start - b.start;
  if (isInsertion(a) !== isInsertion(b)) return isInsertion(a) ? -1 : 1;
  return isInsertion(a) ? a.rank - b.rank : b.end - a.end || b.rank - a.rank;
}

/** Range edits that may nest: an outer edit that keeps a piece of the original gets that piece with its own edits. */
export class Edits {
  private readonly list: Edit[] = [];

  constructor(private readonly text: string) {}

  add(range: Node | Range, code: Code, rank: number = this.list.length): void {
    this.list.push({ start: startOf(range), end: endOf(range), code, rank });
  }

  /** Moves the range's further lines one level in, rewritten ones too. It must hold no string that spans lines. */
  indent(range: Node | Range, indent: string): void {
    this.list.push({ start: startOf(range), end: endOf(range), code: range, rank: Number.MAX_SAFE_INTEGER, indent });
  }

  private firstFrom(offset: number): number {
    let [low, high] = [0, this.list.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.list[middle]?.start ?? 0) < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The outermost edits inside a range. `open` are the edits being printed, innermost last. */
  private outermost({ start, end }: Range, open: Edit[]): Edit[] {
    const outer = open.at(-1);
    const found: Edit[] = [];
    let reached = start;
    for (let at = this.firstFrom(start), edit; (edit = this.list[at]) && edit.start <= end; at++) {
      if (edit.end > end || open.includes(edit)) continue;
      // An insertion at the edge of the outer edit is printed beside that edit.
      if (outer && isInsertion(edit) && (edit.start === outer.start || edit.start === outer.end)) continue;
      if (edit.start < reached && edit.end > reached) throw new Error(`two rewrites overlap at offset ${edit.start}`);
      if (edit.start < reached) continue;
      found.push(edit);
      reached = edit.end;
    }
    return found;
  }

  render(localName: (token: Imported) => string): Rendering {
    const { text } = this;
    this.list.sort(inOrder);
    const result: Rendering = { text, dropped: new Uint8Array(text.length), applied: [], imported: [], offsets: [] };
    const open: Edit[] = [];

    const keep = (start: number, end: number): string => {
      result.dropped.fill(0, start, end);
      return text.slice(start, end);
    };
    const printEdit = (edit: Edit): string => {
      result.applied.push(edit);
      open.push(edit);
      const printed = print(edit.code, edit);
      open.pop();
      return edit.indent ? printed.replace(/\n(?=[^\r\n])/g, `\n${edit.indent}`) : printed;
    };
    const print = (part: Code, edit: Edit): string => {
      if (typeof part === 'string') {
        if (!part.includes('\n')) return part;
        const lineEnd = lineEndAt(text, edit.start);
        const indent = indentAt(text, edit.start);
        return part.replace(/\n+/g, (breaks) => lineEnd.repeat(breaks.length) + indent);
      }
      if (Array.isArray(part)) return part.map((each) => print(each, edit)).join('');
      if (isImported(part)) {
        result.imported.push({ token: part, at: edit.start });
        return localName(part);
      }
      let [printed, at] = ['', startOf(part)];
      for (const inner of this.outermost({ start: at, end: endOf(part) }, open)) {
        printed += keep(at, inner.start) + printEdit(inner);
        at = inner.end;
      }
      printed += keep(at, endOf(part));
      const isWhole = startOf(part) === edit.start && endOf(part) === edit.end;
      return 'type' in part && part.type === 'SequenceExpression' && !isWhole ? `(${printed})` : printed;
    };

    const output = new MagicString(text);
    let growth = 0;
    const edits = this.outermost({ start: 0, end: text.length }, open);
    // All before any is printed, as one edit may keep what a later one removes.
    for (const edit of edits) result.dropped.fill(1, edit.start, edit.end);
    for (const edit of edits) {
      const printed = printEdit(edit);
      if (isInsertion(edit)) output.appendLeft(edit.start, printed);
      else output.update(edit.start, edit.end, printed);
      result.offsets.push([edit.start + growth, edit.start]);
      growth += printed.length - (edit.end - edit.start);
      result.offsets.push([edit.end + growth, edit.end]);
    }
    result.text = /[\r\n]$/.test(text) ? output.toString() : output.toString().replace(/\r?\n$/, '');
    return result;
  }
}
