import { callOf, linksAfter } from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';
import { readGetters, readReference, type ChaiAssertion } from './assertions.js';
import { noteImports, noteRedefinitions, noteSetUp } from './extensions.js';
import { References, type Reference } from './references.js';

/** Jest has a global `expect` of its own, so there only a chain that starts as Chai's do is taken for one. */
function isJests(file: SourceFile, { root, node, path }: Reference): boolean {
  if (file.options.config.from !== 'jest' || path[0] !== 'expect') return false;
  const call = callOf(node);
  const isChais = call !== undefined && linksAfter(call).some(({ name }, at) => name === 'to' && at < 2);
  if (isChais) file.claimed.add(root);
  return !isChais;
}

/** Every expression that stands for a part of Chai. Notes what the file's set-up installs on the way. */
export function findReferences(file: SourceFile, references: References): Reference[] {
  noteImports(file, references);
  noteSetUp(file, references.imported());
  // The set-up above may have installed globals, and names may stand for those.
  const globals = references.global().filter((reference) => !isJests(file, reference));
  const found = [...globals, ...references.imported()];
  noteSetUp(file, found);
  return found;
}

/** For a transform that runs before Chai's own. */
export function chaiAssertionsOf(file: SourceFile): ChaiAssertion[] {
  noteRedefinitions(file);
  const found = findReferences(file, new References(file));
  return [...found.flatMap((reference) => readReference(file, reference) ?? []), ...readGetters(file)];
}
