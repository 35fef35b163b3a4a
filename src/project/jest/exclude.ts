// Makes Jest stop selecting the files that have moved.
import type * as t from '@babel/types';
import { rangeOf } from '../../../transforms/kit/ast.js';
import { matchPatterns } from '../../../runtime/src/launcher/patterns.js';
import { exportedNode, keyOf, parseModule, resolveNode, type Program } from '../config-module/syntax.js';
import { readJson, setJson } from '../json-edit.js';
import { appendItem, layoutOf, type List } from '../list-edit.js';
import { quote } from '../shell.js';
import type { Tree } from '../tree.js';
import { valuesOf, type Arguments } from './arguments.js';
import { patternFor } from './moved.js';
import type { JestProject, Reading, Source } from './options.js';
import { isInside } from '../paths.js';
import { portable } from './paths.js';

const KEY = 'testPathIgnorePatterns';

export interface Selected {
  project: JestProject;
  /** All that the project selects, whatever the script filters out. */
  files: string[];
}

function editJson(tree: Tree, file: string, keys: Source['path'], inherited: string[], patterns: string[]): boolean {
  const at = (value: unknown, key: string | number): unknown => (value as Record<string, unknown> | undefined)?.[key];
  const present = [...keys, KEY].reduce(at, readJson(tree, file)) as string[] | undefined;
  if (!present) setJson(tree, file, [...keys, KEY], [...inherited, ...patterns]);
  for (const pattern of present ? patterns.filter((each) => !present.includes(each)) : []) {
    setJson(tree, file, [...keys, KEY, Number.MAX_SAFE_INTEGER], pattern);
  }
  return true;
}

const listOf = (node: t.Node, items: (t.Node | null)[]): List => ({
  ...rangeOf(node),
  items: items.flatMap((item) => (item ? [rangeOf(item)] : [])),
});

/** The property that decides a key: none where a spread after it may override it. */
function propertyOf(object: t.ObjectExpression, key: string | number): t.Node | undefined {
  const last = object.properties.findLast((each) => each.type === 'SpreadElement' || keyOf(each) === key);
  return last?.type === 'ObjectProperty' ? last : undefined;
}

function returnedBy(program: Program, node: t.Node | undefined): t.Node | undefined {
  if (!node || !/^(ArrowFunctionExpression|Function(Expression|Declaration))$/.test(node.type)) return node;
  const { body } = node as t.ArrowFunctionExpression;
  if (body.type !== 'BlockStatement') return resolveNode(program, body);
  const last = body.body.at(-1);
  const isOnlyExit = body.body
    .slice(0, -1)
    .every(({ type }) => /^(VariableDeclaration|ExpressionStatement)$/.test(type));
  return isOnlyExit && last?.type === 'ReturnStatement' ? (last.argument ?? undefined) : undefined;
}

function objectAt(program: Program, keys: Source['path']): t.ObjectExpression | undefined {
  let node = returnedBy(program, exportedNode(program));
  for (const key of keys) {
    let child: t.Node | null | undefined;
    if (node?.type === 'ObjectExpression') child = (propertyOf(node, key) as t.ObjectProperty | undefined)?.value;
    else if (node?.type === 'ArrayExpression' && node.elements.every((each) => each?.type !== 'SpreadElement')) {
      child = node.elements[Number(key)];
    }
    node = child ? resolveNode(program, child) : undefined;
  }
  return node?.type === 'ObjectExpression' ? node : undefined;
}

function editModule(tree: Tree, file: string, keys: Source['path'], inherited: string[], patterns: string[]): boolean {
  const text = tree.read(file) ?? '';
  const program = parseModule(file, text);
  const object = program && objectAt(program, keys);
  const isAssignedLater = new RegExp(`\\.${KEY}\\s*(\\?\\?|\\|\\|)?=[^=]`).test(text);
  if (!object || isAssignedLater) return false;

  const mark =
    /^[^'"]*'/.test(text.slice(object.start ?? 0).replace(/^\s*\/[/*].*$/gm, '')) || !text.includes('"') ? "'" : '"';
  const literal = (value: string): string =>
    mark === '"'
      ? JSON.stringify(value)
      : `'${JSON.stringify(value)
          .slice(1, -1)
          .replace(/\\.|'/g, (each) => ({ '\\"': '"', "'": "\\'" })[each] ?? each)}'`;
  const property = propertyOf(object, KEY) as t.ObjectProperty | undefined;

  if (property?.value.type === 'ArrayExpression') {
    const { elements } = property.value;
    const present = new Set(elements.map((each) => each?.type === 'StringLiteral' && each.value));
    const list = listOf(property.value, elements);
    let result = text;
    for (const item of patterns.filter((pattern) => !present.has(pattern)).map(literal)) {
      const next = appendItem(result, list, item, true);
      list.end += next.length - result.length;
      const start = next.lastIndexOf(item, list.end);
      list.items.push({ start, end: start + item.length });
      result = next;
    }
    tree.write(file, result);
  } else if (property) {
    const value = text.slice(property.value.start ?? 0, property.value.end ?? 0);
    const { start, end } = rangeOf(property);
    tree.write(
      file,
      `${text.slice(0, start)}${KEY}: [...${[value, ...patterns.map(literal)].join(', ')}]${text.slice(end)}`,
    );
  } else {
    const items = [...inherited, ...patterns].map(literal);
    const { unit } = layoutOf(text);
    const isOneLine = object.properties.length > 0 && object.loc?.start.line === object.loc?.end.line;
    const comma = /^\s*,/.test(text.slice(object.properties.at(-1)?.end ?? 0)) ? ',' : '';
    const array = isOneLine ? `[${items.join(', ')}]` : `[\n${unit}${items.join(`,\n${unit}`)}${comma}\n]`;
    tree.write(file, appendItem(text, listOf(object, object.properties), `${KEY}: ${array}`));
  }
  return true;
}

const ownPatterns = ({ options, rootDir }: JestProject): string[] =>
  portable(options[KEY] ?? ['/node_modules/'], rootDir);

/** A flag replaces the patterns of every project, so it has to repeat them. */
function asFlags(parsed: Arguments, selected: Selected[], moved: string[]): string[] {
  const all = selected.flatMap(({ files }) => files);
  const rootDirs = [...new Set(selected.map(({ project }) => project.rootDir))];
  const hidesNoTest = (pattern: string): boolean =>
    !rootDirs.some((rootDir) => all.some(matchPatterns([pattern], rootDir)));
  const kept = selected.flatMap(({ project }) => ownPatterns(project)).filter(hidesNoTest);
  const added = moved.map((file) => patternFor(file, all, rootDirs.length === 1 ? rootDirs[0] : undefined, true));
  const given = valuesOf(parsed, KEY);
  const patterns = new Set(given.length > 0 ? added.filter((each) => !given.includes(each)) : [...kept, ...added]);
  return [...patterns].map((pattern) => `--${KEY}=${quote(pattern)}`);
}

export function excludeFromJest(reading: Reading, parsed: Arguments, selected: Selected[], files: string[]): string[] {
  const { tree, directory } = reading;
  const wanted = new Set(files);
  const moved = [...new Set(selected.flatMap((each) => each.files))].filter((file) => wanted.has(file));
  if (moved.length === 0) return [];
  if (valuesOf(parsed, KEY).length > 0) return asFlags(parsed, selected, moved);

  const isDone = selected.map(({ project, files: own }) => {
    const { file, path } = project.source;
    const patterns = own.filter((each) => wanted.has(each)).map((each) => patternFor(each, own, project.rootDir));
    if (patterns.length === 0) return true;
    // A configuration outside the package may be shared, or lie outside the project.
    if (!file || !isInside(directory, file) || !tree.exists(file)) return false;
    return (file.endsWith('.json') ? editJson : editModule)(tree, file, path, ownPatterns(project), patterns);
  });
  return isDone.every(Boolean) ? [] : asFlags(parsed, selected, moved);
}
