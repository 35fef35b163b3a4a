import { isBuiltin } from 'node:module';
import { optionsOf } from '../../doubles/clock.js';
import { printObject } from '../../kit/assert.js';
import { isFunction, parentOf, startOf, statementOf, stringValue, unwrap, type Node } from '../../kit/ast.js';
import type { Code } from '../../kit/code.js';
import { offerDouble } from '../../kit/sites.js';
import type { SourceFile } from '../../kit/source-file.js';
import { jestPathOf } from '../api.js';
import { usageOf, type JestCall } from '../mocks/calls.js';

/** Settings under which Jest found or loaded another file than Node would. */
const LOADER_SETTINGS = [
  'automock',
  'packageMocks',
  'moduleNameMapper',
  'modulePaths',
  'moduleDirectories',
  'compilers',
  'resetModules',
];

/** Node takes the exports at once, where Jest's factory runs at the first import. */
function isReady(file: SourceFile, wrapped: Node, call: Node): boolean {
  const value = unwrap(wrapped);
  if (isFunction(value) || /^(String|Numeric|Boolean|Null)Literal$/.test(value.type)) return true;
  if (value.type === 'CallExpression')
    return jestPathOf(file, value.callee)?.[1] === 'fn' && value.arguments.every(isFunction);
  const binding = value.type === 'Identifier' ? file.bindingOf(value) : undefined;
  return binding !== undefined && binding.writes.length === 0 && startOf(binding.identifier) < startOf(call);
}

function optionsFor(file: SourceFile, { name, call, args, chain }: JestCall): Code | undefined {
  const [specifier, factory, options] = args;
  const path = stringValue(specifier) ?? '';
  const isAtTop = chain.length === 1 && parentOf(statementOf(call) ?? call) === file.program;
  if (name !== 'unstable_mockModule' || options || !isAtTop || !(isBuiltin(path) || /^\..*\.m?js$/.test(path)))
    return undefined;
  if (factory?.type !== 'ArrowFunctionExpression' || factory.async) return undefined;
  const exported = optionsOf(factory.body);
  if (!exported || ![...exported.values()].every((value) => isReady(file, value, call))) return undefined;
  // Older versions ignore `exports`; newer ones still take the other two options, with a warning.
  if (file.targets(26)) return printObject(file, { exports: factory.body });
  const fallback = exported.get('default');
  if (!fallback) return printObject(file, { namedExports: factory.body });
  return exported.size === 1 ? printObject(file, { defaultExport: fallback }) : undefined;
}

/** Returns whether the file's module functions all became `mock.module`. */
export function rewriteNativeModules(file: SourceFile, calls: JestCall[]): boolean {
  const { config, moduleType, path, role } = file.options;
  const [first] = calls;
  const isEsm = /\.mjs$/.test(path) || (moduleType === 'module' && /\.js$/.test(path));
  if (!first || !isEsm || role !== 'test' || usageOf(file).isOpaque) return false;
  const options = calls.map((call) => optionsFor(file, call));
  const specifiers = new Set(calls.map(({ args }) => stringValue(args[0])));
  const isImported = file.nodes('ImportDeclaration').some(({ source }) => specifiers.has(source.value));
  const isSet = (key: string): boolean => config[key] === true || Object.keys(config[key] ?? {}).length > 0;
  if (options.includes(undefined) || specifiers.size < calls.length || isImported || LOADER_SETTINGS.some(isSet))
    return false;
  // mock.restoreAll would take the module's mock away too.
  if (usageOf(file).names.has('restoreAllMocks') && usageOf(file).names.has('spyOn')) return false;
  if (file.options.exact || file.hasTrait('imports', 'module-mocks')) return false;
  const double = offerDouble(file, { node: first.call, kind: 'mock', rule: `jest/${first.name}` });
  if (!double) return false;
  file.traits.add('mock.module');
  // Node resolves the specifier from the caller's file, so the call cannot go through the trial run's stand-in.
  const reached = file.options.trial ? [double.mock, '.reach() && '] : '';
  for (const [at, { call, args }] of calls.entries()) {
    file.claimed.add(call);
    file.replace(call, [
      reached,
      file.use('node:test', 'mock'),
      '.module(',
      args[0] ?? '',
      ', ',
      options[at] ?? '',
      ')',
    ]);
  }
  return true;
}
