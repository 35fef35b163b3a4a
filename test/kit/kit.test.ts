import { expect, test } from 'vitest';
import { printAssert } from '../../transforms/kit/assert.js';
import { callOf, linksAfter } from '../../transforms/kit/ast.js';
import { offerAssertion } from '../../transforms/kit/sites.js';
import { transform } from '../support/fixtures.js';

/** A toy rule: `check(a).is(b)` from the module `old`, or from a global. */
function toy(file) {
  const bindings = file.bindingsFrom('old');
  const heads = file.nodes('CallExpression').filter(({ callee }) => file.originOf(callee)?.path.at(-1) === 'check');
  for (const head of heads) {
    const [{ call }] = linksAfter(callOf(head.callee));
    const operands = [head.arguments[0], call.arguments[0]];
    const statements = [printAssert(file, 'strictEqual', operands)];
    offerAssertion(file, { node: call, rule: 'toy', operands, candidates: [{ fidelity: 'stricter', statements }] });
  }
  for (const binding of bindings) file.release(binding);
}
const ASSERT = "const assert = require('node:assert');\n";

test.each([
  ['a global', 'check(a).is(1);\n', `${ASSERT}\nassert.strictEqual(a, 1);\n`],
  ['a local of the same name', 'const check = f();\ncheck(a).is(1);', 'const check = f();\ncheck(a).is(1);'],
  [
    'nested rewrites',
    'check(() => check((a, b)).is(2)).is(1);',
    `${ASSERT}\nassert.strictEqual(() => assert.strictEqual((a, b), 2), 1);`,
  ],
  [
    'imports that lose their last use',
    "const old = require('old');\nconst { check } = old;\n\ncheck(a).is(1);\n",
    `${ASSERT}\nassert.strictEqual(a, 1);\n`,
  ],
  [
    'an import that keeps one',
    'import old, { check, other } from "old"\ncheck(other).is(old)\n',
    'import assert from "node:assert"\nimport old, { other } from "old"\nassert.strictEqual(other, old)\n',
  ],
  [
    'a BOM, CRLF, a directive and a comment in the chain',
    "\uFEFF'use strict';\r\n\r\nif (a) {\r\n\tcheck(a) // why\r\n\t\t.is(1);\r\n}",
    "\uFEFF'use strict';\r\n\r\nconst assert = require('node:assert');\r\n\r\nif (a) {\r\n\t// why\r\n\tassert.strictEqual(a, 1);\r\n}",
  ],
  [
    'a name that is taken',
    'function f(assert) { check(assert).is(1); }',
    "const nodeAssert = require('node:assert');\n\nfunction f(assert) { nodeAssert.strictEqual(assert, 1); }",
  ],
  [
    'an existing import',
    "var ok = require('assert');\ncheck(a).is(1);",
    "var ok = require('assert');\nok.strictEqual(a, 1);",
  ],
  ['an operand on its own line', 'check(a).is(\n  b,\n);', `${ASSERT}\nassert.strictEqual(\n  a,\n  b,\n);`],
])('edits: %s', (_, input, output) => {
  expect(transform(input, [toy]).text).toBe(output);
});

test('a type argument stops narrowing only where later code could trip on it', () => {
  const input =
    'function f(a: { s: string }, b: any) { check(a.s).is(1); a.s.length; check(b).is(1); b.c; check(a).is(1); }';
  const { text } = transform(input, [toy], { path: '/project/a.ts' });
  expect(text.match(/strictEqual[^(]*/g)).toEqual(['strictEqual<unknown>', 'strictEqual<any>', 'strictEqual']);
});

test('a trial evaluates each operand once', () => {
  const { text } = transform('check(next()).is(want());', [toy], { trial: true });
  expect(text.match(/next\(\)|want\(\)/g)).toEqual(['next()', 'want()']);
  expect(text).toContain('check($$[0]).is($$[1])');
});

test.each([
  ['does not parse', 'a;\nb(;', 2, /does not parse/],
  ['is nested too deeply', `${'['.repeat(1500)}${']'.repeat(1500)}`, 1, /nested/],
  ['is too long', ' '.repeat(10_000_001), 1, /longer than the limit/],
])('a file that %s is left whole', (_, input, line, reason) => {
  const { text, findings } = transform(input, [toy]);
  expect(text === input).toBe(true);
  expect(findings).toMatchObject([{ kind: 'blocked', line, reason: expect.stringMatching(reason) }]);
});

test('reads a decorator on a rest parameter', () => {
  const text = 'class A { constructor(@inject(B) ...all: B[]) { check(all).is(1); } }\n';
  expect(transform(text, [toy], { path: 'a.ts' }).text).toContain('...all: B[]) { assert.strictEqual(all, 1); }');
});

test('leaves one blank line where a group of statements was removed', () => {
  const removeCalls = (file) => file.nodes('ExpressionStatement').forEach((statement) => file.remove(statement));
  expect(transform('let a;\n\nb();\nc();\n\nlet d;\n', [removeCalls]).text).toBe('let a;\n\nlet d;\n');
});
