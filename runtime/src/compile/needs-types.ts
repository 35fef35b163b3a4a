// TypeScript compiles one file alone in milliseconds, and with its imports in seconds. Few files need the latter.
import type TS from 'typescript';
import { readText } from './files.js';

const DECORATOR = /(?:^|[\s(,])@[A-Za-z_$][\w$.]*\s*[(\s]/;
const COMMENT = /\/\*[^]*?\*\/|^\s*\/\/.*/gm;
/** Only the types say whether such a name exists at run time. */
const EXPORTS_OR_ALIASES = /\bexport\s*\{\s*[\w$]|\bexport\s+(?:default|=)\s*[\w$.]+\s*(?:;|$)|\bimport\s+[\w$]+\s*=/m;
const IMPORT = /\bimport\s+([^'"();]*?)\bfrom\s*['"]([^'"]+)['"]/g;
const REEXPORT = /\bexport\s+(?:type\s+)?(\*[^'";]*?|\{[^}]*\})\s*from\s*['"]([^'"]+)['"]/g;
const CONST_ENUM = /\bconst\s+enum\s+([\w$]+)/g;

export interface Question {
  ts: typeof TS;
  file: string;
  source: string;
  options: TS.CompilerOptions;
  declarations: string[];
}

const wordsOf = (text: string): string[] => text.match(/[A-Za-z_$][\w$]*/g) ?? [];

/** Follows the names that the file reads members of, through imports and re-exports. Adds what it reads to `inputs`. */
function usesForeignConstEnum({ ts, file, source, options, declarations }: Question, inputs: Set<string>): boolean {
  const names = new Set([...source.matchAll(/(?<![\w$])([A-Za-z_$][\w$]*)\s*[.[]/g)].map((match) => match[1]));
  const seen = new Set<string>();

  const leadsToEnum = (from: string, text: string, isStart: boolean): boolean => {
    for (const [, clause = '', specifier = ''] of [...text.matchAll(IMPORT), ...text.matchAll(REEXPORT)]) {
      const passesAll = !isStart && clause.trim() === '*';
      if (!passesAll && !wordsOf(clause).some((word) => names.has(word))) continue;
      for (const [, name, alias] of clause.matchAll(/([\w$]+)\s+as\s+([\w$]+)/g)) if (names.has(alias)) names.add(name);
      const target = ts.resolveModuleName(specifier, from, options, ts.sys).resolvedModule?.resolvedFileName;
      if (target && /\.[cm]?tsx?$/.test(target) && declaresEnum(target)) return true;
    }
    return false;
  };
  const declaresEnum = (target: string): boolean => {
    if (seen.has(target)) return false;
    seen.add(target);
    inputs.add(target);
    const text = readText(target);
    return [...text.matchAll(CONST_ENUM)].some((match) => names.has(match[1])) || leadsToEnum(target, text, false);
  };
  return leadsToEnum(file, source, true) || declarations.some(declaresEnum);
}

export function emitsMetadata({ source, options }: Question): boolean {
  return options.emitDecoratorMetadata === true && DECORATOR.test(source.replace(COMMENT, ' '));
}

/** Whether the file's output could differ when it is compiled alone. */
export function needsTypes(question: Question, inputs: Set<string>): boolean {
  const { file, source, options } = question;
  if (options.isolatedModules || !/\.[cm]?tsx?$/.test(file)) return false;
  return emitsMetadata(question) || EXPORTS_OR_ALIASES.test(source) || usesForeignConstEnum(question, inputs);
}
