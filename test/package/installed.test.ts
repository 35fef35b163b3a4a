import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { commit, git, manifestOf, mochaManifest, read } from '../support/cli.js';
import { commitAndClone, installedRepository, lonelyFolder, NEEDS_RUNTIME, succeed } from '../support/installs.js';
import { ROOT, writeFiles } from '../support/project.js';

/** Packing builds, and the other tests run on the checkout's own build meanwhile. */
function copyOfCheckout() {
  const copy = lonelyFolder();
  const names = git(ROOT, 'ls-files', '-z', '-co', '--exclude-standard', ':!fixtures', ':!test').split('\0');
  for (const name of names.filter((each) => each && fs.existsSync(path.join(ROOT, each)))) {
    fs.cpSync(path.join(ROOT, name), path.join(copy, name));
  }
  return copy;
}

async function installTool(specifier: string) {
  const home = lonelyFolder({ 'package.json': { name: 'tools', private: true } });
  await succeed(home, `npm install ${specifier}`);
  return home;
}

async function migratesAndOutlivesTheTool(home: string) {
  const files = { 'package.json': mochaManifest(), 'test/counter.js': NEEDS_RUNTIME };
  const project = await installedRepository(files, 'npm install');
  const report = JSON.parse(await succeed(home, `npx to-node-test --json --cwd ${project} 2>/dev/null`));
  expect(report).toMatchObject({ usesRuntime: true, verification: { confirmed: true, tests: 2, same: 2 } });

  fs.rmSync(home, { recursive: true });
  expect(await succeed(project, 'npm test')).toMatch(/pass 2\b/);
  expect(await succeed(commitAndClone(project), 'npm ci && npm test')).toMatch(/pass 2\b/);
}

describe('from the tarball', () => {
  let home: string;
  const installed = (name: string) => path.join(home, 'node_modules/to-node-test', name);

  beforeAll(async () => {
    const copy = copyOfCheckout();
    fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(copy, 'node_modules'));
    await succeed(copy, 'npm pack');
    home = await installTool(path.join(copy, `to-node-test-${manifestOf(ROOT).version}.tgz`));
    fs.rmSync(copy, { recursive: true });
  });

  test('the dependencies are what the build loads', () => {
    const { metafile } = buildSync({
      entryPoints: [installed('dist/**/*.js'), installed('dist/**/*.cjs')],
      ...{ bundle: true, platform: 'node', format: 'esm', packages: 'external', logLevel: 'error' },
      ...{ outdir: 'unused', write: false, metafile: true },
    });
    // The command line is handed its `require`, which hides those calls from esbuild.
    const required = read(installed('dist'), 'cli.script').matchAll(/\brequire\("([^."][^"]*)"\)/g);
    const imported = Object.values(metafile.inputs)
      .flatMap(({ imports }) => imports.filter((each) => each.external).map((each) => each.path))
      .concat([...required].map(([, name]) => name))
      .filter((name) => !isBuiltin(name))
      .map((name) => /^(@[^/]+\/)?[^/]+/.exec(name)?.[0]);
    // The first runs the transforms, the types name the second, and the others are loaded on demand.
    const needed = new Set([...imported, 'jscodeshift', 'picocolors', 'recast', 'ts-morph']);
    expect([...needed].sort()).toEqual(Object.keys(manifestOf(ROOT).dependencies));
  });

  const TRANSFORMS = {
    chai: [
      'typed.ts',
      "import { expect } from 'chai';\nconst names: string[] = JSON.parse('[]');\nexpect(names).to.include('a');\n",
      "assert.ok(names.includes('a')",
    ],
    jest: ['a.js', "test('a', () => {\n  expect(1).toBe(1);\n});\n", 'assert.strictEqual(1, 1);'],
    mocha: ['a.js', "describe('a', () => {\n  it('b', () => {});\n});\n", "require('node:test')"],
    should: ['a.js', "require('should');\nconst n = 1;\nn.should.equal(1);\n", 'assert.strictEqual(n, 1);'],
    sinon: [
      'a.js',
      "const sinon = require('sinon');\nit('a', () => {\n  const f = sinon.spy();\n  f();\n  sinon.assert.calledOnce(f);\n});\n",
      'mock.fn()',
    ],
    'strict-assert': ['a.js', "const assert = require('assert');\nassert.equal(1, 1);\n", 'assert.strictEqual(1, 1);'],
  };
  const jscodeshift = (name: string, target: string) =>
    succeed(home, `npx jscodeshift -t node_modules/to-node-test/dist/transforms/${name}.cjs ${target}`);

  test('every transform has a case here', () => {
    const shipped = fs.readdirSync(installed('dist/transforms')).filter((name) => name.endsWith('.cjs'));
    expect(shipped).toEqual(Object.keys(TRANSFORMS).map((name) => `${name}.cjs`));
  });

  test.each(Object.entries(TRANSFORMS))('jscodeshift runs the %s transform', async (name, [file, before, after]) => {
    writeFiles(home, { [`${name}/${file}`]: before });
    expect(await jscodeshift(name, name)).toMatch(/\b0 errors[^]*\b1 ok/);
    expect(read(home, `${name}/${file}`)).toContain(after);
  });

  test('a file that jscodeshift would garble is named and left', async () => {
    const bytes = Buffer.from("it('caf\xe9', () => {});\n", 'latin1');
    writeFiles(home, { 'latin.js': bytes });
    expect(await jscodeshift('mocha', 'latin.js')).toContain('latin.js it is not UTF-8');
    expect(fs.readFileSync(path.join(home, 'latin.js'))).toEqual(bytes);
  });

  test('the library and the transforms load by name, with their types', async () => {
    const source = `import { plan, Refusal, type Report } from 'to-node-test';
      import transform from 'to-node-test/transforms/mocha';
      const failure: unknown = await plan().then(({ report }): Report => report, (error: unknown) => error);
      const text: string | undefined = transform({ path: 'a.js', source: "it('a', () => {});" }, { report() {} }, {});
      // @ts-expect-error: there is no such option
      export const never = () => plan({ nothing: true });
      console.log(failure instanceof Refusal, text);`;
    writeFiles(home, { 'use.mts': source });
    const types = `--types node --typeRoots ${ROOT}node_modules/@types --lib es2023`;
    await succeed(home, `node ${ROOT}node_modules/typescript/bin/tsc --strict --module node16 ${types} use.mts`);
    expect(await succeed(home, 'node use.mjs')).toMatch(/^true .*node:test/);
  });

  test('it migrates a project that goes on working without it', () => migratesAndOutlivesTheTool(home));
});

test('from a git URL, it builds itself and migrates a project that goes on working without it', async () => {
  const repository = copyOfCheckout();
  git(repository, 'init', '-q');
  commit(repository);
  const home = await installTool(`git+${pathToFileURL(repository)}`);
  fs.rmSync(repository, { recursive: true });
  await migratesAndOutlivesTheTool(home);
}, 600_000);
