import type { Code } from '../../kit/code.js';
import { corner, form, say, sayHolds, type Check, type Form } from '../../kit/chain/form.js';
import type { Value } from '../../kit/chain/value.js';
import { printPattern } from '../../kit/print.js';
import type { SourceFile } from '../../kit/source-file.js';
import { globalName, guarded, lastName, sourceOf } from './operands.js';

/** Whether the pattern may remember an earlier match; undefined where the syntax does not say. */
export function isStateful(file: SourceFile, pattern: Value): boolean | undefined {
  const source = sourceOf(file, pattern);
  const isFresh = source === pattern.bare;
  if (source?.type === 'RegExpLiteral') return !isFresh && /[gy]/.test(source.flags);
  const isMade = source?.type === 'NewExpression' && globalName(file, source.callee) === 'RegExp';
  return isMade && isFresh ? false : undefined;
}

/** A text that reads well as a pattern: one that the file spells out, on one line. */
export function asPattern(file: SourceFile, { text, node }: Value): string | undefined {
  const written = node && file.textOf(node);
  return text === undefined || written?.includes('\n') ? undefined : printPattern(text, written);
}

function hasSubstring(check: Check, text: Value): Form {
  const { subject, negated } = check;
  const corners = corner('notString', text, !text.is('string'));
  const call: Code = [subject.member('includes').code, '(', text.codeAs('string'), ')'];
  if (subject.is('string')) return form(true, sayHolds(check, call), { corners });
  // Arrays and Buffers have `includes` too.
  const isText = subject.is('string', 'null', 'undefined');
  const condition = [negated ? '!' : '', call];
  return form(true, say(check, 'ok', isText ? condition : guarded(check, 'string', condition)), { corners });
}

export function matches(check: Check, expected: Value): Form[] {
  const { file, subject, negated } = check;
  const match = (pattern: Code): Code =>
    say(check, negated ? 'doesNotMatch' : 'match', subject.codeAs('string'), pattern);
  const literal = asPattern(file, expected);
  if (literal) return [form(true, match(literal))];
  if (expected.is('string')) {
    const asText = expected.text === undefined ? [] : [form(true, match(printPattern(expected.text)))];
    return [hasSubstring(check, expected), ...asText];
  }
  const remembers = isStateful(file, expected);
  const pattern = expected.codeAs('regexp');
  const corners = corner('statefulPattern', expected, remembers === undefined);
  const direct = remembers ? [] : [form(expected.is('regexp'), match(pattern), { corners })];
  if (expected.is('regexp')) return [...direct, form(true, match(['new RegExp(', pattern, ')']))];
  if (!expected.mayBe('string', 'regexp')) return [];
  const isNamedAsPattern = /reg_?ex|pattern|(^|_)re$/i.test(lastName(expected.bare));
  return isNamedAsPattern ? [...direct, hasSubstring(check, expected)] : [hasSubstring(check, expected), ...direct];
}
