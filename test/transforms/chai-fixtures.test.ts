import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { pass as chai } from '../../transforms/chai/index.js';
import { pass as mocha } from '../../transforms/mocha/index.js';
import { pass as should } from '../../transforms/should/index.js';
import { pass as sinon } from '../../transforms/sinon/index.js';
import { pass as strictAssert } from '../../transforms/strict-assert/index.js';
import { testFixtures } from '../support/fixtures.js';
import { makeProject, ROOT } from '../support/project.js';

const options = { config: { from: 'mocha' } };

testFixtures('chai', 'mocha', [chai, mocha], options);
testFixtures('should', 'mocha', [should, mocha], options);
testFixtures('strict-assert', 'mocha', [strictAssert, mocha], options);
testFixtures('sinon', 'mocha', [sinon, chai, mocha], options);

test('the TypeScript fixtures type-check before and after', () => {
  const names = ['chai', 'sinon', 'strict-assert'].flatMap((name) => [
    `${name}/types.input.ts`,
    `${name}/types.output.ts`,
  ]);
  const files = names.map((name) => [
    name.replace('/', '-'),
    fs.readFileSync(path.join(ROOT, 'fixtures', name), 'utf8'),
  ]);
  const cwd = makeProject({
    ...Object.fromEntries(files),
    'subject.d.cts': 'export function got<const Value>(right: Value, wrong: unknown): Value;\n',
  });
  const roots = files.map(([name]) => path.join(cwd, name));
  const program = ts.createProgram(roots, {
    strict: true,
    skipLibCheck: true,
    noUnusedLocals: true,
    esModuleInterop: true,
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2022.d.ts'],
    module: ts.ModuleKind.Preserve,
    types: ['node', 'mocha'],
    typeRoots: [path.join(ROOT, 'node_modules/@types')],
  });
  const errors = roots.flatMap((root) => program.getSemanticDiagnostics(program.getSourceFile(root)));
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost({}))).toBe('');
});
