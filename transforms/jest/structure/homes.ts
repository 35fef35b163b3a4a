// Decides which declarations stay on the runtime, and why. Some cannot go native without others.
import { enclosingFunction, type Node } from '../../kit/ast.js';
import { sharedFunction } from './bodies.js';
import { concurrentSuiteOf } from './concurrent.js';
import {
  inlineFunction,
  isEachHook,
  isHook,
  mayBe,
  type Declaration,
  type Reference,
  type Role,
} from './declarations.js';
import { pauseAmongTests } from './layout.js';
import { planNative, receiverOf } from './native.js';
import { isInProject, type Outline } from './outline.js';
import type { Plan } from './plan.js';

export interface Homes {
  plans: Map<Declaration, Plan>;
  /** The references that stay on the runtime. */
  staying: Map<Reference, string>;
}

const TIED = 'it shares its function with a declaration that needs the runtime';

/** What holds for every declaration of a kind in the file, whatever its own text. */
function reasonsByRole(outline: Outline): (role: Role) => string | undefined {
  const { file, has } = outline;
  const isPaused = !isInProject(file) && pauseAmongTests(outline) !== undefined;
  return (role) => {
    if (file.prefersRuntime) return file.options.declined.get(file.options.path);
    if (has.patches) return "one of Jest's functions is replaced";
    if (has.focus && !isHook(role)) return 'node:test heeds .only only under a flag, and then in every file';
    if (has.retries && (role === 'test' || isEachHook(role))) return 'node:test does not retry a test';
    return isPaused ? 'node:test starts while a top-level await is pending' : undefined;
  };
}

/** For each declaration, those that must go the same way as it does. */
function findTies(outline: Outline): Map<Declaration, Declaration[]> {
  const ties = new Map<Node, Declaration[]>();
  const tie = (key: Node | undefined, ...members: Declaration[]): void => {
    if (key && !ties.get(key)?.push(...members)) ties.set(key, members);
  };
  for (const each of outline.declarations) {
    tie(sharedFunction(outline, each), each);
    const suite = mayBe(each, 'concurrent') ? concurrentSuiteOf(outline, each) : undefined;
    if (suite) tie(suite.call, suite, each);
  }
  const partners = new Map<Declaration, Declaration[]>();
  for (const [first, ...others] of ties.values()) {
    if (!first) continue;
    partners.set(first, [...(partners.get(first) ?? []), ...others]);
    for (const each of others) if (each !== first) partners.set(each, [...(partners.get(each) ?? []), first]);
  }
  return partners;
}

/** The runtime's suites refuse the promise that node:test's functions return. */
function isReturnedToSuite({ call, parent }: Declaration): boolean {
  return (
    receiverOf(call)?.type !== 'ExpressionStatement' && enclosingFunction(call) === (parent && inlineFunction(parent))
  );
}

/** `alsoStays` gives a further reason for a kind of declaration. */
export function findHomes(outline: Outline, alsoStays: (role: Role) => string | undefined = () => undefined): Homes {
  const { declarations, references, file } = outline;
  const byRole = reasonsByRole(outline);
  const reasonOf = (role: Role): string | undefined => byRole(role) ?? alsoStays(role);
  const plans = new Map(
    declarations.map((each): [Declaration, Plan] => [each, reasonOf(each.role) ?? planNative(outline, each)]),
  );
  const staying = new Map<Reference, string>();
  const ties = findTies(outline);
  const seen = new Set<Declaration>();

  function keepReference(reference: Reference, reason: string): void {
    if (staying.has(reference)) return;
    staying.set(reference, reason);
    for (const each of reference.declarations) keep(each, reason);
  }
  function keep(declaration: Declaration, fallback: string): void {
    if (seen.has(declaration)) return;
    seen.add(declaration);
    const plan = plans.get(declaration);
    const reason = typeof plan === 'string' ? plan : fallback;
    plans.set(declaration, reason);
    for (const { reference } of declaration.ways) keepReference(reference, reason);
    for (const other of ties.get(declaration) ?? []) keep(other, TIED);
    for (const child of declaration.children.filter(isReturnedToSuite)) keep(child, reason);
  }

  for (const [each, plan] of [...plans]) if (typeof plan === 'string') keep(each, plan);
  for (const each of references) {
    const isPassedOn = each.escapes || each.declarations.length === 0;
    if (isPassedOn) keepReference(each, reasonOf(each.role) ?? 'the function is passed on as a value');
  }
  // Only the runtime's each-hooks know to leave out its concurrent tests.
  const isConcurrent = (each: Declaration): boolean => mayBe(each, 'concurrent') && seen.has(each);
  const neighbours =
    file.options.role === 'helper' ? outline.has.concurrency : file.hasTrait('imports', 'jest:concurrency');
  if (neighbours || declarations.some(isConcurrent)) {
    for (const each of declarations)
      if (isEachHook(each.role)) keep(each, 'Jest runs no each-hook around a concurrent test');
  }
  return { plans, staying };
}
