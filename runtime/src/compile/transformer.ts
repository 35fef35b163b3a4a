// One of Jest's transformers, called as Jest called it.
import { loadTool, type Compile, type Setup } from './job.js';

interface Transformer {
  default?: Transformer;
  createTransformer?(options: object): Transformer;
  getCacheKey?: unknown;
  process?(source: string, file: string, options: object): string | { code: string; map?: string | object | null };
}

/** The keys of Jest's configuration that transformers read without asking whether they are there. */
const PROJECT_DEFAULTS = {
  globals: {},
  moduleNameMapper: [],
  transform: [],
  testMatch: [],
  testRegex: [],
  extensionsToTreatAsEsm: [],
};

export function transformer({ rootDir, module, options }: Setup): Compile {
  if (!module) throw new Error('A "transformer" in "compilers" needs a "module".');
  const { tool, file: toolFile } = loadTool<Transformer>(module, rootDir);
  const exported = tool.default ?? tool;
  const instance = exported.createTransformer?.(options) ?? exported;
  const config = { ...PROJECT_DEFAULTS, rootDir, cwd: rootDir };

  return ({ file, source, esm }) => {
    if (!instance.process) throw new Error(`${toolFile} cannot transform ${file}: it has no "process" function.`);
    const result = instance.process(source, file, {
      config,
      configString: JSON.stringify(config),
      transformerConfig: options,
      cacheFS: new Map(),
      instrument: false,
      supportsStaticESM: esm,
      supportsDynamicImport: esm,
      supportsExportNamespaceFrom: esm,
      supportsTopLevelAwait: esm,
    });
    const { code, map } = typeof result === 'string' ? { code: result, map: undefined } : result;
    // One with a cache key of its own depends on more than can be seen from here.
    return { code, map, inputs: instance.getCacheKey ? undefined : [toolFile] };
  };
}
