// Takes a runner's settings out of an ESLint configuration in JSON or JavaScript, by ranges.
import { parseExpression } from '@babel/parser';
import type * as t from '@babel/types';
import { rangeOf } from '../../../transforms/kit/ast.js';
import { dottedName, exportedNode, keyOf, parseModule, walk } from '../config-module/syntax.js';
import { appendItem, removeItem, type List } from '../list-edit.js';

/** What is to go. */
export interface Targets {
  /** Environments, such as `jest`. */
  environments: string[];
  /** Plugins, by their short names. */
  plugins: string[];
}

/** An entry with nothing but these says nothing, or worse: `ignores` alone applies to the whole project. */
export const ONLY_SELECTS = new Set(['files', 'ignores', 'excludedFiles', 'name', 'basePath']);

/** Whether a key or a string, found under the key `under`, belongs to a target. */
export function isTarget({ environments, plugins }: Targets, under: string | undefined, text: string): boolean {
  if (under === 'env' || under === 'envs')
    return (
      environments.includes(text) ||
      (plugins.includes(text.replace(/\/globals$/, '/').slice(0, -1)) && text.includes('/'))
    );
  if (under === 'plugins' || under === 'settings')
    return plugins.includes(text.replace(/^eslint-plugin-/, '')) || plugins.some((name) => text.startsWith(`${name}/`));
  return (
    (under === 'rules' || under === 'extends') &&
    plugins.some((name) => text.replace(/^plugin:/, '').startsWith(`${name}/`))
  );
}

export const isModule = (file: string): boolean => /\.[cm]?[jt]s$/.test(file);

function parse(file: string, text: string): t.Node | undefined {
  if (isModule(file)) return parseModule(file, text);
  try {
    return parseExpression(text);
  } catch {
    return undefined;
  }
}

function itemsOf(node: t.Node | undefined): t.Node[] | undefined {
  if (node?.type === 'ObjectExpression') return node.properties;
  if (node?.type === 'ArrayExpression') return node.elements.filter((each) => each !== null);
  const takesConfigs =
    node?.type === 'CallExpression' &&
    /(^|\.)(config|defineConfig\w*|extends|plugins)$/.test(dottedName(node.callee) ?? '');
  return takesConfigs ? node.arguments : undefined;
}

function listOf(text: string, node: t.Node): List {
  const start = node.type === 'CallExpression' ? text.indexOf('(', node.callee.end ?? 0) : (node.start ?? 0);
  return { start, end: node.end ?? 0, items: (itemsOf(node) ?? []).map(rangeOf) };
}

/** The variables that hold a whole package, by name, each with its package and its statement. */
function importsOf(root: t.Node): Map<string, { source: string; statement: t.Node }> {
  const imports = new Map<string, { source: string; statement: t.Node }>();
  for (const statement of root.type === 'Program' ? root.body : []) {
    if (statement.type === 'ImportDeclaration' && statement.specifiers.length === 1) {
      imports.set(statement.specifiers[0]?.local.name ?? '', { source: statement.source.value, statement });
    } else if (statement.type === 'VariableDeclaration' && statement.declarations.length === 1) {
      const { id, init } = statement.declarations[0] as t.VariableDeclarator;
      const source = init?.type === 'CallExpression' && dottedName(init.callee) === 'require' && init.arguments[0];
      if (source && source.type === 'StringLiteral' && id.type === 'Identifier')
        imports.set(id.name, { source: source.value, statement });
    }
  }
  return imports;
}

function parentsOf(root: t.Node): Map<t.Node, t.Node> {
  const parents = new Map<t.Node, t.Node>();
  walk(root, (node, parent) => parents.set(node, parent));
  return parents;
}

function removeOne(text: string, root: t.Node, targets: Targets): string | undefined {
  const parents = parentsOf(root);
  const imports = importsOf(root);
  const isTargetValue = (node: t.Node): boolean => {
    if (node.type === 'SpreadElement') return isTargetValue(node.argument);
    if (node.type === 'ObjectProperty') return isTargetValue(node.value);
    if (node.type === 'Identifier')
      return targets.plugins.some((name) => imports.get(node.name)?.source === `eslint-plugin-${name}`);
    if (node.type !== 'MemberExpression') return false;
    const isGlobals = imports.get(dottedName(node.object) ?? '')?.source === 'globals';
    return isGlobals ? targets.environments.includes(dottedName(node.property) ?? '') : isTargetValue(node.object);
  };
  const keyAbove = (list: t.Node): string | undefined =>
    list.type === 'CallExpression' ? dottedName(list.callee)?.split('.').at(-1) : keyOf(parents.get(list) ?? list);
  const goes = (item: t.Node, list: t.Node): boolean => {
    const key = keyOf(item);
    if (
      item.type === 'ObjectProperty' &&
      item.value.type === 'StringLiteral' &&
      isTarget(targets, key, item.value.value)
    )
      return true;
    const name = item.type === 'StringLiteral' ? item.value : key;
    return isTargetValue(item) || (name !== undefined && isTarget(targets, keyAbove(list), name));
  };
  /** The item that holds a list, where there is one. */
  const holderOf = (list: t.Node): t.Node | undefined => {
    const parent = parents.get(list);
    const item = parent?.type === 'ObjectProperty' || parent?.type === 'SpreadElement' ? parent : list;
    return itemsOf(parents.get(item))?.includes(item) ? item : undefined;
  };

  let item = [...parents].find(([node, list]) => itemsOf(list)?.includes(node) && goes(node, list))?.[0];
  while (item) {
    const list = parents.get(item) as t.Node;
    const items = itemsOf(list) ?? [];
    const isEntry = parents.get(list)?.type !== 'ObjectProperty';
    const isLast = items.every((other) => other === item || (isEntry && ONLY_SELECTS.has(keyOf(other) ?? '')));
    const holder = isLast ? holderOf(list) : undefined;
    // What is left of an entry that cannot go must not turn into a global ignore.
    const spare = isLast && !holder ? items.findIndex((other) => keyOf(other) === 'ignores') : -1;
    if (!holder) return removeItem(text, listOf(text, list), spare < 0 ? items.indexOf(item) : spare);
    item = holder;
  }
  return undefined;
}

function removeUnusedImport(text: string, root: t.Node, targets: Targets): string | undefined {
  const used = [...parentsOf(root)]
    .filter(([node, parent]) => !(parent.type === 'MemberExpression' && parent.property === node && !parent.computed))
    .filter(([node, parent]) => !(parent.type === 'ObjectProperty' && parent.key === node && !parent.computed))
    .map(([node]) => node);
  for (const [name, { source, statement }] of importsOf(root)) {
    if (source !== 'globals' && !targets.plugins.some((plugin) => source === `eslint-plugin-${plugin}`)) continue;
    const { start, end } = rangeOf(statement);
    if (
      used.some(
        (node) =>
          node.type === 'Identifier' &&
          node.name === name &&
          (rangeOf(node).start < start || rangeOf(node).start > end),
      )
    )
      continue;
    const rest = text.slice(end).replace(start === 0 ? /^\s*\n/ : /^[ \t]*\r?\n/, '');
    return text.slice(0, start) + rest;
  }
  return undefined;
}

/** `within` narrows package.json to the values of these keys. */
export function removeFromSyntax(file: string, text: string, targets: Targets, within?: string[]): string {
  for (let current = text; ;) {
    const root = parse(file, current);
    const roots = within
      ? (itemsOf(root) ?? []).filter((each) => within.includes(keyOf(each) ?? ''))
      : root
        ? [root]
        : [];
    const next = roots
      .map(
        (each) =>
          removeOne(current, each, targets) ??
          (current === text ? undefined : removeUnusedImport(current, each, targets)),
      )
      .find((each) => each !== undefined);
    if (next === undefined) return current;
    current = next;
  }
}

/** The list of entries of a flat configuration, or the object of a legacy one. */
function exportedConfig(file: string, text: string): t.Node | undefined {
  const program = parseModule(file, text);
  const node = program && exportedNode(program);
  const [first, second] = node?.type === 'CallExpression' ? node.arguments : [];
  return first?.type === 'ArrayExpression' && !second ? first : node;
}

/** Undefined where the configuration's shape is unknown. */
export function addFlatEntry(file: string, text: string, entry: string): string | undefined {
  const node = exportedConfig(file, text);
  if (!node || node.type === 'ObjectExpression' || !itemsOf(node)) return undefined;
  return appendItem(text, listOf(text, node), entry);
}

/** Adds an entry to the end of a flat configuration, or a key to a legacy one. Undefined where its shape is unknown. */
export function addToModule(file: string, text: string, key: string, value: string): string | undefined {
  const node = exportedConfig(file, text);
  if (node?.type !== 'ObjectExpression') return addFlatEntry(file, text, `{ ${key}: ${value} }`);
  const hasKey = node.properties.some((item) => keyOf(item) === key);
  return hasKey ? undefined : appendItem(text, listOf(text, node), `${key}: ${value}`);
}
