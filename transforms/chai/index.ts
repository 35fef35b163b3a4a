import type { Node } from '../kit/ast.js';
import { describeMatchers } from '../kit/chain/matcher.js';
import { asTransform } from '../kit/jscodeshift.js';
import type { Pass, RuleDescription } from '../kit/transform.js';
import { keepEverything, offer, offerReference, readGetters } from './assertions.js';
import { noteRedefinitions } from './extensions.js';
import { findReferences } from './find.js';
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

export const pass: Pass = (file) => {
  noteRedefinitions(file);
  if (!/chai|expect|assert|should/.test(file.text)) return;
  const references = new References(file);
  const found = findReferences(file, references);
  const gone = new Set<Node>();
  const setUp: Reference[] = [];
  for (const reference of found) {
    const hasLeft = offerReference(file, reference);
    if (hasLeft) gone.add(reference.root);
    else if (hasLeft === false) file.traits.add('uses:chai');
    else if (isSetUp(file, reference)) setUp.push(reference);
    else if (/^(request|spy|AssertionError)$/.test(reference.path[0] ?? '')) file.traits.add('uses:chai');
    else keepEverything(file);
  }
  for (const assertion of readGetters(file)) offer(file, assertion);
  if (found.length === 0 && !file.text.includes('chai')) return;
  noteOtherUses(file, references, found);
  tidy(file, references, setUp, gone);
};

export default asTransform(pass);
