import { callOf, linksAfter, type Call, type Link, type Node } from '../kit/ast.js';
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

function offer(file: SourceFile, chain: Omit<Chain, 'library'>, words: (string | undefined)[]): boolean {
  const names = words.map((word) => word ?? '');
  const plugins = names.flatMap((name) => pluginOf(name) ?? []);
  let { obstacle } = chain;
  if (obstacle === ASSERTS_NOTHING) reportEmpty(file, 'chai', chain.node);
  else if (isRedefined(file, names, chain.steps)) obstacle = 'a plugin may have changed what it means';
  // chai-spies has links of the same names.
  else if (plugins.includes('sinon-chai') && !isAnywhere(file, pluginTrait('sinon-chai'))) {
    obstacle ??= 'it comes from a plugin that is not known';
  }
  if (offerChain(file, { ...chain, obstacle, library: 'chai' })) return true;
  for (const name of ['chai', ...plugins]) file.traits.add(`uses:${name}`);
  const mayGoOn = !isUnused(file, chain.node) && plugins.length === 0;
  if (mayGoOn || words.includes(undefined)) keepEverything(file);
  return false;
}

function offerLinks(file: SourceFile, head: Node, all: Link[], given: Partial<Chain> & { message?: Node }): boolean {
  const links = beforeThen(all);
  const reading = readChain(links, given.message, isAnywhere(file, pluginTrait('dirty-chai')));
  const chain = {
    ...given,
    ...reading,
    obstacle: given.obstacle ?? reading.obstacle,
    node: links.at(-1)?.node ?? head,
  };
  return offer(
    file,
    chain,
    links.map(({ name }) => name),
  );
}

function offerExpect(file: SourceFile, call: Call): boolean {
  const [subject, message, extra] = call.arguments;
  const obstacle = extra && 'it has more arguments than Chai takes';
  return file.claimed.has(call) || offerLinks(file, call, linksAfter(call), { subject, message, obstacle });
}

/** Rewrites the assertion that the reference starts. Returns whether it has left Chai, or nothing if it starts none. */
export function offerReference(file: SourceFile, { node, path: [style, ...path] }: Reference): boolean | undefined {
  const call = callOf(node);
  if (!call || (style !== 'expect' && style !== 'assert' && style !== SHOULD)) return undefined;
  if (path.join() === 'fail') return offerFail(file, 'chai', call);
  if (style === 'expect') return path.length === 0 ? offerExpect(file, call) : undefined;
  const [subject, ...rest] = call.arguments;
  const reading = readCall(style === 'assert' ? style : 'should', path, rest);
  return offer(file, { ...reading, node: call, subject }, path);
}

export function offerGetters(file: SourceFile): void {
  const libraries = file.text.includes('should') ? getterLibraries(file) : [];
  if (!libraries.includes('chai')) return;
  for (const { member, links, obstacle } of getterUses(file, libraries)) {
    if (file.originOf(member)?.module === 'chai' || file.originOf(member)?.path.join() === 'should') continue;
    // Anything else may be a property that happens to have the name, or a plugin's link.
    const [first] = links;
    if (!isChaiWord(first?.name) && !pluginOf(first?.name ?? '')) keepEverything(file);
    else offerLinks(file, member, links, { subject: member.object, isGetter: true, obstacle });
  }
}
