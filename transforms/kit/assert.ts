import {
  callOf,
  closest,
  contains,
  enclosingFunction,
  endOf,
  isMember,
  linksAfter,
  memberOf,
  parentOf,
  propertyName,
} from './ast.js';
import { startOf, withWrappers, type Node } from './ast.js';
import { isImported, join, type Code } from './code.js';
import type { SourceFile } from './source-file.js';
import { indentAt, startsLine } from './style.js';

const isNode = (part: Code | undefined): part is Node =>
  typeof part === 'object' && !Array.isArray(part) && !isImported(part) && 'type' in part;

function nodesIn(part: Code): Node[] {
  return Array.isArray(part) ? part.flatMap(nodesIn) : isNode(part) ? [part] : [];
}

/** A call on one line, or with one argument to a line where the original gave an operand a line of its own. */
export function printCall(file: SourceFile, callee: Code, args: Code[]): Code {
  const { text, style } = file;
  const isOwnLine = (node: Node): boolean => {
    const call = parentOf(node);
    return call?.type === 'CallExpression' && call.callee !== node && startsLine(text, startOf(node));
  };
  // An operand that spans lines keeps its indentation, so it cannot move to another depth.
  const nodes = args.flatMap(nodesIn);
  const isPinned = (node: Node): boolean => file.textOf(node).includes('\n') && !isOwnLine(node);
  const broken = nodes.find(isOwnLine);
  if (!broken || nodes.some(isPinned)) return [callee, '(', join(args, ', '), ')'];
  const statement = closest(broken, (node) => node.type.endsWith('Statement'));
  const step = statement && indentAt(text, startOf(broken)).slice(indentAt(text, startOf(statement)).length);
  const lineBreak = `\n${step && step.length < style.indent.length ? step : style.indent}`;
  return [callee, `(${lineBreak}`, join(args, `,${lineBreak}`), style.trailingComma ? ',\n)' : '\n)'];
}

function referencePath(node: Node): { root: Node; path: string } | undefined {
  if (node.type === 'Identifier' || node.type === 'ThisExpression') return { root: node, path: '' };
  if (node.type === 'TSNonNullExpression') return referencePath(node.expression);
  const object = isMember(node) ? referencePath(node.object) : undefined;
  return object && { root: object.root, path: `${object.path}.${propertyName(node) ?? '[]'}` };
}

function longestAccess(root: Node): Node {
  let node = withWrappers(root);
  for (let member = memberOf(node); member; member = memberOf(node)) node = withWrappers(member);
  return node;
}

/** Jest's matchers whose native forms use the subject as a value of its type. */
const USES_TYPE = /^(resolves|rejects)$|^to(Have|Contain|Match|Throw|Be(InstanceOf|Greater|Less|CloseTo))/;

/** An operand of another assertion takes any type, so narrowing does it no harm. */
function isBareSubject(node: Node): boolean {
  const call = parentOf(node);
  if (call?.type !== 'CallExpression' || call.callee.type !== 'Identifier' || call.callee.name !== 'expect')
    return false;
  return !linksAfter(call).some(({ name }) => USES_TYPE.test(name ?? ''));
}

/**
 * Whether TypeScript would narrow this subject in a way that later code in the same function could trip on.
 * With `members`, such as `.a.b`, the question is about those members of it.
 */
export function narrowingMatters(file: SourceFile, subject: Node, members: string = ''): boolean {
  const own = file.isTypeScript ? referencePath(subject) : undefined;
  if (!own) return false;
  const reference = { root: own.root, path: own.path + members };
  const scope = enclosingFunction(subject) ?? file.program;
  const roots =
    reference.root.type === 'ThisExpression'
      ? file.nodes('ThisExpression')
      : file.bindingOf(reference.root)?.references;
  const later = (roots ?? []).filter((root) => startOf(root) > endOf(subject) && contains(scope, root));
  if (later.length === 0) return false;
  // Narrowing a discriminant narrows the object that has it.
  if (!members && isMember(subject) && file.typeOf(subject.object)?.isUnion) return true;
  if (members && file.typeOf(subject)?.isUnion && members !== '.length') return true;
  return later.map(longestAccess).some((access) => {
    const path = referencePath(access)?.path ?? reference.path;
    if (path !== reference.path) return path.startsWith(`${reference.path}.`);
    return !isBareSubject(access) || callOf(access) !== undefined;
  });
}

const NARROWING_METHODS = new Set(['strictEqual', 'deepStrictEqual']);
const LOOSE_METHODS = new Set(['equal', 'notEqual', 'deepEqual', 'notDeepEqual']);

/** `assert.method(…args)`, with the type argument that stops narrowing where that would break later code. */
export function printAssert(file: SourceFile, method: string, args: Code[]): Code {
  const [subject] = args;
  const assert = { ...file.use('node:assert', 'default', 'assert'), isLoose: LOOSE_METHODS.has(method) };
  let typeArgument = '';
  if (NARROWING_METHODS.has(method) && isNode(subject) && narrowingMatters(file, subject)) {
    // Asserting `unknown` would narrow a subject that is `any`.
    typeArgument = (file.typeOf(subject)?.kinds.includes('any') ?? true) ? '<any>' : '<unknown>';
  }
  return printCall(file, [assert, `.${method}${typeArgument}`], args);
}

/** `{ key: value, … }` on one line. */
export function printObject(file: SourceFile, fields: Record<string, Code>): Code {
  const { braceSpace } = file.style;
  const properties = Object.entries(fields).map(([key, value]) => [`${key}: `, value]);
  return [`{${braceSpace}`, join(properties, ', '), `${braceSpace}}`];
}
