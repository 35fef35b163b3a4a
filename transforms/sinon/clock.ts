import {
  CLOCK_NAMES,
  clockObstacle,
  NATIVE_APIS,
  NATIVE_STEPS,
  optionsOf,
  printEnable,
  type Step,
} from '../doubles/clock.js';
import { pathOf, receiverOf } from '../doubles/flow.js';
import { firstReason, type Creation } from '../doubles/model.js';
import { standsAlone } from '../doubles/statements.js';
import { watchedLike } from '../doubles/watching.js';
import { callOf, isInBlock, isMember, memberOf, numberValue, parentOf, propertyName, stringValue } from '../kit/ast.js';
import { withWrappers, type Call, type Member, type Node } from '../kit/ast.js';
import type { Binding } from '../kit/scope.js';
import { offerDouble } from '../kit/sites.js';
import type { SourceFile } from '../kit/source-file.js';
import type { Sweeps } from './sweeps.js';
import { variableOf, type Usage } from './usage.js';

const HAS_CLOCK = 'sinon:clock';
/** What a clock leaves real whose `toFake` suits Node's. */
const NEVER_LISTED = ['nextTick', 'queueMicrotask', 'performance', 'hrtime', 'Intl'];

export const STEPS = new Map<string, Step>([
  ['tick', NATIVE_STEPS.tick],
  ['setSystemTime', NATIVE_STEPS.setTime],
  ['runAll', NATIVE_STEPS.runAll],
  ['restore', NATIVE_STEPS.reset],
  ['uninstall', NATIVE_STEPS.reset],
]);

/** The arguments of `useFakeTimers`, where Node has them all. */
function readOptions(
  file: SourceFile,
  { arguments: [given, second] }: Call,
): { now?: Node; apis?: string[] } | undefined {
  if (!given) return {};
  const options = optionsOf(given);
  if (second || given.type === 'SpreadElement') return undefined;
  if (!options) return file.isKind(given, 'object', 'string') ? undefined : { now: given };
  if ([...options.keys()].some((key) => key !== 'now' && key !== 'toFake')) return undefined;
  const [now, faked] = [options.get('now'), options.get('toFake')];
  if (!faked) return { now };
  const names = faked.type === 'ArrayExpression' ? faked.elements.map(stringValue) : [undefined];
  const apis = NATIVE_APIS.filter((api) => names.includes(api));
  // Node fakes each `clear…` with its `set…`.
  const isCovered = (name: string = ''): boolean => apis.includes(name.replace(/^clear/, 'set'));
  return apis.length > 0 && names.every(isCovered) ? { now, apis } : undefined;
}

/** What has to go with the call when the clock no longer has a name: its assignment, or its declaration. */
function statementOfEnable(file: SourceFile, call: Call): Node | undefined {
  const holder = receiverOf(call) ? parentOf(withWrappers(call)) : call;
  if (holder?.type !== 'VariableDeclarator') return holder && standsAlone(file, holder) ? holder : undefined;
  const declaration = parentOf(holder);
  const isSole = declaration?.type === 'VariableDeclaration' && declaration.declarations.length === 1;
  return isSole && isInBlock(declaration) ? declaration : undefined;
}

/** A file has one clock, so all its calls go native or none does. */
export class Clock {
  private readonly variables = new Set<Binding>();
  /** Each `clock.name`, or nothing for a use of the clock as a value. */
  private readonly steps: (Member | undefined)[];
  private isLost = false;

  constructor(
    private readonly file: SourceFile,
    private readonly usage: Usage,
  ) {
    const calls = usage.calls(/^useFakeTimers$/).map(({ call }) => call);
    const receivers = calls.flatMap((call) => receiverOf(call) ?? []);
    const properties = new Set<string | undefined>();
    for (const call of calls) {
      const [receiver, variable] = [receiverOf(call), variableOf(file, call, calls)];
      if (variable) this.variables.add(variable);
      else if (isMember(receiver) && receiver.object.type === 'ThisExpression') properties.add(pathOf(file, receiver));
      else this.isLost ||= receiver !== undefined;
    }
    const isProperty = (node: Node): boolean => properties.has(pathOf(file, node)) && !receivers.includes(node);
    const references = [
      ...[...this.variables].flatMap(({ references }) => references),
      ...(properties.size > 0 ? file.nodes('MemberExpression').filter(isProperty) : []),
    ];
    const ofSandbox = usage.accesses.filter(({ path }) => /^clock\b/.test(path));
    this.steps = [
      ...references.map((reference) => memberOf(withWrappers(reference))),
      ...ofSandbox.map(({ node, path }) => (isMember(node) && path.split('.').length === 2 ? node : undefined)),
    ];
    if (file.options.role === 'helper' && calls.length + ofSandbox.length > 0) file.traits.add(HAS_CLOCK);
  }

  /** The member expressions that are the clock's, and so no spy's. */
  get members(): Node[] {
    return this.steps.flatMap((step) => step ?? []);
  }

  private stepObstacle(member: Member | undefined): string | undefined {
    if (member?.type !== 'MemberExpression') return 'the clock is used as a value';
    const [name, call] = [propertyName(member) ?? '', callOf(member)];
    if (name === 'now' && !call)
      return parentOf(member)?.type === 'AssignmentExpression' ? 'the time is assigned' : undefined;
    const step = STEPS.get(name);
    if (!step || !call) return "Node's clock lacks one of the functions that the file uses";
    const [argument, second] = call.arguments;
    const isOdd =
      argument &&
      (argument.type === 'SpreadElement' || this.file.isKind(argument, 'string') || (numberValue(argument) ?? 0) < 0);
    if (second || isOdd || Boolean(argument) !== Boolean(step.given))
      return "Node's clock does not take these arguments";
    return standsAlone(this.file, call) ? undefined : 'a call of the clock is part of a larger expression';
  }

  private obstacle(creations: Creation[], sweeps: Sweeps): string | undefined {
    const { file, usage } = this;
    const isOnClock = ({ spied }: Creation): boolean =>
      spied !== undefined &&
      file.originOf(spied.object) !== undefined &&
      CLOCK_NAMES.test(stringValue(spied.key) ?? '');
    if (file.options.role === 'helper' || file.hasTrait('imports', HAS_CLOCK)) return 'a helper shares the clock';
    if (this.isLost) return 'the clock is used as a value';
    if (creations.some(isOnClock)) return 'a part of the clock is spied on';
    return (
      firstReason(usage.calls(/^useFakeTimers$/), (made) => {
        if (!readOptions(file, made.call)) return "Node's clock does not take these arguments";
        if (!statementOfEnable(file, made.call)) return 'a call of the clock is part of a larger expression';
        return sweeps.obstacle({ made, isInstalled: true, isChanged: false, uses: this.members });
      }) ??
      firstReason(this.steps, (step) => this.stepObstacle(step)) ??
      clockObstacle(file)
    );
  }

  /** `given` is what keeps everything in the file on Sinon. */
  rewrite(creations: Creation[], sweeps: Sweeps, given: string | undefined): void {
    const { file, usage } = this;
    const enables = usage.calls(/^useFakeTimers$/);
    const node = enables[0]?.call;
    if (!node) return;
    const obstacle = given ?? this.obstacle(creations, sweeps);
    const double = offerDouble(file, { node, kind: 'clock', rule: 'sinon/useFakeTimers', obstacle });
    if (!double) return;
    const isListed = enables.every(({ call }) => readOptions(file, call)?.apis);
    const { mock } = watchedLike(file, double, { library: 'sinon', spared: isListed ? NEVER_LISTED : undefined });
    for (const access of enables) {
      const { now, apis } = readOptions(file, access.call) ?? {};
      const statement = statementOfEnable(file, access.call) ?? access.call;
      const end = statement.type === 'VariableDeclaration' ? file.style.semicolon : '';
      file.replace(statement, [printEnable(file, mock, now, apis), end]);
      sweeps.addNative(access, mock);
      usage.drop(access);
    }
    for (const member of this.members) {
      const call = callOf(member);
      const step = call && STEPS.get(propertyName(member) ?? '');
      file.replace(call ?? member, step ? step.print(file, mock, call.arguments[0] ?? call) : 'Date.now()');
    }
    for (const access of usage.accesses) if (/^clock\b/.test(access.path)) usage.drop(access);
    for (const variable of this.variables) {
      usage.drop(variable.identifier);
      file.release(variable);
    }
  }
}
