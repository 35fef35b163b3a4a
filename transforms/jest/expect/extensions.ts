import { propertyName, unwrap, type Node } from '../../kit/ast.js';
import { constantValue } from '../../kit/origin.js';
import { perFile } from '../../kit/per-file.js';
import type { SourceFile } from '../../kit/source-file.js';
import { callThrough, everyMember } from '../api.js';
import { shareTrait } from '../traits.js';
import { comparesDeeply, isBuiltIn } from './names.js';

const ANY = '*';
const OVERRIDES = 'jest:overrides';
const DEFINES = 'jest:defines-matcher';
const TESTERS = 'jest:equality-testers';

/** The names that an argument of `expect.extend` may hold. Packages of matchers add names and replace none. */
function namesIn(file: SourceFile, wrapped: Node | undefined): string[] {
  const node = wrapped && unwrap(wrapped);
  if (node?.type === 'ObjectExpression') {
    return node.properties.flatMap((each) =>
      each.type === 'SpreadElement' ? namesIn(file, each.argument) : [propertyName(each) ?? ANY],
    );
  }
  const module = node && file.originOf(node)?.module;
  if (module && file.options.isHelper(module)) return file.hasTrait('imports', DEFINES) ? [ANY] : [];
  if (module) return /^[./]/.test(module) ? [ANY] : [];
  const value = node && constantValue(file.bindingOf(node));
  return value?.type === 'ObjectExpression' && (value.end ?? 0) < (node?.start ?? 0) ? namesIn(file, value) : [ANY];
}

function definesBuiltIn(file: SourceFile): boolean {
  const assigned = file.nodes('AssignmentExpression').map(({ left }) => left);
  const keys = [...file.nodes('ObjectProperty'), ...file.nodes('ObjectMethod'), ...assigned].map(propertyName);
  return [...keys, ...file.bindings.map(({ name }) => name)].some((name) => name && isBuiltIn(name));
}

interface Extensions {
  /** Built-in names that this file replaces. */
  own: Set<string>;
  /** Another file replaces some. */
  isForeign: boolean;
  hasTesters: boolean;
}

export const extensionsOf = perFile((file): Extensions => {
  const names = everyMember(file, 'expect', 'extend').flatMap((each) => namesIn(file, callThrough(each)?.arguments[0]));
  const own = new Set(names.filter((name) => name === ANY || isBuiltIn(name)));
  if (file.options.role === 'helper' && definesBuiltIn(file)) file.traits.add(DEFINES);
  for (const name of own) file.traits.add(`${OVERRIDES}:${name}`);
  const isForeign = shareTrait(file, OVERRIDES, own.size > 0);
  const hasTesters = shareTrait(file, TESTERS, everyMember(file, 'expect', 'addEqualityTesters').length > 0);
  return { own, isForeign, hasTesters };
});

export function isOverridden(file: SourceFile, spelled: string, matcher: string): boolean {
  const { own, isForeign, hasTesters } = extensionsOf(file);
  if (own.has(spelled) || own.has(ANY) || (hasTesters && comparesDeeply(matcher))) return true;
  const among = file.options.role === 'helper' ? 'suite' : 'imports';
  return isForeign && [spelled, ANY].some((name) => file.hasTrait(among, `${OVERRIDES}:${name}`));
}
