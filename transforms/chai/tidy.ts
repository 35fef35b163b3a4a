// Removes the imports and the set-up that nothing needs any more.
import { contains, endOf, isMember, parentOf, statementOf, type Call, type Node } from '../kit/ast.js';
import { isAliased, isExported, isImportStatement, isNeeded, loadsOf } from '../kit/chain/set-up.js';
import { releaseKeepingEffects } from '../kit/chain/set-up.js';
import type { Binding } from '../kit/scope.js';
import type { SourceFile } from '../kit/source-file.js';
import { keepEverything } from './assertions.js';
import { assignedGlobal, pluginModule } from './extensions.js';
import { PLUGINS } from './plugins.js';
import { SHARED_NAMES, type Reference, type References } from './references.js';

/** The statement that consists of this set-up: a call, a global's definition, or a setting. */
function setUpStatement(file: SourceFile, reference: Reference): Node | undefined {
  const { node, path } = reference;
  const parent = parentOf(node);
  const isSetting = path[0] === 'config' && parent?.type === 'AssignmentExpression' && parent.left === node;
  const isGlobal = SHARED_NAMES.get(assignedGlobal(file, reference) ?? '')?.join() === path.join();
  return statementOf(parent && (isSetting || isGlobal) ? parent : node);
}

export const isSetUp = (file: SourceFile, reference: Reference): boolean =>
  setUpStatement(file, reference) !== undefined || isAliased(file, reference.node);

const knownPlugin = (file: SourceFile, call: Call): string | undefined =>
  PLUGINS.find((name) => name === pluginModule(file, call));

/** Notes the uses that are neither assertions nor set-up that could go. */
export function noteOtherUses(file: SourceFile, references: References, found: Reference[]): void {
  const calls = found.flatMap((reference) => reference.calls).filter(({ name }) => name === 'use');
  // Another plugin stays, since nothing says what it is used for.
  if (calls.some(({ call }) => !knownPlugin(file, call))) file.traits.add('uses:chai');
  if (references.bindings.some(isExported)) keepEverything(file);
  if (file.globals('Chai').length > 0) file.traits.add('uses:chai');
  for (const { module, node, bare } of loadsOf(file, /^chai\//)) {
    if (!(bare && module.startsWith('chai/register-')) || node.type.startsWith('Export')) keepEverything(file);
  }
  for (const plugin of PLUGINS) {
    const loads = loadsOf(file, new RegExp(`^${plugin}$`)).filter(
      ({ node, bare }) => !bare && !isImportStatement(node),
    );
    const uses = [...loads.map(({ node }) => node), ...file.bindingsFrom(plugin).flatMap((each) => each.references)];
    const isInstalling = (node: Node): boolean =>
      isAliased(file, node) || calls.some(({ call }) => contains(call, node));
    if (!uses.every(isInstalling)) file.traits.add(`uses:${plugin}`).add('uses:chai');
  }
}

/** Removes what it can of one piece of set-up. Returns whether an effect of it stays. */
function tidySetUp(file: SourceFile, reference: Reference): boolean {
  const isWanted = ({ call, name }: Reference['calls'][number]): boolean =>
    isNeeded(file, (name === 'use' && knownPlugin(file, call)) || 'chai');
  const statement = setUpStatement(file, reference);
  const isAssignment = statement !== undefined && statementOf(reference.node) === undefined;
  const stays = reference.calls.some(isWanted) || (isAssignment && isNeeded(file, 'chai'));
  if (statement && !stays) {
    file.remove(statement);
    return false;
  }
  for (const each of reference.calls.filter((call) => !isWanted(call) && call.name === 'use')) {
    const { callee } = each.call;
    if (isMember(callee)) file.replace({ start: endOf(callee.object), end: endOf(each.call) }, '');
    else file.traits.add(`uses:${knownPlugin(file, each.call)}`);
  }
  return stays;
}

/** Where Chai's `assert` stays beside Node's, Node's gets the plain name. */
function renameAssert(file: SourceFile, binding: Binding, remaining: Node[]): void {
  const name = 'chaiAssert';
  const isPlain = remaining.every((node) => isMember(parentOf(node)) || parentOf(node)?.type === 'CallExpression');
  if (!isPlain || isExported(binding) || file.text.includes(name)) return;
  const parent = parentOf(binding.identifier);
  const isImport = parent?.type === 'ImportSpecifier' && file.textOf(parent) === 'assert';
  const isShorthand = parent?.type === 'ObjectProperty' && parent.shorthand;
  file.replace(binding.identifier, isImport ? `assert as ${name}` : isShorthand ? `assert: ${name}` : name);
  for (const node of remaining) file.replace(node, name);
}

/** `gone` are the names at the start of the assertions that have left Chai. */
export function tidy(file: SourceFile, references: References, setUp: Reference[], gone: ReadonlySet<Node>): void {
  const withEffects = new Set<Node | undefined>();
  for (const reference of setUp) if (tidySetUp(file, reference)) withEffects.add(parentOf(reference.node));
  if (withEffects.size > 0) file.traits.add('uses:chai');
  for (const { module, bare } of loadsOf(file, /^(chai\/register-.*|chai-as-promised|sinon-chai)$/)) {
    if (bare && !isNeeded(file, module.replace(/\/.*/, ''))) file.remove(bare);
  }
  for (const { bare } of loadsOf(file, /^chai$/)) if (bare?.type === 'ImportDeclaration') file.remove(bare);
  for (const plugin of PLUGINS) for (const binding of file.bindingsFrom(plugin)) file.release(binding);
  if (file.options.trial) return void file.traits.add('uses:chai');

  const unused: Binding[] = [];
  for (const binding of references.bindings) {
    const remaining = binding.references.filter((node) => !gone.has(node));
    if (!withEffects.has(binding.declaration) && !references.isFromHelper(binding)) file.release(binding);
    else if (remaining.length === 0 && binding.references.length > 0 && !isExported(binding)) unused.push(binding);
    const isCrowded = binding.name === 'assert' && remaining.length > 0 && remaining.length < binding.references.length;
    if (isCrowded) renameAssert(file, binding, remaining);
  }
  releaseKeepingEffects(file, unused);
}
