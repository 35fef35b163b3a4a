import { parentOf, type Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';
import type { RuleDescription } from '../../kit/transform.js';

const OF_ONE_MOCK =
  /^(Mock|MockInstance|SpyInstance|Spied|SpiedFunction|SpiedGetter|SpiedSetter|MockedFunction|MockedFn)$/;

/** Whether `jest.Name` is the type of one mock function, as opposed to an object that holds mocks. */
export const isMockType = (reference: Node): boolean =>
  reference.type === 'TSQualifiedName' && OF_ONE_MOCK.test(reference.right.name);

/** The references to types of jest-mock, which those who import `jest` take from there. */
export const importedTypes = (file: SourceFile): Node[] =>
  file
    .nodes('ImportDeclaration')
    .filter(({ source }) => source.value === 'jest-mock')
    .flatMap(({ specifiers }) => specifiers.flatMap(({ local }) => file.bindingOf(local)?.references ?? []))
    .filter((reference) => /^TS(TypeReference|QualifiedName)$/.test(parentOf(reference)?.type ?? ''));

export const typeRules: RuleDescription[] = [
  {
    rule: 'jest/Mock',
    from: 'let spy: jest.SpyInstance',
    to: 'let spy: Mock<(...args: any[]) => any>',
    fidelity: 'exact',
    note: 'Where the variable holds native mocks. Likewise jest.Mock, jest.MockedFunction and jest.Spied',
  },
  {
    rule: 'jest/Mocked',
    from: 'jest.Mocked<T>, x as jest.Mock',
    fidelity: 'runtime',
    note: 'The runtime has the types',
  },
];
