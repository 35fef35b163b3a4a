// The parts of Node's CommonJS loader that require hooks rely on, and that its types leave out.
import Module from 'node:module';

export interface CommonJsModule {
  exports: unknown;
  filename: string | null;
  paths: string[];
  require(id: string): unknown;
  load(file: string): void;
  _compile(code: string, file: string, format?: string): unknown;
}

export type ModuleCache = Record<string, CommonJsModule | undefined>;
export type Parent = CommonJsModule | null | undefined;
export type Extension = (module: CommonJsModule, file: string) => unknown;

interface CommonJsLoader {
  new (id: string, parent?: Parent): CommonJsModule;
  _cache: ModuleCache;
  _extensions: Record<string, Extension>;
  _load(request: string, parent: Parent, isMain?: boolean): unknown;
  _resolveFilename(request: string, parent: Parent, isMain?: boolean, options?: { paths?: string[] }): string;
  _resolveLookupPaths(request: string, parent: Parent): string[] | null;
  _nodeModulePaths(folder: string): string[];
  runMain(main?: string): void;
}

export const NodeModule = Module as unknown as CommonJsLoader;
