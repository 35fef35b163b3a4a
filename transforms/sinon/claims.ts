// Assertions of other libraries that say no more than that their subject is true, or false.
import type { ChaiAssertion } from '../chai/assertions.js';
import { expectationsOf, mustStayOnRuntime } from '../jest/expect/expectation.js';
import type { Node } from '../kit/ast.js';
import { getterLibraries, getterUses } from '../kit/chain/getter.js';
import type { Chain } from '../kit/chain/offer.js';
import { isUnused } from '../kit/chain/position.js';
import type { SourceFile } from '../kit/source-file.js';
import { readChain } from '../should/read.js';

export interface Claim {
  /** The whole assertion. */
  node: Node;
  /** What tells its library's transform to leave it. */
  head?: Node;
  message?: Node;
  negated: boolean;
}

const AFFIRMS = /^(true|ok|toBeTruthy)$/;
const DENIES = /^(false|toBeFalsy)$/;
const COMPARES = /^((assert\.|should\.)?equal|eql|strictEqual|deep(Strict)?Equal|to(Be|Equal|StrictEqual))$/;

/** What a boolean subject has to be for the matcher to pass. */
function wantedBy(name: string, [expected]: Node[]): boolean | undefined {
  if (COMPARES.test(name)) return expected?.type === 'BooleanLiteral' ? expected.value : undefined;
  return AFFIRMS.test(name) || (DENIES.test(name) ? false : undefined);
}

/** By the subject, which is what follows any `!`. */
export function claimsOf(file: SourceFile, chai: ChaiAssertion[]): Map<Node, Claim> {
  const claims = new Map<Node, Claim>();
  const add = (subject: Node | undefined, wanted: boolean | undefined, claim: Claim): void => {
    if (!subject || wanted === undefined || !isUnused(file, claim.node)) return;
    if (subject.type === 'UnaryExpression' && subject.operator === '!') return add(subject.argument, !wanted, claim);
    claims.set(subject, { ...claim, negated: wanted === claim.negated });
  };
  const addChain = (
    head: Node,
    { node, subject, steps: [step, second], isEventual, obstacle }: Omit<Chain, 'library'>,
  ): void => {
    if (!step || second || isEventual || obstacle) return;
    const { matcher, args, message, negated } = step;
    add(subject, wantedBy(matcher.names[0] ?? '', args), { node, head, message, negated });
  };

  for (const { head, chain } of chai) addChain(head, chain);
  const libraries = file.text.includes('.should') ? getterLibraries(file) : [];
  for (const { member, links, obstacle } of libraries.join() === 'should' ? getterUses(file, libraries) : []) {
    addChain(member, { obstacle, ...readChain(links), node: links.at(-1)?.node ?? member, subject: member.object });
  }
  for (const call of file.text.includes('assert') ? file.nodes('CallExpression') : []) {
    const origin = file.originOf(call.callee);
    if (!/^assert(\/strict)?$/.test(origin?.module ?? '')) continue;
    const name = origin?.path.filter((each) => each !== 'strict').join('.') || 'ok';
    const [subject, ...rest] = call.arguments;
    add(subject, wantedBy(name, rest), {
      node: call,
      head: call,
      message: rest[name === 'ok' ? 0 : 1],
      negated: false,
    });
  }
  for (const expectation of file.options.config.from === 'jest' ? expectationsOf(file) : []) {
    const { subject, matcher, args, call, not, promise } = expectation;
    if (promise || !matcher.startsWith('to') || mustStayOnRuntime(file, expectation)) continue;
    add(subject, wantedBy(matcher, args), { node: call, head: call, negated: not });
  }
  return claims;
}
