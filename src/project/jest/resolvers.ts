// The resolvers that only let `./a.js` stand for `./a.ts`, which one mapping says as well.
import type { JestOptions } from './options.js';
import { packageOf } from './paths.js';

const RELATIVE_SCRIPT = '^(\\.{1,2}/.*)\\.([cm]?)js$';
const TARGETS: Record<string, string[]> = {
  'ts-jest-resolver': ['$1.$2ts', '$1.tsx', '$1.$2js'],
  'jest-ts-webcompat-resolver': ['$1.$2js', '$1.$2ts', '$1.tsx'],
};

export function withoutKnownResolver(options: JestOptions): JestOptions {
  const { resolver = '', ...rest } = options;
  const name = packageOf(resolver) ?? '';
  // Without Plug'n'Play this one does nothing.
  if (name === 'jest-pnp-resolver') return rest;
  const targets = Object.hasOwn(TARGETS, name) ? TARGETS[name] : undefined;
  return targets ? { ...rest, moduleNameMapper: { ...rest.moduleNameMapper, [RELATIVE_SCRIPT]: targets } } : options;
}
