// Every test process pays for the size of the bundles that it loads. So what Jest's packages need only inside Jest
// is left out, and what they need only to print is bundled apart and loads on first use.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';

const shim = (name) => fileURLToPath(new URL(`shims/${name}.js`, import.meta.url));

/** Each package with a bundle of its own, and the function that makes its stand-in. */
const DEFERRED = {
  chalk: 'deferChalk',
  'jest-diff': 'deferDiff',
  'pretty-format': 'deferPrettyFormat',
  'pretty-format-29': 'deferPrettyFormat',
};

export const vendorEntries = Object.fromEntries(Object.keys(DEFERRED).map((name) => [`vendor-${name}`, name]));

export const trimJest = {
  name: 'trim-jest',
  setup(bundler) {
    bundler.onResolve({ filter: /^jest-(util|message-util)$/ }, ({ path }) => ({ path: shim(path) }));

    // One hint is dimmed as the package loads, which alone would load chalk.
    bundler.onLoad({ filter: /jest-matcher-utils.build.index\.js$/ }, ({ path }) => ({
      contents: fs.readFileSync(path, 'utf8').replace(/_chalk\.default\.dim(?=\(\s*'Looks like)/, 'String'),
    }));

    bundler.onResolve({ filter: /^(chalk|jest-diff|pretty-format(-29)?)$/ }, ({ path, importer, kind }) => {
      if (kind === 'entry-point') return undefined;
      if (!importer.includes('node_modules')) return { path: `./vendor-${path}.js`, external: true };
      const isOldPrinter = path === 'pretty-format' && /node_modules.[\w-]+-29\b/.test(importer);
      return { path: isOldPrinter ? 'pretty-format-29' : path, namespace: 'deferred' };
    });
    bundler.onResolve({ filter: /^\.\//, namespace: 'deferred' }, ({ path }) => ({ path, external: true }));
    bundler.onLoad({ filter: /./, namespace: 'deferred' }, ({ path }) => ({
      resolveDir: fileURLToPath(new URL('.', import.meta.url)),
      contents: `
        const { lazily } = require('./lifecycle.js');
        const { ${DEFERRED[path]}: defer } = require(${JSON.stringify(shim('deferred'))});
        module.exports = defer(lazily(() => require('./vendor-${path}.js')));`,
    }));
  },
};
