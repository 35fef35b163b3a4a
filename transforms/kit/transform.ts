import type { Finding } from './finding.js';
import type { TransformOptions } from './options.js';
import { parseSource, SourceError } from './parse.js';
import type { Fidelity, Site } from './sites.js';
import { SourceFile } from './source-file.js';

/** A transform's work on one file. Several share one parse. */
export type Pass = (file: SourceFile) => void;

/** One row of the manual's table of what each API becomes. */
export interface RuleDescription {
  /** As findings name it, such as `jest/toBe`. */
  rule: string;
  from: string;
  /** Absent where the call keeps its text. */
  to?: string;
  fidelity: Fidelity;
  /** When the native form applies, and its corners. */
  note?: string;
}

export interface TransformResult {
  /** The original text if a finding blocks the file. */
  text: string;
  findings: Finding[];
  sites: Site[];
  traits: string[];
  /** `[output offset, original offset]` pairs in order, to trace a place in the output back. */
  offsets: [number, number][];
}

function leftWhole(text: string, findings: Finding[]): TransformResult {
  return { text, findings, sites: [], traits: [], offsets: [] };
}

type Output = Pick<TransformResult, 'text' | 'offsets'>;

/** A trial's text is never type-checked. The pragma joins the first line of code or comments, after any shebang. */
function withoutTypeCheck({ text, offsets }: Output): Output {
  const pragma = '// @ts-nocheck\n';
  const at = /^\uFEFF?(#!.*\r?\n)?(\s*\/\*\*[^]*?\*\/\s*)?/.exec(text)?.[0].length ?? 0;
  const later = offsets.filter(([output]) => output >= at);
  return {
    text: text.slice(0, at) + pragma + text.slice(at),
    offsets: [
      [at + pragma.length, at],
      ...later.map(([output, from]): [number, number] => [output + pragma.length, from]),
    ],
  };
}

/** Text in, text and findings out. A file is migrated whole or left whole. */
export function transformText(text: string, options: TransformOptions, passes: Pass[]): TransformResult {
  const blocked = (rule: string, line: number, reason: string): TransformResult =>
    leftWhole(text, [{ kind: 'blocked', file: options.path, line, rule, reason }]);
  let file: SourceFile;
  try {
    file = new SourceFile(text, options);
  } catch (error) {
    if (error instanceof SourceError) return blocked('source/parse', error.line, error.message);
    throw error;
  }
  try {
    for (const pass of passes) pass(file);
    const obstacles = file.findings.filter(({ kind }) => kind === 'blocked');
    if (obstacles.length > 0) return leftWhole(text, obstacles);
    const rendering = file.render();
    const isChanged = rendering.text !== text;
    if (isChanged) parseSource(options.path, rendering.text);
    const output = isChanged && options.trial && file.isTypeScript ? withoutTypeCheck(rendering) : rendering;
    return {
      text: output.text,
      findings: file.findings.sort((a, b) => a.line - b.line),
      sites: file.sites,
      traits: [...file.traits],
      offsets: output.offsets,
    };
  } catch (error) {
    // One file that trips a rule must not cost the user the others.
    const cause = error instanceof SourceError ? `line ${error.line} of its output: ${error.message}` : String(error);
    return blocked('source/internal', 1, `a rewrite failed, which is a fault of to-node-test (${cause})`);
  }
}
