// Where a declaration stands among the others: node:test runs what is written in that order, and at once.
import { closest, enclosingFunction, parentOf, type Node } from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';
import { NEEDS_LAUNCHER } from '../kit/structure/traits.js';
import type { Declaration } from './declarations.js';
import { isHook, isInProject } from './names.js';
import { eachHookTrait, HAS_SUITES } from './traits.js';

export const OUT_OF_ORDER = 'Mocha runs the tests of a suite before the suites in it';

const isAtRoot = ({ parent, call }: Declaration): boolean => !parent && !enclosingFunction(call);

/** Whether it may be declared more than once, or from a place that the text does not show. */
function isIndirect({ call, parent }: Declaration): boolean {
  const repeats = (node: Node): boolean => /^(For\w*|While|DoWhile)Statement$|Function|Method/.test(node.type);
  const holder = closest(call, repeats);
  return holder !== undefined && parentOf(holder) !== parent?.call;
}

export function addLayoutTraits(file: SourceFile, declarations: Declaration[]): void {
  for (const { role, parent } of declarations) {
    if (role === 'suite') file.traits.add(HAS_SUITES);
    if (role === 'beforeEach' || role === 'afterEach') file.traits.add(eachHookTrait(role, !parent));
  }
}

/** True where the launcher makes up for the difference; one file on its own cannot count on it. */
export function leanOnLauncher(file: SourceFile): boolean {
  if (isInProject(file)) file.traits.add(NEEDS_LAUNCHER);
  return isInProject(file);
}

function holdsOnlyHooks({ body }: Declaration, children: Declaration[]): boolean {
  const statements = body && 'body' in body && body.body && 'body' in body.body ? body.body.body : undefined;
  return (
    Array.isArray(statements) && statements.length === children.length && children.every(({ role }) => isHook(role))
  );
}

/** The declarations that plain node:test would run at another moment than Mocha, each with the reason. */
export function layoutObstacles(file: SourceFile, declarations: Declaration[]): Map<Declaration, string> {
  const obstacles = new Map<Declaration, string>();
  const families = new Map<Declaration | undefined, Declaration[]>();
  for (const each of declarations) if (!families.get(each.parent)?.push(each)) families.set(each.parent, [each]);
  const hasTopLevelAwait = file
    .nodes('AwaitExpression')
    .some((node) => !enclosingFunction(node) && (node.start ?? 0) > (declarations[0]?.call.start ?? 0));

  for (const [parent, children] of families) {
    const firstSuite = children.findIndex(({ role }) => role === 'suite');
    const isUnreached = parent !== undefined && holdsOnlyHooks(parent, children);
    for (const [at, each] of children.entries()) {
      const followsSuite = firstSuite >= 0 && at > firstSuite;
      let launcherFixes: string | undefined;
      if (each.role === 'test' && followsSuite) launcherFixes = OUT_OF_ORDER;
      if (each.role.endsWith('Each') && followsSuite && !file.targets(22)) {
        launcherFixes = 'Node 20 does not apply a hook to the suites above it';
      }
      if (hasTopLevelAwait && !parent) launcherFixes = 'node:test starts while a top-level await is pending';
      if (launcherFixes && !leanOnLauncher(file)) obstacles.set(each, launcherFixes);
      if (each.role === 'before' && isAtRoot(each))
        obstacles.set(each, 'node:test runs a root before hook at once, while files still load');
      if (isUnreached) obstacles.set(each, 'Mocha runs no hook of a suite without tests');

      const isLooseTest = each.role === 'test' && !parent && file.hasTrait('suite', HAS_SUITES);
      if (isLooseTest || (isIndirect(each) && (!parent || firstSuite >= 0))) leanOnLauncher(file);
    }
  }
  return obstacles;
}
