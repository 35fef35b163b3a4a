import { callOf, enclosingFunction, memberOf, propertyName } from '../../transforms/kit/ast.js';
import type { Pass } from '../../transforms/kit/transform.js';

/** The trait of a file whose set-up would reach other files in the same process. */
export const LEAKS = 'leaks';

const HOOK = /^((before|after)(All|Each)?|setup|teardown|suite(Setup|Teardown))$/;

export const markLeaks: Pass = (file) => {
  const hasRootHook = file
    .nodes('CallExpression')
    .some(
      (call) =>
        call.callee.type === 'Identifier' &&
        HOOK.test(file.originOf(call.callee)?.path.at(-1) ?? '') &&
        !enclosingFunction(call),
    );
  const usesJest = (name: RegExp): boolean =>
    [...file.globals('jest'), ...file.bindingsFrom('@jest/globals').flatMap(({ references }) => references)]
      .map(memberOf)
      .some((member) => member && callOf(member) && name.test(propertyName(member) ?? ''));
  const extendsExpect = /\bexpect\s*\.(extend|addEqualityTesters)\b/.test(file.text);
  if (hasRootHook || extendsExpect || usesJest(/^useFakeTimers$/)) file.traits.add(LEAKS);
};
