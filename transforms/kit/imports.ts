import { contains, endOf, parentOf, startOf, type Node, type Range } from './ast.js';
import type { Imported } from './code.js';
import type { Edits, Rendering } from './edits.js';
import { printString } from './print.js';
import { declarationsOf, removeDeclarations } from './removal.js';
import type { Binding } from './scope.js';
import type { SourceFile } from './source-file.js';

const keyOf = ({ module, name, isLoose }: Imported): string => `${module} ${name}${isLoose ? ' loose' : ''}`;
const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** Of the released names, those that nothing refers to any more, also through another released name. */
function unusedBindings(file: SourceFile, released: Set<Binding>, dropped: Uint8Array): Set<Binding> {
  const unused = new Set<Binding>();
  const isExported = (binding: Binding): boolean =>
    parentOf(parentOf(binding.declaration) ?? binding.declaration)?.type === 'ExportNamedDeclaration';
  for (let size = -1; size < unused.size;) {
    size = unused.size;
    for (const binding of released) {
      const isUsed = [...binding.references, ...binding.writes].some((node) => !dropped[startOf(node)]);
      if (!isUsed && !isExported(binding) && !dropped[startOf(binding.identifier)]) unused.add(binding);
    }
    const gone = declarationsOf([...unused].map((binding) => binding.identifier));
    for (const node of gone) dropped.fill(1, startOf(node), endOf(node));
  }
  return unused;
}

function provides(file: SourceFile, binding: Binding, token: Imported): boolean {
  const origin = binding.scope === file.program && binding.kind !== 'type' ? file.originOfBinding(binding) : undefined;
  const spelled = origin?.module && [origin.module, ...origin.path].join('/');
  const wanted = token.module.replace(/^node:/, '') + (token.name === 'default' ? '' : `/${token.name}`);
  return spelled === wanted || (wanted === 'assert' && spelled === 'assert/strict' && !token.isLoose);
}

function isImport(statement: Node | undefined): boolean {
  if (statement?.type === 'ImportDeclaration' || statement?.type === 'TSImportEqualsDeclaration') return true;
  let value: Node | null | undefined;
  if (statement?.type === 'VariableDeclaration') value = statement.declarations[0]?.init;
  if (statement?.type === 'ExpressionStatement') value = statement.expression;
  while (value?.type === 'MemberExpression' || value?.type === 'CallExpression') {
    value = value.type === 'MemberExpression' ? value.object : value.callee;
  }
  return value?.type === 'Identifier' && value.name === 'require';
}

const FOR_NEXT_LINE = /^\s*(\S*disable-next-line|@ts-(ignore|expect-error)|prettier-ignore|\S+ ignore next|\* @type\b)/;
const FOR_WHOLE_FILE = /^\/|^!|@(flow|jest-|jsx|ts-|licen[cs]e|file|format)|eslint|global |copyright|licen[cs]e/i;

/** Above the first statement and the comments that are about it; below headers, pragmas and `'use strict'`. */
function topOfFile(file: SourceFile): number {
  const first = file.program.body[0];
  let at = first ? startOf(first) : file.text.length;
  const above = file.comments.filter((comment) => (comment.end ?? 0) <= at).reverse();
  // Line comments in a row are one paragraph, which a header is part of or not.
  let belowParagraph = at;
  for (const comment of above) {
    if (!/^[ \t]*\r?\n?[ \t]*$/.test(file.text.slice(comment.end, at))) break;
    const isDirective = FOR_NEXT_LINE.test(comment.value);
    if (!isDirective && (isImport(first) || FOR_WHOLE_FILE.test(comment.value)))
      return comment.type === 'CommentLine' && /copyright|licen[cs]e/i.test(comment.value) ? belowParagraph : at;
    at = comment.start ?? at;
    if (isDirective || comment.type === 'CommentBlock') belowParagraph = at;
  }
  return at;
}

function printImport(file: SourceFile, module: string, tokens: Imported[]): string[] {
  const { semicolon, braceSpace, declaration } = file.style;
  const source = printString(module, file.style);
  const isEsm = file.moduleSyntax === 'esm';
  const statement = (names: string): string =>
    isEsm ? `import ${names} from ${source}${semicolon}` : `${declaration} ${names} = require(${source})${semicolon}`;
  const whole = tokens.filter(({ name }) => name === 'default');
  const named = tokens
    .filter(({ name }) => name !== 'default')
    .sort((a, b) => a.name.localeCompare(b.name, 'en'))
    .map(({ name, local, isType }) => {
      const specifier = name === local ? name : `${name}${isEsm ? ' as' : ':'} ${local}`;
      return isType ? `type ${specifier}` : specifier;
    });
  return [
    ...whole.map(({ local }) => statement(isEsm && !file.options.defaultImports ? `* as ${local}` : local)),
    ...(named.length > 0 ? [statement(`{${braceSpace}${named.join(', ')}${braceSpace}}`)] : []),
  ];
}

/** Gives each imported name a local one: an existing import of the same thing, else the first that is free. */
function nameImports(file: SourceFile, draft: Rendering): { names: Map<string, string>; added: Imported[] } {
  const uses = new Map<string, { token: Imported; places: Range[] }>();
  for (const { token, at } of draft.imported) {
    if (!uses.has(keyOf(token))) uses.set(keyOf(token), { token, places: [] });
    uses.get(keyOf(token))?.places.push({ start: at, end: at });
  }
  const survives = (node: Node): boolean => !draft.dropped[startOf(node)];
  const bindings = file.bindings.filter((binding) => survives(binding.identifier));
  const names = new Map<string, string>();
  const added: Imported[] = [];
  for (const [key, { token, places }] of uses) {
    const isHidden = (name: string, own?: Binding): boolean =>
      bindings.some((each) => each.name === name && each !== own && places.some((at) => contains(each.scope, at)));
    const isReady = (binding: Binding): boolean =>
      binding.kind === 'import' || places.every((at) => at.start > startOf(binding.identifier));
    const existing = bindings.find(
      (each) => provides(file, each, token) && isReady(each) && !isHidden(each.name, each),
    );
    const twin = added.find(
      ({ module, name, local }) => module === token.module && name === token.name && !isHidden(local),
    );
    const isFree = (name: string): boolean =>
      !isHidden(name) && !file.globals(name).some(survives) && !added.some(({ local }) => local === name);
    const alternative = `${token.module.startsWith('node:') ? 'node' : 'runtime'}${capitalize(token.local)}`;
    let local = existing?.name ?? twin?.local ?? (isFree(token.local) ? token.local : alternative);
    if (!existing && !twin) {
      for (let n = 2; !isFree(local); n++) local = `${alternative}${n}`;
      added.push({ ...token, local });
    }
    names.set(key, local);
  }
  return { names, added };
}

/** Removes released imports that are no longer used, adds the new ones, and returns each one's local name. */
export function settleImports(
  file: SourceFile,
  edits: Edits,
  released: Set<Binding>,
  draft: Rendering,
): (token: Imported) => string {
  const unused = unusedBindings(file, released, draft.dropped);
  const gone = declarationsOf([...unused].map((binding) => binding.identifier));
  const { names, added } = nameImports(file, draft);
  const modules = [...new Set(added.map(({ module }) => module))].sort();
  const lines = modules.flatMap((module) =>
    printImport(
      file,
      module,
      added.filter((token) => token.module === module),
    ),
  );

  // New imports take the place of an old one, so that its group and its blank lines stay.
  const leading = file.program.body.findIndex((statement) => !isImport(statement));
  const head = file.program.body.slice(0, leading < 0 ? undefined : leading);
  const replaced = lines.length > 0 ? head.find((statement) => gone.has(statement)) : undefined;
  if (replaced) {
    gone.delete(replaced);
    const guard = /\s*\n\s*;$/.exec(file.textOf(replaced));
    edits.add({ start: startOf(replaced), end: endOf(replaced) - (guard?.[0].length ?? 0) }, lines.join('\n'));
  } else if (lines.length > 0) {
    const at = topOfFile(file);
    const first = file.program.body[0];
    const guard = first && !file.style.semicolon && /[([`]/.test(file.text[at] ?? '') ? ';' : '';
    edits.add({ start: at, end: at }, `${lines.join('\n')}${isImport(first) ? '\n' : '\n\n'}${guard}`, -Infinity);
  }
  for (const { range, code } of removeDeclarations(file.text, gone)) edits.add(range, code);
  return (token) => names.get(keyOf(token)) ?? token.local;
}
