import { describe, expect, it } from 'vitest';
import { NATIVE, update } from './surroundings-support.js';

describe('ESLint', () => {
  const packages = 'eslint-plugin-jest jest';

  it.each([
    [
      '.eslintrc.json',
      '{\n  // ours\n  "env": { "node": true, "jest": true },\n  "extends": ["a", "plugin:jest/style"],\n  "plugins": ["jest"],\n  "rules": {\n    "semi": 2,\n    "jest/no-x": [2, { "a": 1 }]\n  },\n  "overrides": [{ "files": ["t"], "env": { "jest/globals": true } }]\n}',
      '{\n  // ours\n  "env": { "node": true },\n  "extends": ["a"],\n  "rules": {\n    "semi": 2\n  }\n}',
    ],
    [
      '.eslintrc.yml',
      'env:\r\n  jest: true\r\n  node: true # why\r\nplugins: [a, jest]\r\nextends: plugin:jest/all\r\noverrides:\r\n  - files: [t]\r\n    env:\r\n      jest: true\r\n  - env: { jest: true }\r\n    files: [u]\r\n    rules:\r\n      semi: 0\r\n',
      'env:\r\n  node: true # why\r\nplugins: [a]\r\noverrides:\r\n  - files: [u]\r\n    rules:\r\n      semi: 0\r\n',
    ],
    [
      'eslint.config.js',
      "const js = require('@eslint/js');\nconst jest = require('eslint-plugin-jest');\n\nmodule.exports = ts.config(\n  js.configs.all,\n  jest.configs['flat/recommended'],\n);\n",
      "const js = require('@eslint/js');\n\nmodule.exports = ts.config(\n  js.configs.all,\n);\n",
    ],
    [
      'eslint.config.mjs',
      "import globals from 'globals';\nimport plugin from 'eslint-plugin-jest';\nexport default [\n  { languageOptions: { globals: { ...globals.node, ...globals.jest } } },\n  {\n    ignores: ['src'],\n    plugins: { jest: plugin },\n    languageOptions: { globals: plugin.environments.globals.globals },\n    rules: { ...plugin.configs.all.rules, 'jest/x': 0 },\n  },\n];\n",
      "import globals from 'globals';\nexport default [\n  { languageOptions: { globals: { ...globals.node } } },\n];\n",
    ],
    [
      '.eslintrc.yaml',
      'overrides:\n  -\n    files: [t]\n    env: { jest: true }\n  -\n    files: [u]\n    rules: { semi: 0 }\n',
      'overrides:\n  -\n    files: [u]\n    rules: { semi: 0 }\n',
    ],
    ['test/.eslintrc.yml', 'env:\n  jest: true\n', undefined],
  ])('edits %s', (name, before, after) => {
    const { read, names, places } = update({ [name]: before }, { packages });
    expect([read(name), names(), places]).toEqual([after, '', []]);
  });

  it('edits the settings in package.json', () => {
    const manifest = {
      eslintConfig: { env: { node: true, mocha: true } },
      standard: { env: ['mocha'] },
      other: { env: ['x'] },
    };
    const after = JSON.parse(update({ 'package.json': manifest }, { runner: 'mocha' }).read('package.json'));
    expect(after).toEqual({
      scripts: { test: 'run-node-test' },
      eslintConfig: { env: { node: true } },
      other: { env: ['x'] },
    });
  });

  it("takes a removed plugin's rules out of comments", () => {
    const before = `/* eslint-env jest, browser */
/* global it, thing */
${NATIVE}
/* eslint jest/expect-expect: ["error", { "a": ["b", "c"] }] */

// eslint-disable-next-line jest/a, no-console
f(); // eslint-disable-line jest/b
  // eslint-disable-next-line jest/c -- it is slow
g();
`;
    const after = `/* eslint-env browser */
/* global thing */
${NATIVE}
// eslint-disable-next-line no-console
f();
  // it is slow
g();
`;
    const files = { 'a.test.js': '', 'b.js': '/* eslint-disable jest/no-export */\r\nh();\r\n' };
    const { read } = update(files, { packages, edits: { 'a.test.js': before } });
    expect([read('a.test.js'), read('b.js')]).toEqual([after, 'h();\r\n']);
  });

  it('keeps a plugin that it cannot take out, and tells it the version that Jest had', () => {
    const config = "import jest from 'eslint-plugin-jest';\nexport default [adapt(jest)];\n";
    const { read, names, places } = update({ 'eslint.config.js': config }, { packages });
    expect(read('eslint.config.js')).toBe(config.replace(')]', '), { settings: { jest: { version: 29 } } }]'));
    expect([names(), places]).toEqual(['eslint-plugin-jest', ['manual eslint.config.js:1']]);
  });

  it('keeps a plugin that a shared configuration may load', () => {
    const { names, read } = update(
      { '.eslintrc': '{ "extends": "ours" }' },
      { packages: `eslint-config-ours ${packages}` },
    );
    expect(names()).toBe('eslint-config-ours eslint-plugin-jest');
    expect(JSON.parse(read('.eslintrc')).settings).toEqual({ jest: { version: 29 } });
  });
});
