import type { Pass } from '../../transforms/kit/transform.js';
import type { Runner } from '../project/suite.js';
import { markLeaks } from './sharing.js';

/** Doubles come before the assertions that read them, and libraries before the runner that adopts what is left. */
export async function loadPasses(runner: Runner, hasLibraries: boolean, strictAssert: boolean): Promise<Pass[]> {
  const libraries = hasLibraries
    ? [
        import('../../transforms/sinon/index.js'),
        import('../../transforms/chai/index.js'),
        import('../../transforms/should/index.js'),
      ]
    : [];
  const modules = await Promise.all([
    ...libraries,
    ...(strictAssert ? [import('../../transforms/strict-assert/index.js')] : []),
    runner === 'jest' ? import('../../transforms/jest/index.js') : import('../../transforms/mocha/index.js'),
  ]);
  return [markLeaks, ...modules.map(({ pass }) => pass)];
}
