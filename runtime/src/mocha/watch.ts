// Follows every test and hook of the process, those of plain node:test too.
import { sharedPrototype } from '../register/harness.js';
import { beginTest, runningTest } from './execute.js';
import { blameAsMocha } from './failures.js';
import { findLeaks } from './leaks.js';
import { asFailure, isTest, root, type Node } from './node.js';
import { settings } from './settings.js';

let isWatching = false;
const runningHooks: Node[] = [];

export function watchTests(): void {
  if (isWatching) return;
  isWatching = true;
  const shared = sharedPrototype(root()) as Node;
  const { run, pass } = shared;

  shared.run = function (this: Node, ...args: []) {
    if (isTest(this)) beginTest(this);
    if (!this.hookType) return run.apply(this, args);
    runningHooks.push(this);
    return run.apply(this, args).finally(() => runningHooks.splice(runningHooks.indexOf(this), 1));
  };
  if (settings().checkLeaks) {
    // node:test calls this between a function's end and the hooks after it, which is when Mocha looks.
    shared.pass = function (this: Node) {
      const leak = this.hookType || isTest(this) ? findLeaks() : undefined;
      if (leak) this.fail(asFailure(leak, 'testCodeFailure'));
      pass.call(this);
    };
  }
  blameAsMocha(() => runningHooks.at(-1) ?? runningTest());
}
