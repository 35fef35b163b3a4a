import { closest, isFunction, isMember, startOf, unwrap, type Node } from '../kit/ast.js';
import type { Code } from '../kit/code.js';
import type { SourceFile } from '../kit/source-file.js';
import type { Behaviour } from './model.js';
import { placeOf, runsBefore } from './places.js';

/** What evaluating an expression later gives: the same value, an equal one that is built anew, or anything. */
export type Permanence = 'same' | 'equal' | undefined;

const BUILDERS = /^(\w*Error|Map|Set|RegExp|Promise\.resolve|Buffer\.from)$/;
const isLoop = ({ type }: Node): boolean => /^(For(In|Of)?|(Do)?While)Statement$/.test(type);

function ofName(file: SourceFile, node: Node): Permanence {
  const binding = file.bindingOf(node);
  if (!binding) return /^(undefined|NaN|Infinity)$/.test(file.textOf(node)) ? 'same' : undefined;
  const isDeclared = binding.kind !== 'var' || startOf(binding.identifier) < startOf(node);
  const isOver = (write: Node): boolean => {
    const [from, to] = [placeOf(file, write), placeOf(file, node)];
    const isOtherTest = from.kind === 'test' && to.kind === 'test' && from.body !== to.body;
    return (
      isOtherTest ||
      (runsBefore(file, write, node) && closest(write, isFunction) === from.body && !closest(write, isLoop))
    );
  };
  return isDeclared && binding.writes.every(isOver) ? 'same' : undefined;
}

export function permanenceOf(file: SourceFile, wrapped: Node | null): Permanence {
  if (!wrapped) return 'same';
  const node = unwrap(wrapped);
  const all = (parts: (Node | null)[]): Permanence[] => parts.map((part) => permanenceOf(file, part));
  const built = (parts: (Node | null)[]): Permanence => (all(parts).every(Boolean) ? 'equal' : undefined);
  const computed = (parts: Node[]): Permanence => (all(parts).every((each) => each === 'same') ? 'same' : undefined);
  if (isFunction(node) || node.type === 'RegExpLiteral') return 'equal';
  // An enum's member, or a constant of a module.
  if (isMember(node)) return file.originOf(node)?.module && /\.[A-Z]\w*$/.test(file.textOf(node)) ? 'same' : undefined;
  switch (node.type) {
    case 'Identifier':
      return ofName(file, node);
    case 'TemplateLiteral':
      return computed(node.expressions);
    case 'UnaryExpression':
      return computed([node.argument]);
    case 'BinaryExpression':
      return computed([node.left, node.right]);
    case 'ArrayExpression':
      return built(node.elements);
    case 'ObjectExpression':
      return built(node.properties);
    case 'ObjectProperty':
      return built(node.computed ? [node.key, node.value] : [node.value]);
    case 'NewExpression':
    case 'CallExpression': {
      const origin = file.originOf(node.callee);
      return origin && !origin.module && BUILDERS.test(origin.path.join('.')) ? built(node.arguments) : undefined;
    }
    default:
      return node.type.endsWith('Literal') ? 'same' : undefined;
  }
}

export type Outcome = 'return' | 'resolve' | 'reject' | 'throw';
type Action = Omit<Behaviour, 'name' | 'turn'>;

export const EMPTY_FUNCTION = '() => {}';
export const DO_NOTHING: Action = { implementation: EMPTY_FUNCTION, isEmpty: true };

/** A function that gives a value, which the library would have evaluated at once. */
export function yielding(file: SourceFile, outcome: Outcome, value: Node | undefined): Action {
  const permanence = value ? permanenceOf(file, value) : 'same';
  if (!permanence) return { implementation: '', obstacle: 'the value would be evaluated later, on each call' };
  if (!value && outcome === 'return') return DO_NOTHING;
  const { semicolon, indent } = file.style;
  const given = value ?? '';
  const bodies: Record<Outcome, Code> = {
    return: value && file.text[startOf(value)] === '{' ? ['(', value, ')'] : given,
    resolve: ['Promise.resolve(', given, ')'],
    reject: ['Promise.reject(', given, ')'],
    throw: [`{\n${indent}throw `, given, `${semicolon}\n}`],
  };
  return { implementation: ['() => ', bodies[outcome]], isRebuilt: permanence === 'equal', isEmpty: !value };
}

export function running(file: SourceFile, given: Node | undefined): Action {
  if (!given) return DO_NOTHING;
  const value = unwrap(given);
  const isFit = isFunction(value) || value.type === 'Identifier' || isMember(value) || value.type === 'CallExpression';
  const isMock = value.type === 'CallExpression' && /\b(jest|sinon)\b/.test(file.textOf(value.callee));
  const obstacle =
    isFit && !isMock && file.textOf(value) !== 'undefined'
      ? undefined
      : 'its implementation may not be a plain function';
  return { implementation: given, given: value, obstacle };
}

export function returningThis(file: SourceFile): Action {
  const { semicolon, indent } = file.style;
  return {
    implementation: `function (${file.isTypeScript ? 'this: any' : ''}) {\n${indent}return this${semicolon}\n}`,
  };
}
