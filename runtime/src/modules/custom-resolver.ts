// A module that Jest's `resolver` named. It gets the runtime's resolver where Jest handed it its own.
import { loadTool } from '../compile/job.js';
import type { ResolvedConfig } from '../config/schema.js';
import { DEFAULT_EXTENSIONS, Resolver, type CustomResolver, type PackageFilter } from './resolver.js';

interface Options {
  basedir: string;
  conditions?: string[];
  extensions?: string[];
  moduleDirectory?: string[];
  paths?: string[];
  rootDir?: string;
  packageFilter?: PackageFilter;
  defaultResolver: Resolve;
}

type Resolve = (request: string, options: Options) => string;
type Exported = Resolve | { sync?: Resolve; default?: Exported };

function resolveOf(exported: Exported): Resolve | undefined {
  if (typeof exported === 'function') return exported;
  return exported.sync ?? (exported.default && resolveOf(exported.default));
}

/** `asTool` keeps the resolver's own imports away from mocks, and from itself. */
export function loadResolver(config: ResolvedConfig, asTool: <T>(work: () => T) => T): CustomResolver | undefined {
  const { resolver: name, rootDir } = config;
  if (!name) return undefined;
  const { tool, file } = asTool(() => loadTool<Exported>(name, rootDir));
  const resolve = resolveOf(tool);
  if (!resolve) throw new Error(`${file} is no resolver: it exports neither a function nor "sync".`);

  const resolvers = new Map<string, Resolver>();
  const defaultResolver: Resolve = (request, options) => {
    const { basedir, conditions = [], extensions, moduleDirectory, paths, packageFilter } = options;
    const settings = {
      moduleFileExtensions: extensions?.map((extension) => extension.slice(1)),
      moduleDirectories: moduleDirectory,
      modulePaths: paths,
    };
    const key = JSON.stringify([conditions, settings]);
    const resolver = resolvers.get(key) ?? new Resolver({ ...config, ...settings }, conditions);
    resolvers.set(key, resolver);
    resolver.packageFilter = packageFilter;
    const found = resolver.findByRules(request, basedir, conditions.includes('import') ? 'import' : 'require');
    if (found) return found;
    throw Object.assign(new Error(`Cannot find module '${request}' from ${basedir}`), { code: 'MODULE_NOT_FOUND' });
  };

  const fixed = {
    defaultResolver,
    extensions: (config.moduleFileExtensions ?? DEFAULT_EXTENSIONS).map((extension) => `.${extension}`),
    moduleDirectory: config.moduleDirectories ?? ['node_modules'],
    paths: config.modulePaths,
    rootDir,
  };
  return (request, basedir, conditions) => {
    try {
      return asTool(() => resolve(request, { ...fixed, basedir, conditions }));
    } catch {
      // To Jest, too, any error of a resolver means that there is no such module.
      return undefined;
    }
  };
}
