// jscodeshift compiles all that a transform loads with Babel, which takes seconds and fails on ts-morph.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import type { Transform } from 'jscodeshift';

type Loading = NodeJS.Module & { _compile(source: string, file: string): unknown };

const load = createRequire(import.meta.url);

function withoutHooks<Result>(work: () => Result): Result {
  const hooked = { ...load.extensions };
  for (const extension of ['.js', '.cjs', '.mjs'].filter((each) => each in hooked)) {
    load.extensions[extension] = (module, file) => (module as Loading)._compile(fs.readFileSync(file, 'utf8'), file);
  }
  try {
    return work();
  } finally {
    Object.assign(load.extensions, hooked);
  }
}

/** One transform of a bundle, which is loaded and run as it is. */
export function loadTransform(bundle: string, name: string): Transform {
  const transforms = withoutHooks(() => load(bundle) as Record<string, Transform>);
  return (...args) => withoutHooks(() => transforms[name]?.(...args));
}
