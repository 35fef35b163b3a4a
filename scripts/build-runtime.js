// Each folder of runtime/src with an index.ts is a part: one CommonJS bundle that is loaded once per process.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { create } from 'tar';
import { bundledLicences } from './licences.js';
import { trimJest, vendorEntries } from './trim-jest.js';

/** An import of another part's index stays a require(), so that the part keeps one state and loads on first use. */
const keepPartsApart = {
  name: 'parts',
  setup(bundler) {
    bundler.onResolve({ filter: /^(\.\.\/)+[\w-]+\/index\.js$/ }, ({ path: specifier, importer }) =>
      importer.includes('node_modules') ? undefined : { path: `./${specifier.split('/').at(-2)}.js`, external: true },
    );
  },
};

/** For a default import, esbuild copies each member of the module: over a hundred of `fs`, for every source file. */
function withoutCopiesOfBuiltIns(code) {
  const imports = /\b(import_\w+) = __toESM\((require\("node:[\w/]+"\))(?:, 1)?\)/g;
  const hasNamedImports = (name) => new RegExp(`\\b${name}\\.(?!default\\b)`).test(code);
  return code.replace(imports, (all, name, module) =>
    hasNamedImports(name) ? all : `${name} = { default: ${module} }`,
  );
}

export async function buildRuntime(root) {
  const runtime = path.join(root, 'runtime');
  const parts = fs
    .readdirSync(path.join(runtime, 'src'))
    .filter((name) => fs.existsSync(path.join(runtime, 'src', name, 'index.ts')));
  fs.rmSync(path.join(runtime, 'dist'), { recursive: true, force: true });
  fs.mkdirSync(path.join(runtime, 'dist'));
  const { metafile, outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: {
      ...Object.fromEntries(parts.map((name) => [name, `runtime/src/${name}/index.ts`])),
      ...vendorEntries,
    },
    outdir: 'runtime/dist',
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20.19',
    metafile: true,
    write: false,
    plugins: [keepPartsApart, trimJest],
  });
  for (const file of outputFiles) fs.writeFileSync(file.path, withoutCopiesOfBuiltIns(file.text));
  const own = fs.readFileSync(path.join(root, 'LICENSE'), 'utf8');
  const licences = [own, ...bundledLicences(root, Object.keys(metafile.inputs))];
  fs.writeFileSync(path.join(runtime, 'dist/LICENSES.txt'), licences.join('\n\n----\n\n'));

  // A fixed time makes the same sources give the same bytes, and so the same lock file entry.
  fs.mkdirSync(path.join(root, 'dist'), { recursive: true });
  const { files } = JSON.parse(fs.readFileSync(path.join(runtime, 'package.json'), 'utf8'));
  const contents = files
    .filter((folder) => fs.existsSync(path.join(runtime, folder)))
    .flatMap((folder) => fs.readdirSync(path.join(runtime, folder)).map((name) => `${folder}/${name}`));
  const options = { cwd: runtime, prefix: 'package', gzip: true, portable: true, mtime: new Date('2000-01-01') };
  await create({ ...options, file: path.join(root, 'dist/runtime.tgz') }, ['package.json', ...contents.sort()]);
}
