// Decides, for each `require`, between the real module and a mock, and makes the mock.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { isInPackage, statOf } from '../compile/files.js';
import { pathPattern, withSlashes } from '../compile/selection.js';
import { JEST_GLOBALS, type Loader } from './loader.js';
import type { Parent } from './node.js';
import { withRealIo } from './real-io.js';
import { belongsToRunner, currentRegistry, freshRegistry, mockInstance, useRegistry } from './registry.js';
import { isRelative } from './resolver.js';
import { virtualId } from './urls.js';

type Mocker = (typeof import('../mocks/index.js'))['moduleMocker'];
type Metadata = NonNullable<ReturnType<Mocker['getMetadata']>>;
export type Factory = () => unknown;
export type GenerateListener = (modulePath: string, mock: unknown) => unknown;

const mocker = (): Mocker => (require('../mocks/index.js') as typeof import('../mocks/index.js')).moduleMocker;

/** A migrated file takes its tests and assertions from these. With a mock in their place it could not fail. */
const FRAMEWORK = /^node:(test|assert)(\/|$)/;

export class Mocks {
  automock: boolean;
  readonly listeners: GenerateListener[] = [];

  private readonly explicit = new Map<string, boolean>();
  private readonly factories = new Map<string, Factory>();
  private readonly virtual = new Set<string>();
  /** Under automock, what these modules require is real too. */
  private readonly deeplyReal = new Set<string>();
  private readonly metadata = new Map<string, Metadata>();
  private readonly spared: RegExp[];
  private readonly packageMocks: Map<string, string>;

  constructor(private readonly loader: Loader) {
    const { automock = false, unmockedModulePathPatterns = [], packageMocks = {}, rootDir } = loader.config;
    this.automock = automock;
    this.spared = unmockedModulePathPatterns.map((pattern) => pathPattern(pattern, rootDir));
    this.packageMocks = new Map(Object.entries(packageMocks));
  }

  /** One name for a module however it is spelled. Throws if there is no such module. */
  idOf(specifier: string, from: string): string {
    const virtual = this.virtual.size > 0 && withRealIo(() => virtualId(specifier, from));
    try {
      return this.loader.resolve(specifier, from);
    } catch (error) {
      if (virtual && this.virtual.has(virtual)) return virtual;
      if (this.packageMocks.has(specifier)) return specifier;
      throw error;
    }
  }

  mock(specifier: string, from: string, factory?: Factory, isVirtual = false): string {
    if (isVirtual) this.virtual.add(withRealIo(() => virtualId(specifier, from)));
    const id = this.idOf(specifier, from);
    this.explicit.set(id, true);
    if (factory) this.factories.set(id, factory);
    return id;
  }

  unmock(specifier: string, from: string, isDeep = false): void {
    const id = this.idOf(specifier, from);
    this.explicit.set(id, false);
    if (isDeep) this.deeplyReal.add(id);
  }

  require(specifier: string, from: string, parent: Parent): unknown {
    const id = this.idOf(specifier, from);
    if (FRAMEWORK.test(specifier) || specifier === JEST_GLOBALS || belongsToRunner(id))
      return this.loader.load(id, parent);
    if (this.shouldMock(id, from)) return this.requireMock(specifier, from);
    const standsIn = this.packageMocks.has(specifier) && !isBuiltin(id) && !this.explicit.has(id);
    const manual = standsIn ? this.packageMockOf(specifier) : undefined;
    return this.loader.load(manual && manual !== from ? manual : this.loader.resolve(specifier, from), parent);
  }

  requireActual(specifier: string, from: string): unknown {
    return this.loader.load(this.loader.resolve(specifier, from), this.loader.moduleAt(from));
  }

  requireMock(specifier: string, from: string): unknown {
    const id = this.idOf(specifier, from);
    return mockInstance(id, () => {
      const factory = this.factories.get(id);
      if (factory) return factory();
      const manual = withRealIo(() => this.manualMockOf(specifier, id));
      return manual ? this.loader.loadApart(manual) : this.generate(specifier, from);
    });
  }

  generate(specifier: string, from: string): unknown {
    const id = this.loader.resolve(specifier, from);
    const mock = mocker().generateFromMetadata(this.metadata.get(id) ?? this.inspect(id, from));
    return this.listeners.reduce<unknown>((result, listener) => listener(id, result), mock);
  }

  /** Loads the real module in a registry that is then dropped, so that its effects on other modules are too. */
  private inspect(id: string, from: string): Metadata {
    const before = currentRegistry();
    // What a module gets that is required again while it is being inspected.
    this.metadata.set(id, mocker().getMetadata({}) ?? {});
    useRegistry({ ...freshRegistry(), generation: before.generation });
    let metadata: Metadata | null;
    try {
      metadata = mocker().getMetadata(this.loader.load(id, this.loader.moduleAt(from)));
    } finally {
      this.metadata.delete(id);
      useRegistry(before);
    }
    if (!metadata) throw new Error(`${id} cannot be mocked automatically. Give jest.mock a factory.`);
    this.metadata.set(id, metadata);
    return metadata;
  }

  private shouldMock(id: string, from: string): boolean {
    const explicit = this.explicit.get(id);
    if (explicit !== undefined) return explicit;
    if (!this.automock || isBuiltin(id) || this.isSpared(id)) return false;
    const withinRealPackage =
      isInPackage(from) && isInPackage(id) && (this.isSpared(from) || this.explicit.get(from) === false);
    if (!withinRealPackage && !this.deeplyReal.has(from)) return true;
    this.deeplyReal.add(id);
    return false;
  }

  private isSpared(file: string): boolean {
    return this.spared.some((pattern) => pattern.test(withSlashes(file)));
  }

  private packageMockOf(name: string): string | undefined {
    const file = this.packageMocks.get(name);
    if (file === undefined) return undefined;
    const { resolver } = this.loader;
    const found = withRealIo(() => resolver.fileAt(resolver.inRoot(file)));
    if (!found) throw new Error(`"packageMocks" names ${file} for '${name}', and there is no such file.`);
    return found;
  }

  private manualMockOf(specifier: string, id: string): string | undefined {
    const { resolver, config } = this.loader;
    const isNamed = !isRelative(specifier) && !path.isAbsolute(specifier);
    const names = isBuiltin(id) ? [id.slice('node:'.length), id] : isNamed ? [specifier] : [];
    for (const name of names) {
      const inRoots = (config.roots ?? ['.']).map((root) => path.join(resolver.inRoot(root), '__mocks__', name));
      const found = this.packageMockOf(name) ?? inRoots.map((base) => resolver.fileAt(base)).find(Boolean);
      if (found) return found;
    }
    const beside = path.join(path.dirname(id), '__mocks__', path.basename(id));
    return path.isAbsolute(id) && statOf(beside)?.isFile() ? beside : undefined;
  }
}
