// Keeps out of the runtime what Jest's packages import but need only inside Jest. Every test process pays for a bundle's size.
import { fileURLToPath } from 'node:url';

export const trimJest = {
  name: 'trim-jest',
  setup(bundler) {
    bundler.onResolve({ filter: /^jest-(util|message-util)$/ }, ({ path }) => ({
      path: fileURLToPath(new URL(`shims/${path}.js`, import.meta.url)),
    }));
  },
};
