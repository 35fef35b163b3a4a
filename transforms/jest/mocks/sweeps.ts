import { hasSpy } from '../../doubles/model.js';
import type { MockPlan } from '../../doubles/plan.js';
import { removeAll, standsAlone, writeStatements } from '../../doubles/statements.js';
import type { Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import { callsNamed, usageOf } from './calls.js';
import { hasForeignMocks } from './neighbours.js';

/** The calls that act on all mocks: native spies need theirs, and Jest's goes when it has nothing left to act on. */
export function rewriteSweeps(file: SourceFile, plan: MockPlan): void {
  const sweeps = callsNamed(file, /^(clear|reset|restore)AllMocks$/);
  if (sweeps.length === 0) return;
  const staying = plan.groups.filter(({ double }) => !double);
  const nativeSpy = plan.groups.find((group) => group.double && hasSpy(group))?.double;
  const isUnsure = file.options.role === 'helper' || file.prefersRuntime || plan.hasForeignUse || hasForeignMocks(file);
  const hasSpies = staying.some(hasSpy) || usageOf(file).names.has('replaceProperty');
  const removed: Node[] = [];
  for (const { name, call, chain } of sweeps) {
    const isRestore = name === 'restoreAllMocks';
    const isFree = chain.length === 1 && standsAlone(file, call);
    const isNeeded = isUnsure || !isFree || (isRestore ? hasSpies : staying.length > 0);
    if (isRestore && nativeSpy)
      writeStatements(file, call, [...(isNeeded ? [call] : []), [nativeSpy.mock, '.restoreAll()']]);
    else if (!isNeeded) removed.push(call);
    if (isNeeded) file.report('runtime', call, `jest/${name}`, 'it acts on mocks that are not native');
  }
  removeAll(file, removed);
}
