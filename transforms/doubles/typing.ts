import type * as Morph from 'ts-morph';
import { closest, contains, parentOf, rangeOf, stringValue, propertyName, unwrap, withWrappers } from '../kit/ast.js';
import { isFunction, type Node } from '../kit/ast.js';
import type { TypeQuestion } from '../kit/options.js';
import type { SourceFile } from '../kit/source-file.js';
import type { Library, Spied } from './model.js';

type Type = Morph.ts.Type;

/** A function type that fits wherever a mock of Jest's or Sinon's did. */
export const ANY_FUNCTION = '(...args: any[]) => any';

/** Where a file names the library's types, also through its own aliases and interfaces. */
export class LibraryTypes {
  readonly reason = "the mock has one of its library's types";
  private readonly holders = new Set<Node>();
  private readonly properties = new Set<string | undefined>();
  private readonly mockTypes = new Set<Node | undefined>();

  constructor(
    private readonly file: SourceFile,
    library: Library,
  ) {
    for (const reference of library.types) if (library.isMockType(reference)) this.mockTypes.add(parentOf(reference));
    const references = new Set(library.types);
    for (const reference of references) {
      let node = parentOf(reference);
      const property = closest(reference, ({ type }) => type === 'TSPropertySignature' || type === 'ClassProperty');
      if (property) this.properties.add(propertyName(property));
      for (; node && /^TS|^Identifier$|Pattern$/.test(node.type); node = parentOf(node)) {
        this.holders.add(node);
        if (node.type !== 'TSTypeAliasDeclaration' && node.type !== 'TSInterfaceDeclaration') continue;
        for (const each of file.bindingOf(node.id)?.references ?? []) references.add(each);
      }
    }
  }

  isIn(node: Node): boolean {
    return this.holders.has(node);
  }

  isInCasts(expression: Node): boolean {
    const outermost = withWrappers(expression);
    return outermost !== expression && this.holders.has(outermost);
  }

  isPropertyType(name: string | undefined): boolean {
    return this.properties.has(name);
  }

  /** The type that declares a variable to be one mock, as in `let spy: jest.SpyInstance`. */
  annotationOf(name: Node): Node | undefined {
    const identifier = this.file.bindingOf(unwrap(name))?.identifier;
    const annotation = identifier?.type === 'Identifier' ? identifier.typeAnnotation : undefined;
    if (annotation?.type !== 'TSTypeAnnotation') return undefined;
    const type = annotation.typeAnnotation;
    return (type.type === 'TSUnionType' ? type.types : [type]).find((each) => this.mockTypes.has(each));
  }
}

function ask<Answer>(file: SourceFile, node: Node, question: TypeQuestion<Answer>): Answer | undefined {
  return file.options.types?.inspect?.(file.options.path, rangeOf(node), question);
}

const membersOf = (type: Type): Type[] => (type.isUnion() ? type.types : [type]);

/** Whether the place takes a function that returns nothing, or only a class. */
export function demandOn(file: SourceFile, node: Node): 'nothing' | 'result' | 'class' {
  const demand = ask(file, node, ({ TypeFlags: flags }, checker, expression) => {
    const wanted = checker.getContextualType(expression);
    const isOpen = (type: Type): boolean => (type.flags & (flags.Any | flags.Unknown)) !== 0;
    const takesNothing = (type: Type): boolean =>
      membersOf(type).some((each) => isOpen(each) || each.flags & (flags.Void | flags.Undefined));
    const fits = (type: Type): boolean => {
      const signatures = type.getCallSignatures();
      if (isOpen(type) || type.getSymbol()?.name === 'Function') return true;
      const isPlain = signatures.length > 0 && type.getProperties().length === 0;
      return isPlain && signatures.every((each) => takesNothing(each.getReturnType()));
    };
    const members = wanted ? membersOf(wanted) : [];
    if (members.some(fits)) return 'nothing';
    const isClass = (type: Type): boolean => type.getConstructSignatures().length > 0 && !type.getProperty('mock');
    return members.some(isClass) ? 'class' : 'result';
  });
  return demand ?? 'result';
}

/** `simple` has one signature, so what suited the library's types suits node:test's. */
export function shapeOfSpied(file: SourceFile, { object, key, kind }: Spied): 'simple' | 'complex' | undefined {
  return ask(file, object, (ts, checker, expression) => {
    const type = checker.getTypeAtLocation(expression);
    if (type.flags & ts.TypeFlags.Any) return 'complex';
    const property = checker.getApparentType(type).getProperty(stringValue(key) ?? '');
    if (!property) return undefined;
    if (kind !== 'method') return 'simple';
    const [signature, overload] = checker.getTypeOfSymbolAtLocation(property, expression).getCallSignatures();
    return signature && (overload || signature.typeParameters ? 'complex' : 'simple');
  });
}

/** Whether TypeScript lets `.mock` be read from it. */
export function isTypedAsMock(file: SourceFile, node: Node): boolean {
  const isTyped = ask(file, node, (ts, checker, expression) => {
    const type = checker.getNonNullableType(checker.getTypeAtLocation(expression));
    return (type.flags & ts.TypeFlags.Any) !== 0 || ['mock', 'callCount'].some((name) => type.getProperty(name));
  });
  return isTyped ?? false;
}

export const mayBeAbsent = (file: SourceFile, node: Node): boolean =>
  file.typeOf(node)?.kinds.some((kind) => kind === 'undefined' || kind === 'null') ?? false;

/** Whether a function takes the types of its parameters, or of `this`, from where it stands. */
export function needsContext(file: SourceFile, node: Node | undefined): boolean {
  if (!isFunction(node)) return false;
  const hasUntyped = node.params.some((each) => !('typeAnnotation' in each && each.typeAnnotation));
  return hasUntyped || file.nodes('ThisExpression').some((each) => contains(node, each));
}

const expectedErrors = new WeakMap<SourceFile, Set<number>>();

/** A `@ts-expect-error` becomes an error itself once the code below it changes its types. */
export function expectsTypeError(file: SourceFile, node: Node): boolean {
  if (!file.isTypeScript || !node.loc) return false;
  let lines = expectedErrors.get(file);
  if (!lines) {
    const comments = file.comments.filter(({ value }) => value.includes('@ts-expect-error'));
    expectedErrors.set(file, (lines = new Set(comments.map(({ loc }) => (loc?.end.line ?? 0) + 1))));
  }
  for (let line = node.loc.start.line; line <= node.loc.end.line; line++) if (lines.has(line)) return true;
  return false;
}
