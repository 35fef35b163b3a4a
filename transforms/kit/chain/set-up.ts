import { parentOf, startOf, statementOf, stringValue, type Node } from '../ast.js';
import type { Code } from '../code.js';
import { declarationsOf } from '../removal.js';
import type { Binding } from '../scope.js';
import type { SourceFile } from '../source-file.js';

/** A place where a file loads a module. */
export interface Load {
  module: string;
  /** The declaration, or the call with its `await`. */
  node: Node;
  /** The statement, if loading is all that it does. */
  bare?: Node;
}

export function loadsOf(file: SourceFile, modules: RegExp): Load[] {
  const loads: Load[] = [];
  const add = (source: Node | null | undefined, node: Node, bare?: Node): void => {
    const module = stringValue(source);
    if (module !== undefined && modules.test(module)) loads.push({ module, node, bare });
  };
  for (const node of file.nodes('ImportDeclaration')) add(node.source, node, node.specifiers[0] ? undefined : node);
  for (const node of file.nodes('ExportNamedDeclaration')) add(node.source, node);
  for (const node of file.nodes('ExportAllDeclaration')) add(node.source, node);
  for (const node of file.nodes('TSExternalModuleReference')) add(node.expression, parentOf(node) ?? node);
  for (const call of file.nodes('CallExpression')) {
    const { callee } = call;
    if (callee.type !== 'Import' && !(callee.type === 'Identifier' && callee.name === 'require')) continue;
    const parent = parentOf(call);
    const node = callee.type === 'Import' && parent?.type === 'AwaitExpression' ? parent : call;
    add(call.arguments[0], node, statementOf(node));
  }
  return loads;
}

export const isImportStatement = ({ type }: Node): boolean =>
  type === 'ImportDeclaration' || type === 'TSImportEqualsDeclaration';

/** Whether the suite's configuration loads such a module before the tests. */
export function isPreloaded({ options: { config } }: SourceFile, modules: RegExp): boolean {
  const preloads = [config.require, config.setupFiles, config.setupFilesAfterEnv].flat();
  return preloads.some((each) => typeof each === 'string' && modules.test(each.replace(/^.*node_modules\//, '')));
}

/** Whether this file or any other has the trait. Under Mocha they all share one process. */
export const isAnywhere = (file: SourceFile, trait: string): boolean =>
  file.traits.has(trait) || file.hasTrait('imports', trait) || file.hasTrait('suite', trait);

/** Whether set-up for a package has to stay. A trial run evaluates the original assertions too. */
export const isNeeded = (file: SourceFile, name: string): boolean =>
  file.options.trial || isAnywhere(file, `uses:${name}`);

export const isExported = ({ declaration }: Binding): boolean =>
  parentOf(parentOf(declaration) ?? declaration)?.type === 'ExportNamedDeclaration';

/** Whether the expression does no more than initialise names that always stand for it or for its properties. */
export function isAliased(file: SourceFile, expression: Node): boolean {
  const declarator = parentOf(expression);
  if (declarator?.type !== 'VariableDeclarator' || declarator.init !== expression) return false;
  const { id } = declarator;
  const names =
    id.type === 'ObjectPattern'
      ? id.properties.map((each) => (each.type === 'ObjectProperty' && !each.computed ? each.value : each))
      : [id];
  return names.every((name) => {
    const binding = file.bindingOf(name);
    return binding !== undefined && binding.writes.length === 0 && !isExported(binding);
  });
}

function effectOf(file: SourceFile, declaration: Node): Code | undefined {
  if (declaration.type === 'ImportDeclaration') return ['import ', declaration.source];
  if (declaration.type === 'VariableDeclarator') return declaration.init ?? undefined;
  if (declaration.type === 'VariableDeclaration') {
    const [only, second] = declaration.declarations;
    return only && !second ? effectOf(file, only) : undefined;
  }
  const isExternal =
    declaration.type === 'TSImportEqualsDeclaration' &&
    declaration.moduleReference.type === 'TSExternalModuleReference';
  return isExternal
    ? ['import ', file.textOf(declaration.moduleReference).replace(/^require\s*\(|\)$/g, '')]
    : undefined;
}

/** Removes names that have lost their last use, and keeps what declaring them did: `require('should');`. */
export function releaseKeepingEffects(file: SourceFile, unused: Binding[]): void {
  const kept: Node[] = [];
  for (const node of declarationsOf(unused.map(({ identifier }) => identifier))) {
    const effect = effectOf(file, node);
    const list = parentOf(node);
    if (effect && node.type === 'VariableDeclarator' && list) {
      file.insert(startOf(list), [file.textOf(node.init ?? node), file.style.semicolon, '\n']);
    } else if (effect || node.type === 'VariableDeclaration') {
      if (effect) file.replace(node, [effect, file.style.semicolon]);
      kept.push(node);
    }
  }
  for (const binding of unused) {
    const { declaration } = binding;
    if (!kept.some((node) => node === declaration || node === parentOf(declaration))) file.release(binding);
  }
}
