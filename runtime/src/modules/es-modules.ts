// Real ES modules. The hooks run in this thread where Node has `registerHooks`, and in a thread of their own on Node 20.
import Module, { isBuiltin } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { MessagePort } from 'node:worker_threads';
import type { HooksData, SourceReply, SourceRequest } from '../module-hooks/index.js';
import { moduleExporting, moduleRunning, namedExportsOf } from './generated.js';
import { JEST_PART, type Loader } from './loader.js';
import type { Factory, Mocks } from './mocks.js';
import { withRealIo } from './real-io.js';
import { currentRegistry, isToolRunning, mockInstance } from './registry.js';
import { route, targetOf, virtualId, type ImportState, type Router, type Target } from './urls.js';

const syntax = (): typeof import('../module-syntax/index.js') =>
  require('../module-syntax/index.js') as typeof import('../module-syntax/index.js');

const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

/** `registerHooks` also sees each `require`. Some versions give the conditions as a Set. */
const isRequire = (context: { conditions?: Iterable<string> }): boolean =>
  [...(context.conditions ?? ['require'])].includes('require');

function exportsOfMock(id: string, result: unknown): object {
  if (Object(result) === result) return result as object;
  throw new TypeError(`The factory that mocks ${id} must return an object with the module's exports.`);
}

export class EsModules {
  private readonly factories = new Map<string, Factory>();
  private revision = 0;
  private isStarted = false;
  private statePort: MessagePort | undefined;

  constructor(
    private readonly loader: Loader,
    private readonly mocks: Mocks,
  ) {}

  start(): void {
    if (this.isStarted) return;
    this.isStarted = true;
    this.loader.onDynamicImport = undefined;
    if (typeof Module.registerHooks === 'function') this.startHere();
    else this.startThread();
  }

  mock(specifier: string, from: string, factory: Factory, isVirtual: boolean): void {
    this.start();
    this.factories.set(this.idOf(specifier, from, isVirtual), factory);
    this.publish();
  }

  unmock(specifier: string, from: string): void {
    this.factories.delete(this.idOf(specifier, from, true));
    this.publish();
  }

  /** After any change to what `require` gives. */
  requireChanged(): void {
    this.revision++;
    this.publish();
  }

  publish(): void {
    this.statePort?.postMessage(this.state());
  }

  private state(): ImportState {
    const { generation } = currentRegistry();
    return {
      generation,
      revision: this.revision,
      mocked: [...this.factories.keys()],
      conditions: this.loader.conditions,
    };
  }

  private idOf(specifier: string, from: string, mayBeAbsent: boolean): string {
    return withRealIo(() => {
      const id = this.loader.resolver.resolve(specifier, from, 'import');
      return id ?? (mayBeAbsent ? virtualId(specifier, from) : this.loader.resolve(specifier, from));
    });
  }

  private startHere(): void {
    const { selection } = this.loader;
    const router = (): Router => {
      const { resolver } = this.loader;
      return { resolver, selection, state: this.state(), jestPart: JEST_PART, wrapsAllCommonJs: true };
    };
    Module.registerHooks({
      resolve: (specifier, context, next) => {
        if (isRequire(context) || isToolRunning()) return next(specifier, context);
        const found = withRealIo(() => route(router(), specifier, context.parentURL, context.importAttributes?.type));
        return found ?? next(specifier, context);
      },
      load: (url, context, next) => {
        const target = isToolRunning() ? undefined : withRealIo(() => targetOf(selection, url));
        if (!target) return withRealIo(() => next(url, context));
        return { format: 'module', source: this.sourceNow(target), shortCircuit: true };
      },
    });
  }

  private startThread(): void {
    const { MessageChannel } = require('node:worker_threads') as typeof import('node:worker_threads');
    const [states, sources] = [new MessageChannel(), new MessageChannel()];
    const reply = (message: SourceReply): void => sources.port1.postMessage(message);
    sources.port1.on('message', ({ key, target }: SourceRequest) => {
      this.sourceLater(target).then(
        (source) => reply({ key, source }),
        (error: Partial<NodeJS.ErrnoException> | undefined) => {
          const { name, message = String(error), stack, code } = error ?? {};
          reply({ key, error: { name, message, stack, code } });
        },
      );
    });
    sources.port1.unref();
    this.statePort = states.port1;
    const { config } = this.loader;
    const data: HooksData = {
      config,
      state: this.state(),
      jestPart: JEST_PART,
      testFile: process.argv[1],
      states: states.port2,
      sources: sources.port2,
    };
    const hooks = pathToFileURL(path.join(__dirname, 'module-hooks.js'));
    Module.register(hooks, { data, transferList: [states.port2, sources.port2] });
  }

  private mockOf(id: string): unknown {
    return mockInstance(`import ${id}`, () => this.factories.get(id)?.());
  }

  private async sourceLater(target: Target): Promise<string> {
    if (target.role !== 'mock') return this.sourceNow(target);
    const mock = exportsOfMock(target.id, await this.mockOf(target.id));
    return moduleExporting(Object.keys(mock), () => mock);
  }

  private sourceNow({ role, id }: Target): string {
    if (role === 'module') return this.loader.codeOf(id, true);
    if (role === 'entry') return moduleRunning(() => this.loader.load(id, null, true));
    if (role === 'commonjs') {
      // As in Jest, CommonJS runs while the modules that import it are being linked.
      const named = namedExportsOf(this.mocks.require(id, path.join(this.loader.config.rootDir, 'import'), null));
      return moduleExporting(Object.keys(named), () => named);
    }

    const factory = this.factories.get(id);
    const result = this.mockOf(id);
    if (!isPromise(result)) return moduleExporting(Object.keys(exportsOfMock(id, result)), () => result);
    // This hook cannot wait, so the names come from the factory's text and from the real module.
    const settled = Promise.resolve(result).then((mock) => exportsOfMock(id, mock));
    settled.catch(() => undefined);
    const { names, isOpen } = syntax().exportsOfFactory(String(factory));
    return moduleExporting(isOpen ? [...names, ...this.realNames(id, new Set())] : names, () => settled, true);
  }

  private realNames(id: string | undefined, seen: Set<string>): string[] {
    if (!id || seen.has(id)) return [];
    seen.add(id);
    const { resolver, selection } = this.loader;
    if (!isBuiltin(id) && withRealIo(() => resolver.fileAt(id)) !== id) return [];
    if (!selection.isEsModule(id)) return Object.keys(namedExportsOf(this.loader.load(id, null)));
    const { names, stars } = syntax().exportsOfModule(this.loader.codeOf(id, true));
    const targets = withRealIo(() => stars.map((specifier) => resolver.resolve(specifier, id, 'import')));
    return [...names, ...targets.flatMap((target) => this.realNames(target, seen))];
  }
}
