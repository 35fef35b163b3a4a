// Where plain `node --test` would judge a file differently, and the launcher makes up for it.
import { callOf, memberOf, parentOf, propertyName, stringValue, type Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import { NEEDS_LAUNCHER, SUITE_MAY_FAIL } from '../../kit/structure/traits.js';
import { isAlways, lineage, type Declaration } from './declarations.js';
import { pauseAmongTests } from './layout.js';
import { hasVerdict, mayThrowEarly } from './load.js';
import { isDeclaredElsewhere, isInProject, type Outline } from './outline.js';

/** One file on its own has no plan to tell, so its user is told. */
function need(file: SourceFile, trait: string, node: Node | undefined, difference: string): void {
  if (!node) return;
  if (isInProject(file)) file.traits.add(trait);
  else file.report('note', node, 'jest/launcher', `${difference}; run-node-test does as Jest did`);
}

const membersOf = (file: SourceFile, global: string, name: string): Node[] =>
  file.globals(global).flatMap((node) => (propertyName(memberOf(node)) === name && memberOf(node)) || []);

/** Whether `process.stdout` has its `write` replaced, or is handed to something that does so. */
function isStubbed(stdout: Node): boolean {
  const member = memberOf(stdout);
  if (member) return propertyName(member) === 'write' && !callOf(member);
  const holder = parentOf(stdout);
  return holder?.type === 'CallExpression' && stringValue(holder.arguments[1]) === 'write';
}

export function noteLauncherNeeds(outline: Outline, native: Declaration[]): void {
  const { file, references, replaced } = outline;
  const needLauncher = (node: Node | undefined, difference: string): void =>
    need(file, NEEDS_LAUNCHER, node, difference);
  if (isInProject(file) && pauseAmongTests(outline)) file.traits.add(NEEDS_LAUNCHER);
  const declaresTests =
    references.some(({ role }) => role === 'test') || replaced.length > 0 || isDeclaredElsewhere(file, 'test');
  const isEmpty = file.options.role === 'test' && !declaresTests && !file.text.includes('node:test');
  if (isInProject(file) && isEmpty) file.traits.add(NEEDS_LAUNCHER);
  if (native.length === 0 && !isInProject(file)) return;

  needLauncher(membersOf(file, 'process', 'exitCode')[0], 'node --test fails a file that leaves an exit code');
  needLauncher(membersOf(file, 'process', 'stdout').find(isStubbed), 'node --test reports through process.stdout');
  if (file.targets(24)) return;
  const unref = file.text.includes('unref')
    ? file.nodes('MemberExpression').find((node) => propertyName(node) === 'unref')
    : undefined;
  needLauncher(
    unref ?? membersOf(file, 'AbortSignal', 'timeout')[0],
    "before Node 24, node --test cancels a test that awaits an unref'd timer",
  );
  const mayFail = (each: Declaration): boolean => {
    if (each.role === 'suite') return mayThrowEarly(outline, each);
    if (!each.parent || lineage(each).some((suite) => isAlways(suite, 'skip'))) return false;
    return each.role === 'afterAll' || (each.role === 'beforeAll' && !hasVerdict(each.parent));
  };
  need(
    file,
    SUITE_MAY_FAIL,
    native.find(mayFail)?.call,
    'Node 22 exits with 0 when a suite fails and none of its tests does',
  );
}
