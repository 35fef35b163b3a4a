// Keeps out of the runtime what Jest's packages import but hardly need. Every test process pays for a bundle's size.
import { fileURLToPath } from 'node:url';

const shim = (name) => ({ path: fileURLToPath(new URL(`shims/${name}.js`, import.meta.url)) });

export const trimJest = {
  name: 'trim-jest',
  setup(bundler) {
    bundler.onResolve({ filter: /^jest-(util|message-util)$/ }, ({ path }) => shim(path));
    bundler.onResolve({ filter: /^chalk$/ }, ({ importer }) => (importer.includes('jest-each') ? shim('chalk') : null));
    // npm installs one copy for the alias and another for the packages of Jest 29.
    bundler.onResolve({ filter: /^pretty-format$/ }, ({ importer, resolveDir, kind }) =>
      /node_modules.expect-29\b/.test(importer) ? bundler.resolve('pretty-format-29', { resolveDir, kind }) : null,
    );
  },
};
