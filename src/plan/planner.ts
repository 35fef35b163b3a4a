import type { Finding } from '../../transforms/kit/finding.js';
import { staleLockNotes } from '../project/package-manager.js';
import type { Project, Work } from '../project/read.js';
import { fixWithProjectEslint } from '../project/surroundings/eslint-fix.js';
import { allowTestPromises } from '../project/surroundings/floating-promises.js';
import { updateSurroundings } from '../project/surroundings/index.js';
import { formatWithProjectPrettier } from '../project/surroundings/prettier.js';
import type { FileChange } from '../project/tree.js';
import type { Declined } from './declined.js';
import { planPackage, type PackagePlan } from './package-plan.js';
import { Rewriter } from './rewriter.js';
import { isPackedRuntime } from './vendor.js';

/** The new content of every file, and what was found on the way. */
export interface Draft {
  packages: PackagePlan[];
  changes: FileChange[];
  findings: Finding[];
}

/** Makes plans for one project, each from the files as they were first read. */
export class Planner {
  private readonly rewriters = new Map<Work, Rewriter>();

  constructor(readonly project: Project) {}

  /** A workspace's root often holds the runner for all its packages. */
  private cleanRoot(packages: PackagePlan[]): Finding[] {
    const { tree, root, directory, isWhole } = this.project;
    const isDone = isWhole && packages.every(({ moves }) => moves.staying.size === 0);
    if (!isDone || directory !== root || packages.length === 0 || packages.some(({ work }) => work.directory === root))
      return [];
    const traits = packages.flatMap(({ moves }) => [...moves.traits]);
    return updateSurroundings({
      tree,
      root,
      directory,
      removedRunners: [...new Set(packages.flatMap(({ removedRunners }) => removedRunners))],
      stillUsed: new Set(traits.flatMap((trait) => (trait.startsWith('uses:') ? [trait.slice('uses:'.length)] : []))),
      needs: {},
      migratedFiles: [],
    });
  }

  async draft(declined: Declined = new Map(), trial: boolean = false): Promise<Draft> {
    const { tree, root, directory } = this.project;
    tree.reset();
    const packages: PackagePlan[] = [];
    for (const work of this.project.packages) {
      const rewriter = this.rewriters.get(work) ?? (await Rewriter.create(this.project, work));
      this.rewriters.set(work, rewriter);
      packages.push(await planPackage(this.project, work, rewriter, declined, trial));
    }
    const findings = [...packages.flatMap((each) => each.findings), ...(trial ? [] : this.cleanRoot(packages))];
    if (!trial) {
      for (const { work, moves } of packages)
        findings.push(...(await allowTestPromises(tree, root, work.directory, [...moves.rewritten.keys()])));
      await fixWithProjectEslint(
        tree,
        directory,
        packages.flatMap(({ moves }) => [...moves.rewritten.keys()]),
      );
      const edited = tree.changes().filter(({ file, after }) => after && !isPackedRuntime(file));
      await formatWithProjectPrettier(
        tree,
        directory,
        edited.map(({ file }) => file),
      );
    }
    if (!trial && packages.some(({ moves }) => moves.tests.length > 0))
      findings.push(...staleLockNotes(this.project.root));
    const distinct = new Map(findings.map((each, at) => [each.kind === 'runtime' ? at : JSON.stringify(each), each]));
    return { packages, changes: tree.changes(), findings: [...distinct.values()] };
  }
}
