import { closest, contains, isFunction, parentOf, propertyName, unwrap, type Node } from '../kit/ast.js';
import { printObject } from '../kit/assert.js';
import { asObject, type Code } from '../kit/code.js';
import { printString } from '../kit/print.js';
import type { SourceFile } from '../kit/source-file.js';
import { overlap, placeOf } from './places.js';

export const NATIVE_APIS = ['setTimeout', 'setInterval', 'setImmediate', 'Date'];
/** The names that go with a clock, and so cannot be spied on beside a native one. */
export const CLOCK_NAMES = /^((set|clear)(Timeout|Interval|Immediate)|Date|now|nextTick|queueMicrotask|hrtime)$/;

export function printEnable(file: SourceFile, mock: Code, now: Code | undefined, apis?: string[]): Code {
  // The types of Node 20 and 22 want the list whenever there are options.
  const listed = apis ?? (file.isTypeScript && now ? NATIVE_APIS : undefined);
  const fields: Record<string, Code> = {};
  if (listed) fields.apis = `[${listed.map((name) => printString(name, file.style)).join(', ')}]`;
  if (now) fields.now = now;
  return [mock, '.timers.enable(', listed || now ? printObject(file, fields) : '', ')'];
}

/** A Date or a number, as the number that `setTime` wants. */
function printTime(file: SourceFile, time: Node): Code {
  if (file.isKind(time, 'number')) return time;
  return file.isKind(time, 'date') ? [asObject(time), '.getTime()'] : ['Number(', time, ')'];
}

/** A call of the old clock, as Node's clock has it. */
export interface Step {
  /** For the manual. */
  given: string;
  to: string;
  print(file: SourceFile, mock: Code, argument: Node): Code;
}

const withoutArguments = (method: string): Step => ({
  given: '',
  to: `mock.timers.${method}()`,
  print: (_, mock) => [mock, `.timers.${method}()`],
});

export const NATIVE_STEPS = {
  reset: withoutArguments('reset'),
  runAll: withoutArguments('runAll'),
  tick: { given: 'ms', to: 'mock.timers.tick(ms)', print: (_, mock, ms) => [mock, '.timers.tick(', ms, ')'] },
  setTime: {
    given: 'date',
    to: 'mock.timers.setTime(date.getTime())',
    print: (file, mock, time) => [mock, '.timers.setTime(', printTime(file, time), ')'],
  },
} satisfies Record<string, Step>;

/** The properties of an object literal that has only plain ones. */
export function optionsOf(options: Node): Map<string, Node> | undefined {
  const node = unwrap(options);
  if (node.type !== 'ObjectExpression') return undefined;
  const entries = node.properties.flatMap((each): [string, Node][] => {
    const name = propertyName(each);
    return each.type === 'ObjectProperty' && name !== undefined ? [[name, each.value]] : [];
  });
  return entries.length === node.properties.length ? new Map(entries) : undefined;
}

/** What the file itself shows of the ways in which Node's clock differs. The trial run watches the code under test. */
export function clockObstacle(file: SourceFile, spared: string[] = []): string | undefined {
  const reads = (name: string, property: string): boolean =>
    file.nodes('MemberExpression').some((each) => file.originOf(each)?.path.join('.') === `${name}.${property}`);
  const used = Object.entries({
    performance: reads('performance', 'now'),
    hrtime: reads('process', 'hrtime'),
    nextTick: reads('process', 'nextTick'),
    queueMicrotask: file.globals('queueMicrotask').length > 0,
  }).find(([name, isUsed]) => isUsed && !spared.includes(name));
  if (used) return `Node's clock leaves ${used[0]} real`;
  if (['timers', 'timers/promises'].some((module) => file.bindingsFrom(module).length > 0)) {
    return "Node's clock also fakes node:timers";
  }
  const timers = ['setTimeout', 'setInterval', 'setImmediate'].flatMap((name) => file.globals(name));
  const calls = new Set(timers.map(parentOf));
  const isNested = (timer: Node): boolean => closest(parentOf(timer) ?? timer, (each) => calls.has(each)) !== undefined;
  return timers.some(isNested) ? 'a timer sets another timer' : undefined;
}

/** Whether the clock is off whenever this call runs, even after a test has failed: Node's cannot be enabled twice. */
export function isOffBefore(file: SourceFile, enable: Node, enables: Node[], resets: Node[]): boolean {
  const place = placeOf(file, enable);
  if ((closest(enable, isFunction) ?? file.program) !== place.body) return false;
  if (enables.length === 1 && place.suite === file.program && /^(load|beforeAll)$/.test(place.kind)) return true;
  const hooks = resets.map((reset) => placeOf(file, reset));
  const isUndone = (node: Node): boolean => {
    const { kind, body, suite } = placeOf(file, node);
    if (kind === 'beforeAll') return hooks.some((hook) => hook.kind === 'afterAll' && hook.suite === suite);
    const isPerTest = kind === 'test' || kind === 'beforeEach';
    return isPerTest && hooks.some((hook) => hook.kind === 'afterEach' && contains(hook.suite, body));
  };
  return enables.every((other) => isUndone(other) && (other === enable || !overlap(place, placeOf(file, other))));
}
