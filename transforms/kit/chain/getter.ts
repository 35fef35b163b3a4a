import { linksAfter, parentOf, propertyName, type Link, type Member } from '../ast.js';
import type { SourceFile } from '../source-file.js';
import { isAnywhere, isPreloaded, loadsOf } from './set-up.js';

export type GetterLibrary = 'chai' | 'should';

/** Should.js, and its plugins, which load it. */
export const SHOULD_MODULES = /^should(\/(should|index)(\.js)?|-(http|sinon|promised))?$/;
const REGISTER_SHOULD = /^chai\/register-should(\.js)?$/;

export const installsGetter = (library: GetterLibrary): string => `installs-getter:${library}`;

/** The libraries that may have put `should` on every object by the time this file runs. */
export function getterLibraries(file: SourceFile): GetterLibrary[] {
  if (file.text.includes('should') && loadsOf(file, SHOULD_MODULES).length > 0) {
    file.traits.add(installsGetter('should'));
  }
  const isLoaded = (library: GetterLibrary): boolean => {
    const trait = installsGetter(library);
    if (isPreloaded(file, library === 'chai' ? REGISTER_SHOULD : SHOULD_MODULES)) return true;
    // Jest gives each test file globals of its own.
    const isIsolated = file.options.config.from === 'jest' && file.options.role === 'test';
    return isIsolated ? file.traits.has(trait) || file.hasTrait('imports', trait) : isAnywhere(file, trait);
  };
  return (['chai', 'should'] as const).filter(isLoaded);
}

export interface GetterUse {
  member: Member;
  links: Link[];
  /** Why its chain cannot be rewritten. */
  obstacle?: string;
}

/** Each `x.should` that is read, and that no other transform has dealt with. */
export function getterUses(file: SourceFile, libraries: GetterLibrary[]): GetterUse[] {
  const members = [...file.nodes('MemberExpression'), ...file.nodes('OptionalMemberExpression')];
  return members.flatMap((member) => {
    const parent = parentOf(member);
    const isWritten = parent?.type === 'AssignmentExpression' && parent.left === member;
    const isCalled = parent?.type === 'CallExpression' && parent.callee === member;
    if (propertyName(member) !== 'should' || isWritten || isCalled || file.claimed.has(member)) return [];
    const obstacle =
      (libraries.length > 1 && 'both Chai and Should.js define `should` in this suite') ||
      (member.type === 'OptionalMemberExpression' && 'it is skipped when its subject is missing') ||
      undefined;
    return [{ member, links: linksAfter(member), obstacle }];
  });
}
