import type * as Morph from 'ts-morph';
import type { Range } from './ast.js';
import type { Kind } from './kinds.js';

export const RUNTIME = 'to-node-test-runtime';

export interface TypeFact {
  kinds: Kind[];
  isUnion: boolean;
  /** The type of a public property that the type declares, `null` and `undefined` aside. */
  property?(name: string): TypeFact | undefined;
  /** The type as TypeScript prints it, with a lone literal widened: `string`, `Promise<void>`. */
  text?(): string;
  /** The same for the items of an array or a Set, where a literal stays one. */
  itemText?(): string | undefined;
  /** Whether it can be called with no arguments. */
  isThunk?(): boolean;
  /** What `await` makes of it. */
  awaited?(): TypeFact | undefined;
}

export type TypeQuestion<Answer> = (
  ts: typeof Morph.ts,
  checker: Morph.ts.TypeChecker,
  node: Morph.ts.Expression,
) => Answer;

/** The type checker's view of the original files. */
export interface TypeFacts {
  at(path: string, range: Range): TypeFact | undefined;
  /** Asks the checker itself, for what a `TypeFact` does not tell. */
  inspect?<Answer>(path: string, range: Range, question: TypeQuestion<Answer>): Answer | undefined;
}

/**
 * Whose traits a question is about. `imports`: the helpers that this file loads, directly or not, and the setup
 * files. `importers`: the files that load this one. `suite`: every other file of the package's suites.
 */
export type Neighbours = 'imports' | 'importers' | 'suite';

export interface TransformOptions {
  path: string;
  /** A helper is any file that is not itself a test file: setup files and manual mocks too. */
  role: 'test' | 'helper';
  /** The oldest Node that the result must run on, such as `20.19.0`. */
  node: string;
  exact: boolean;
  /** Make each stricter site evaluate both forms and tell the probe. */
  trial: boolean;
  /** Rewrites to leave out, with the reason: by site id, by `candidateKey`, or by `path` for the whole file's. */
  declined: ReadonlyMap<string, string>;
  /** What the nearest package.json says a `.js` file is. */
  moduleType: 'module' | 'commonjs';
  /** False where TypeScript has no `esModuleInterop`. */
  defaultImports: boolean;
  /** The suite's translated configuration, with the keys of node-test.config.json. */
  config: Readonly<Record<string, unknown>>;
  types?: TypeFacts;
  hasTrait(among: Neighbours, trait: string): boolean;
  /** Whether an import of this file leads to a test helper, as opposed to the code under test. */
  isHelper(specifier: string): boolean;
}

/** For one file on its own, where nothing is known of its neighbours and no run confirms anything. */
export function standaloneOptions(path: string, given: Partial<TransformOptions> = {}): TransformOptions {
  return {
    path,
    role: 'test',
    node: process.versions.node,
    exact: false,
    trial: false,
    declined: new Map(),
    moduleType: 'commonjs',
    defaultImports: true,
    config: {},
    hasTrait: (among, trait) => among === 'suite' && trait.startsWith('uses:'),
    isHelper: () => false,
    ...given,
  };
}
