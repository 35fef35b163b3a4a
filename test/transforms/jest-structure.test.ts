import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { pass } from '../../transforms/jest/index.js';
import { testFixtures } from '../support/fixtures.js';
import { makeProject, ROOT } from '../support/project.js';

testFixtures('jest-structure', 'jest', [pass]);

test('migrated TypeScript fits the types of node:test and the runtime', () => {
  const folder = makeProject({
    'a.test.ts': fs.readFileSync(path.join(ROOT, 'fixtures/jest-structure/types.output.ts')),
    'subject.d.cts': 'export function got<Value>(right: Value, wrong: Value): Value;',
  });
  const program = ts.createProgram([path.join(folder, 'a.test.ts')], {
    ...{ strict: true, noUnusedParameters: true, noUncheckedIndexedAccess: true, skipLibCheck: true },
    ...{ module: ts.ModuleKind.NodeNext, lib: ['lib.es2022.d.ts'] },
    ...{ types: ['node'], typeRoots: [path.join(ROOT, 'node_modules/@types')] },
  });
  expect(ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText)).toEqual([]);
});
