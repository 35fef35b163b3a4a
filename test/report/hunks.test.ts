import { applyPatch } from 'diff';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hunksOf } from '../../src/report/hunks.js';

const patched = (before, after) =>
  applyPatch(before, `--- a\n+++ b\n${hunksOf(before, after).join('\n')}\n`, { autoConvertLineEndings: false });

test('a diff turns any text into any other', () => {
  const text = fc
    .array(fc.constantFrom('a\n', 'a\n', 'b\n', 'c\r\n', '\n', 'd'), { size: 'medium' })
    .map((lines) => lines.join(''));
  fc.assert(
    fc.property(text, text, text, text, (head, old, changed, tail) => {
      expect(patched(head + old + tail + old, head + changed + tail)).toBe(head + changed + tail);
    }),
    { seed: 7, numRuns: 300 },
  );
});

test('also past the limit of the search', () => {
  const [before, after] = ['a\nb\nb\n'.repeat(700), 'b\na\na\nc\n'.repeat(900)];
  expect(patched(before, after)).toBe(after);
});

test('unchanged lines far from a change are left out', () => {
  const lines = [...'abcdefghij'].map((letter) => `${letter}\n`);
  expect(hunksOf(lines.join(''), lines.with(5, 'x\n').join(''))).toEqual([
    '@@ -3,7 +3,7 @@',
    ' c',
    ' d',
    ' e',
    '-f',
    '+x',
    ' g',
    ' h',
    ' i',
  ]);
});
