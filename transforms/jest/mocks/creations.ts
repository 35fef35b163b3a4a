import type { Creation, Spied } from '../../doubles/model.js';
import { running } from '../../doubles/values.js';
import { linksAfter, stringValue, unwrap, type Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import { readBehaviours } from './behaviours.js';
import { callsNamed, type JestCall } from './calls.js';

const ACCESSORS: Record<string, Spied['kind']> = { get: 'getter', set: 'setter' };

export function isNamespace(file: SourceFile, object: Node): boolean {
  const declaration = file.bindingOf(unwrap(object))?.declaration;
  const value = declaration?.type === 'VariableDeclarator' ? declaration.init : undefined;
  const isImportCall = value?.type === 'AwaitExpression' && /^import\s*\(/.test(file.textOf(value.argument));
  return declaration?.type === 'ImportNamespaceSpecifier' || isImportCall;
}

function readFunction(file: SourceFile, { call, args: [given] }: JestCall): Partial<Creation> {
  const [signature, second] = call.typeParameters?.params ?? call.typeArguments?.params ?? [];
  const isTypeOfFunction = !second && /^TS(FunctionType|TypeQuery)$/.test(signature?.type ?? '');
  return {
    initial: given && { name: 'fn', turn: 'always', ...running(file, given) },
    signature,
    obstacle: signature && !isTypeOfFunction ? "it has Jest's type arguments" : undefined,
  };
}

function readSpy(file: SourceFile, { call, args }: JestCall): Partial<Creation> {
  const [object, key, access] = args;
  const kind = access ? ACCESSORS[stringValue(access) ?? ''] : 'method';
  if (!object || !key || !kind || args.some(({ type }) => type === 'SpreadElement')) {
    return { obstacle: 'its arguments are not plain' };
  }
  const isOnNamespace = isNamespace(file, object);
  const hasTypes = call.typeParameters ?? call.typeArguments;
  return {
    spied: { kind, object, key },
    obstacle: isOnNamespace ? "it is on a module's namespace" : hasTypes ? "it has Jest's type arguments" : undefined,
  };
}

export function creationsOf(file: SourceFile): Creation[] {
  return callsNamed(file, /^(fn|spyOn)$/).map((each) => {
    const { name, call, chain } = each;
    const own = name === 'fn' ? readFunction(file, each) : readSpy(file, each);
    const obstacle = chain.length > 1 ? 'it is chained to another call of jest' : own.obstacle;
    return { call, rule: `jest/${name}`, ...readBehaviours(file, call, linksAfter(call)), ...own, obstacle };
  });
}
