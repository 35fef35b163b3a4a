// `.each` as the `for … of` that a person would write.
import {
  forEachChild,
  endOf,
  isInBlock,
  isMember,
  isParenthesized,
  propertyName,
  startOf,
  statementOf,
} from '../../../kit/ast.js';
import type { FunctionNode, Node, Range } from '../../../kit/ast.js';
import { join, type Code } from '../../../kit/code.js';
import { syntacticKind } from '../../../kit/kinds.js';
import type { Binding } from '../../../kit/scope.js';
import type { SourceFile } from '../../../kit/source-file.js';
import { contextName } from '../../../kit/structure/parameters.js';
import { planFunction, spansLinesInString } from '../bodies.js';
import { inlineFunction, type Declaration } from '../declarations.js';
import type { Outline } from '../outline.js';
import { allOf, type Plan } from '../plan.js';
import { primitiveOf, readTable, type Table } from './rows.js';
import { titleFor, type Access } from './title.js';

const UNREAD = 'its rows are computed, and there may be none';
const WRITTEN_NAMES = /^(describe|it|test|JSON)$/;
const NO_LOOP = 'a loop would not give its function the same arguments';

/** The names that a parameter declares, if moving it to the head of a loop can neither throw nor run code. */
function namesOf(file: SourceFile, parameter: Node, table: Table): Node[] | undefined {
  if (parameter.type === 'Identifier') return [parameter];
  if (parameter.type !== 'ObjectPattern' || !table.records) return undefined;
  const names = parameter.properties.map((property) => {
    const value = property.type === 'ObjectProperty' && !property.computed ? property.value : undefined;
    const name = value?.type === 'AssignmentPattern' && primitiveOf(file, value.right) ? value.left : value;
    return name?.type === 'Identifier' ? name : undefined;
  });
  return names.every((name) => name !== undefined) ? names : undefined;
}

function accessThrough(parameters: Node[], used: Set<Node>): Access {
  return (column, path) => {
    let name = parameters[column];
    if (name?.type === 'ObjectPattern') {
      const [key, ...rest] = path;
      const property = name.properties.find((each) => propertyName(each) === key);
      [name, path] = [key && property?.type === 'ObjectProperty' ? property.value : undefined, rest];
    }
    if (name?.type !== 'Identifier' || name.name === '_') return undefined;
    used.add(name);
    return [name.name, ...path].join('.');
  };
}

/** Jest's types read a row as a tuple, where TypeScript alone would see an array of a union. */
function castFor(file: SourceFile, table: Table, parameters: Node[], each: Node): string | undefined {
  const hasTypes = parameters.some((parameter) => 'typeAnnotation' in parameter && parameter.typeAnnotation);
  if (hasTypes || table.shape === 'template' || ('typeParameters' in each && each.typeParameters)) return undefined;
  if (table.shape === 'items') return '';
  const [first = []] = table.rows;
  const kinds = first.map((cell) => syntacticKind(file, cell) ?? '');
  const isAlike = (row: Node[]): boolean =>
    row.length === kinds.length &&
    row.every(
      (cell, at) =>
        cell.type.endsWith('Literal') === first[at]?.type.endsWith('Literal') &&
        primitiveOf(file, cell) &&
        syntacticKind(file, cell) === kinds[at],
    );
  const isTuple =
    table.literal && table.rows.every(isAlike) && kinds.every((kind) => /^(string|number|boolean)$/.test(kind));
  return isTuple ? ` as [${kinds.join(', ')}][]` : undefined;
}

/** The parameters with their parentheses, or a bare one with its arrow. Absent if a comment is in the way. */
function parameterList(file: SourceFile, fn: FunctionNode): (Range & { tail: string }) | undefined {
  const [first, last] = [fn.params[0], fn.params.at(-1)];
  if (!first || !last) return undefined;
  const open = /\(\s*$/.exec(file.text.slice(startOf(fn), startOf(first)));
  const close = (open ? /^\s*,?\s*\)/ : /^\s*=>/).exec(file.text.slice(endOf(last), startOf(fn.body)))?.[0];
  if (!close) return undefined;
  return {
    start: open ? startOf(fn) + open.index : startOf(first),
    end: endOf(last) + close.length,
    tail: open ? '' : close,
  };
}

/** Whether a name, once it is declared around the whole call, would hide one that the call uses outside `fn`. */
function wouldHide(file: SourceFile, name: string, node: Node, fn: Node): boolean {
  if (node.type === 'Identifier')
    return node.name === name && (!!file.bindingOf(node) || file.globals(name).includes(node));
  let found = false;
  if (node !== fn) forEachChild(node, (child) => (found ||= wouldHide(file, name, child, fn)));
  return found;
}

function patternOf(file: SourceFile, table: Table, parameters: Node[], used: Set<Node>): Code | undefined {
  const isUsed = (each: Node): boolean =>
    each.type !== 'Identifier' || used.has(each) || !!file.bindingOf(each)?.references.length;
  const kept = parameters.slice(0, parameters.findLastIndex(isUsed) + 1);
  if (kept.length === 0) return undefined;
  return table.shape === 'lists'
    ? [
        '[',
        join(
          kept.map((each) => (isUsed(each) ? each : '')),
          ', ',
        ),
        ']',
      ]
    : kept;
}

export function planLoop(outline: Outline, declaration: Declaration): Plan {
  const { file, functions } = outline;
  const { call, title, table: each } = declaration;
  const [statement, fn] = [statementOf(call), inlineFunction(declaration)];
  const member =
    each?.type === 'CallExpression' ? each.callee : each?.type === 'TaggedTemplateExpression' ? each.tag : undefined;
  if (
    !each ||
    call.callee !== each ||
    !isMember(member) ||
    !statement ||
    !isInBlock(statement) ||
    isParenthesized(call)
  ) {
    return 'a loop cannot stand in its place';
  }
  const table = readTable(file, each);
  if (!table) return UNREAD;
  if (!fn || !title || fn.generator || functions.usesOfThis(fn).length > 0 || functions.usesArguments(fn))
    return NO_LOOP;

  // Jest passes `done` to a function that has more parameters than a row has arguments.
  const widths = table.shape === 'lists' ? table.rows.map(({ length }) => length) : [1];
  const takesDone = widths.every((width) => fn.params.length === width + 1) && declaration.role === 'test';
  const done = takesDone ? fn.params.at(-1) : undefined;
  const parameters: Node[] = fn.params.filter((parameter) => parameter !== done);
  const names = parameters.map((parameter) => namesOf(file, parameter, table));
  const bindings = names.flatMap((list) => list ?? []).flatMap((name) => file.bindingOf(name) ?? []);
  const isMovable = ({ name, writes }: Binding): boolean =>
    writes.length === 0 && !WRITTEN_NAMES.test(name) && !wouldHide(file, name, call, fn);
  if (widths.some((width) => width < parameters.length) || names.includes(undefined) || !bindings.every(isMovable))
    return NO_LOOP;
  if (done && (done.type !== 'Identifier' || fn.async)) return NO_LOOP;

  const used = new Set<Node>();
  const newTitle = titleFor(file, title, table, accessThrough(parameters, used));
  if (!newTitle) return 'only Jest can format its titles';
  const pattern = patternOf(file, table, parameters, used);
  const list = parameterList(file, fn);
  if (!pattern || !list) return NO_LOOP;
  const cast = file.isTypeScript ? castFor(file, table, fn.params, each) : '';
  if (cast === undefined) return 'a loop would give its rows other types';
  const rest: Range = { start: endOf(each), end: endOf(call) };
  if (spansLinesInString(file, rest)) return 'indenting it would change a string';

  return allOf(planFunction(outline, declaration, fn, done), () => {
    const { indent } = file.style;
    const hasSemicolon = file.text[endOf(call)] === ';';
    const callee = isParenthesized(member.object) ? ['(', member.object, ')'] : member.object;
    if (newTitle !== title) file.replace(title, newTitle);
    file.replace({ start: list.start, end: list.end }, [
      '(',
      done ? [contextName(file, functions, fn, false), ', ', done] : '',
      `)${list.tail}`,
    ]);
    file.indent(rest);
    const head = ['for (const ', pattern, ' of ', table.code, `${cast}) {\n${indent}`];
    file.replace({ start: startOf(call), end: endOf(call) + Number(hasSemicolon) }, [
      head,
      callee,
      rest,
      hasSemicolon ? ';' : '',
      '\n}',
    ]);
  });
}
