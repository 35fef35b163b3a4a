// Test files as people save them, from the disk and back.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { apply, plan } from '../../src/index.js';
import { git, jestManifest, makeRepository, mochaManifest } from '../support/cli.js';
import { bytesOf, migrate, passing } from '../support/library.js';

const CJS = "const assert = require('node:assert');\nconst { it } = require('node:test');\n";
const ESM = "import assert from 'node:assert';\nimport { it } from 'node:test';\n";
const BODY = "it('a', () => {\n  «one|1»;\n});\n";

/**
 * `§` is where the imports go, and `«actual|expected»` is an assertion of equality.
 */
const CASES: Record<string, string> = {
  'crlf.js': `§\n${BODY}`,
  'mark.js': `\uFEFF§\n${BODY}`,
  'mark-and-shebang.js': `\uFEFF#!/usr/bin/env node\n§\n${BODY}`,
  'latin1.js': `// \xa9 Andr\xe9\n\n§\nit('caf\xe9', () => {\n  «one|'\xfc'»;\n});\n`,
  'mixed-line-ends.js': "// One kind.\r\n\r\n§\nit('a', () => {\n  «one|1»;\r\n  «two|2»;\n});\r\n",
  'tabs.js': "§\nit('a', () => {\n\t«one|1»;\n});\n",
  'no-final-newline.js': `§\n${BODY.trimEnd()}`,
  'shebang.js': `#!/usr/bin/env node\n§\n${BODY}`,
  'licence.js': `/**\n * Copyright someone.\n * @license MIT\n */\n§\n${BODY}`,
  'licence-in-lines.js': `// Copyright someone.\n// All rights reserved.\n// See the file beside this one.\n§\n${BODY}`,
  'strict.js': `'use strict';\n\n§\n${BODY}`,
  'pragmas.js': `/* eslint-disable no-undef */\n// @ts-check\n'use strict';\n§\n${BODY}`,
  'template.js': "§\nit('a', () => {\n  «one|`\n\ta  \r\n  ${two}\n`»;\n});\n",
  'flow.js': `// @flow\n§\ntype A = {| +a: ?string |};\nconst one = (f<A>(1): any);\n${BODY}`,
  'flow-unmarked.js': `§\nfunction f(a: ?number): string {}\n${BODY}`,
  'jsx.js': `§\nconst one = <a b="c" d="e" f="g">it's {/* why */}<></></a>;\n${BODY}`,
  'sloppy.js': `§\nwith (Math) var octal = 010, await = 1;\nconst one = 1;\nconst two = 2;\n${BODY}`,
  'attributes.mjs': `§import data from './data.json' with { type: 'json' };\n\nawait data;\n${BODY}`,
  'satisfies.ts': `§\nconst one = { a: <const>1 } satisfies object;\nenum E { A }\n${BODY}`,
  'using.ts': `§\nasync function f<const T>() {\n  using a = open();\n  await using b = open();\n}\n${BODY}`,
  'decorators.ts': `§\nexport @a class A {\n  @b accessor c = 1;\n}\n${BODY}`,
  'parameter-decorators.ts': `§\n@a()\nexport class A {\n  constructor(@b() private c: C) {}\n}\n${BODY}`,
  'attributes.ts': `§import type { A } from 'a' with { 'resolution-mode': 'import' };\nimport defer * as b from 'b';\n\n${BODY}`,
  'generic.tsx': `§\nconst f = <T,>(a: T) => <b>{a}</b>;\n${BODY}`,
};

const RUNNERS = [
  {
    runner: 'Jest',
    manifest: jestManifest({ jest: { testMatch: ['**/test/*'], transform: { '\\.(js|tsx?)$': '@swc/jest' } } }),
    imports: () => '',
    equal: 'expect($1).toBe($2)',
    chain: 'expect(one) // why\n    .not /* how */\n    .toBe(/* what */ 1); // after',
  },
  {
    runner: 'Mocha',
    manifest: mochaManifest({ scripts: { test: 'mocha --extension js,mjs,ts,tsx' } }),
    imports: (isEsm: boolean) => (isEsm ? "import { expect } from 'chai';\n" : "const { expect } = require('chai');\n"),
    equal: 'expect($1).to.equal($2)',
    chain: 'expect(one) // why\n    .to.not /* how */\n    .equal(/* what */ 1); // after',
  },
];

describe.each(RUNNERS)('$runner', async ({ manifest, imports, equal, chain }) => {
  const fill = (text: string, head: string, assertion: string) =>
    text.replace(head ? '§' : /§\n?/, head).replace(/«(.*?)\|([^]*?)»/g, assertion);
  function save(name: string, text: string) {
    return Buffer.from(
      name === 'crlf.js' ? text.replaceAll('\n', '\r\n') : text,
      name === 'latin1.js' ? 'latin1' : 'utf8',
    );
  }
  const pairs = Object.entries(CASES).map(([name, text]) => {
    const isEsm = !name.endsWith('.js');
    const before = save(name, fill(text, imports(isEsm), equal));
    return { name, before, after: save(name, fill(text, isEsm ? ESM : CJS, 'assert.strictEqual($1, $2)')) };
  });
  const bare = `§\nit("a", () => {\n\t«one|"1"»\n\t;[one].pop()\n})\n`;
  const restyle = (text: string) => text.replaceAll(';', '').replaceAll("'", '"');
  pairs.push({
    name: 'double-quotes-and-no-semicolons.js',
    before: Buffer.from(fill(bare, restyle(imports(false)), equal)),
    after: Buffer.from(fill(bare, restyle(CJS), 'assert.strictEqual($1, $2)')),
  });

  const cwd = makeRepository({
    'package.json': manifest,
    ...Object.fromEntries(pairs.map(({ name, before }) => [`test/${name}`, before])),
    'test/chain.js': `${imports(false)}it('a', () => {\n  ${chain}\n});\n`,
  });
  const modes = { 'test/shebang.js': 0o755, 'test/tabs.js': 0o600, 'package.json': 0o664 };
  for (const [name, mode] of Object.entries(modes)) fs.chmodSync(path.join(cwd, name), mode);
  const made = await plan({ cwd });
  const diff = made.diff();
  const report = await apply(made, { install: false, force: true });

  test.each(pairs)('$name', ({ name, after }) => {
    expect(report.findings.filter(({ kind, file }) => kind === 'blocked' && file === `test/${name}`)).toEqual([]);
    expect(bytesOf(cwd, `test/${name}`).toString('latin1')).toBe(after.toString('latin1'));
  });

  test('comments inside a chain go above it', () => {
    expect(bytesOf(cwd, 'test/chain.js').toString()).toMatch(
      /\{\n {2}\/\/ why\n {2}\/\* how \*\/\n[^]*\/\* what \*\/[^]*assert\.\w+\(.*\); \/\/ after\n\}\);\n$/,
    );
  });

  test('file modes stay', () => {
    for (const [name, mode] of Object.entries(modes)) expect(fs.statSync(path.join(cwd, name)).mode & 0o777).toBe(mode);
  });

  test('the diff holds the same bytes', () => {
    execFileSync('git', ['apply', '--reverse', '--whitespace=nowarn'], { cwd, input: diff });
    expect(git(cwd, '-c', 'core.fileMode=false', 'diff', '--name-only', '--', 'test', 'package.json')).toBe('');
  });

  test('UTF-16 and UTF-32 are named and left', async () => {
    const utf16 = Buffer.from(`\uFEFF${passing()}`, 'utf16le');
    const unreadable = {
      'test/little.js': utf16,
      'test/big.js': Buffer.from(utf16).swap16(),
      'test/unmarked.js': utf16.subarray(2),
      'test/wide.js': Buffer.from(Uint32Array.from(`\uFEFF${passing()}`, (each) => each.charCodeAt(0)).buffer),
    };
    const other = makeRepository({ 'package.json': manifest, 'test/a.js': passing(), ...unreadable });
    const { exitCode, files, findings } = await migrate(other);
    expect({ exitCode, migrated: files.migrated }).toEqual({ exitCode: 1, migrated: ['test/a.js'] });
    for (const [name, bytes] of Object.entries(unreadable)) {
      expect(bytesOf(other, name)).toEqual(bytes);
      expect(findings.find(({ file }) => file === name)?.reason).toContain(name.includes('wide') ? 'UTF-32' : 'UTF-16');
    }
  });
});
