import fs from 'node:fs';
import { expect, test } from 'vitest';
import { expectSameVerdicts } from './support.js';

test('a custom resolver serves require and import, and a snapshot resolver finds the snapshots', async () => {
  const { directory } = await expectSameVerdicts({
    shared: { resolver: './resolver.js', snapshotResolver: './snapshots.js' },
    vmModules: true,
    files: {
      'resolver.js': `module.exports = (name, options) =>
        options.defaultResolver(name.replace(/^own:/, './lib/'), {
          ...options,
          conditions: name === 'dual' ? ['browser', ...options.conditions] : options.conditions,
        });`,
      'snapshots.js': `module.exports = {
        resolveSnapshotPath: (file, extension) => file + extension,
        resolveTestPath: (file, extension) => file.slice(0, -extension.length),
        testPathForConsistencyCheck: 'a.test.js',
      };`,
      'lib/a.js': 'exports.a = 1;',
      'node_modules/dual/package.json': { exports: { browser: './web.js', default: './node.js' } },
      'node_modules/dual/web.js': "module.exports = 'web';",
      'a.test.js.snap':
        '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n\nexports[`a changed value fails 1`] = `1`;\n',
      'a.test.js': `// require runtime
        test('a name of its own', () => expect(require('own:a').a).toBe(1));
        test('other conditions', () => expect(require('dual')).toBe('web'));
        test('a missing module', () => expect(() => require('own:none')).toThrow(/Cannot find module/));
        test('an import', async () => expect((await import('own:a')).a).toBe(1));
        test('a changed value fails', () => expect(2).toMatchSnapshot());`,
    },
  });
  expect(fs.existsSync(`${directory}/__snapshots__`)).toBe(false);
});
