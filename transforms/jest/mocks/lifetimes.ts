import { CLOCK_NAMES } from '../../doubles/clock.js';
import { pathOf, receiverOf, spiedPath } from '../../doubles/flow.js';
import { addTo, behavioursOf, firstReason, hasSpy, hasUse, type Creation, type Group } from '../../doubles/model.js';
import { isPerTest, overlap, placeOf } from '../../doubles/places.js';
import { isOnce } from '../../doubles/setup.js';
import {
  contains,
  enclosingFunction,
  isMember,
  startOf,
  stringValue,
  unwrap,
  type Call,
  type Node,
} from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import { callsNamed, usageOf } from './calls.js';
import { inHelpers, mocksModules } from './neighbours.js';
import { isFree, meets } from './sweeps.js';

export const CANNOT_SWEEP = 'node:test cannot clear or reset all mocks at once';

/** Whether the configuration or a helper does this to all mocks, which leaves native ones out. */
function sweepsFromOutside(file: SourceFile, verb: 'clear' | 'reset' | 'restore'): boolean {
  return file.options.config[`${verb}Mocks`] === true || inHelpers(file, `${verb}AllMocks`);
}

/** What Jest does to all mocks at once, and what outlives a test, decides whether a native mock would behave the same. */
export class Lifetimes {
  private readonly spies = new Map<string | undefined, Creation[]>();
  private readonly restores: Call[];

  constructor(
    private readonly file: SourceFile,
    creations: Creation[],
  ) {
    for (const creation of creations) addTo(this.spies, spiedPath(file, creation), creation);
    this.restores = callsNamed(file, /^restoreAllMocks$/).map(({ call }) => call);
  }

  obstacle(group: Group): string | undefined {
    const isReset = hasUse(group, 'reset') || (!hasSpy(group) && hasUse(group, 'restore'));
    const isMixed = hasSpy(group) && group.creations.some(({ spied }) => !spied);
    if (usageOf(this.file).isOpaque) return 'jest is used in a way that cannot be followed';
    if (isMixed && hasUse(group, 'restore')) return 'spies and other mocks are restored alike';
    if (
      (isReset || hasUse(group, 'clear')) &&
      behavioursOf(group).some(isOnce) &&
      (isReset || !this.isShortLived(group))
    ) {
      return 'its one-time behaviours meet a reset';
    }
    if (this.file.isTypeScript && !hasSpy(group) && hasUse(group, 'restore') && behavioursOf(group).length > 0) {
      return "node:test's types would refuse what it is told to do";
    }
    return (
      this.sweepObstacle(group) ??
      this.restoreObstacle(group) ??
      firstReason(group.creations, (each) => this.spyObstacle(each, group))
    );
  }

  private isShortLived({ creations }: Group): boolean {
    return creations.every(({ call }) => isPerTest(placeOf(this.file, call)));
  }

  private sweepObstacle(group: Group): string | undefined {
    const { file } = this;
    const isFromOutside = sweepsFromOutside(file, 'clear') || sweepsFromOutside(file, 'reset');
    const isReset = sweepsFromOutside(file, 'reset') || usageOf(file).names.has('resetAllMocks');
    const isRemoved = this.restores.length > 0 || hasUse(group, 'restore');
    const isMet =
      (isFromOutside && (!this.isShortLived(group) || inHelpers(file, 'sweepOnCall'))) ||
      (isReset && hasSpy(group) && !isRemoved && this.isShortLived(group));
    return isMet ? CANNOT_SWEEP : undefined;
  }

  private restoreObstacle(group: Group): string | undefined {
    const { file } = this;
    if (!hasSpy(group)) {
      const isChanged = hasUse(group, 'setup', 'reset', 'restore');
      const isReverted =
        isChanged && usageOf(file).names.has('spyOn') && this.restores.some((call) => meets(file, call, group));
      return isReverted ? 'mock.restoreAll would also undo its implementation' : undefined;
    }
    if (sweepsFromOutside(file, 'restore')) return 'the configuration or a helper restores all spies';
    const isStuck = callsNamed(file, /^restoreAllMocks$/).some((each) => !isFree(file, each));
    if (isStuck) return 'jest.restoreAllMocks is part of a larger expression';
    const reads = group.uses.filter(({ kind }) => kind === 'read' || kind === 'assert');
    const isReadAfter = ({ node }: { node: Node }): boolean =>
      reads.some(
        (read) => enclosingFunction(read.node) === enclosingFunction(node) && startOf(read.node) > startOf(node),
      );
    const restores = group.uses.filter(({ kind }) => kind === 'restore');
    return group.creations.length === 1 && restores.some(isReadAfter)
      ? 'its calls are read after it is restored'
      : undefined;
  }

  private spyObstacle(creation: Creation, group: Group): string | undefined {
    const { file } = this;
    const { spied, node } = creation;
    const receiver = receiverOf(node);
    const path = spied ? spiedPath(file, creation) : receiver && pathOf(file, receiver);
    // The runtime keeps the runner's reports away from the stub.
    if (/^process(@\d+)?\.stdout\.write$/.test(path ?? '')) return 'node:test reports through process.stdout.write';
    if (!spied) return undefined;
    if (inHelpers(file, 'foreignUse')) return 'a helper may use the spy';
    const origin = file.originOf(spied.object);
    if (origin?.module && mocksModules(file)) return 'it is on a module that may be mocked';
    const hasClock =
      usageOf(file).names.has('useFakeTimers') || inHelpers(file, 'useFakeTimers') || file.options.config.fakeTimers;
    if (hasClock && origin && CLOCK_NAMES.test(stringValue(spied.key) ?? ''))
      return 'it is on a part of the fake clock';
    return this.isSpiedAgain(creation, group) ? 'the method is spied on again while it is a spy' : undefined;
  }

  /** Jest hands out the same spy again, with its calls, where Node stacks a second one on it. */
  private isSpiedAgain(creation: Creation, group: Group): boolean {
    const { file } = this;
    const path = spiedPath(file, creation);
    const place = placeOf(file, creation.call);
    const others = path
      ? (this.spies.get(path) ?? []).filter((other) => other !== creation && other.spied?.kind === creation.spied?.kind)
      : [];
    const isRestored = this.restores.length > 0 || hasUse(group, 'restore');
    if (isRestored) {
      const isDuring = ({ call }: Creation): boolean => {
        const other = placeOf(file, call);
        return isPerTest(place) && isPerTest(other) && overlap(place, other);
      };
      return others.some(isDuring);
    }
    const owner = creation.spied && file.bindingOf(rootOf(creation.spied.object));
    const isOwn = (node: Node): boolean => isPerTest(placeOf(file, node));
    const isRenewed = owner && (contains(place.body, owner.identifier) || owner.writes.some(isOwn));
    if (isRenewed) return others.some(({ call }) => overlap(place, placeOf(file, call)));
    return place.kind === 'beforeEach' || others.length > 0;
  }
}

function rootOf(object: Node): Node {
  const node = unwrap(object);
  return isMember(node) ? rootOf(node.object) : node;
}
