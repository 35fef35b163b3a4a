// Decides, for each of Mocha's names in a file, between node:test and the adapter.
import { isFunction, unwrap, type Node } from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';
import { SUITE_MAY_FAIL } from '../kit/structure/traits.js';
import { findDeclarations, type Declaration } from './declarations.js';
import { Functions } from '../kit/structure/functions.js';
import { addLayoutTraits, layoutObstacles } from './layout.js';
import { ADAPTER, findReferences, isHook, type Reference, type Role } from './names.js';
import { planNative, type Planning, type Rewrite } from './native.js';
import { adoptIntoFlatSuites, isFlatSuite, planFlatSuite } from './qunit.js';
import { CONTINUES_SUITE, replacedTrait, SUITE_SETTINGS } from './traits.js';

interface Obstacle {
  role: Role;
  node: Node;
  reason: string;
}

const isAnywhere = (file: SourceFile, trait: string): boolean =>
  file.traits.has(trait) || file.hasTrait('suite', trait);

/** What puts every name of the file on the adapter, whatever its own declarations are. */
function reasonOfFile(file: SourceFile, hasReplacedNames: boolean): string | undefined {
  if (file.prefersRuntime) return 'verification took the native form back';
  if (hasReplacedNames) return "one of Mocha's globals is replaced";
  if (isAnywhere(file, CONTINUES_SUITE)) return 'a suite of the qunit interface goes on in the next file';
  if (file.hasTrait('importers', SUITE_SETTINGS))
    return 'a suite in another file may give its timeout or retries to these tests';
  return undefined;
}

function planAll(file: SourceFile, declarations: Declaration[]): Map<Declaration, Rewrite | string> {
  const roles = new Map(declarations.flatMap(({ body, role }): [Node, Role][] => (body ? [[unwrap(body), role]] : [])));
  const planning: Planning = { file, functions: new Functions(file), roles, written: new Set() };
  const misplaced = layoutObstacles(file, declarations);
  const flat = declarations.filter(isFlatSuite);
  const plan = (each: Declaration): Rewrite | string =>
    isFlatSuite(each) ? planFlatSuite(file, each, flat[flat.indexOf(each) + 1]) : planNative(planning, each);
  return new Map(declarations.map((each) => [each, misplaced.get(each) ?? plan(each)]));
}

/** Equal reasons count once for a file. */
function report(file: SourceFile, obstacles: Obstacle[]): void {
  const seen = new Set<string>();
  for (const { role, node, reason } of obstacles) {
    if (!seen.has(reason)) file.report('runtime', node, `mocha/${isHook(role) ? 'hook' : role}`, reason);
    seen.add(reason);
  }
}

function adopt(file: SourceFile, { node, name, native, isSkip }: Reference, isOnAdapter: boolean): void {
  if (isOnAdapter) file.adopt(node, file.use(ADAPTER, name));
  else if (isSkip) file.replace(node, [file.use('node:test', native), '.skip']);
  else file.adopt(node, file.use('node:test', native));
}

/** Returns the functions that node:test now calls. */
export function migrateStructure(file: SourceFile): Set<Node> {
  const all = findReferences(file);
  // A replaced global stays one, so that the tests still go through the replacement.
  const references = all.filter(({ name, isGlobal }) => !isGlobal || !isAnywhere(file, replacedTrait(name)));
  const [first] = references;
  if (!first) return new Set();
  const { declarations, escaping } = findDeclarations(file, references);
  adoptIntoFlatSuites(file, declarations);
  addLayoutTraits(file, declarations);

  const plans = planAll(file, declarations);
  const obstacles: Obstacle[] = escaping.map(({ role, node }) => ({
    role,
    node,
    reason: 'the function is passed on as a value',
  }));
  for (const [{ role, call }, plan] of plans)
    if (typeof plan === 'string') obstacles.push({ role, node: call, reason: plan });
  if (obstacles.some(({ role }) => role === 'suite')) file.traits.add(SUITE_SETTINGS);
  const reason = reasonOfFile(file, references.length < all.length);
  if (reason) obstacles.unshift({ role: 'suite', node: first.node, reason });
  report(file, obstacles);

  // A hook goes to the adapter on its own. With the tests there, a second import for the rest would gain nothing.
  const adapted = new Set(obstacles.map(({ role }) => role));
  const isWhole = adapted.has('suite') || adapted.has('test') || (adapted.size > 0 && declarations.some(isFlatSuite));
  const isOnAdapter = (role: Role): boolean => isWhole || adapted.has(role);
  for (const reference of references) adopt(file, reference, isOnAdapter(reference.role));
  const native = declarations.filter(({ role }) => !isOnAdapter(role));
  // Inner ones first, so that what is added after a test stands inside its suite.
  for (const each of native.toReversed()) (plans.get(each) as Rewrite)();
  if (native.some(({ role, parent }) => role === 'after' && parent)) file.traits.add(SUITE_MAY_FAIL);
  return new Set(native.flatMap(({ body }) => (body && isFunction(unwrap(body)) ? [unwrap(body)] : [])));
}
