import {
  CLOCK_NAMES,
  clockObstacle,
  isOffBefore,
  NATIVE_APIS,
  NATIVE_STEPS,
  optionsOf,
  printEnable,
  type Step,
} from '../../doubles/clock.js';
import { firstReason } from '../../doubles/model.js';
import { standsAlone, writeStatements } from '../../doubles/statements.js';
import { watchedLike } from '../../doubles/watching.js';
import { endOf, hasEffects, startOf, statementOf, stringValue, type Node } from '../../kit/ast.js';
import type { Code } from '../../kit/code.js';
import { offerDouble } from '../../kit/sites.js';
import type { SourceFile } from '../../kit/source-file.js';
import type { RuleDescription } from '../../kit/transform.js';
import { callsNamed, packagesOf, usageOf, type JestCall } from '../mocks/calls.js';
import { inHelpers, isTestingLibrary } from '../mocks/neighbours.js';

const CLOCK_CALLS = /Timer|SystemTime|Ticks|Immediates|^now$/;

const STEPS = new Map<string, Step>([
  ['useRealTimers', NATIVE_STEPS.reset],
  ['runAllTimers', NATIVE_STEPS.runAll],
  ['runOnlyPendingTimers', NATIVE_STEPS.runAll],
  ['advanceTimersByTime', NATIVE_STEPS.tick],
  ['setSystemTime', NATIVE_STEPS.setTime],
  ['now', { given: '', to: 'Date.now()', print: () => 'Date.now()' }],
]);

/** The options of `useFakeTimers`, where Node has them all. */
function readOptions([given]: Node[]): { now?: Node; apis?: string[]; spared?: string[] } | undefined {
  if (!given || stringValue(given) === 'modern') return {};
  const options = optionsOf(given);
  if (!options || [...options.keys()].some((key) => key !== 'now' && key !== 'doNotFake')) return undefined;
  const spared = options.get('doNotFake');
  if (!spared) return { now: options.get('now') };
  const names = spared.type === 'ArrayExpression' ? spared.elements.map(stringValue) : [undefined];
  const isPaired = (api: string): boolean =>
    api === 'Date' || names.includes(api) === names.includes(api.replace('set', 'clear'));
  if (names.includes(undefined) || !NATIVE_APIS.every(isPaired)) return undefined;
  const apis = NATIVE_APIS.filter((api) => !names.includes(api));
  return {
    now: options.get('now'),
    apis: apis.length < NATIVE_APIS.length ? apis : undefined,
    spared: names.filter((name) => name !== undefined),
  };
}

/** What every `useFakeTimers` of the file leaves real. */
function sparedBy(calls: JestCall[]): string[] {
  const [first = [], ...rest] = calls.flatMap(({ name, args }) =>
    name === 'useFakeTimers' ? [readOptions(args)?.spared ?? []] : [],
  );
  return first.filter((name) => rest.every((other) => other.includes(name)));
}

/** The `setSystemTime` that comes straight after a `useFakeTimers`, and so gives the time at which the clock starts. */
function startAfter(file: SourceFile, enable: JestCall, calls: JestCall[]): JestCall | undefined {
  const next = calls[calls.indexOf(enable) + 1];
  const time = next?.args[0];
  if (next?.name !== 'setSystemTime' || !time || readOptions(enable.args)?.now) return undefined;
  if (next.chain === enable.chain) return next;
  const [above, below] = [statementOf(enable.call), statementOf(next.call)];
  const isAdjacent = above && below && file.text.slice(endOf(above), startOf(below)).trim() === '';
  const parts = time.type === 'NewExpression' && file.isKind(time, 'date') ? time.arguments : [time];
  return isAdjacent && next.chain.length === 1 && !parts.some(hasEffects) ? next : undefined;
}

function callObstacle(file: SourceFile, { name, args, chain }: JestCall): string | undefined {
  const step = STEPS.get(name);
  if (!step && name !== 'useFakeTimers') return "Node's clock lacks one of the functions that the file uses";
  const isTaken = step ? args.length === (step.given ? 1 : 0) : readOptions(args);
  if (!isTaken) return "Node's clock does not take these arguments";
  const last = chain.at(-1)?.call;
  const isFree =
    name === 'now'
      ? chain.length === 1
      : last && standsAlone(file, last) && chain.every((each) => CLOCK_CALLS.test(each.name));
  return isFree ? undefined : 'a call of the clock is part of a larger expression';
}

function obstacleOf(file: SourceFile, calls: JestCall[]): string | undefined {
  const { config, role } = file.options;
  const docblock = file.comments.map(({ value }) => /@jest-environment\s+(\S+)/.exec(value)?.[1]).find(Boolean);
  if (role === 'helper' || inHelpers(file, 'clock')) return 'a helper shares the clock';
  if (usageOf(file).isOpaque) return 'jest is used in a way that cannot be followed';
  if ((docblock ?? config.testEnvironment ?? 'node') !== 'node' || packagesOf(file).some(isTestingLibrary)) {
    return "jsdom and Testing Library need Jest's clock";
  }
  if (Object.keys(config.fakeTimers ?? {}).length > 0) return 'the configuration sets the clock up';
  if (
    callsNamed(file, /^spyOn$/).some(
      ({ args: [object, key] }) => object && file.originOf(object) && CLOCK_NAMES.test(stringValue(key) ?? ''),
    )
  ) {
    return 'a part of the clock is spied on';
  }
  return firstReason(calls, (call) => callObstacle(file, call)) ?? clockObstacle(file, sparedBy(calls));
}

/** A file has one clock, so all its calls go native or none does. */
export function rewriteTimers(file: SourceFile): void {
  const calls = callsNamed(file, CLOCK_CALLS);
  const named = (name: string): Node[] => calls.filter((each) => each.name === name).map(({ call }) => call);
  const [enables, resets] = [named('useFakeTimers'), named('useRealTimers')];
  const first = enables[0] ?? calls[0]?.call;
  if (!first) return;
  const obstacle = enables.length > 0 ? obstacleOf(file, calls) : 'the clock is switched on elsewhere';
  const double = offerDouble(file, { node: first, kind: 'clock', rule: 'jest/useFakeTimers', obstacle });
  if (!double) return;
  const { mock } = watchedLike(file, double, { library: 'jest', spared: sparedBy(calls) });
  const folded = new Set<JestCall | undefined>();
  const print = (each: JestCall): Code[] => {
    const { name, call, args } = each;
    const step = STEPS.get(name);
    if (step) return folded.has(each) ? [] : [step.print(file, mock, args[0] ?? call)];
    const [options, start] = [readOptions(args), startAfter(file, each, calls)];
    folded.add(start);
    const enable = printEnable(file, mock, start?.args[0] ?? options?.now ?? 'Date.now()', options?.apis);
    return isOffBefore(file, call, enables, resets) ? [enable] : [[mock, '.timers.reset()'], enable];
  };
  for (const chain of new Set(calls.map((each) => each.chain))) {
    const [statements, node] = [chain.flatMap(print), chain.at(-1)?.call ?? first];
    if (statements.length > 0) writeStatements(file, node, statements);
    else file.remove(statementOf(node) ?? node);
  }
}

export const timerRules: RuleDescription[] = [
  {
    rule: 'jest/useFakeTimers',
    from: 'jest.useFakeTimers()',
    to: 'mock.timers.enable({ now: Date.now() })',
    fidelity: 'stricter',
    note: 'When every clock call of the file has a native form. Never under jsdom or Testing Library',
  },
  ...[...STEPS].map(([name, { given, to }]): RuleDescription => ({
    rule: `jest/${name}`,
    from: `jest.${name}(${given})`,
    to,
    fidelity: 'stricter',
  })),
  {
    rule: 'jest/advanceTimersByTimeAsync',
    from: 'jest.advanceTimersByTimeAsync(ms)',
    fidelity: 'runtime',
    note: 'Likewise the other async forms, advanceTimersToNextTimer, getTimerCount, clearAllTimers and runAllTicks',
  },
];
