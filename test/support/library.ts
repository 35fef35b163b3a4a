// Migrations in this process, for tests that need no command line, install or verification.
import fs from 'node:fs';
import path from 'node:path';
import { apply, plan, type PlanOptions } from '../../src/index.js';

export async function migrate(cwd: string, options: PlanOptions = {}) {
  return apply(await plan({ cwd, ...options }), { install: false });
}

export const bytesOf = (cwd: string, name: string) => fs.readFileSync(path.join(cwd, name));

/** One passing test, in a form that both runners take. */
export const passing = (title = 'passes') =>
  `const assert = require('assert');\n\ndescribe('unit', () => {\n  it(${JSON.stringify(title)}, () => {\n    assert.ok(true);\n  });\n});\n`;
