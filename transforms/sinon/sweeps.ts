// The calls that act on everything in a sandbox. node:test has one sandbox, which all files of a process share.
import { overlap, placeOf, runsBefore } from '../doubles/places.js';
import { removeAll, standsAlone, writeStatements } from '../doubles/statements.js';
import { enclosingFunction, contains, parentOf, startOf, type Node } from '../kit/ast.js';
import { isAnywhere, isNeeded } from '../kit/chain/set-up.js';
import type { Code } from '../kit/code.js';
import type { Binding } from '../kit/scope.js';
import type { SourceFile } from '../kit/source-file.js';
import type { Access, SinonCall, Usage } from './usage.js';

const SWEEPS = /^(restore|reset(History|Behavior)?|verifyAndRestore)$/;
/** A file restores a sandbox, which may become `mock.reset()`. */
const RESTORES = 'sinon:restores';
/** A file has a native spy or clock that was in the default sandbox. */
const NATIVE = 'sinon:native';
/** A sweep of the default sandbox runs around other files' tests. */
const shared = (kind: 'restore' | 'stuck' | 'reset'): string => `sinon:shared-${kind}`;

/** A mock or a clock, as the sweeps see it. */
export interface Member {
  made: SinonCall;
  /** Restoring its sandbox undoes it. */
  isInstalled: boolean;
  /** It is given another implementation later, which `mock.reset()` would take back. */
  isChanged: boolean;
  uses: Node[];
}

export class Sweeps {
  private readonly sweeps: Access[];
  /** By sandbox, node:test's `mock` as one of its native members has it. */
  private readonly native = new Map<Binding | undefined, Code>();

  constructor(
    private readonly file: SourceFile,
    private readonly usage: Usage,
  ) {
    this.sweeps = usage.accesses.filter(({ path }) => SWEEPS.test(path));
    for (const sweep of this.sweeps) {
      if (this.isRestore(sweep)) file.traits.add(RESTORES);
      if (this.isShared(sweep))
        file.traits.add(shared(this.isRestore(sweep) ? 'restore' : /restore/i.test(sweep.path) ? 'stuck' : 'reset'));
    }
  }

  private get isOneProcess(): boolean {
    return this.file.options.config.from !== 'jest';
  }

  private isRestore({ path, call }: Access): boolean {
    return path === 'restore' && call !== undefined && standsAlone(this.file, call);
  }

  /** Under Mocha, a hook outside any suite runs for the tests of every file. */
  private isShared({ node, sandbox }: Access): boolean {
    const { file } = this;
    const { kind, suite } = placeOf(file, node);
    const isRootHook = this.isOneProcess && suite === file.program && kind !== 'test' && kind !== 'unknown';
    return !sandbox && (file.options.role === 'helper' || isRootHook);
  }

  private isAround(trait: string): boolean {
    return this.file.hasTrait('imports', trait) || (this.isOneProcess && this.file.hasTrait('suite', trait));
  }

  /** Whether the sweep can run while the member is in use. */
  private meets({ node }: Access, { made, uses }: Member): boolean {
    const { file } = this;
    const [at, from] = [placeOf(file, node), placeOf(file, made.call)];
    if (from.kind === 'load' || from.kind === 'beforeAll') {
      const isAfter = at.kind === 'afterAll' && contains(at.suite, from.suite);
      return !isAfter && (from.kind === 'load' || overlap(at, from));
    }
    const isBefore = (use: Node): boolean =>
      enclosingFunction(use) === enclosingFunction(node) && startOf(use) < startOf(node);
    if ([made.call, ...uses].every(isBefore)) return false;
    return !at.kind.startsWith('after') && overlap(at, from) && !runsBefore(file, node, made.call);
  }

  obstacle(member: Member): string | undefined {
    const { made, isInstalled, isChanged } = member;
    const { kind } = placeOf(this.file, made.call);
    const isLasting = kind === 'load' || kind === 'beforeAll';
    const own = this.sweeps.filter(({ sandbox }) => sandbox === made.sandbox);
    const isStuck = (sweep: Access): boolean =>
      !this.isRestore(sweep) && (/restore/i.test(sweep.path) ? isInstalled : this.meets(sweep, member));
    const isStuckOutside =
      (isLasting && this.isAround(shared('reset'))) || (isInstalled && this.isAround(shared('stuck')));
    if (own.some(isStuck) || (!made.sandbox && isStuckOutside)) {
      return 'its sandbox is reset in a way that has no native form';
    }
    if (!isInstalled && !isChanged) return undefined;
    const harmful = this.sweeps.filter(
      (sweep) => this.isRestore(sweep) && (!isInstalled || sweep.sandbox !== made.sandbox),
    );
    const isMet =
      harmful.some((sweep) => this.meets(sweep, member)) ||
      (kind === 'load' && this.isAround(RESTORES)) ||
      (isLasting && this.isAround(shared('restore')));
    return isMet ? 'mock.reset() would undo it while it is in use' : undefined;
  }

  addNative({ sandbox }: Access, mock: Code): void {
    if (!this.native.has(sandbox)) this.native.set(sandbox, mock);
    if (!sandbox) this.file.traits.add(NATIVE);
  }

  /** Whether something may be left in the sandbox for this sweep to act on. */
  private isWanted(sweep: Access): boolean {
    const { file, usage } = this;
    const { sandbox, call } = sweep;
    const makers = new Set<Access>([...usage.sandboxes.values()].flat());
    const isContent = (each: Access): boolean =>
      each.sandbox === sandbox &&
      !makers.has(each) &&
      !/^(assert|match)\b/.test(each.path) &&
      !this.sweeps.includes(each);
    if (!call || !standsAlone(this.file, call) || file.prefersRuntime || usage.remaining.some(isContent)) return true;
    if (sandbox) return false;
    return this.isShared(sweep) ? isNeeded(file, 'sinon') : file.hasTrait('imports', 'uses:sinon');
  }

  /** Gives each restore its native form, and removes the sweeps and the sandboxes that have nothing left to do. */
  rewrite(): void {
    const { file, usage } = this;
    const removed: Node[] = [];
    // A trial run's watcher has to see the reset, though it is for no mock of this file.
    const anyMock = file.options.trial ? "__probe.mock('')" : file.use('node:test', 'mock');
    for (const sweep of this.sweeps) {
      const { call } = sweep;
      const isWanted = this.isWanted(sweep);
      const isForOthers = this.isShared(sweep) && isAnywhere(file, NATIVE);
      const mock = this.native.get(sweep.sandbox) ?? (isForOthers ? anyMock : undefined);
      if (!isWanted) usage.drop(sweep);
      if (call && mock && this.isRestore(sweep))
        writeStatements(file, call, [...(isWanted ? [call] : []), [mock, '.reset()']]);
      else if (call && !isWanted) removed.push(call);
    }
    for (const [binding, makers] of usage.sandboxes) {
      if (file.prefersRuntime || usage.remaining.some(({ sandbox }) => sandbox === binding)) continue;
      removed.push(...binding.writes.flatMap((write) => parentOf(write) ?? []));
      for (const part of [...makers, binding.identifier]) usage.drop(part);
      file.release(binding);
    }
    removeAll(file, removed);
  }
}
