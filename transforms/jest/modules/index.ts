import type { SourceFile } from '../../kit/source-file.js';
import type { RuleDescription } from '../../kit/transform.js';
import { callsNamed, usageOf } from '../mocks/calls.js';
import { isNamespace } from '../mocks/creations.js';
import { rewriteNativeModules } from './native.js';

const MODULE_FUNCTIONS = [
  ...['mock', 'doMock', 'unmock', 'dontMock', 'deepUnmock', 'setMock', 'requireActual', 'requireMock'],
  ...['createMockFromModule', 'genMockFromModule', 'onGenerateMock', 'resetModules', 'isolateModules'],
  ...['isolateModulesAsync', 'enableAutomock', 'disableAutomock', 'autoMockOn', 'autoMockOff'],
  ...['unstable_mockModule', 'unstable_unmockModule'],
];
const IS_MODULE_FUNCTION = new RegExp(`^(${MODULE_FUNCTIONS.join('|')})$`);

/** Module functions keep their text: the runtime's loader hoists and serves them. */
export function rewriteModules(file: SourceFile): void {
  const calls = callsNamed(file, IS_MODULE_FUNCTION);
  // A compiled namespace takes a spy only if it is compiled as Jest did.
  const spiesOnNamespace = callsNamed(file, /^spyOn$/).some(
    ({ args: [object] }) => object && isNamespace(file, object),
  );
  if (!spiesOnNamespace && rewriteNativeModules(file, calls)) return;
  if (spiesOnNamespace || MODULE_FUNCTIONS.some((name) => usageOf(file).names.has(name)))
    file.traits.add('module-mocks');
  for (const { name, call } of calls) {
    file.report('runtime', call, `jest/${name}`, "mock.module does not behave like Jest's module registry");
  }
}

export const moduleRules: RuleDescription[] = [
  {
    rule: 'jest/unstable_mockModule',
    from: "jest.unstable_mockModule('./a.js', () => ({ b }))",
    to: "mock.module('./a.js', { namedExports: { b } })",
    fidelity: 'stricter',
    note: 'At the top of an ES module that uses no other module function, for a factory that only lists its exports',
  },
  ...MODULE_FUNCTIONS.filter((name) => name !== 'unstable_mockModule').map((name): RuleDescription => ({
    rule: `jest/${name}`,
    from: `jest.${name}(…)`,
    fidelity: 'runtime',
  })),
];
