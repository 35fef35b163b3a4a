import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default typescript.config(
  { ignores: ['fixtures', '**/dist', '.cache'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{src,transforms,runtime/src}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    // The runtime is CommonJS and loads each part on first use.
    files: ['bin/**', 'runtime/**', '**/*.cjs'],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    // These must accept all that Jest's and Mocha's own types did, and merge with what other packages declare for them.
    files: ['runtime/types/*.d.ts'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-empty-object-type': 'off',
      '@typescript-eslint/no-unsafe-function-type': 'off',
      '@typescript-eslint/no-unused-vars': 'off',
    },
  },
  {
    files: ['transforms/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: ['**/src/**', 'node:child_process'] }] },
  },
  {
    files: ['runtime/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: ['**/transforms/**', '../../../src/**'] }] },
  },
);
