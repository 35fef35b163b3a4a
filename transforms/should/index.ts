import { callOf, linksAfter, memberOf, propertyName, stringValue, withWrappers } from '../kit/ast.js';
import type { Link, Node } from '../kit/ast.js';
import { offerFail } from '../kit/chain/fail.js';
import { getterLibraries, getterUses, SHOULD_MODULES } from '../kit/chain/getter.js';
import { describeMatchers } from '../kit/chain/matcher.js';
import { offerChain, type Chain } from '../kit/chain/offer.js';
import { ASSERTS_NOTHING, beforeThen, reportEmpty } from '../kit/chain/reading.js';
import { isAliased, isAnywhere, isExported, isImportStatement, isNeeded } from '../kit/chain/set-up.js';
import { loadsOf, releaseKeepingEffects } from '../kit/chain/set-up.js';
import { asTransform } from '../kit/jscodeshift.js';
import type { SourceFile } from '../kit/source-file.js';
import type { Pass, RuleDescription } from '../kit/transform.js';
import { MATCHERS, SHOULD_EQUAL, SHOULD_EXIST } from './matchers.js';
import { isShouldWord, readCall, readChain } from './read.js';

export const rules: RuleDescription[] = [
  ...describeMatchers('should', [...MATCHERS, SHOULD_EXIST, SHOULD_EQUAL]),
  {
    rule: 'should/getter',
    from: 'x.should.not.equal(1)',
    to: 'assert.notEqual(x, null); assert.notStrictEqual(x, 1)',
    fidelity: 'stricter',
    note: "Also for Chai's `should`. The getter throws on null and undefined, so a form that would pass on them rules them out first, and no form is exact unless the subject is known. Corners: a boxed primitive counts as an object, and an object without a prototype can pass.",
  },
  {
    rule: 'should/chain',
    from: '.matchEach, .matchAny, .key, .value, .propertyWithDescriptor, .iterable, .iterator, .generator, .Infinity',
    fidelity: 'runtime',
    note: 'These stay on Should.js, as do the links of plugins.',
  },
];

const USES = 'uses:should';
const REDEFINES = 'should-redefines';
const AS_FUNCTION = 'should/as-function';
const OWN_MODULES = /^should(\/(as-function|should|index)(\.js)?)?$/;

function noteRedefinitions(file: SourceFile): void {
  if (!file.text.includes('Assertion')) return;
  for (const { callee, arguments: args } of file.nodes('CallExpression')) {
    const method = /\bAssertion\.(add|alias|addChain)$/.exec(
      callee.type === 'MemberExpression' ? file.textOf(callee) : '',
    );
    const name = method && stringValue(args[method[1] === 'alias' ? 1 : 0]);
    if (method && (typeof name !== 'string' || isShouldWord(name))) file.traits.add(REDEFINES);
  }
}

function offer(file: SourceFile, chain: Omit<Chain, 'library'>): boolean {
  let { obstacle } = chain;
  if (obstacle === ASSERTS_NOTHING) reportEmpty(file, 'should', chain.node);
  // Its assertions are built on one another.
  else if (isAnywhere(file, REDEFINES)) obstacle = 'a plugin may have changed what it means';
  return offerChain(file, { ...chain, obstacle, library: 'should' });
}

function offerLinks(file: SourceFile, head: Node, all: Link[], given: Partial<Chain>): boolean {
  // `finally` is a link of Should.js's own where it is not called.
  const own = all.findLastIndex(({ name, call }) => name === 'finally' && !call) + 1;
  const links = [...all.slice(0, own), ...beforeThen(all.slice(own))];
  const reading = readChain(links);
  const obstacle = given.obstacle ?? reading.obstacle;
  return offer(file, { ...given, ...reading, obstacle, node: links.at(-1)?.node ?? head });
}

/** Rewrites `should(x)…` or `should.name(x)`. Returns whether the name is no longer needed there. */
function offerReference(file: SourceFile, root: Node, start: string[]): boolean {
  const path = [...start];
  let node = withWrappers(root);
  for (let member = memberOf(node); member; member = memberOf(node)) {
    path.push(propertyName(member) ?? '');
    node = member;
  }
  const call = callOf(node);
  if (!call) return false;
  if (file.claimed.has(call)) return true;
  const [subject, ...rest] = call.arguments;
  const name = path.join('.');
  if (name === 'fail') return call.arguments.length !== 1 && offerFail(file, 'should', call);
  if (/^(Assertion|use|extend|noConflict|format)\b/.test(name)) return false;
  if (name) return offer(file, { ...readCall(name, rest), node: call, subject });
  const obstacle = rest.length > 0 ? 'it has more arguments than Should.js takes' : undefined;
  return offerLinks(file, call, linksAfter(call), { subject, obstacle });
}

export const pass: Pass = (file) => {
  noteRedefinitions(file);
  if (!file.text.includes('should')) return;
  const libraries = getterLibraries(file);
  const bindings = file.bindings.filter((binding) => OWN_MODULES.test(file.originOfBinding(binding)?.module ?? ''));
  const gone = new Set<Node>();
  const visit = (root: Node, path: string[]): void => {
    if (offerReference(file, root, path)) gone.add(root);
    else file.traits.add(USES);
  };
  for (const binding of bindings) {
    for (const root of binding.references) visit(root, file.originOfBinding(binding)?.path ?? []);
    if (isExported(binding)) file.traits.add(USES);
  }
  if (libraries.includes('should')) {
    if (libraries.length === 1) for (const root of file.globals('should')) visit(root, []);
    else if (file.globals('should').length > 0) file.traits.add(USES);
    for (const { member, links, obstacle } of getterUses(file, libraries)) {
      // Where the library is in doubt, the pass for Chai has counted the assertion.
      const isOwn = isShouldWord(links[0]?.name) && libraries.length === 1;
      const given = { subject: member.object, isGetter: true, obstacle };
      if (!isOwn || !offerLinks(file, member, links, given)) file.traits.add(USES);
    }
  }

  const loads = loadsOf(file, new RegExp(`${OWN_MODULES.source}|${SHOULD_MODULES.source}`));
  for (const { module, node, bare } of loads) {
    if (!OWN_MODULES.test(module) || !(bare || isImportStatement(node) || isAliased(file, node))) file.traits.add(USES);
  }
  const installs = loads.some(({ module }) => !module.startsWith(AS_FUNCTION));
  if (installs && isNeeded(file, 'should')) {
    file.traits.add(USES);
    const isSpent = (references: Node[]): boolean =>
      references.length > 0 && references.every((node) => gone.has(node));
    const spent = bindings.filter((binding) => isSpent(binding.references) && !isExported(binding));
    // A trial's assertions still use the name. TypeScript would drop an import that they do not use.
    if (!file.options.trial) releaseKeepingEffects(file, spent);
    else if (file.isTypeScript && spent.length > 0) file.insert(file.text.length, `\nvoid ${spent[0]?.name};\n`);
    return;
  }
  for (const { bare } of loads) if (bare) file.remove(bare);
  for (const binding of bindings) file.release(binding);
};

export default asTransform(pass);
