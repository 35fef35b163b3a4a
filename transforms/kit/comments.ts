import type { Comment } from '@babel/types';
import { contains, forEachChild, isInBlock, rangeOf, startOf, type Node, type Range } from './ast.js';
import type { Edits, Rendering } from './edits.js';
import { indentAt, lineStart } from './style.js';

function innermostStatement(program: Node, offset: number): Node | undefined {
  let found: Node | undefined;
  const descend = (node: Node): void => {
    if (!contains(node, { start: offset, end: offset + 1 })) return;
    if (isInBlock(node)) found = node;
    forEachChild(node, descend);
  };
  forEachChild(program, descend);
  return found;
}

/** Puts each comment that a rewrite dropped on a line of its own above the statement that held it. */
export function rescueComments(text: string, program: Node, comments: Comment[], edits: Edits, draft: Rendering): void {
  for (const comment of comments) {
    const range: Range = { start: comment.start ?? 0, end: comment.end ?? 0 };
    if (!draft.dropped[range.start]) continue;
    const edit = draft.applied.findLast((each) => contains(each, range));
    if (!edit) continue;
    const statement = innermostStatement(program, edit.start);
    const isRemovedLine = edit.code === '' && edit.start === lineStart(text, edit.start) && text[edit.end - 1] === '\n';
    if (isRemovedLine) {
      const lineEnd = { start: edit.end - (text[edit.end - 2] === '\r' ? 2 : 1), end: edit.end };
      edits.add({ start: edit.start, end: edit.start }, [indentAt(text, edit.start), range, lineEnd]);
      continue;
    }
    let at = statement ? startOf(statement) : edit.start;
    // The statement's own start may have gone with an outer rewrite.
    if (draft.dropped[at] && draft.dropped[at - 1]) {
      const outer = draft.applied.find((each) => contains(each, rangeOf(edit))) ?? edit;
      at = startOf(innermostStatement(program, outer.start) ?? outer);
    }
    edits.add({ start: at, end: at }, [range, '\n']);
  }
}
