import { callOf, enclosingFunction, memberOf, propertyName } from '../../transforms/kit/ast.js';
import { LEAKS } from '../../transforms/kit/structure/traits.js';
import type { Pass } from '../../transforms/kit/transform.js';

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
