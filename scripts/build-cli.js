// Loading many modules took longer than migrating a file, so the command line is one script with V8's code for it.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { bundledLicences } from './licences.js';

export async function buildCli(root) {
  const outfile = path.join(root, 'dist/cli.script');
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['src/cli/main.ts'],
    outfile,
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    mainFields: ['module', 'main'],
    // Few runs need these.
    external: ['yaml', 'nanospinner', 'tinyglobby'],
    alias: { 'string-width': './scripts/shims/string-width.js' },
    // Cached code cannot import().
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'ownUrl' },
    banner: { js: "(function (module, require, ownUrl) { 'use strict';" },
    footer: { js: '})' },
    // Comments would be the only text that is not ASCII, which V8 reads fastest.
    minifyWhitespace: true,
    lineLimit: 120,
    metafile: true,
  });
  const licences = bundledLicences(root, Object.keys(metafile.inputs));
  fs.writeFileSync(path.join(root, 'dist/LICENSES.txt'), licences.join('\n\n----\n\n'));
  execFileSync(process.execPath, [path.join(root, 'scripts/warm-cli.js'), outfile], { stdio: 'pipe' });
}
