import { hasEffects, isInBlock, isMember, parentOf, statementOf, stringValue, unwrap } from '../kit/ast.js';
import type { Node } from '../kit/ast.js';
import { asObject, join, type Code } from '../kit/code.js';
import type { SourceFile } from '../kit/source-file.js';
import { receiverOf } from './flow.js';
import { firstReason, type Behaviour, type Creation, type Group } from './model.js';
import { outdent, printLines, remarkOn, standsAlone, writeStatements } from './statements.js';
import { needsContext } from './typing.js';
import { EMPTY_FUNCTION } from './values.js';

/** How many one-time behaviours are waiting, and whether the mock is known not to have been called yet. */
export interface Queue {
  length: number;
  isUncalled: boolean;
}

export const isOnce = ({ turn }: Behaviour): boolean => turn !== 'always';

function implementationOf(file: SourceFile, group: Group, behaviour: Behaviour): Code {
  const { implementation, isRebuilt } = behaviour;
  const isWatched = file.options.trial && isRebuilt && !isOnce(behaviour) && group.double;
  return isWatched ? [group.double?.mock ?? '', '.rebuilding(', implementation, ')'] : implementation;
}

/** Node's one-time implementations do not queue up: each names its call. */
export function printSteps(file: SourceFile, group: Group, target: Code, steps: Behaviour[], queue: Queue): Code[] {
  const total = queue.length + steps.filter(({ turn }) => turn === 'next').length;
  let position = queue.length;
  return steps.map((step) => {
    const implementation = implementationOf(file, group, step);
    if (step.turn === 'always') return [target, '.mock.mockImplementation(', implementation, ')'];
    const at = step.turn === 'next' ? position++ : step.turn;
    const isAbsolute = step.turn !== 'next' || (queue.isUncalled && total > 1);
    const index = isAbsolute ? `, ${at}` : at > 0 ? [', ', target, `.mock.callCount() + ${at}`] : '';
    return [target, '.mock.mockImplementationOnce(', implementation, index, ')'];
  });
}

/** The behaviour that the native call takes as an argument, and those that need a statement each. */
export function partsOf(file: SourceFile, creation: Creation): { lasting?: Behaviour; steps: Behaviour[] } {
  const lasting = creation.behaviours.findLast((each) => !isOnce(each)) ?? creation.initial;
  const steps = creation.behaviours.filter(isOnce);
  // mock.method gives an implementation's parameters no types.
  const isApart = lasting && file.isTypeScript && creation.spied && needsContext(file, lasting.given);
  return isApart ? { steps: [lasting, ...steps] } : { lasting, steps };
}

/** The name under which the statements after the creation can reach the mock. */
function holderOf(file: SourceFile, { node }: Creation): Node | undefined {
  const [receiver, parent] = [receiverOf(node), parentOf(node)];
  if (!receiver || !parent) return undefined;
  if (parent.type === 'AssignmentExpression') {
    const isReadable = receiver.type === 'Identifier' || (!file.isTypeScript && isMember(receiver));
    return isReadable && !hasEffects(receiver) && statementOf(parent) && standsAlone(file, parent)
      ? receiver
      : undefined;
  }
  const declaration = parentOf(parent);
  const isSole = declaration?.type === 'VariableDeclaration' && declaration.declarations.length === 1;
  return isSole && isInBlock(declaration) && receiver.type === 'Identifier' ? receiver : undefined;
}

export const isBareSpy = (file: SourceFile, { node, spied }: Creation): boolean =>
  spied !== undefined && statementOf(node) !== undefined && standsAlone(file, node);

export function setupObstacle(file: SourceFile, creation: Creation): string | undefined {
  const { initial, behaviours } = creation;
  const all = initial ? [initial, ...behaviours] : behaviours;
  const lasting = all.filter((each) => !isOnce(each) && !(each === initial && each.isEmpty));
  if (lasting.length > 1) return 'one implementation is replaced by another at once';
  const hasRoom = partsOf(file, creation).steps.length === 0 || holderOf(file, creation) || isBareSpy(file, creation);
  return (
    firstReason(all, ({ obstacle }) => obstacle) ??
    (hasRoom ? undefined : 'it needs several statements where one expression stands')
  );
}

const takenNames = new WeakMap<SourceFile, { declared: Set<string>; added: Map<string, Node[]> }>();

/** A name for a spy that had none. Blocks that are apart may use the same. */
export function nameSpy(file: SourceFile, { node, spied }: Creation): string {
  let taken = takenNames.get(file);
  if (!taken)
    takenNames.set(file, (taken = { declared: new Set(file.bindings.map(({ name }) => name)), added: new Map() }));
  const key = stringValue(spied?.key) ?? '';
  const stem = /^[A-Za-z_$][\w$]*$/.test(key) ? `${key}Mock` : 'methodMock';
  const block = parentOf(statementOf(node) ?? node) ?? node;
  for (let n = 1; ; n++) {
    const name = n === 1 ? stem : `${stem}${n}`;
    const blocks = taken.added.get(name) ?? [];
    if (taken.declared.has(name) || file.globals(name).length > 0 || blocks.includes(block)) continue;
    taken.added.set(name, [...blocks, block]);
    return name;
  }
}

/** Brings the functions and values of a chain that spanned lines to the depth at which they now stand. */
export function outdentChain(file: SourceFile, chain: Node): void {
  for (let link = unwrap(chain); link.type === 'CallExpression' && isMember(link.callee); link = link.callee.object) {
    for (const argument of link.arguments) outdent(file, argument, chain);
  }
}

export function writeCreation(file: SourceFile, group: Group, creation: Creation, typeArgument: Code): void {
  const { node, spied } = creation;
  const { lasting, steps } = partsOf(file, creation);
  const isGiven = lasting && (spied || lasting.implementation !== EMPTY_FUNCTION);
  const given = isGiven ? [implementationOf(file, group, lasting)] : [];
  const isChained = file.options.trial && !spied && lasting?.given && lasting !== creation.initial;
  const implementation = isChained ? [[group.double?.mock ?? '', '.chained(', given, ')']] : given;
  const args = join([...(spied ? [spied.object, spied.key] : []), ...implementation], ', ');
  const made: Code = [group.double?.mock ?? '', spied ? `.${spied.kind}` : ['.fn', typeArgument], '(', args, ')'];
  const queue = { length: 0, isUncalled: true };
  const holder = holderOf(file, creation);
  outdentChain(file, node);
  if (!holder && !group.name && steps.length <= 1) {
    return file.replace(node, printSteps(file, group, made, steps, queue)[0] ?? made);
  }
  const name = holder ? undefined : (group.name ?? nameSpy(file, creation));
  // A declared name's range holds its type too.
  const target = name ?? (holder?.type === 'Identifier' ? holder.name : asObject(holder ?? node));
  const first = name ? [`${file.style.declaration} ${name} = `, made] : made;
  const statements = [first, ...printSteps(file, group, target, steps, queue)];
  const remarks = [lasting, ...steps].map((step) => remarkOn(file, step?.link, node));
  if (name) writeStatements(file, node, statements, remarks);
  else file.replace(node, printLines(file, statements, remarks));
}
