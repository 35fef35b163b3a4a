// Whether Node can run the project's TypeScript by itself, with the same meaning.
import path from 'node:path';
import { parse } from '@babel/parser';
import semver from 'semver';
import { isRelative } from '../../../../runtime/src/modules/resolver.js';
import type { ImportGraph } from './imports.js';
import type { Translation } from './transformers.js';

interface Question {
  node: string;
  /** All that the tests load. */
  files: string[];
  graph: ImportGraph;
  translations: Translation[];
}

/** These strip types without a flag and without a warning. */
const STRIPPING_NODE = '^22.18.0 || >=24.3.0';
const NEEDS_COMPILER =
  /^(TS(EnumDeclaration|ModuleDeclaration|ParameterProperty|ImportEqualsDeclaration|ExportAssignment|TypeAssertion)|ClassAccessorProperty)$/;
/** Below these targets a class field without a value is no property at all. */
const DEFINES_FIELDS = /^(esnext|es202[2-9])$/i;

function isErasable(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return true;
  const { type, declare, kind } = value as { type?: string; declare?: boolean; kind?: string };
  if (declare) return true;
  if (NEEDS_COMPILER.test(type ?? '') || kind?.endsWith('using')) return false;
  return Object.entries(value).every(([key, child]) => key === 'loc' || isErasable(child));
}

function hasOnlyErasableSyntax(text: string): boolean {
  try {
    // Decorators and JSX do not parse without their plugins.
    return isErasable(parse(text, { sourceType: 'module', plugins: ['typescript'], attachComment: false }).program);
  } catch {
    return false;
  }
}

export function nodeCanStrip({ node, files, graph, translations }: Question): boolean {
  const [only, ...others] = translations;
  const options = only?.compilerOptions;
  if (!options || others.length > 0 || only.compiler?.options?.babelConfig) return false;
  if (!semver.satisfies(semver.coerce(node) ?? '0.0.0', STRIPPING_NODE)) return false;
  // Otherwise TypeScript drops imports of types, which Node would try to load.
  if (options.verbatimModuleSyntax !== true) return false;
  if (!(options.useDefineForClassFields ?? DEFINES_FIELDS.test(String(options.target)))) return false;

  return files.every((file) => {
    if (/\.([cm]?js|json)$/.test(file)) return !graph.needsJestResolution(file, true);
    if (!file.endsWith('.mts') && !(file.endsWith('.ts') && graph.isInModulePackage(file))) return false;
    const isSpelledOut = graph
      .importsOf(file)
      .every(
        ({ specifier, target }) => !isRelative(specifier) || target === path.resolve(path.dirname(file), specifier),
      );
    return isSpelledOut && !graph.needsJestResolution(file, true) && hasOnlyErasableSyntax(graph.textOf(file));
  });
}
