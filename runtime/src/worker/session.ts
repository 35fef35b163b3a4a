import { executionAsyncResource } from 'node:async_hooks';
import { setImmediate } from 'node:timers';
import {
  asChildOfNodeTest,
  hookEnabledBy,
  onDeclaration,
  sharedPrototype,
  type TestEvent,
  type TestNode,
} from '../register/harness.js';
import { hide } from './tree.js';

const HOOK_KINDS = ['before', 'after', 'beforeEach', 'afterEach'] as const;
const defer = setImmediate;
const nextTurn = (): Promise<void> => new Promise((resolve) => defer(resolve));

function startHarness(): TestNode {
  let root: TestNode | undefined;
  const tracker = hookEnabledBy(() =>
    asChildOfNodeTest(({ before }) => before(() => void (root = (executionAsyncResource() as TestNode).parentTest))),
  );
  sharedPrototype(root);
  return Object.assign(root as TestNode, { tracker });
}

/** node:test's harness in this process, made to wait while files load. */
export class Session {
  readonly root = startHarness();
  /** The tests and suites that were declared with `.only`. */
  readonly focused = new Set<TestNode>();
  readonly #runRootAfterHooks = this.root.run.bind(this.root);
  readonly #describe = (require('node:test') as typeof import('node:test')).describe;
  readonly #startTime = this.root.startTime;
  #gate: TestNode | undefined;
  #open = (): void => {};

  /** Events are taken before they enter a stream, which fake timers would stall and a stubbed stdout swallow. */
  constructor(listener: (event: TestEvent) => void) {
    this.root.reporter.push = (event) => {
      if (event) listener(event);
      return true;
    };
    onDeclaration(this.root, (node, options) => {
      if (options.only) this.focused.add(node);
      if (this.#gate) return;
      this.#gate = node;
      node.filteredByName = false;
      hide(node);
    });
  }

  /** Until `release`, nothing starts: an unreported suite stands first in the queue, and its body is still pending. */
  hold(): TestNode {
    this.#gate = undefined;
    // A root `before` is called at once, unless the root looks unstarted: then they wait, and run in turn.
    this.root.startTime = null;
    const opened = new Promise<void>((resolve) => (this.#open = resolve));
    void this.#describe('loading', () => opened);
    return this.root.subtests.at(-1) as TestNode;
  }

  /** Resolves when everything that was declared has run. */
  async release(): Promise<void> {
    this.root.startTime = this.#startTime;
    await new Promise<void>((resolve) => {
      this.root.run = async () => resolve();
      this.#open();
    });
    // Lets a rejection that the last test left unhandled come to light.
    await nextTurn();
  }

  /** Runs the root `after` hooks that are chosen, and then forgets the chosen root hooks of every kind. */
  async endHooks(isChosen: (hook: TestNode) => boolean): Promise<void> {
    const { hooks } = this.root;
    const all = hooks.after;
    hooks.after = all.filter(isChosen);
    await this.#runRootAfterHooks();
    hooks.after = all;
    for (const kind of HOOK_KINDS) hooks[kind] = hooks[kind].filter((hook) => !isChosen(hook));
    hooks.ownAfterEachCount = hooks.afterEach.length;
  }

  /** Cancels what has not run, and reports the errors that came after their test had ended. */
  close(): void {
    void this.root.harness.teardown(true);
  }
}
