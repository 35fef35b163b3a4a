import { memberOf, parentOf, startOf, type Node } from '../kit/ast.js';
import { RUNTIME } from '../kit/options.js';
import { printString } from '../kit/print.js';
import type { SourceFile } from '../kit/source-file.js';
import { JEST_GLOBALS, JEST_NAMES, jestReferences } from './api.js';

/** Takes from the runtime every use of Jest's names that no rule has given another home. */
export function adoptFromRuntime(file: SourceFile, rehomed: ReadonlySet<Node>): void {
  for (const name of JEST_NAMES) {
    for (const reference of jestReferences(file, name)) {
      const local = reference.type === 'Identifier' ? reference.name : name;
      if (!rehomed.has(reference)) file.adopt(reference, file.use(RUNTIME, name, local));
    }
  }
}

/** Drops the imports of `@jest/globals`, and points those that must stay, such as a re-export, at the runtime. */
export function leaveJestGlobals(file: SourceFile): void {
  if (!file.text.includes(JEST_GLOBALS)) return;
  const adopted = new Set(JEST_NAMES.flatMap((name) => jestReferences(file, name)));
  const bindings = file.bindingsFrom(JEST_GLOBALS).filter((each) => (file.originOfBinding(each)?.path.length ?? 0) < 2);
  const isAdopted = (use: Node): boolean => adopted.has(use) || adopted.has(memberOf(use) ?? parentOf(use) ?? use);
  for (const binding of bindings) file.release(binding);

  for (const literal of file.nodes('StringLiteral')) {
    const holder = literal.value === JEST_GLOBALS ? parentOf(literal) : undefined;
    const isLoad =
      holder?.type === 'CallExpression' &&
      (holder.callee.type === 'Import' || file.originOf(holder)?.module === JEST_GLOBALS);
    if (
      !holder ||
      !(isLoad || /^(Import|Export)\w*Declaration$|^TS(ExternalModuleReference|ImportType)$/.test(holder.type))
    )
      continue;
    file.replace(
      literal,
      printString(RUNTIME, { ...file.style, quote: file.text[startOf(literal)] === '"' ? 'double' : 'single' }),
    );
    const isDeclared = holder.type === 'ImportDeclaration' ? holder.specifiers.length > 0 : isLoad && isBound(holder);
    if (!isDeclared || bindings.some(({ references }) => !references.every(isAdopted))) file.traits.add('uses:runtime');
  }
}

function isBound(load: Node): boolean {
  const parent = parentOf(load);
  if (parent?.type === 'AwaitExpression' || parent?.type === 'MemberExpression') return isBound(parent);
  return (
    parent?.type === 'VariableDeclarator' && parentOf(parentOf(parent) ?? parent)?.type !== 'ExportNamedDeclaration'
  );
}
