// How quick the codemod itself is.
import path from 'node:path';
import { CLI } from '../support/cli.js';
import { makeProject, ROOT } from '../support/project.js';
import { corpus } from './corpus.js';
import { compare, ratio, ROUNDS, type Figure } from './measure.js';

const dryRun = (cwd: string, ...more: string[]) => ({ cwd, args: [CLI, '--dry-run', ...more] });
const tool = (cwd: string, bin: string, ...args: string[]) => ({
  cwd,
  args: [path.join(ROOT, 'node_modules', bin), ...args],
});
const oneRule = (cwd: string, parser: string) =>
  tool(
    cwd,
    'jscodeshift/bin/jscodeshift.js',
    '--dry',
    '--fail-on-error',
    `--parser=${parser}`,
    '-t',
    path.join(ROOT, 'test/bench/recast-rule.cjs'),
    'test',
  );

export function throughput(): Figure[] {
  const [plain, typed] = [false, true].map((isTyped) => makeProject(corpus(500, 30, isTyped)));
  const [ours, theirs] = compare([dryRun(plain), oneRule(plain, 'babel')], ROUNDS).map(({ seconds }) => seconds);
  const [typedOurs, typedTheirs, tsc] = compare(
    [dryRun(typed), oneRule(typed, 'ts'), tool(typed, 'typescript/bin/tsc', '--noEmit')],
    ROUNDS,
  ).map(({ seconds }) => seconds);
  return [
    {
      what: '`--dry-run` on 100,000 lines, to one recast rule',
      measured: ratio(ours, theirs),
      target: 'under 1×',
      isMet: ours < theirs,
    },
    {
      what: 'The same in TypeScript, to that plus `tsc --noEmit`',
      measured: ratio(typedOurs, typedTheirs + tsc),
      target: 'at most 1×',
      isMet: typedOurs <= typedTheirs + tsc,
    },
  ];
}

export function scaling(): Figure[] {
  const cases = [
    ['5,000 files to 500', corpus(5000, 10), corpus(500, 10)],
    ['A file of 35,000 lines to one of 3,500', corpus(1, 5000), corpus(1, 500)],
  ] as const;
  return cases.map(([what, ...sizes]) => {
    const [large, small] = compare(
      sizes.map((files) => dryRun(makeProject(files))),
      ROUNDS,
      true,
    );
    return {
      what: `\`--dry-run\`: ${what}`,
      measured: `${ratio(large.seconds, small.seconds)}, ${Math.round(large.megabytes)} MB`,
      target: 'at most 11×, under 1 GB',
      isMet: large.seconds <= 11 * small.seconds && large.megabytes < 1024,
    };
  });
}

export function startUp(): Figure[] {
  const cwd = makeProject(corpus(20, 30));
  const commands = [{ cwd, args: ['-e', '0'] }, dryRun(cwd, 'test/cart0.test.js'), { cwd, args: [CLI, '--help'] }];
  const [bare, oneFile, help] = compare(commands, 21).map(({ seconds }) => seconds);
  const toBare = (seconds: number) =>
    `${(seconds / bare).toFixed(1)}× (${Math.round(seconds * 1000)} ms / ${Math.round(bare * 1000)} ms)`;
  return [
    {
      what: '`--dry-run` on one file, to `node -e 0`',
      measured: toBare(oneFile),
      target: 'at most 10×',
      isMet: oneFile <= 10 * bare,
    },
    { what: '`--help`, to `node -e 0`', measured: toBare(help), target: 'at most 3×', isMet: help <= 3 * bare },
  ];
}
