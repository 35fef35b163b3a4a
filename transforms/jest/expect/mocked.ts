import { closest, stringValue, type Node } from '../../kit/ast.js';
import { perFile } from '../../kit/per-file.js';
import type { SourceFile } from '../../kit/source-file.js';
import { callThrough, everyMember, jestPathOf } from '../api.js';
import { shareTrait } from '../traits.js';

const MOCKERS = ['mock', 'doMock', 'setMock', 'unstable_mockModule'];

/** Whether the tests replace node:assert or spy on it, so that a native assertion might check nothing. */
export const mocksAssert = perFile((file): boolean => {
  const firstArguments = (name: string): Node[] =>
    everyMember(file, 'jest', name).flatMap((each) => callThrough(each)?.arguments[0] ?? []);
  const modules = [
    ...MOCKERS.flatMap(firstArguments).map(stringValue),
    ...firstArguments('spyOn').map((object) => file.originOf(object)?.module),
  ];
  return shareTrait(
    file,
    'jest:mocks-assert',
    modules.some((name) => /^(node:)?assert$/.test(name ?? '')),
  );
});

/** The factory of `jest.mock` is moved above the imports, and may use none of them. */
export const isInHoistedFactory = (file: SourceFile, node: Node): boolean =>
  closest(
    node,
    (outer) => outer.type === 'CallExpression' && jestPathOf(file, outer.callee)?.join('.') === 'jest.mock',
  ) !== undefined;
