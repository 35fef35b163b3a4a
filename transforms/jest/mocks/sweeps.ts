import { receiverOf } from '../../doubles/flow.js';
import { addTo, behavioursOf, hasSpy, hasUse, type Group } from '../../doubles/model.js';
import { isPerTest, overlap, placeOf, runsBefore } from '../../doubles/places.js';
import type { MockPlan } from '../../doubles/plan.js';
import { removeAll, standsAlone, writeStatements } from '../../doubles/statements.js';
import { contains, isMember, propertyName, startOf, type Call, type Node } from '../../kit/ast.js';
import type { Code } from '../../kit/code.js';
import type { SourceFile } from '../../kit/source-file.js';
import { callsNamed, usageOf, type JestCall } from './calls.js';
import { hasForeignMocks } from './neighbours.js';
import { printClear, printReset } from './uses.js';

/** More mocks than this are not worth a line each. */
export const MAX_LISTED = 8;

export const isFree = (file: SourceFile, { call, chain }: JestCall): boolean =>
  chain.length === 1 && standsAlone(file, call);

/** Whether a call that acts on all mocks can come between a creation and a use. */
export function meets(file: SourceFile, sweep: Call, { creations, uses }: Group): boolean {
  const isSetUpAtLoad =
    propertyName(sweep.callee) !== 'clearAllMocks' &&
    (creations.some(({ initial, behaviours, spied }) => initial || spied || behaviours.length > 0) ||
      uses.some(({ kind, node }) => kind === 'setup' && placeOf(file, node).kind === 'load'));
  const at = placeOf(file, sweep);
  return creations.some(({ call }) => {
    const made = placeOf(file, call);
    // All suites are loaded before the first one runs.
    if (!overlap(at, made)) return made.kind === 'load' && startOf(sweep) < startOf(call) && isSetUpAtLoad;
    if (!isPerTest(made) || at.kind === 'unknown') return true;
    if (!at.kind.startsWith('after')) return !runsBefore(file, sweep, call);
    const isLate = (node: Node): boolean =>
      placeOf(file, node).kind.startsWith('after') && !runsBefore(file, node, sweep);
    return uses.some(({ kind, node }) => (kind === 'read' || kind === 'assert') && isLate(node));
  });
}

function rootOf(node: Node): Node | undefined {
  if (!isMember(node)) return node.type === 'Identifier' ? node : undefined;
  return propertyName(node) === undefined || node.optional ? undefined : rootOf(node.object);
}

/** The calls that act on all mocks. node:test has one for restoring; to clear or reset, each mock has to be named. */
export class Sweeps {
  private readonly calls: JestCall[];
  private readonly statements = new Map<Call, Code[]>();
  private readonly unlisted = new Set<Group>();
  /** Jest-style mocks may be left, whatever becomes of those that the file makes. */
  private readonly isUnsure: boolean;

  constructor(
    private readonly file: SourceFile,
    private readonly plan: MockPlan,
  ) {
    this.calls = callsNamed(file, /^(clear|reset|restore)AllMocks$/);
    this.isUnsure =
      file.options.role === 'helper' || file.prefersRuntime || plan.hasForeignUse || hasForeignMocks(file);
    for (const sweep of this.calls) if (sweep.name !== 'restoreAllMocks') this.list(sweep);
  }

  /** Whether all mocks are cleared or reset at a place where this one cannot be named. */
  misses(group: Group): boolean {
    return this.unlisted.has(group);
  }

  /** Makes the call a use of each mock that it affects. */
  private list(sweep: JestCall): void {
    const { file, plan } = this;
    const { call, name } = sweep;
    const [kind, print] =
      name === 'resetAllMocks' ? (['reset', printReset] as const) : (['clear', printClear] as const);
    const isAffected = (group: Group): boolean =>
      hasUse(group, 'read', 'assert') || (kind === 'reset' && (hasSpy(group) || behavioursOf(group).length > 0));
    const affected = plan.groups.filter((group) => isAffected(group) && meets(file, call, group));
    const isListed = !this.isUnsure && affected.length <= MAX_LISTED && isFree(file, sweep);
    for (const group of affected) {
      const subject = isListed ? this.nameAt(call, group) : undefined;
      if (!subject) this.unlisted.add(group);
      else {
        const text = subject.type === 'Identifier' ? subject.name : file.textOf(subject);
        const write = (): void => print(text, group).forEach((each) => addTo(this.statements, call, each));
        group.uses.push({ kind, subject, node: call, write });
      }
    }
  }

  /** An expression that is sure to be the mock whenever the call runs. */
  private nameAt(sweep: Call, { creations: [creation, second], uses }: Group): Node | undefined {
    const { file } = this;
    if (!creation || second || !runsBefore(file, creation.call, sweep)) return undefined;
    const [made, at] = [placeOf(file, creation.call), placeOf(file, sweep)];
    if (!contains(made.kind === 'test' ? made.body : made.suite, sweep) || (at.kind === 'afterAll' && isPerTest(made)))
      return undefined;
    return [...uses.map(({ subject }) => subject), receiverOf(creation.node)].find((subject) => {
      const root = subject && rootOf(subject);
      const binding = root && file.bindingOf(root);
      // The object of a spy gets its method back.
      if (!binding || (creation.spied && root !== subject) || binding.kind === 'param') return false;
      const isVisible = (each: typeof binding): boolean => each.name === binding.name && contains(each.scope, sweep);
      const isHidden = file.bindings.some(
        (each) => each !== binding && isVisible(each) && contains(binding.scope, each.scope),
      );
      return isVisible(binding) && !isHidden && binding.writes.length <= 1;
    });
  }

  /** Jest's call goes when it has nothing left to act on. */
  rewrite(): void {
    const { file, plan } = this;
    const staying = plan.groups.filter(({ double }) => !double);
    const nativeSpy = plan.groups.find((group) => group.double && hasSpy(group))?.double;
    const hasSpies = staying.some(hasSpy) || usageOf(file).names.has('replaceProperty');
    const removed: Node[] = [];
    for (const sweep of this.calls) {
      const { name, call } = sweep;
      const isRestore = name === 'restoreAllMocks';
      const isNeeded = this.isUnsure || !isFree(file, sweep) || (isRestore ? hasSpies : staying.length > 0);
      const native = isRestore && nativeSpy ? [[nativeSpy.mock, '.restoreAll()']] : this.statements.get(call);
      if (native) writeStatements(file, call, isNeeded ? [call, ...native] : native);
      else if (!isNeeded) removed.push(call);
      if (isNeeded) file.report('runtime', call, `jest/${name}`, 'it acts on mocks that are not native');
    }
    removeAll(file, removed);
  }
}
