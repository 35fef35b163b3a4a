import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'shell-quote';
import { readJestSuite } from '../../src/project/jest/index.js';
import { Tree } from '../../src/project/tree.js';
import { NODE, ROOT, run } from '../support/project.js';

const valuesOf = (script) => parse(script).map((word) => word.pattern ?? word);

/** Reads the suite that `jest <script>` runs in a folder. */
export async function readSuite(directory, script = '', request = {}) {
  const raws = script.match(/(?:[^\s"']|"(?:\\.|[^"\\])*"|'[^']*')+/g) ?? [];
  const args = valuesOf(script).map((value, index) => ({ value, raw: raws[index], isShellGlob: false }));
  const tree = new Tree();
  const suite = await readJestSuite({ directory, tree, args, env: {}, node: '20.19.0', moved: [], ...request });
  const relative = (files) => [...files].map((file) => path.relative(directory, file)).sort();
  const { version, from, fromVersion, ...settings } = suite.config;
  const places = suite.findings.map(({ kind, file, line, rule }) => `${kind} ${rule} ${relative([file])}:${line}`);
  return { ...suite, tree, relative, settings, places, header: { version, from, fromVersion } };
}

export function save(tree) {
  for (const { file, after } of tree.changes()) fs.writeFileSync(file, after);
}

/** What the real Jest selects, with the arguments read by the real shell. */
export async function listTests(directory, script = '') {
  const command = `"${NODE}" "${path.join(ROOT, 'node_modules/jest/bin/jest.js')}" --listTests --no-watchman ${script}`;
  const { stdout, status, output } = await run(directory, 'sh', ['-c', command]);
  if (status !== 0) throw new Error(output);
  return [...new Set(stdout.split('\n').filter(path.isAbsolute))].map((file) => path.relative(directory, file)).sort();
}
