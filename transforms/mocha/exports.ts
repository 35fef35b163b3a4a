// The exports interface: an exported object is a suite, and a function in it a hook or a test.
import type { ObjectExpression } from '@babel/types';
import { endOf, isFunction, isParenthesized, propertyName, startOf, type FunctionNode, type Node } from '../kit/ast.js';
import type { Code } from '../kit/code.js';
import { printString } from '../kit/print.js';
import type { SourceFile } from '../kit/source-file.js';
import { DEFAULT_TIMEOUT, SUITE_MAY_FAIL } from '../kit/structure/traits.js';
import { indentAt, startsLine } from '../kit/style.js';
import { Functions, parametersOf } from '../kit/structure/functions.js';
import { leanOnLauncher, OUT_OF_ORDER } from './layout.js';
import { functionHead, outdentLines } from './lines.js';
import { ADAPTER } from './names.js';
import { contextName, signatureObstacle, writeParameters } from '../kit/structure/parameters.js';
import { eachHookTrait } from './traits.js';

const HOOK = /^(before|after)(Each)?$/;
const NOT_LITERAL = 'the exports are not one object of functions and objects';

const valueOf = (property: Node): Node => (property.type === 'ObjectProperty' ? property.value : property);

/** Whether only comments come before this place on its line. */
function leadsLine(file: SourceFile, offset: number): boolean {
  if (startsLine(file.text, offset)) return true;
  const end = file.text.slice(0, offset).trimEnd().length;
  const comment = file.comments.find((each) => each.end === end);
  return comment !== undefined && leadsLine(file, comment.start ?? 0);
}

function obstacleIn(
  file: SourceFile,
  functions: Functions,
  object: ObjectExpression,
  isRoot: boolean,
): string | undefined {
  const keys = object.properties.map(propertyName);
  // Keys that are whole numbers come first, whatever the order of the text.
  if (keys.some((key) => !key || /^\d+$/.test(key)) || new Set(keys).size < keys.length) return NOT_LITERAL;
  let hasSuite = false;
  for (const property of object.properties) {
    const value = valueOf(property);
    const isHook = HOOK.test(propertyName(property) ?? '');
    const isAccessor = value.type === 'ObjectMethod' && value.kind !== 'method';
    if (isParenthesized(value) || isAccessor || !leadsLine(file, startOf(property))) return NOT_LITERAL;
    let obstacle: string | undefined = NOT_LITERAL;
    if (value.type === 'ObjectExpression') obstacle = obstacleIn(file, functions, value, false);
    else if (isFunction(value)) {
      obstacle = functions.usesOfThis(value).length > 0 ? 'it uses `this`' : signatureObstacle(functions, value);
      if (isRoot && isHook) obstacle = 'it exports a root hook';
      if (isRoot) leanOnLauncher(file);
      if (hasSuite && !leanOnLauncher(file)) obstacle = OUT_OF_ORDER;
    }
    if (obstacle) return obstacle;
    hasSuite ||= value.type === 'ObjectExpression';
  }
  return undefined;
}

function writeFunction(file: SourceFile, functions: Functions, property: Node, fn: FunctionNode, title: Code): void {
  const key = propertyName(property) ?? '';
  const isHook = HOOK.test(key);
  file.traits.add(isHook ? (key === 'after' ? SUITE_MAY_FAIL : eachHookTrait(key, false)) : DEFAULT_TIMEOUT);
  const head = isHook ? [file.use('node:test', key), '('] : [file.use('node:test', 'it'), '(', title, ', '];
  if (fn.type === 'ObjectMethod') {
    const range = { start: startOf(fn), end: file.text.indexOf('(', endOf(fn.key)) };
    file.replace(range, [head, fn.async ? 'async function ' : 'function ']);
  } else file.replace({ start: startOf(property), end: startOf(fn) }, head);
  if (parametersOf(fn).length > 0) writeParameters(file, fn, contextName(file, functions, fn, false));
}

/** Where the next token is, if it is a comma. */
function commaAfter(file: SourceFile, from: number): number | undefined {
  let at = from;
  while (/\s/.test(file.text[at] ?? '')) at++;
  const comment = file.text[at] === '/' ? file.comments.find(({ start }) => start === at) : undefined;
  if (comment?.end) return commaAfter(file, comment.end);
  return file.text[at] === ',' ? at : undefined;
}

function writeMembers(file: SourceFile, functions: Functions, object: ObjectExpression): void {
  for (const property of object.properties) {
    const value = valueOf(property);
    const key = 'key' in property ? property.key : property;
    const title = key.type === 'Identifier' ? printString(key.name, file.style) : file.textOf(key);
    if (value.type === 'ObjectExpression') {
      const head = [file.use('node:test', 'describe'), '(', title, `, ${functionHead(file)}`];
      file.replace({ start: startOf(property), end: startOf(value) + 1 }, head);
      writeMembers(file, functions, value);
    } else writeFunction(file, functions, property, value as FunctionNode, title);
    const end = endOf(property);
    const comma = commaAfter(file, end);
    const isAdjacent = comma !== undefined && /^[ \t]*$/.test(file.text.slice(end, comma));
    file.replace({ start: end, end: isAdjacent ? comma + 1 : end }, `)${file.style.semicolon}`);
    if (comma !== undefined && !isAdjacent) {
      file.replace({ start: file.text.slice(0, comma).replace(/[ \t]+$/, '').length, end: comma + 1 }, '');
    }
  }
}

/** The statements that export something, each with the value if it is the whole export. */
function exportsOf(file: SourceFile): { statement: Node; whole?: Node }[] {
  return file.program.body.flatMap((statement): { statement: Node; whole?: Node }[] => {
    if (statement.type === 'ExportDefaultDeclaration') return [{ statement, whole: statement.declaration }];
    if (statement.type === 'TSExportAssignment') return [{ statement, whole: statement.expression }];
    if (statement.type === 'ExportNamedDeclaration') return statement.exportKind === 'type' ? [] : [{ statement }];
    const value = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    if (value?.type !== 'AssignmentExpression' || file.textOf(value.left) !== 'module.exports') return [];
    return [{ statement, whole: value.right }];
  });
}

function exportedNames(file: SourceFile, statement: Node): string[] {
  if (statement.type !== 'ExportNamedDeclaration') return [];
  const declared = file.bindings.filter(
    ({ scope, identifier }) =>
      scope === file.program && startOf(identifier) > startOf(statement) && endOf(identifier) <= endOf(statement),
  );
  const listed = statement.specifiers.map((each) =>
    each.type === 'ExportSpecifier' && file.textOf(each.exported) !== each.local.name
      ? `${file.textOf(each.exported)}: ${each.local.name}`
      : file.textOf(each.exported),
  );
  return [...declared.map(({ name }) => name), ...listed];
}

function handToAdapter(file: SourceFile, found: { statement: Node; whole?: Node }[], reason: string): void {
  const describeExports = file.use(ADAPTER, 'describeExports');
  const { semicolon, braceSpace } = file.style;
  const whole = found.find(
    ({ statement }) => statement.type !== 'ExpressionStatement' && statement.type !== 'ExportNamedDeclaration',
  );
  file.report('runtime', found[0]?.statement ?? file.program, 'mocha/exports', reason);
  if (whole?.whole) {
    return file.replace(whole.statement, [describeExports, '(', whole.whole, `)${semicolon}`]);
  }
  const names = found.flatMap(({ statement }) => exportedNames(file, statement));
  const exported = names.length > 0 ? `{${braceSpace}${names.join(', ')}${braceSpace}}` : 'module.exports';
  const gap = file.text.endsWith('\n') ? '\n' : '\n\n';
  file.insert(file.text.length, [gap, describeExports, `(${exported})${semicolon}\n`]);
}

export function migrateExports(file: SourceFile): void {
  const found = exportsOf(file);
  const mentions = file.globals('exports').length + file.globals('module').length;
  if (file.bindingsFrom(ADAPTER).length > 0 || found.length + mentions === 0) return;
  const [{ statement, whole } = { statement: file.program }] = found;
  const isOneObject = found.length === 1 && mentions <= 1 && whole?.type === 'ObjectExpression' && !file.isTypeScript;
  const first = isOneObject ? whole.properties[0] : undefined;
  if (!isOneObject || !first || !startsLine(file.text, endOf(whole) - 1))
    return handToAdapter(file, found, NOT_LITERAL);
  const functions = new Functions(file);
  const obstacle = file.prefersRuntime
    ? 'verification took the native form back'
    : obstacleIn(file, functions, whole, true);
  if (obstacle) return handToAdapter(file, found, obstacle);

  const inner = file.text.slice(startOf(whole) + 1, endOf(whole) - 1);
  const start = startOf(whole) + 1 + inner.length - inner.trimStart().length;
  const end = startOf(whole) + 1 + inner.trimEnd().length;
  file.replace({ start: startOf(statement), end: start }, '');
  writeMembers(file, functions, whole);
  outdentLines(file, { start, end }, indentAt(file.text, startOf(first)));
  file.replace({ start: end, end: endOf(statement) }, '');
}
