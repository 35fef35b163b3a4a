import { chaiAssertionsOf } from '../chai/find.js';
import { Flow } from '../doubles/flow.js';
import { behavioursOf, firstReason, hasSpy, hasUse, type Group, type Library } from '../doubles/model.js';
import { MockPlan } from '../doubles/plan.js';
import { isOnce } from '../doubles/setup.js';
import { watchedLike } from '../doubles/watching.js';
import { contains, isMember, linksAfter, propertyName, type Call, type Node } from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';
import { SpyAssertions } from './assertions.js';
import { mayCombine, SETTERS } from './behaviours.js';
import { claimsOf } from './claims.js';
import type { SinonCreation } from './creations.js';
import type { Sweeps } from './sweeps.js';
import type { Usage } from './usage.js';
import { namesSpyProperty, usesOf } from './uses.js';

/** A helper makes mocks, or uses ones that it did not make. */
const MAKES = 'sinon:makes';
const USES_FOREIGN = 'sinon:uses-foreign';

function typeName(file: SourceFile, reference: Node): string {
  return reference.type === 'TSQualifiedName' ? reference.right.name : (file.originOf(reference)?.path.at(-1) ?? '');
}

function lifetimeObstacle(file: SourceFile, group: Group): string | undefined {
  const { creations } = group;
  const behaviours = behavioursOf(group);
  if (hasUse(group, 'restore') && creations.some(({ spied }) => !spied))
    return 'spies and other mocks are restored alike';
  if (hasUse(group, 'reset', 'setup') && creations.some(({ rule }) => rule !== 'sinon/stub'))
    return 'stubs and spies are treated alike';
  if (hasUse(group, 'reset', 'clear') && behaviours.some(isOnce)) return 'its one-time behaviours meet a reset';
  if (mayCombine(behaviours)) return 'Sinon would combine its behaviours';
  return hasSpy(group) && file.hasTrait('imports', USES_FOREIGN) ? 'a helper may use the spy' : undefined;
}

/** The member expressions of a chain, up to its end. */
const membersUpTo = (head: Node, end: Node): Node[] =>
  linksAfter(head).flatMap(({ member }) => (contains(end, member) ? [member] : []));

export interface Surroundings {
  usage: Usage;
  sweeps: Sweeps;
  /** The member expressions that are known to be no spy's. */
  others: Node[];
  /** What keeps everything in the file on Sinon. */
  obstacle?: string;
}

export function rewriteMocks(
  file: SourceFile,
  creations: SinonCreation[],
  { usage, sweeps, others, obstacle }: Surroundings,
): void {
  const byCall = new Map(creations.map((creation) => [creation.call, creation]));
  const assertions = new SpyAssertions(file, usage);
  const isNamed = creations.length > 0 && namesSpyProperty(file);
  const library: Library = {
    hasForeignMocks: usage.makesUnseen || file.hasTrait('imports', MAKES),
    passesOn: ({ callee }: Call) =>
      isMember(callee) && SETTERS.has(propertyName(callee) ?? '') ? callee.object : undefined,
    refuses: ({ callee }) =>
      /sinon./.test(file.originOf(callee)?.module ?? '') ? "a package uses Sinon's API on the mock" : undefined,
    watched: (double) => watchedLike(file, double, { library: 'sinon' }),
    types: usage.types,
    isMockType: (reference) => /^Sinon(Spy|Stub)$/.test(typeName(file, reference)),
    obstacle: (group) =>
      obstacle ??
      (isNamed ? "a spy's property is named where its spy cannot be told" : undefined) ??
      lifetimeObstacle(file, group) ??
      firstReason(group.creations, ({ call, spied }) => {
        const made = byCall.get(call)?.accesses[0];
        const uses = group.uses.map(({ node }) => node);
        return (
          made &&
          sweeps.obstacle({ made, isInstalled: spied !== undefined, isChanged: hasUse(group, 'setup', 'reset'), uses })
        );
      }) ??
      assertions.obstacle(group),
  };

  const chai = chaiAssertionsOf(file);
  const asserted = [...assertions.ofSinon(), ...assertions.ofSinonChai(chai)];
  const taken = new Set([
    ...others,
    ...usage.accesses.flatMap(({ root, node }) => [node, ...membersUpTo(root, node)]),
    ...creations.flatMap(({ call, node }) => membersUpTo(call, node)),
    ...chai.flatMap(({ head, chain }) => membersUpTo(head, chain.node)),
    // In `calledWith(spy.firstCall)`, the assertion reads the call.
    ...asserted.flatMap(({ subject }) => linksAfter(subject)[0]?.member ?? []),
  ]);
  const flow = new Flow(file, creations, library);
  const uses = [...asserted, ...usesOf({ file, flow, assertions, claims: claimsOf(file, chai), taken })];
  const plan = new MockPlan(file, creations, uses, library);
  if (file.options.role === 'helper') {
    if (creations.length > 0 || usage.makesUnseen) file.traits.add(MAKES);
    if (plan.hasForeignUse) file.traits.add(USES_FOREIGN);
  }
  plan.rewrite();

  for (const { double, creations: native } of plan.groups) {
    for (const { accesses, spied } of double ? native.flatMap(({ call }) => byCall.get(call) ?? []) : []) {
      if (double && spied) sweeps.addNative(accesses[0], double.mock);
      for (const access of accesses) usage.drop(access);
    }
  }
  for (const type of plan.replacedTypes) usage.drop(type);
  assertions.countRemaining();
}
