import type { Neighbours, TransformOptions } from '../../transforms/kit/options.js';
import { isTypeScriptPath } from '../../transforms/kit/parse.js';
import { transformText, type Pass, type TransformResult } from '../../transforms/kit/transform.js';
import { createTypeFacts } from '../../transforms/kit/type-facts.js';
import type { Project, Work } from '../project/read.js';
import type { Runner } from '../project/suite.js';
import { signaturesByFile, type Declined } from './declined.js';
import { createModuleFacts, effectiveConfig } from './file-options.js';
import { loadPasses } from './passes.js';

const LIBRARY_USES: Record<string, RegExp> = {
  'uses:chai': /['"]chai(\/.*)?['"]|\.to\.|\.should\b/,
  'uses:chai-as-promised': /chai-as-promised|\.(eventually|rejected|rejectedWith|fulfilled|become)\b/,
  'uses:sinon-chai': /sinon-chai|\.(been|be|have|not)\.(called|always|returned|thrown|callCount)/,
  'uses:sinon': /\bsinon\b/,
  'uses:should': /['"]should(\/.*)?['"]|\.should\b|\bshould[.(]\w/,
};

type FixedOptions = Omit<TransformOptions, 'trial' | 'declined' | 'hasTrait'>;

interface Memo {
  signature: string;
  answers: [Neighbours, string, boolean][];
  result: TransformResult;
}

/** Transforms a package's files, again and again as verification goes on, redoing only those whose inputs changed. */
export class Rewriter {
  private readonly memos = new Map<string, Memo>();
  /** By file, the helpers that it loads. */
  readonly helpersOf = new Map<string, string[]>();

  private constructor(
    private readonly project: Project,
    private readonly work: Work,
    private readonly inputs: Map<string, { options: FixedOptions; passes: Pass[] }>,
  ) {
    for (const { file, importers } of work.helpers) {
      for (const importer of importers)
        if (!this.helpersOf.get(importer)?.push(file)) this.helpersOf.set(importer, [file]);
    }
  }

  static async create(project: Project, work: Work): Promise<Rewriter> {
    const { tree, options } = project;
    const helpers = new Map(work.helpers.map((helper) => [helper.file, helper]));
    const files = [...helpers.keys(), ...work.asked];
    const texts = files.map((file): [string, string] => [file, tree.original(file) ?? '']);
    const types = createTypeFacts(new Map(texts.filter(([file]) => isTypeScriptPath(file))));
    const hasLibraries = texts.some(([, text]) => /\b(chai|sinon)\b|\.should\b|\bshould[.(]|\.to\./.test(text));
    const moduleFacts = createModuleFacts(tree);
    const passes = new Map<Runner, Pass[]>();
    const suites = [];
    for (const { suite, sources } of work.suites) {
      passes.set(suite.runner, await loadPasses(suite.runner, hasLibraries, options.strictAssert ?? false));
      suites.push({ runner: suite.runner, config: { ...effectiveConfig(suite) }, files: new Set(sources) });
    }
    const inputs = new Map<string, { options: FixedOptions; passes: Pass[] }>();
    for (const file of files) {
      const tests = [...(helpers.get(file)?.importers ?? [file])];
      const suite = suites.find((each) => tests.some((test) => each.files.has(test))) ?? suites[0];
      const fixed: FixedOptions = {
        ...moduleFacts(file),
        path: file,
        role: helpers.has(file) ? 'helper' : 'test',
        node: work.node,
        // Files that moved earlier are not run again, so nothing could confirm a stricter form for them.
        exact: Boolean(options.exact) || tests.some((test) => work.moved.has(test)),
        config: suite?.config ?? {},
        types,
        isHelper: (specifier) => {
          const target = work.graph.resolve(file, specifier) ?? '';
          return helpers.has(target) || work.helpers.some(({ importers }) => importers.has(target));
        },
      };
      inputs.set(file, { options: fixed, passes: passes.get(suite?.runner ?? 'jest') ?? [] });
    }
    return new Rewriter(project, work, inputs);
  }

  /** The libraries that files may use which are not transformed now, judged generously from their text. */
  librariesIn(files: string[]): string[] {
    const texts = files.map((file) => this.project.tree.original(file) ?? '');
    return Object.keys(LIBRARY_USES).filter((trait) => texts.some((text) => LIBRARY_USES[trait]?.test(text)));
  }

  /** Transforms the files until no answer about a neighbour changes. Traits only accumulate, so it ends. */
  rewrite(files: string[], declined: Declined, trial: boolean, outsideTraits: string[]): Map<string, TransformResult> {
    const signatures = signaturesByFile(declined);
    const holders = new Map(outsideTraits.map((trait) => [trait, new Set([''])]));
    const importersOf = new Map(this.work.helpers.map(({ file, importers }) => [file, [...importers]]));
    const answer = (file: string, among: Neighbours, trait: string): boolean => {
      const having = holders.get(trait);
      if (!having) return false;
      if (among === 'suite') return having.size > (having.has(file) ? 1 : 0);
      const neighbours = (among === 'imports' ? this.helpersOf : importersOf).get(file);
      return neighbours?.some((each) => having.has(each)) ?? false;
    };

    const results = new Map<string, TransformResult>();
    for (let isSettled = false; !isSettled;) {
      isSettled = true;
      for (const file of files) {
        const ask = (among: Neighbours, trait: string): boolean => answer(file, among, trait);
        const result = this.transform(file, `${trial}${signatures.get(file)}`, { declined, trial }, ask);
        results.set(file, result);
        for (const trait of result.traits) {
          const having = holders.get(trait) ?? new Set();
          if (!having.has(file)) isSettled = false;
          holders.set(trait, having.add(file));
        }
      }
    }
    return results;
  }

  private transform(
    file: string,
    signature: string,
    mode: Pick<TransformOptions, 'declined' | 'trial'>,
    ask: TransformOptions['hasTrait'],
  ): TransformResult {
    const memo = this.memos.get(file);
    const isFresh =
      memo?.signature === signature && memo.answers.every(([among, trait, was]) => ask(among, trait) === was);
    if (isFresh) return memo.result;
    const input = this.inputs.get(file);
    if (!input) throw new Error(`${file} is not part of this migration`);
    const answers = new Map<string, Memo['answers'][number]>();
    const hasTrait = (among: Neighbours, trait: string): boolean => {
      const known = answers.get(among + trait) ?? [among, trait, ask(among, trait)];
      answers.set(among + trait, known);
      return known[2];
    };
    const text = this.project.tree.original(file) ?? '';
    const result = transformText(text, { ...input.options, ...mode, hasTrait }, input.passes);
    this.memos.set(file, { signature, answers: [...answers.values()], result });
    return result;
  }
}
