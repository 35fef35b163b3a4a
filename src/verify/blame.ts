import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { diffLines } from 'diff';
import type { Site } from '../../transforms/kit/sites.js';
import type { TransformResult } from '../../transforms/kit/transform.js';

export const isNative = ({ fidelity }: Site): boolean => fidelity !== 'runtime';

/** The id that takes a site back: its own, or that of the mock that it cannot do without. */
export const keyOfSite = ({ id, partOf }: Site): string => partOf ?? id;

/** The range of the original text that a line of the rewritten text came from. */
function originalRange({ text, offsets }: TransformResult, line: number): [number, number] {
  const lines = text.split('\n', line);
  const end = lines.reduce((sum, each) => sum + each.length + 1, -1);
  const trace = (offset: number): number => {
    const at = offsets.findLastIndex(([output]) => output <= offset);
    const [output, original] = offsets[at] ?? [0, 0];
    return Math.min(original + offset - output, offsets[at + 1]?.[1] ?? Infinity);
  };
  return [trace(end - (lines.at(-1)?.length ?? 0)), trace(end)];
}

/** The line of the rewritten text for a line of the file, which the project's formatters may have moved. */
export function lineBeforeFormatting(file: string, { text }: TransformResult, line: number): number {
  let [from, to] = [1, 1];
  let removed = 0;
  for (const { count, added, removed: isRemoved } of diffLines(text, fs.readFileSync(file, 'utf8'))) {
    if (!isRemoved && line < to + count)
      return added ? from - removed + Math.floor(((line - to) * removed) / count) : from + line - to;
    if (!added) from += count;
    if (!isRemoved) to += count;
    removed = isRemoved ? count : 0;
  }
  return line;
}

/** The native sites on a line of the rewritten text. */
export function sitesOnLine(result: TransformResult, line: number): Site[] {
  const [start, end] = originalRange(result, line);
  return result.sites.filter((site) => isNative(site) && site.start <= end && start <= site.end);
}

/** The native sites that start above a line of the rewritten text, nearest first. */
export function sitesAbove(result: TransformResult, line: number): Site[] {
  const [, end] = originalRange(result, line);
  return result.sites.filter((site) => isNative(site) && site.start <= end).sort((a, b) => b.start - a.start);
}

/** The native assertions on the lines that an error's stack names. */
export function sitesInStack(error: string, files: ReadonlyMap<string, TransformResult>): Site[] {
  return [...files].flatMap(([file, result]) => {
    const line = [file, pathToFileURL(file).href]
      .map((name) => Number.parseInt(error.split(`${name}:`)[1] ?? '', 10))
      .find(Boolean);
    return line
      ? sitesOnLine(result, lineBeforeFormatting(file, result, line)).filter(({ kind }) => kind === 'assertion')
      : [];
  });
}
