import { callOf, linksAfter, type Node } from '../kit/ast.js';
import { describeMatchers } from '../kit/chain/matcher.js';
import { asTransform } from '../kit/jscodeshift.js';
import type { SourceFile } from '../kit/source-file.js';
import type { Pass, RuleDescription } from '../kit/transform.js';
import { keepEverything, offerGetters, offerReference } from './assertions.js';
import { noteImports, noteRedefinitions, noteSetUp } from './extensions.js';
import { MATCHERS } from './matchers.js';
import { BECOME, PROMISE_MATCHERS, SPY_MATCHERS } from './plugins.js';
import { ASSERT_MATCHERS } from './read-call.js';
import { References, type Reference } from './references.js';
import { isSetUp, noteOtherUses, tidy } from './tidy.js';

export const rules: RuleDescription[] = [
  ...describeMatchers('chai', [...MATCHERS, ...ASSERT_MATCHERS, ...PROMISE_MATCHERS, BECOME, ...SPY_MATCHERS]),
  { rule: 'chai/fail', from: 'expect.fail(message)', to: 'assert.fail(message)', fidelity: 'exact' },
  {
    rule: 'chai/chain',
    from: '.change, .increase, .decrease, .ownPropertyDescriptor, .notify',
    fidelity: 'runtime',
    note: 'These stay on Chai, as do the links of other plugins, and every chain if a plugin is not known.',
  },
];

/** Jest has a global `expect` of its own, so there only a chain that starts as Chai's do is taken for one. */
function isJests(file: SourceFile, { root, node, path }: Reference): boolean {
  if (file.options.config.from !== 'jest' || path[0] !== 'expect') return false;
  const call = callOf(node);
  const isChais = call !== undefined && linksAfter(call).some(({ name }, at) => name === 'to' && at < 2);
  if (isChais) file.claimed.add(root);
  return !isChais;
}

export const pass: Pass = (file) => {
  noteRedefinitions(file);
  if (!/chai|expect|assert|should/.test(file.text)) return;
  const references = new References(file);
  noteImports(file, references);
  noteSetUp(file, references.imported());
  // The set-up above may have installed globals, and names may stand for those.
  const globals = references.global().filter((reference) => !isJests(file, reference));
  const found = [...globals, ...references.imported()];
  noteSetUp(file, found);

  const gone = new Set<Node>();
  const setUp: Reference[] = [];
  for (const reference of found) {
    const hasLeft = reference.calls.length === 0 ? offerReference(file, reference) : undefined;
    if (hasLeft) gone.add(reference.root);
    else if (hasLeft === false) file.traits.add('uses:chai');
    else if (isSetUp(file, reference)) setUp.push(reference);
    else if (/^(request|spy|AssertionError)$/.test(reference.path[0] ?? '')) file.traits.add('uses:chai');
    else keepEverything(file);
  }
  offerGetters(file);
  if (found.length === 0 && !file.text.includes('chai')) return;
  noteOtherUses(file, references, found);
  tidy(file, references, setUp, gone);
};

export default asTransform(pass);
