import { callOf, linksAfter, type Link, type Node } from '../kit/ast.js';
import { offerFail } from '../kit/chain/fail.js';
import { getterLibraries, getterUses } from '../kit/chain/getter.js';
import { offerChain, type Chain } from '../kit/chain/offer.js';
import { isUnused } from '../kit/chain/position.js';
import { ASSERTS_NOTHING, beforeThen, reportEmpty } from '../kit/chain/reading.js';
import { isAnywhere } from '../kit/chain/set-up.js';
import type { SourceFile } from '../kit/source-file.js';
import { isRedefined, pluginTrait } from './extensions.js';
import { pluginOf, PLUGINS } from './plugins.js';
import { readCall } from './read-call.js';
import { isChaiWord, readChain } from './read-chain.js';
import { SHOULD, type Reference } from './references.js';

/** Notes that Chai is still used, and with it any plugin, where what is done with it cannot be seen. */
export function keepEverything(file: SourceFile): void {
  for (const name of ['chai', ...PLUGINS]) file.traits.add(`uses:${name}`);
}

/** An assertion of Chai's, as it was read. */
export interface ChaiAssertion {
  chain: Chain;
  /** `expect(x)`, `x.should`, or the whole call of `assert`. Another transform claims this to take the assertion. */
  head: Node;
  /** The names of its links. */
  words: (string | undefined)[];
}

const pluginsOf = (words: ChaiAssertion['words']): string[] => words.flatMap((word) => pluginOf(word ?? '') ?? []);

function read(
  file: SourceFile,
  head: Node,
  chain: Omit<Chain, 'library'>,
  words: ChaiAssertion['words'],
): ChaiAssertion {
  let { obstacle } = chain;
  if (
    obstacle !== ASSERTS_NOTHING &&
    isRedefined(
      file,
      words.map((word) => word ?? ''),
      chain.steps,
    )
  ) {
    obstacle = 'a plugin may have changed what it means';
  }
  // chai-spies has links of the same names.
  if (pluginsOf(words).includes('sinon-chai') && !isAnywhere(file, pluginTrait('sinon-chai'))) {
    obstacle ??= 'it comes from a plugin that is not known';
  }
  return { chain: { ...chain, obstacle, library: 'chai' }, head, words };
}

function readLinks(
  file: SourceFile,
  head: Node,
  all: Link[],
  given: Partial<Chain> & { message?: Node },
): ChaiAssertion {
  const links = beforeThen(all);
  const reading = readChain(links, given.message, isAnywhere(file, pluginTrait('dirty-chai')));
  const chain = {
    ...given,
    ...reading,
    obstacle: given.obstacle ?? reading.obstacle,
    node: links.at(-1)?.node ?? head,
  };
  return read(
    file,
    head,
    chain,
    links.map(({ name }) => name),
  );
}

/** The assertion that the reference starts, if it starts one. `fail` is not among them. */
export function readReference(
  file: SourceFile,
  { node, calls, path: [style, ...path] }: Reference,
): ChaiAssertion | undefined {
  const call = callOf(node);
  if (!call || calls.length > 0 || path.join() === 'fail') return undefined;
  const [subject, ...rest] = call.arguments;
  if (style === 'assert' || style === SHOULD) {
    return read(
      file,
      call,
      { ...readCall(style === 'assert' ? style : 'should', path, rest), node: call, subject },
      path,
    );
  }
  if (style !== 'expect' || path.length > 0) return undefined;
  const [message, extra] = rest;
  const obstacle = extra && 'it has more arguments than Chai takes';
  return readLinks(file, call, linksAfter(call), { subject, message, obstacle });
}

export function readGetters(file: SourceFile): ChaiAssertion[] {
  const libraries = file.text.includes('should') ? getterLibraries(file) : [];
  if (!libraries.includes('chai')) return [];
  return getterUses(file, libraries).flatMap(({ member, links, obstacle }) => {
    if (file.originOf(member)?.module === 'chai' || file.originOf(member)?.path.join() === 'should') return [];
    const [first] = links;
    if (isChaiWord(first?.name) || pluginOf(first?.name ?? '')) {
      return [readLinks(file, member, links, { subject: member.object, isGetter: true, obstacle })];
    }
    // Anything else may be a property that happens to have the name, or a plugin's link.
    keepEverything(file);
    return [];
  });
}

/** Rewrites the assertion if it can. Returns whether it has left Chai. */
export function offer(file: SourceFile, { chain, head, words }: ChaiAssertion): boolean {
  if (file.claimed.has(head)) return true;
  if (chain.obstacle === ASSERTS_NOTHING) reportEmpty(file, 'chai', chain.node);
  if (offerChain(file, chain)) return true;
  const plugins = pluginsOf(words);
  for (const name of ['chai', ...plugins]) file.traits.add(`uses:${name}`);
  const mayGoOn = !isUnused(file, chain.node) && plugins.length === 0;
  if (mayGoOn || words.includes(undefined)) keepEverything(file);
  return false;
}

/** Rewrites the assertion that the reference starts. Returns whether it has left Chai, or nothing if it starts none. */
export function offerReference(file: SourceFile, reference: Reference): boolean | undefined {
  const {
    node,
    calls,
    path: [style, ...path],
  } = reference;
  const call = callOf(node);
  const isFail = path.join() === 'fail' && calls.length === 0 && ['expect', 'assert', SHOULD].includes(style ?? '');
  if (call && isFail) return offerFail(file, 'chai', call);
  const assertion = readReference(file, reference);
  return assertion && offer(file, assertion);
}
