// Builds the tool into dist/ and the runtime into runtime/dist/. With --types, also the library's declarations.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildCli } from './build-cli.js';
import { buildRuntime } from './build-runtime.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const inDist = (...names) => path.join(root, 'dist', ...names);
const common = { absWorkingDir: root, bundle: true, platform: 'node', target: 'node20.19', packages: 'external' };
const commonJs = {
  ...common,
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  logOverride: { 'commonjs-variable-in-esm': 'silent' },
  define: { 'import.meta.url': '__filename' },
};

// What verification loads into the project's own processes.
const hooks = { 'hooks/probe': 'src/verify/probe/index.ts' };
for (const name of ['jest-driver', 'jest-filter', 'jest-reporter', 'mocha-reporter', 'node-reporter']) {
  hooks[`hooks/${name}`] = `src/verify/hooks/${name}.ts`;
}

const TRANSFORM_TYPE = `declare function transform(
  file: { path: string; source: string },
  api: { report(message: string): void },
  options: { exact?: boolean; node?: string; ui?: string },
): string | undefined;
export = transform;
`;

/** jscodeshift loads a transform with require(). Each is a small file in front of one shared bundle. */
async function buildTransforms() {
  const names = fs.readdirSync(path.join(root, 'transforms')).filter((name) => {
    const entry = path.join(root, 'transforms', name, 'index.ts');
    return fs.existsSync(entry) && fs.readFileSync(entry, 'utf8').includes('export default');
  });
  const contents = names.map((name) => `export { default as '${name}' } from './transforms/${name}/index.ts';`);
  const stdin = { contents: contents.join('\n'), resolveDir: root };
  await build({ ...commonJs, stdin, outfile: 'dist/chunks/transforms.cjs' });
  fs.mkdirSync(inDist('transforms'), { recursive: true });
  for (const name of names) {
    const transform = `require('../chunks/unhooked.cjs').loadTransform('./transforms.cjs', '${name}')`;
    fs.writeFileSync(inDist('transforms', `${name}.cjs`), `module.exports = ${transform};\n`);
    fs.writeFileSync(inDist('transforms', `${name}.d.cts`), TRANSFORM_TYPE);
  }
}

/** Only the declarations that the library's entry reaches are shipped. */
function buildTypes() {
  const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'));
  const all = path.join(root, '.cache/types');
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', all];
  execFileSync(process.execPath, [tsc, ...flags, '--incremental', 'false', '--tsBuildInfoFile', 'null'], {
    cwd: root,
    stdio: 'inherit',
  });
  fs.rmSync(inDist('types'), { recursive: true, force: true });
  const reached = new Set(['src/index.d.ts']);
  for (const name of reached) {
    fs.cpSync(path.join(all, name), inDist('types', name));
    for (const [, imported] of fs.readFileSync(inDist('types', name), 'utf8').matchAll(/['"](\.[^'"]*)\.js['"]/g)) {
      reached.add(path.join(path.dirname(name), `${imported}.d.ts`));
    }
  }
}

for (const stale of ['chunks', 'hooks', 'transforms']) fs.rmSync(inDist(stale), { recursive: true, force: true });
await Promise.all([
  build({
    ...common,
    entryPoints: { index: 'src/index.ts' },
    format: 'esm',
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    outdir: 'dist',
  }),
  build({ ...commonJs, entryPoints: { ...hooks, 'chunks/unhooked': 'transforms/kit/unhooked.ts' }, outdir: 'dist' }),
  buildCli(root),
  buildTransforms(),
  buildRuntime(root),
]);
if (process.argv.includes('--types')) buildTypes();
