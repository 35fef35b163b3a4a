// The project's Babel, called as babel-jest calls it.
import path from 'node:path';
import { istanbul } from './counting.js';
import { foldersUp } from './files.js';
import { loadTool, type Compile, type Setup } from './job.js';

interface ConfigItem {
  file?: { resolved: string };
}

interface Babel {
  version: string;
  loadPartialConfig(options: object): LoadedConfig | null;
  loadPartialConfigSync?(options: object): LoadedConfig | null;
  transformSync(source: string, options: object): { code?: string | null; map?: object | null } | null;
}

interface Options {
  caller?: object;
  presets?: unknown[];
  plugins?: unknown[];
}

interface LoadedConfig {
  options: { plugins?: ConfigItem[]; presets?: ConfigItem[] };
  files?: Set<string>;
}

const CONFIG_EXTENSIONS = ['.js', '.cjs', '.mjs', '.json', '.cts', '.ts', '.mts'];
export const BABEL_ROOT_FILES = CONFIG_EXTENSIONS.map((extension) => `babel.config${extension}`);
export const BABEL_FOLDER_FILES = ['', ...CONFIG_EXTENSIONS].map((extension) => `.babelrc${extension}`);
const OTHER_ROOT_FILES = ['.babelignore', '.browserslistrc', 'browserslist'];

/** What Node runs and an older Babel 7 parses only on request. */
const NODE_SYNTAX = [
  ...['asyncGenerators', 'bigInt', 'classPrivateMethods', 'classPrivateProperties', 'classProperties'],
  ...['classStaticBlock', 'importAttributes', 'importMeta', 'logicalAssignment', 'nullishCoalescingOperator'],
  ...['numericSeparator', 'objectRestSpread', 'optionalCatchBinding', 'optionalChaining', 'privateIn', 'topLevelAwait'],
];

const nodeSyntax = (): object => ({
  name: 'node-syntax',
  manipulateOptions(_options: unknown, parser: { plugins: unknown[] }) {
    // The parser refuses both forms of import attributes at once.
    const hasAssertions = parser.plugins.includes('importAssertions');
    parser.plugins.push(...NODE_SYNTAX.filter((name) => name !== 'importAttributes' || !hasAssertions));
  },
});
const nodeSyntaxPreset = (): object => ({ plugins: [nodeSyntax] });

/** Where a new file would change the configuration. */
function configCandidates(file: string, rootDir: string): string[] {
  const folders = foldersUp(path.dirname(file)).filter((folder) => folder.startsWith(rootDir));
  return [
    ...[...BABEL_ROOT_FILES, ...OTHER_ROOT_FILES].map((name) => path.join(rootDir, name)),
    ...folders.flatMap((folder) => [...BABEL_FOLDER_FILES, 'package.json'].map((name) => path.join(folder, name))),
  ];
}

export function babel({ rootDir, options, envName }: Setup): Compile {
  const { tool, file: toolFile } = loadTool<Babel>('@babel/core', rootDir);
  const { caller, presets = [], plugins = [], ...rest } = options as Options;
  delete (rest as { excludeJestPreset?: boolean }).excludeJestPreset;

  return ({ file, source, esm, isCounted }) => {
    const loaded = (tool.loadPartialConfigSync ?? tool.loadPartialConfig)({
      cwd: rootDir,
      root: rootDir,
      envName,
      ...rest,
      // Configurations and presets tell a test run by this name.
      caller: {
        name: 'babel-jest',
        ...caller,
        supportsStaticESM: esm,
        supportsDynamicImport: esm,
        supportsExportNamespaceFrom: esm,
        supportsTopLevelAwait: esm,
      },
      presets: tool.version.startsWith('7.') ? [...presets, nodeSyntaxPreset] : presets,
      plugins: isCounted ? [...plugins, istanbul().babelPlugin(file, rootDir)] : plugins,
      compact: false,
      sourceMaps: true,
      filename: file,
    });
    const inputs = [toolFile, ...configCandidates(file, rootDir), ...(loaded?.files ?? [])];
    const result = loaded && tool.transformSync(source, loaded.options);
    if (!loaded || typeof result?.code !== 'string') return { code: source, inputs };
    const items = [...(loaded.options.plugins ?? []), ...(loaded.options.presets ?? [])];
    inputs.push(...items.flatMap((item) => item.file?.resolved ?? []));
    return { code: result.code, map: result.map, inputs };
  };
}
