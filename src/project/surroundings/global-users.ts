// Which files of a package still take a runner's functions from the global object.
import { toPosix } from '../../../runtime/src/launcher/patterns.js';
import { parseSource, SourceError } from '../../../transforms/kit/parse.js';
import { indexProgram } from '../../../transforms/kit/scope.js';
import { lineAt } from '../list-edit.js';
import type { Runner } from '../suite.js';
import { namesPackage, SOURCE, withoutComments, type Mention } from './mentions.js';
import { ownFiles, textOf, type Scope } from './scope.js';

const GLOBALS: Record<Runner, string> = {
  jest: 'describe|it|test|expect|jest|(?:before|after)(?:All|Each)',
  mocha: 'describe|context|it|specify|suite|test|(?:before|after)(?:Each)?',
};

/** Tells whether a file uses a name that it neither declares nor imports. */
export function isFree(text: string, name: string): boolean {
  const bound = String.raw`\b(?:const|let|var|import|function|namespace)\s+(?:type\s+)?(?:\w+\s*,\s*)?(?:\{[^}]*?|\* as )?\b${name}\b|[(,{]\s*${name}\s*[,):}]|,\s*${name}\s*=`;
  return !new RegExp(bound).test(text);
}

/** The patterns are quick, and also match a method of that name, so the few files that they find are parsed. */
function isGlobalIn(file: string, text: string, name: string): boolean {
  try {
    return indexProgram(parseSource(file, text).program).globals.has(name);
  } catch (error) {
    if (error instanceof SourceError) return true;
    throw error;
  }
}

/** The files that still take the runner's functions from the global object. */
export function globalUsers(scope: Scope, runner: Runner): (Mention & { name: string })[] {
  const use = new RegExp(
    `^[ \\t]*(?:await )?(${GLOBALS[runner]})(?:\\.\\w+)*\\((?!.*\\)(?::.*| \\{)$(?<!=> \\{|function.*))|[=:(]\\s*(${runner})\\.\\w+[(<]`,
    'gm',
  );
  return ownFiles(scope, SOURCE).flatMap((file) => {
    if (/\/(__)?fixtures?(__)?\/|\.d\.[cm]?ts$|\.min\.js$/.test(toPosix(file.slice(scope.directory.length)))) return [];
    const text = textOf(scope, file);
    if (text.search(use) < 0) return [];
    // Code in a template literal or a comment is only text.
    const code = withoutComments(text).replace(/`(?:\\.|[^`\\])*`/gs, (literal) => literal.replace(/./g, ' '));
    const firsts = new Map(
      [...code.matchAll(use)].toReversed().map((match) => [match[1] ?? match[2] ?? '', match.index]),
    );
    const free = [...firsts].filter(([name]) => isFree(code, name) && isGlobalIn(file, text, name));
    const [name, offset] = free.find(([each]) => each === runner) ?? free.at(-1) ?? [];
    return name === undefined ? [] : [{ file, line: lineAt(text, offset ?? 0), name }];
  });
}

/** Whether any file is left that only Jest can run. */
export function hasJestTests(scope: Scope): boolean {
  const importsJest = (file: string): boolean => namesPackage(toPosix(file), textOf(scope, file), '@jest/globals') >= 0;
  return globalUsers(scope, 'jest').length > 0 || ownFiles(scope, /[./](test|spec)\.\w+$|__tests__/).some(importsJest);
}
