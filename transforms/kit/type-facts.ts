import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Morph from 'ts-morph';
import type { Range } from './ast.js';
import { BUILT_IN_KINDS, type Kind } from './kinds.js';
import type { TypeFact, TypeFacts, TypeQuestion } from './options.js';

type Compiler = typeof Morph.ts;

export function nearestFile(folder: string, name: string): string | undefined {
  for (let at = folder; ; at = path.dirname(at)) {
    if (fs.existsSync(path.join(at, name))) return path.join(at, name);
    if (at === path.dirname(at)) return undefined;
  }
}

function kindOfType(ts: Compiler, checker: Morph.ts.TypeChecker, type: Morph.ts.Type): Kind {
  const { TypeFlags: flags } = ts;
  const byFlag: [number, Kind][] = [
    [flags.Any, 'any'],
    [flags.NumberLike, 'number'],
    [flags.StringLike, 'string'],
    [flags.BooleanLike, 'boolean'],
    [flags.BigIntLike, 'bigint'],
    [flags.ESSymbolLike, 'symbol'],
    [flags.Null, 'null'],
    [flags.Undefined, 'undefined'],
  ];
  const primitive = byFlag.find(([flag]) => type.flags & flag);
  if (primitive) return primitive[1];
  if (!(type.flags & flags.Object)) return 'unknown';
  if (checker.isArrayType(type) || checker.isTupleType(type)) return 'array';
  if (type.getCallSignatures().length + type.getConstructSignatures().length > 0) return 'function';
  const symbol = type.getSymbol();
  const isBuiltIn = symbol?.declarations?.some((each) => /\/lib\.[^/]*d\.ts$/.test(each.getSourceFile().fileName));
  if (symbol && isBuiltIn) return BUILT_IN_KINDS.get(symbol.name) ?? 'instance';
  if (symbol && symbol.flags & ts.SymbolFlags.Class) return 'instance';
  // `{}` and `{ length: number }` admit primitives too.
  return type.getProperties().some(({ name }) => name !== 'length') ? 'object' : 'unknown';
}

function factOf(ts: Compiler, checker: Morph.ts.TypeChecker, type: Morph.ts.Type): TypeFact {
  const members = type.isUnion() ? type.types : [type];
  const print = (each: Morph.ts.Type): string => checker.typeToString(each, undefined, ts.TypeFormatFlags.NoTruncation);
  return {
    kinds: [...new Set(members.map((each) => kindOfType(ts, checker, each)))],
    isUnion: type.isUnion(),
    text: () => print(type.isLiteral() ? checker.getBaseTypeOfLiteralType(type) : type),
    itemText() {
      const present = type.getNonNullableType();
      const isSet = /^(Readonly)?Set$/.test(present.getSymbol()?.name ?? '');
      const item = isSet
        ? checker.getTypeArguments(present as Morph.ts.TypeReference)[0]
        : present.getNumberIndexType();
      return item && print(item);
    },
    isThunk: () =>
      members.every((each) =>
        each
          .getCallSignatures()
          .at(-1)
          ?.parameters.every(
            ({ valueDeclaration: at }) =>
              at && ts.isParameter(at) && (at.dotDotDotToken || checker.isOptionalParameter(at)),
          ),
      ),
    awaited() {
      const value = checker.getAwaitedType(type);
      return value && factOf(ts, checker, value);
    },
    property(name) {
      const item =
        /^\d+$/.test(name) &&
        checker.isArrayType(type.getNonNullableType()) &&
        type.getNonNullableType().getNumberIndexType();
      // An array may be shorter, as noUncheckedIndexedAccess insists.
      if (item) return factOf(ts, checker, checker.getNullableType(item, ts.TypeFlags.Undefined));
      const symbol = checker.getApparentType(type.getNonNullableType()).getProperty(name);
      const modifiers = symbol?.valueDeclaration ? ts.getCombinedModifierFlags(symbol.valueDeclaration) : 0;
      const isPublic = symbol && !(modifiers & ts.ModifierFlags.NonPublicAccessibilityModifier);
      return isPublic ? factOf(ts, checker, checker.getTypeOfSymbol(symbol)) : undefined;
    },
  };
}

/** One program per tsconfig for all the given files, built when a rule first asks. */
export function createTypeFacts(sources: ReadonlyMap<string, string>): TypeFacts {
  let morph: typeof Morph | undefined;
  const programs = new Map<string | undefined, Morph.ts.Program>();
  const configs = new Map<string, string | undefined>();
  const configOf = (file: string): string | undefined => {
    const folder = path.dirname(file);
    if (!configs.has(folder)) configs.set(folder, nearestFile(folder, 'tsconfig.json'));
    return configs.get(folder);
  };

  function programOf(file: string, { Project, getCompilerOptionsFromTsConfig }: typeof Morph): Morph.ts.Program {
    const config = configOf(file);
    let program = programs.get(config);
    if (!program) {
      let compilerOptions: Morph.CompilerOptions = { strict: true };
      try {
        if (config) compilerOptions = getCompilerOptionsFromTsConfig(config).options;
      } catch {
        // Facts are optional, and the project's own compiler reports a broken tsconfig better.
      }
      // Without strictNullChecks the checker would hide a declared `| null`.
      const project = new Project({ compilerOptions: { ...compilerOptions, strictNullChecks: true } });
      for (const [name, text] of sources) {
        if (configOf(name) === config)
          project.createSourceFile(name, text.replace(/^\uFEFF/, ' '), { overwrite: true });
      }
      programs.set(config, (program = project.getProgram().compilerObject));
    }
    return program;
  }

  function inspect<Answer>(file: string, { start, end }: Range, question: TypeQuestion<Answer>): Answer | undefined {
    if (!sources.has(file)) return undefined;
    morph ??= createRequire(import.meta.url)('ts-morph') as typeof Morph;
    const { ts } = morph;
    const program = programOf(file, morph);
    const source = program.getSourceFile(file.replaceAll(path.sep, '/'));
    const find = (node: Morph.ts.Node): Morph.ts.Node | undefined => {
      if (node.pos > start || node.end < end) return undefined;
      const isExact = node.end === end && node.getStart(source) === start && ts.isExpression(node);
      return isExact ? node : ts.forEachChild(node, find);
    };
    const node = source && ts.forEachChild(source, find);
    return node && question(ts, program.getTypeChecker(), node as Morph.ts.Expression);
  }
  return {
    at: (file, range) =>
      inspect(file, range, (ts, checker, node) => factOf(ts, checker, checker.getTypeAtLocation(node))),
    inspect,
  };
}
