// Where an `import` leads. Node never loads a URL twice, so the URL says all that makes an instance differ.
// The hooks thread bundles this too, so it holds no state.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { readText } from '../compile/files.js';
import { mayHoist, type Selection } from '../compile/selection.js';
import { isRelative, type Resolver } from './resolver.js';

/** What changes while tests run. */
export interface ImportState {
  /** Of the registry. */
  generation: number;
  /** Counts the changes to what `require` gives. */
  revision: number;
  /** The ids that `unstable_mockModule` has a factory for. */
  mocked: string[];
  conditions: string[];
}

export interface Router {
  resolver: Resolver;
  selection: Selection;
  state: ImportState;
  /** The file that `@jest/globals` stands for. */
  jestPart: string;
  /** Under `registerHooks`, some versions of Node give imported CommonJS a `require` that skips its own loader. */
  wrapsAllCommonJs: boolean;
}

/** `commonjs` is an ES module that hands on what `require` gives. `entry` only runs the file. */
export interface Target {
  role: 'mock' | 'commonjs' | 'entry' | 'module';
  id: string;
}

export interface Route {
  url: string;
  format?: 'module';
  importAttributes?: Record<string, string>;
  shortCircuit: true;
}

const NO_FILE = 'node-test-mock:';
const MARK = /[?&]node-test=(mock|commonjs|entry|module)\.\d+$/;

export const fileOf = (location: string): string => (location.startsWith('file:') ? fileURLToPath(location) : location);

/** The id of a mock for a module that does not exist. */
export function virtualId(specifier: string, from: string): string {
  return isRelative(specifier) ? path.resolve(path.dirname(from), specifier) : specifier;
}

function marked({ role, id }: Target, count: number, query = ''): string {
  const base = path.isAbsolute(id) ? pathToFileURL(id).href : NO_FILE + encodeURIComponent(id);
  return `${base}${query ? `${query}&` : '?'}node-test=${role}.${count}`;
}

const generated = (target: Target, count: number): Route => ({
  url: marked(target, count),
  format: 'module',
  importAttributes: {},
  shortCircuit: true,
});

/** Nothing where Node is to decide. */
export function route(
  router: Router,
  request: string,
  parentUrl: string | undefined,
  type?: string,
): Route | undefined {
  const { resolver, selection, state } = router;
  if (parentUrl !== undefined && !parentUrl.startsWith('file:')) return undefined;
  const from = parentUrl ? fileURLToPath(parentUrl) : process.cwd();
  const [, name = request, query = ''] = /^(.[^?]*)(\?.*)$/.exec(request) ?? [];
  const specifier = fileOf(name);

  const virtual = virtualId(specifier, from);
  if (state.mocked.includes(virtual)) return generated({ role: 'mock', id: virtual }, state.generation);
  const id = specifier === '@jest/globals' ? router.jestPart : resolver.resolve(specifier, from, 'import');
  if (id === undefined) return undefined;
  const isMocked = state.mocked.includes(id) && !/^node:(test|assert)(\/|$)/.test(specifier);
  if (isMocked) return generated({ role: 'mock', id }, state.generation);
  if (isBuiltin(id)) return { url: id, shortCircuit: true };

  const isCompiled = selection.compilerOf(id) !== undefined && id !== router.jestPart;
  const plain = pathToFileURL(id).href + query;
  if (selection.isEsModule(id)) {
    const isFirst = state.generation === 0 || MARK.test(query);
    const url = isFirst ? plain : marked({ role: 'module', id }, state.generation, query);
    return { url, format: isCompiled || /\.m?js$/.test(id) ? 'module' : undefined, shortCircuit: true };
  }
  const isBareJson = id.endsWith('.json') && type !== 'json';
  const isJavaScript = /\.(c?js|json)$/.test(id);
  const wraps = isCompiled || isBareJson || (isJavaScript && (router.wrapsAllCommonJs || state.revision > 0));
  if (!wraps) return { url: plain, shortCircuit: true };
  return generated({ role: parentUrl ? 'commonjs' : 'entry', id }, state.revision);
}

/** What the runtime must supply the source of. Nothing where Node can read it. */
export function targetOf(selection: Selection, url: string): Target | undefined {
  const role = MARK.exec(url)?.[1] as Target['role'] | undefined;
  if (url.startsWith(NO_FILE)) return { role: 'mock', id: decodeURIComponent(new URL(url).pathname) };
  if (!url.startsWith('file:')) return undefined;
  const id = fileURLToPath(url);
  if (role && role !== 'module') return { role, id };
  if (!selection.isEsModule(id)) return undefined;
  const changes = selection.compilerOf(id) ?? (/\.m?js$/.test(id) && selection.hoistsIn(id) && mayHoist(readText(id)));
  return changes || selection.isCounted(id) ? { role: 'module', id } : undefined;
}
