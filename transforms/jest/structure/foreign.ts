// What a file takes from Jest beyond its documented globals.
import { callOf, closest, contains, parentOf, stringValue, type Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import { globalReferences, isAssigned } from '../api.js';
import { usageOf } from '../mocks/calls.js';
import { shareTrait } from '../traits.js';

const JASMINE_GLOBALS = ['jasmine', 'spyOn', 'spyOnProperty', 'pending'];
/** Packages that only work inside Jest's runner, or that leave with it. */
const NEEDS_JEST = /^(jest(-(circus|jasmine2|snapshot|runtime|cli|config))?|@jest\/(expect|core))(\/|$)/;
/** Jest removed these before version 27, or added them for its runner alone. */
const MISSING_FUNCTIONS = /^(addMatchers|resetModuleRegistry|runTimersToTime|getEnvironment)$/;

function loadedModules(file: SourceFile): Node[] {
  const calls = file
    .nodes('CallExpression')
    .filter(({ callee }) => callee.type === 'Import' || file.textOf(callee) === 'require');
  const isValue = (kind: string | null | undefined): boolean => kind !== 'type' && kind !== 'typeof';
  return [
    ...file
      .nodes('ImportDeclaration')
      .flatMap((each) => (isValue(each.importKind) && each.specifiers.length > 0 ? each.source : [])),
    ...calls.flatMap((call) => call.arguments.slice(0, 1)),
  ];
}

/** Whether the name is this suite's own, or is used only where it exists. */
function isOptional(file: SourceFile, name: string): boolean {
  const uses = globalReferences(file, name);
  const isDefined = shareTrait(file, `jest:defines-${name}`, uses.some(isAssigned));
  return isDefined || file.probesGlobal(name) || uses.length > file.globals(name).length;
}

const isType = (node: Node): boolean => /^TS(QualifiedName|TypeReference|TypeQuery)$/.test(parentOf(node)?.type ?? '');

/** Blocks the file at each use that neither node:test nor the runtime can serve. */
export function blockForeignUses(file: SourceFile): void {
  for (const name of JASMINE_GLOBALS) {
    const use = isOptional(file, name) ? undefined : file.globals(name).find((node) => !isType(node));
    if (use)
      file.report(
        'blocked',
        use,
        'jest/jasmine',
        `${name} is one of Jasmine's globals, which only jest-jasmine2 provides`,
      );
  }
  for (const specifier of /['"](@jest\/|jest\b)/.test(file.text) ? loadedModules(file) : []) {
    const name = NEEDS_JEST.exec(stringValue(specifier) ?? '')?.[1];
    if (name) file.report('blocked', specifier, 'jest/internals', `it loads ${name}, which is a part of Jest's runner`);
  }
  for (const { name, call } of usageOf(file).calls) {
    if (MISSING_FUNCTIONS.test(name)) file.report('blocked', call, 'jest/internals', `the runtime has no jest.${name}`);
  }
}

/** Whether a `catch` around the call has a text or a pattern that the message would meet. */
function mayBeMistaken(file: SourceFile, call: Node, message: string): boolean {
  const attempt = closest(call, (node) => node.type === 'TryStatement' && contains(node.block, call) && !!node.handler);
  if (attempt?.type !== 'TryStatement' || !attempt.handler) return false;
  const { handler } = attempt;
  const texts = file.nodes('StringLiteral').filter((node) => contains(handler, node));
  const patterns = file.nodes('RegExpLiteral').filter((node) => contains(handler, node));
  return (
    texts.some(({ value }) => message.includes(value)) ||
    patterns.some(({ pattern, flags }) => new RegExp(pattern, flags).test(message))
  );
}

/** Jest's types declare `fail`, and calling it fails a test because it does not exist. */
export function rewriteFail(file: SourceFile): void {
  if (isOptional(file, 'fail')) return;
  for (const use of file.globals('fail')) {
    const call = callOf(use);
    const [reason] = call?.arguments ?? [];
    const message = reason ? stringValue(reason) : 'Failed';
    const isCaught = call && closest(call, (node) => node.type === 'TryStatement' && contains(node.block, call));
    const isSafe =
      call &&
      (message === undefined
        ? !isCaught && file.isKind(reason as Node, 'string', 'error', 'any')
        : !mayBeMistaken(file, call, message));
    if (isSafe && call.arguments.length <= 1 && !file.prefersRuntime)
      file.replace(use, [file.use('node:assert', 'default', 'assert'), '.fail']);
    else if (file.isTypeScript)
      file.report('manual', use, 'jest/fail', "only Jest's types declare fail; use assert.fail");
  }
}
