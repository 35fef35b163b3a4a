// The loader hooks for Node 20, which run in a thread of their own. They resolve by themselves, since the main thread
// is blocked during `import.meta.resolve`, and ask it for the sources that only it can make.
import type { LoadHook, ResolveHook } from 'node:module';
import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { Selection } from '../compile/selection.js';
import type { ResolvedConfig } from '../config/schema.js';
import { loadResolver } from '../modules/custom-resolver.js';
import { Resolver } from '../modules/resolver.js';
import { route, targetOf, type ImportState, type Router, type Target } from '../modules/urls.js';

export interface HooksData {
  config: ResolvedConfig;
  state: ImportState;
  jestPart: string;
  testFile: string | undefined;
  states: MessagePort;
  sources: MessagePort;
}

export interface SourceRequest {
  key: number;
  target: Target;
}

export interface SourceReply {
  key: number;
  source?: string;
  error?: Partial<NodeJS.ErrnoException>;
}

let data: HooksData;
let router: Router;
let requests = 0;
const waiting = new Map<number, (reply: SourceReply) => void>();

const resolverFor = ({ conditions }: ImportState): Resolver =>
  new Resolver(
    data.config,
    conditions,
    loadResolver(data.config, (work) => work()),
  );

export function initialize(given: HooksData): void {
  data = given;
  const { config, state, jestPart, sources } = data;
  const selection = new Selection(config, (file) => router.resolver.packageTypeOf(file), data.testFile);
  router = { resolver: resolverFor(state), selection, state, jestPart, wrapsAllCommonJs: false };
  sources.on('message', (reply: SourceReply) => {
    waiting.get(reply.key)?.(reply);
    waiting.delete(reply.key);
    if (waiting.size === 0) sources.unref();
  });
  sources.unref();
}

/** A change is posted before the import that depends on it, so it is already in the queue. */
function catchUp(): void {
  for (let next; (next = receiveMessageOnPort(data.states));) {
    const state = next.message as ImportState;
    const hasNewConditions = state.conditions.join() !== router.state.conditions.join();
    if (hasNewConditions) router.resolver = resolverFor(state);
    router.state = state;
  }
}

export const resolve: ResolveHook = (specifier, context, next) => {
  catchUp();
  return route(router, specifier, context.parentURL, context.importAttributes?.type) ?? next(specifier, context);
};

export const load: LoadHook = async (url, context, next) => {
  const target = targetOf(router.selection, url);
  if (!target) return next(url, context);
  const request: SourceRequest = { key: ++requests, target };
  const { source, error } = await new Promise<SourceReply>((settle) => {
    waiting.set(request.key, settle);
    data.sources.ref();
    data.sources.postMessage(request);
  });
  if (error) throw Object.assign(new Error(error.message), error);
  return { format: 'module', source, shortCircuit: true };
};
