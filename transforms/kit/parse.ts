import { parse, type ParserPlugin } from '@babel/parser';
import type { File } from '@babel/types';

/** Far above any test written by hand or by a generator; a larger file is refused before it is parsed. */
export const MAX_FILE_CHARACTERS = 10_000_000;

/** A file that cannot be read as code. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly line: number = 1,
  ) {
    super(message);
  }
}

export const isTypeScriptPath = (path: string): boolean => /\.[cm]?tsx?$/.test(path);

/** What TypeScript or a common Babel plugin compiles, and which changes the meaning of no other code. */
const PROPOSALS: ParserPlugin[] = [
  'decoratorAutoAccessors',
  'deferredImportEvaluation',
  'deprecatedImportAssert',
  'exportDefaultFrom',
  'functionBind',
  'sourcePhaseImports',
  'throwExpressions',
];

/** The two decorator proposals exclude each other, and Flow changes what `a<b>(c)` means, so each is tried in turn. */
function dialects(path: string, text: string): ParserPlugin[][] {
  const flowFirst = text.slice(0, 2000).includes('@flow');
  const javascript: ParserPlugin[][] = flowFirst ? [['jsx', 'flow']] : [['jsx'], ['jsx', 'flow']];
  const typescript: ParserPlugin[][] = path.endsWith('x') ? [['typescript', 'jsx']] : [['typescript']];
  return (isTypeScriptPath(path) ? typescript : javascript).flatMap((plugins): ParserPlugin[][] => [
    [...plugins, 'decorators-legacy', ...PROPOSALS],
    [...plugins, 'decorators', ...PROPOSALS],
  ]);
}

/** TypeScript allows a decorator on a rest parameter and Babel does not, so there the dots become spaces. */
function withoutDecoratedDots(path: string, text: string, at: number = 0): string | undefined {
  const isDecorated =
    text.startsWith('...', at) && /@[\w$.]+(\([^]*\))?\s*$/.test(text.slice(Math.max(0, at - 500), at));
  return isTypeScriptPath(path) && isDecorated ? `${text.slice(0, at)}   ${text.slice(at + 3)}` : undefined;
}

export function parseSource(path: string, text: string): File {
  if (text.length > MAX_FILE_CHARACTERS) {
    throw new SourceError(`it is longer than the limit of ${MAX_FILE_CHARACTERS.toLocaleString('en')} characters`);
  }
  let furthest: (SyntaxError & { pos?: number; loc?: { line: number } }) | undefined;
  for (const plugins of dialects(path, text)) {
    try {
      // A space keeps every offset, and lets a shebang follow a byte-order mark.
      const file = parse(text.replace(/^\uFEFF#!/, ' //'), {
        sourceType: 'unambiguous',
        plugins,
        attachComment: false,
        allowReturnOutsideFunction: true,
        allowUndeclaredExports: true,
        // TypeScript lets a class and an interface, or an import and a type, share a name.
        errorRecovery: isTypeScriptPath(path),
      });
      const fatal = file.errors?.find((error) => error.reasonCode !== 'VarRedeclaration');
      if (fatal) throw fatal;
      return file as File;
    } catch (error) {
      if (error instanceof RangeError) throw new SourceError('it is nested too deeply to parse');
      const failure = error as NonNullable<typeof furthest>;
      if (!furthest || (failure.pos ?? 0) > (furthest.pos ?? 0)) furthest = failure;
    }
  }
  const mended = withoutDecoratedDots(path, text, furthest?.pos);
  if (mended) return parseSource(path, mended);
  throw new SourceError(`it does not parse: ${furthest?.message.replace(/ \(\d+:\d+\)$/, '')}`, furthest?.loc?.line);
}
