// Imports from `mocha`, and its types.
import { closest, contains, endOf, parentOf, startOf, type Node } from '../kit/ast.js';
import { printString } from '../kit/print.js';
import type { SourceFile } from '../kit/source-file.js';
import { ADAPTER, importedUses, NAMES } from './names.js';

const TYPES =
  /^(Done|Context|Suite|Test|Hook|Runnable|(Async)?Func|HookFunction|(Pending|Exclusive)?(Suite|Test)Function|RootHookObject)$/;
const TYPE_POSITION = /^TS(TypeReference|ExpressionWithTypeArguments|InterfaceHeritage|ClassImplements)$/;

const isType = (node: Node): boolean => TYPE_POSITION.test(parentOf(node)?.type ?? '');

/** Blocks a file that needs more of Mocha than its interfaces. */
export function checkImports(file: SourceFile): void {
  for (const [name, node] of importedUses(file)) {
    const isKnown = isType(node) ? TYPES.test(name ?? '') : name === 'run' || NAMES.some((each) => each.name === name);
    if (!isKnown) file.report('blocked', node, 'mocha/import', "it uses Mocha's own classes");
  }
  for (const literal of file.text.includes('mocha/lib') ? file.nodes('StringLiteral') : []) {
    const holder = parentOf(literal);
    const isLoaded =
      holder?.type === 'ImportDeclaration' || (holder && file.originOf(holder)?.module === literal.value);
    if (isLoaded && literal.value.startsWith('mocha/lib'))
      file.report('blocked', literal, 'mocha/import', "it uses Mocha's own classes");
  }
}

/** `Mocha.Context` keeps its text, with `Mocha` now the adapter's types. */
function importNamespace(file: SourceFile): void {
  const line = `import type * as Mocha from ${printString(ADAPTER, file.style)}${file.style.semicolon}`;
  const leading = file.program.body.findIndex(({ type }) => type !== 'ImportDeclaration');
  const last = file.program.body.slice(0, leading).findLast((each) => !/['"]mocha['"]/.test(file.textOf(each)));
  if (last) file.insert(endOf(last), `\n${line}`);
  else file.insert(startOf(file.program.body[leading] ?? file.program), `${line}\n\n`);
}

/** `cleared` are the functions whose parameters have lost their Mocha types. */
export function leaveMocha(file: SourceFile, cleared: Set<Node>): void {
  const survives = (node: Node): boolean => {
    const parameter = closest(node, ({ type }) => type === 'Identifier');
    const isDone =
      /Done$/.test(file.textOf(parentOf(node) ?? node)) || (parameter && file.textOf(parameter).startsWith('this'));
    return !(parameter && isDone && cleared.has(parentOf(parameter) as Node));
  };
  const namespaced = file
    .globals('Mocha')
    .filter((node) => parentOf(node)?.type === 'TSQualifiedName' && survives(node));
  if (namespaced.length > 0) importNamespace(file);
  const uses = importedUses(file);
  for (const [name, node] of uses) if (name === 'run') file.adopt(node, file.use(ADAPTER, 'run'));
  if (namespaced.length > 0 || uses.some(([, node]) => isType(node) && survives(node))) file.traits.add('uses:runtime');

  if (!/['"]mocha['"]/.test(file.text)) return;
  for (const binding of file.bindingsFrom('mocha')) file.release(binding);
  for (const literal of file.nodes('StringLiteral').filter(({ value }) => value === 'mocha')) {
    const holder = parentOf(literal) as Node;
    const isRequire = holder.type === 'CallExpression' && file.originOf(holder)?.module === 'mocha';
    const statement = isRequire ? parentOf(holder) : holder;
    const isBare =
      statement?.type === 'ExpressionStatement' ||
      (holder.type === 'ImportDeclaration' && holder.specifiers.length === 0);
    if (statement && isBare) file.remove(statement);
    else if (isRequire && uses.some(([, node]) => contains(node, holder))) continue;
    else if (
      isRequire ||
      /^(Import|Export)\w*Declaration$|^TS(ExternalModuleReference|ImportType|ModuleDeclaration)$/.test(holder.type)
    ) {
      file.replace(literal, printString(ADAPTER, file.style));
      if (/^Export|^TS(ImportType|Module)/.test(holder.type)) file.traits.add('uses:runtime');
    }
  }
}
