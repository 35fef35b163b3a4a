// The last argument of a test or a hook, and `jest.setTimeout`.
import { printObject } from '../../kit/assert.js';
import {
  endOf,
  hasEffects,
  isParenthesized,
  numberValue,
  parentOf,
  startOf,
  statementOf,
  type Node,
} from '../../kit/ast.js';
import type { Code } from '../../kit/code.js';
import type { SourceFile } from '../../kit/source-file.js';
import { DEFAULT_TIMEOUT } from '../../kit/structure/traits.js';
import { startsLine } from '../../kit/style.js';
import { valueOf } from '../functions.js';
import { callsNamed, usageOf } from '../mocks/calls.js';
import { isHook, type Declaration } from './declarations.js';
import { isDeclaredElsewhere, type Outline } from './outline.js';

const LONGEST_TIMER = 2 ** 31 - 1;
/** Beyond this many, one `jest.setTimeout` reads better than an option on each test and hook. */
const MOST_COPIES = 8;

function millisecondsOf(file: SourceFile, expression: Node, depth: number = 0): number | undefined {
  const node = valueOf(file, expression);
  if (node.type !== 'BinaryExpression' || depth > 10) return numberValue(node);
  const [left, right] = [node.left, node.right].map((side) => millisecondsOf(file, side, depth + 1));
  if (left === undefined || right === undefined) return undefined;
  return node.operator === '*' ? left * right : node.operator === '+' ? left + right : undefined;
}

const isLimit = (value: number | undefined): boolean => value !== undefined && value > 0 && value <= LONGEST_TIMER;

/** Jest reads 0 as no limit of the test's own, and node:test as no time at all. */
const hasOwnLimit = (file: SourceFile, { timeout }: Declaration): boolean =>
  timeout !== undefined && millisecondsOf(file, timeout) !== 0;

export function timeoutObstacle(file: SourceFile, { role, body, timeout }: Declaration): string | undefined {
  if (!timeout || !body) return undefined;
  if (role === 'suite') return "node:test would not take a suite's third argument";
  if (isParenthesized(body) || isParenthesized(timeout)) return 'its arguments are in parentheses';
  const value = millisecondsOf(file, timeout);
  if (value !== undefined) return value === 0 || isLimit(value) ? undefined : 'node:test refuses its timeout';
  // What node:test reads differently, such as 0 or a string, fails the test.
  const isHarmless = !file.options.exact && !(hasEffects(timeout) && hasEffects(body));
  return isHarmless ? undefined : 'its timeout may be a value that node:test reads differently';
}

export function writeOptions(file: SourceFile, body: Node, options: Record<string, Code>): void {
  const start = isParenthesized(body) ? Number(body.extra?.parenStart) : startOf(body);
  file.insert(start, [printObject(file, options), startsLine(file.text, start) ? ',\n' : ', ']);
}

/** `fallback` is the file's own limit, where that is written on each declaration. */
export function writeTimeout(file: SourceFile, declaration: Declaration, fallback: Code | undefined): void {
  const { role, body, timeout } = declaration;
  if (!body || role === 'suite') return;
  const limit = hasOwnLimit(file, declaration) ? timeout : fallback;
  if (!limit && role === 'test') file.traits.add(DEFAULT_TIMEOUT);
  if (limit && isHook(role)) {
    const options = printObject(file, { timeout: limit });
    return timeout ? file.replace(timeout, options) : file.insert(endOf(body), [', ', options]);
  }
  if (timeout) file.replace({ start: endOf(body), end: endOf(timeout) }, '');
  if (limit) writeOptions(file, body, { timeout: limit });
}

/** Removes a lone `jest.setTimeout` whose limit every test and hook can take over, and gives that limit. */
export function takeFileTimeout({ file, declarations }: Outline): Code | undefined {
  const [first, ...others] = callsNamed(file, /^setTimeout$/);
  const statement = first && statementOf(first.call);
  const [limit] = first?.args ?? [];
  if (!first || !statement || !limit || others.length > 0 || first.chain.length > 1) return undefined;
  const takers = declarations.filter((each) => each.role !== 'suite' && each.body);
  const canTake = (each: Declaration): boolean =>
    each.timeout ? millisecondsOf(file, each.timeout) !== undefined : !isParenthesized(each.body as Node);
  // A name must mean the same at each of them.
  const names = file.textOf(limit).match(/[a-z_$][\w$]*/gi) ?? [];
  const isVisible = (name: string): boolean => file.bindings.filter((binding) => binding.name === name).length <= 1;
  const isFeasible =
    file.options.role === 'test' &&
    parentOf(statement) === file.program &&
    !usageOf(file).isOpaque &&
    isLimit(millisecondsOf(file, limit)) &&
    names.every(isVisible) &&
    declarations.every(({ call }) => startOf(call) > startOf(statement)) &&
    takers.every(canTake) &&
    takers.filter((each) => !hasOwnLimit(file, each)).length <= MOST_COPIES &&
    !isDeclaredElsewhere(file, 'test', 'beforeAll', 'beforeEach', 'afterEach', 'afterAll');
  if (!isFeasible) return undefined;
  file.remove(statement);
  return file.textOf(limit);
}
