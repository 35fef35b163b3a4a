import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { makeProject, runJest, runLauncher, runNodeTest, type Files } from '../support/project.js';
import { configFile, expectVerdictsAsNamed, header, migrated } from './support.js';

const SNAP = '__snapshots__/a.test.js.snap';
const read = (project: string, file: string) => fs.readFileSync(path.join(project, file), 'utf8');
const snapFile = (entries: Record<string, string>, guide = 'https://goo.gl/fbAQLP') =>
  [
    `// Jest Snapshot v1, ${guide}`,
    ...Object.entries(entries).map(([key, text]) => `exports[\`${key}\`] = \`${text}\`;`),
  ].join('\n\n') + '\n';

async function runSuite(files: Files, env = {}) {
  const project = makeProject(migrated(files));
  return { project, ...(await runNodeTest(project, ['a.test.js'], env)) };
}

it('writes what Jest writes, and then passes on it', async () => {
  const files = {
    'serializer.js': `module.exports = { test: (v) => v?.unit, print: (v) => 'unit ' + v.unit };`,
    'a.test.js': `
const { createElement } = require('react');
expect.addSnapshotSerializer({ test: (v) => v?.cents, serialize: (v) => 'Money ' + v.cents });
describe('suite', () => {
  test('values', () => {
    for (let n = 0; n < 11; n++) expect(n).toMatchSnapshot();
    expect({ b: new Map([[/a+/, new Set([1n])]]), f() {}, text: '\`\${a}\\\\ "b"\\r\\nc' }).toMatchSnapshot('hint');
    expect([{ cents: 1 }, { unit: 'm' }, createElement('p', { id: 1 }, 'text')]).toMatchSnapshot();
  });
  test('two\\nlines', () => {
    const mock = jest.fn(() => 1).mockName('named');
    mock('a');
    expect([mock, jest.fn()]).toMatchSnapshot();
  });
});
test('properties', () => {
  const value = { id: Math.random(), list: [{ at: new Date(), kept: 1 }, {}], nested: { a: 1, b: 2 } };
  const properties = { id: expect.any(Number), list: [{ at: expect.any(Date) }, expect.anything()], nested: { a: 1 } };
  expect(value).toMatchSnapshot(properties, 'hint');
});
test('errors', async () => {
  expect(() => { throw new Error('a', { cause: new Error('b', { cause: 'c' }) }); }).toThrowErrorMatchingSnapshot();
  await expect(Promise.reject(new Error('d'))).rejects.toThrowErrorMatchingSnapshot('hint');
});
test.concurrent.each([2, 1])('concurrent %i', async (n) => {
  await new Promise((resolve) => setTimeout(resolve, n * 5));
  expect(n).toMatchSnapshot();
});
test('inline', async () => {
  expect({ a: '\`' }).toMatchInlineSnapshot();
  expect(1).toMatchSnapshot();
  await expect(Promise.resolve(2)).resolves.toMatchInlineSnapshot();
  await expect(Promise.reject(new Error('e'))).rejects.toThrowErrorMatchingInlineSnapshot();
});
`,
  };
  const settings = { snapshotSerializers: ['<rootDir>/serializer.js'], snapshotFormat: { printFunctionName: true } };
  const onJest = makeProject({ ...files, 'jest.config.json': { ...settings, prettierPath: null } });
  const [, { project, output }] = await Promise.all([
    runJest(onJest, ['--ci=false', '-u']),
    runSuite({ ...files, ...configFile(settings) }),
  ]);
  expect(read(project, SNAP), output).toBe(read(onJest, SNAP));
  // Jest leaves indenting to Prettier.
  const flush = (text: string) => text.replace(/^ +/gm, '');
  expect(flush(read(project, 'a.test.js'))).toBe(flush(header() + read(onJest, 'a.test.js')));
  expectVerdictsAsNamed(await runNodeTest(project, ['a.test.js'], { CI: 'true' }));
});

it('reads the format of Jest 27, and leaves a passing file untouched', async () => {
  const stored = snapFile({ 'b 1': '1', 'a 1': '\nObject {\n  "text": "\\\\"",\n}\n' }).replaceAll('\n', '\r\n');
  const text = `test('a', () => expect({ text: '"' }).toMatchSnapshot()); test('b', () => expect(1).toMatchSnapshot());`;
  const result = await runSuite({ 'a.test.js': text, [SNAP]: stored, ...configFile({ fromVersion: 27 }) });
  expectVerdictsAsNamed(result);
  expect(read(result.project, SNAP)).toBe(stored);
});

describe('with snapshots that differ, are missing or are obsolete', () => {
  const kept = { 'SKIPPED 1': '1', 'SKIPPED: hint 1': '1' };
  const files = {
    [SNAP]: snapFile({ ...kept, 'differs 1': '1', 'differs 2': '1', 'gone 1': '1' }),
    'a.test.js': `
      test('differs', () => { expect(2).toMatchSnapshot(); expect(3).toMatchSnapshot(); });
      test('missing', () => expect(1).toMatchSnapshot());
      test('inline', () => expect(2).toMatchInlineSnapshot(\`1\`));
      test.skip('SKIPPED', () => {});`,
  };

  it('fails them in CI, shows every difference and writes nothing', async () => {
    const { project, verdicts, output } = await runSuite(files, { CI: 'true' });
    expect(verdicts).toEqual({ differs: 'fail', missing: 'fail', inline: 'fail', SKIPPED: 'skip' });
    expect(output).toMatch(/`differs 1`[^]*- 1\n\+ 2[^]*`differs 2`/);
    expect(output).toMatch(/1 snapshot obsolete.*\n +gone 1/);
    expect(read(project, SNAP)).toBe(files[SNAP]);
  });

  it('updates them all on --update-snapshots', async () => {
    const project = makeProject({ ...migrated(files), ...configFile() });
    expectVerdictsAsNamed(await runLauncher(project, ['--update-snapshots'], { CI: 'true' }));
    expect(read(project, SNAP)).toBe(snapFile({ ...kept, 'differs 1': '2', 'differs 2': '3', 'missing 1': '1' }));
    expect(read(project, 'a.test.js')).toContain('expect(2).toMatchInlineSnapshot(`2`)');
  });

  it('removes the file with its last snapshot', async () => {
    const last = { [SNAP]: snapFile({ 'a 1': '1' }), 'a.test.js': `test('a', () => {});` };
    const { project } = await runSuite({ ...last, ...configFile({ updateSnapshots: true }) });
    expect(fs.existsSync(path.join(project, SNAP))).toBe(false);
  });
});

it('fails on misuse, forgets a failed try and writes nothing for test.failing', async () => {
  const text = `
    jest.retryTimes(1);
    let tries = 0;
    test('retried', () => { expect(++tries).toMatchSnapshot(); expect(tries).toBe(2); });
    test.failing('failing', () => expect(1).toMatchSnapshot());
    test('not FAILS', () => expect(1).not.toMatchSnapshot());
    test('properties FAILS', () => expect({ id: 'a' }).toMatchSnapshot({ id: expect.any(Number) }));
    test('nothing thrown FAILS', () => expect(() => {}).toThrowErrorMatchingSnapshot());
    test('an empty inline one FAILS', () => expect(1).toMatchInlineSnapshot(''));
    test('a caught mismatch FAILS', () => { try { expect(1).toMatchInlineSnapshot('2'); } catch {} });`;
  const result = await runSuite({ 'a.test.js': text });
  expectVerdictsAsNamed(result);
  expect(read(result.project, SNAP)).toBe(snapFile({ 'retried 1': '2' }, 'https://jestjs.io/docs/snapshot-testing'));
});

it('names a damaged file instead of writing over it', async () => {
  const result = await runSuite({
    'a.test.js': `test('FAILS', () => expect(1).toMatchSnapshot());`,
    [SNAP]: '<<<<<<< HEAD',
  });
  expectVerdictsAsNamed(result);
  expect(result.output).toContain('a.test.js.snap cannot be read');
  expect(read(result.project, SNAP)).toBe('<<<<<<< HEAD');
});

it('updates inline snapshots in compiled TypeScript with JSX, keeping its tabs and line ends', async () => {
  const source = (first: string, second: string) =>
    `import React from 'react';
import { expect, test } from 'to-node-test-runtime';
enum Kind { One }
test('a', () => {
\texpect(<b>it's</b>).toMatchInlineSnapshot(${first});
\texpect({ id: Kind.One }).toMatchInlineSnapshot({ id: expect.any(Number) as number /* ) */ }${second},);
});
`.replaceAll('\n', '\r\n');
  const project = makeProject({ 'a.test.tsx': source("'old'", ''), ...configFile({ updateSnapshots: true }) });
  const { output } = await runNodeTest(project, ['--require', 'tsx/cjs', 'a.test.tsx']);
  const updated = source("`\n\t\t<b>\n\t\t  it's\n\t\t</b>\n\t`", ', `\n\t\t{\n\t\t  "id": Any<Number>,\n\t\t}\n\t`');
  expect(read(project, 'a.test.tsx'), output).toBe(updated);
});

it('keeps files apart that share a process, and gives each what the setup file set', async () => {
  const serializer = (key: string) =>
    `expect.addSnapshotSerializer({ test: (v) => v?.${key}, print: () => '${key}' });`;
  const project = makeProject({
    ...migrated({
      'a.test.js': `${serializer('own')} test.only('a', () => expect({ own: 1 }).toMatchSnapshot()); test('SKIPPED', () => {});`,
      'b.test.js': `test('b', () => expect([{ own: 1 }, { shared: 1 }]).toMatchSnapshot());`,
    }),
    'setup.js': header() + serializer('shared'),
    ...configFile({ fromVersion: 29, isolation: 'none', maxWorkers: 1, setupFilesAfterEnv: ['./setup.js'] }),
  });
  expectVerdictsAsNamed(await runLauncher(project));
  expect(read(project, SNAP)).toBe(snapFile({ 'a 1': 'own' }));
  expect(read(project, '__snapshots__/b.test.js.snap')).toBe(
    snapFile({ 'b 1': '\n[\n  {\n    "own": 1,\n  },\n  shared,\n]\n' }),
  );
});
