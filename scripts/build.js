// Builds the tool into dist/ and the runtime into runtime/dist/. With --types, also the declarations.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildRuntime } from './build-runtime.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const common = { absWorkingDir: root, bundle: true, platform: 'node', target: 'node20.19', packages: 'external' };

// jscodeshift loads a transform with require(), through its own Babel hook, so these are CommonJS.
const transforms = {};
for (const name of fs.readdirSync(path.join(root, 'transforms'))) {
  const entry = `transforms/${name}/index.ts`;
  if (fs.existsSync(path.join(root, entry))) transforms[`transforms/${name}`] = entry;
}

// What verification loads into the project's own processes.
const hooks = { 'hooks/probe': 'src/verify/probe/index.ts' };
for (const name of ['jest-driver', 'jest-filter', 'jest-reporter', 'mocha-reporter', 'node-reporter']) {
  hooks[`hooks/${name}`] = `src/verify/hooks/${name}.ts`;
}

for (const stale of ['chunks', 'transforms'])
  fs.rmSync(path.join(root, 'dist', stale), { recursive: true, force: true });
await Promise.all([
  build({
    ...common,
    entryPoints: { cli: 'src/cli/main.ts', index: 'src/index.ts' },
    format: 'esm',
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    outdir: 'dist',
  }),
  build({
    ...common,
    entryPoints: { ...transforms, ...hooks },
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    outdir: 'dist',
    logOverride: { 'commonjs-variable-in-esm': 'silent' },
    define: { 'import.meta.url': '__filename' },
  }),
  buildRuntime(root),
]);

if (process.argv.includes('--types')) {
  const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'));
  const flags = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'];
  execFileSync(process.execPath, [tsc, ...flags, '--incremental', 'false', '--tsBuildInfoFile', 'null'], {
    cwd: root,
    stdio: 'inherit',
  });
}
