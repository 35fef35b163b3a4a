// Where a declaration stands among the others, and whether node:test would then run it at the same moment.
import { enclosingFunction, parentOf, startOf, statementOf, type Node } from '../../kit/ast.js';
import { isAlways, isEachHook, isHook, isLoose, lineage, mayBe, type Declaration } from './declarations.js';
import { declarationIn, isInert, onlyDeclares, stepsOf } from './load.js';
import { isDeclaredElsewhere, type Outline } from './outline.js';

const stepsAround = ({ file }: Outline, { parent }: Declaration): Node[] =>
  parent ? stepsOf(parent) : file.program.body;

/** Whether the text shows a test below these steps that is sure to run. */
function runsTest(outline: Outline, steps: Node[]): boolean {
  return steps.some((step) => {
    const each = declarationIn(outline, step);
    return (
      each &&
      !mayBe(each, 'skip') &&
      (each.role === 'test' || (each.role === 'suite' && runsTest(outline, stepsOf(each))))
    );
  });
}

/** Jest runs neither beforeAll nor afterAll where every test is skipped. */
function mayBeIdle(outline: Outline, hook: Declaration): boolean {
  const { file, declarations, loose, references } = outline;
  if (lineage(hook.parent).some((suite) => isAlways(suite, 'skip')) || runsTest(outline, stepsAround(outline, hook)))
    return false;
  const below = declarations.filter((each) => !hook.parent || lineage(each.parent).includes(hook.parent));
  const isOutOfSight = isDeclaredElsewhere(file, 'test') || references.some(({ escapes }) => escapes);
  return isOutOfSight || [...below, ...loose].some((each) => mayBe(each, 'skip'));
}

/** node:test calls a root `before` at once, where Jest waits until the file has loaded. */
function canRunAtOnce(outline: Outline, hook: Declaration): boolean {
  const { file, declarations } = outline;
  const later = file.program.body.filter((step) => startOf(step) > startOf(hook.call));
  const isAlone = !declarations.some((each) => each !== hook && each.role === 'beforeAll' && !each.parent);
  return (
    isAlone &&
    !isDeclaredElsewhere(file, 'beforeAll') &&
    parentOf(statementOf(hook.call) ?? hook.call) === file.program &&
    later.every((step) => step.type !== 'VariableDeclaration' && isInert(outline, step))
  );
}

/** Node 20 gives a suite only the each-hooks that stand above it. */
function mayFollowSuite(outline: Outline, hook: Declaration): boolean {
  const { file, declarations, loose } = outline;
  const siblings = hook.parent?.children ?? declarations.filter(({ parent }) => !parent);
  const isEarlier = (node: Node): boolean => startOf(node) < startOf(hook.call);
  if (siblings.some(({ role, call }) => role === 'suite' && isEarlier(call))) return true;
  const hasLooseSuites = isDeclaredElsewhere(file, 'suite') || loose.some(({ role }) => role === 'suite');
  const mayDeclare = (step: Node): boolean =>
    step.type === 'ExpressionStatement' &&
    !declarationIn(outline, step) &&
    !/^(jest|require)\b/.test(file.textOf(step));
  const isSetup = file.options.role === 'helper' && !hook.parent;
  return hasLooseSuites && !isSetup && stepsAround(outline, hook).some((step) => isEarlier(step) && mayDeclare(step));
}

function hookObstacle(outline: Outline, hook: Declaration): string | undefined {
  const { file } = outline;
  if (isEachHook(hook.role)) {
    const isLate = !file.targets(22) && (isLoose(hook) || mayFollowSuite(outline, hook));
    return isLate ? 'Node 20 does not apply a hook to the suites above it' : undefined;
  }
  const isUnplaced = isLoose(hook) || (!hook.parent && file.options.role === 'helper');
  if (hook.role === 'beforeAll' && (isUnplaced || (!hook.parent && !canRunAtOnce(outline, hook)))) {
    return 'node:test runs a root before hook at once, while the file still loads';
  }
  return isUnplaced || mayBeIdle(outline, hook) ? 'node:test runs the hook even if every test is skipped' : undefined;
}

export function layoutObstacle(outline: Outline, declaration: Declaration): string | undefined {
  const { role, parent } = declaration;
  if (lineage(parent).some((outer) => outer.role !== 'suite')) return 'it is declared while the tests run';
  if (isHook(role)) return hookObstacle(outline, declaration);
  const isLost = role === 'suite' && mayBe(declaration, 'skip') && !onlyDeclares(outline, declaration);
  return isLost ? "node:test does not run a skipped suite's function" : undefined;
}

/** Whether a beforeEach or an afterEach may apply to the test. */
export function mayHaveEachHook({ file, withEachHooks }: Outline, test: Declaration): boolean {
  if (isDeclaredElsewhere(file, 'beforeEach', 'afterEach') || withEachHooks.has(undefined)) return true;
  return withEachHooks.size > 0 && lineage(test).some((each) => withEachHooks.has(each) || isLoose(each));
}

/** node:test starts on the tests that it has, and may end the file, while such an `await` is pending. */
export function pauseAmongTests({ file, declarations }: Outline): Node | undefined {
  const first = declarations.find(({ call }) => !enclosingFunction(call));
  const pauses = [...file.nodes('AwaitExpression'), ...file.nodes('ForOfStatement').filter((loop) => loop.await)];
  const isAmong = (node: Node): boolean => {
    const step = file.program.body.findLast((each) => startOf(each) <= startOf(node));
    return first !== undefined && (step?.end ?? 0) > startOf(first.call);
  };
  return pauses.find((node) => !enclosingFunction(node) && isAmong(node));
}
