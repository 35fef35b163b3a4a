// ESLint's directives in comments: those that name a runner's rules, its environment or its globals.

export interface Stale {
  isRule: (name: string) => boolean;
  isEnvironment: (name: string) => boolean;
  isGlobal: (name: string) => boolean;
}

const KIND = String.raw`eslint-(?:disable(?:-next)?(?:-line)?|enable)`;
const DIRECTIVE = new RegExp(
  String.raw`(^[ \t]*|[ \t]+|(?<=[;{,]))(?:(//[ \t]*(?:${KIND}|eslint-env)[ \t]+)(.*)|(/\*\s*(?:${KIND}|eslint-env|eslint|globals?)\s+)([^]*?)(\s*\*/))([ \t]*\r?\n(?:[ \t]*\r?\n)?)?`,
  'gm',
);

/** Splits at the commas outside brackets and strings. */
function entriesOf(list: string, isSpaced: boolean): string[] {
  if (isSpaced) return list.match(/[^\s,:]+(?:\s*:\s*\w+)?/g) ?? [];
  const entries = [''];
  let depth = 0;
  for (const [token] of list.matchAll(/"(?:\\.|[^"\\])*"|[^]/g)) {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth--;
    if (token === ',' && depth === 0) entries.push('');
    else entries[entries.length - 1] += token;
  }
  return entries.map((entry) => entry.trim()).filter(Boolean);
}

/** A directive that loses all its entries goes; the explanation after its `--` stays as a comment. */
export function removeDirectives(text: string, stale: Stale): string {
  if (!/eslint|\/\*\s*global/.test(text)) return text;
  return text.replace(DIRECTIVE, (whole: string, before: string, ...rest: (string | undefined)[]) => {
    const [lineOpen, lineBody, blockOpen, blockBody, close = '', after = ''] = rest;
    const offset = Number(rest[6]);
    const open = lineOpen ?? blockOpen ?? '';
    const body = lineBody ?? blockBody ?? '';
    const [, list = body, explanation] = /^([^]*?)\s+--+\s+([^]*)$/.exec(body) ?? [];
    const isStale = open.includes('global')
      ? stale.isGlobal
      : open.includes('eslint-env')
        ? stale.isEnvironment
        : stale.isRule;
    const entries = entriesOf(list, isStale !== stale.isRule);
    const kept = entries.filter((entry) => !isStale(/^["']?([^\s:"']+)/.exec(entry)?.[1] ?? ''));
    if (kept.length === entries.length) return whole;
    if (kept.length > 0) return before + open + kept.join(', ') + body.slice(list.length) + close + after;
    if (explanation) return `${before}${open.slice(0, 2)} ${explanation}${close}${after}`;

    const head = text.slice(0, offset);
    const isAlone = /(^\uFEFF?|\n)$/.test(head.slice(-2)) && (after !== '' || offset + whole.length === text.length);
    if (!isAlone) return after;
    // A blank line on both sides would leave two.
    return /(^\uFEFF?|\n[ \t]*\r?\n)$/.test(head) ? '' : after.replace(/^.*\r?\n/, '');
  });
}
