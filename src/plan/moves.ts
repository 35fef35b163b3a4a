import type { Finding } from '../../transforms/kit/finding.js';
import type { TransformResult } from '../../transforms/kit/transform.js';
import type { Helper } from '../project/helpers.js';
import { relativePath } from '../project/paths.js';
import type { Project, Work } from '../project/read.js';
import { moveKey, type Declined } from './declined.js';
import type { Rewriter } from './rewriter.js';

/** Which of a package's files move, and their new text. */
export interface Moves {
  /** Test files that move now. */
  tests: string[];
  /** Test files that the old runner keeps, asked for or not. */
  staying: Set<string>;
  /** The tests that move and the helpers that are rewritten. */
  rewritten: Map<string, TransformResult>;
  /** Helpers that keep their text and need the old runner's globals. */
  shared: Map<string, TransformResult>;
  /** Of everything that runs on node:test or still uses a library. */
  traits: Set<string>;
  findings: Finding[];
}

const blocks = ({ findings }: TransformResult): Finding[] => findings.filter(({ kind }) => kind === 'blocked');

export function planMoves(project: Project, work: Work, rewriter: Rewriter, declined: Declined, trial: boolean): Moves {
  const allTests = new Set(work.suites.flatMap(({ sources }) => sources));
  const obstacles = new Map<string, Finding[]>();
  const block = (file: string, rule: string, reason: string | undefined): void => {
    if (reason && !obstacles.has(file)) obstacles.set(file, [{ kind: 'blocked', file, line: 1, rule, reason }]);
  };
  for (const file of work.asked) {
    block(file, 'project/unsupported', work.blocked.get(file));
    block(file, 'verify/verdict', declined.get(moveKey(file)));
  }

  // A file that stays makes its helpers shared, which can change what the others become.
  for (;;) {
    const tests = work.asked.filter((file) => !obstacles.has(file));
    const moving = new Set(tests);
    const staying = new Set([...allTests].filter((file) => !moving.has(file) && !work.moved.has(file)));
    const helpers = work.helpers.filter(({ importers }) => [...importers].some((file) => moving.has(file)));
    const keepsText = ({ isTestCode, importers }: Helper): boolean =>
      !isTestCode || [...importers].some((file) => staying.has(file));
    const kept = new Set(helpers.filter(keepsText).map(({ file }) => file));
    const unread = work.helpers.filter((helper) => helper.isTestCode && keepsText(helper)).map(({ file }) => file);
    const outsideTraits = rewriter.librariesIn([...staying, ...work.moved, ...unread]);
    const withKept = new Map([...declined, ...[...kept].map((file): [string, string] => [file, 'it keeps its text'])]);
    const results = rewriter.rewrite([...helpers.map(({ file }) => file), ...tests], withKept, trial, outsideTraits);

    const known = obstacles.size;
    const findings: Finding[] = [];
    for (const [file, result] of results)
      if (moving.has(file) && blocks(result).length > 0) obstacles.set(file, blocks(result));
    for (const { file, importers, isTestCode } of helpers) {
      const [cause] = isTestCode ? blocks(results.get(file) as TransformResult) : [];
      const reason =
        cause &&
        `it loads ${relativePath(project.directory, file)}, where line ${cause.line} cannot move: ${cause.reason}`;
      for (const importer of importers) if (moving.has(importer)) block(importer, 'project/helper', reason);
    }
    if (obstacles.size > known) continue;

    const entries = [...results];
    const rewritten = new Map(entries.filter(([file]) => !kept.has(file)));
    const shared = new Map(
      entries.filter(([file, { text }]) => kept.has(file) && text !== project.tree.original(file)),
    );
    for (const file of shared.keys()) {
      const reason = unread.includes(file)
        ? 'files on the old runner load this helper too, so it keeps its text and gets its globals from the runtime'
        : 'this looks like code under test, so it keeps its text and gets the globals that it uses from the runtime';
      findings.push({ kind: 'note', file, line: 1, rule: 'project/shared-helper', reason });
    }
    findings.push(...[...obstacles.values()].flat(), ...[...rewritten.values()].flatMap((result) => result.findings));
    const traits = new Set([...outsideTraits, ...entries.flatMap(([, result]) => result.traits)]);
    return { tests, staying, rewritten, shared, traits, findings };
  }
}
