// Lets the project's own ESLint order the new imports and lay out the new code, so that its lint passes as it did.
import { dependenciesOf, projectFolders, readManifest } from '../packages.js';
import type { Tree } from '../tree.js';
import { isOn, loadLinterClass, type Linter, type LinterClass, type Message } from './project-eslint.js';

/** Packages that bring rules of these kinds. Without one, ESLint is not even loaded. */
const BRINGS_STYLE =
  /eslint-plugin-(import|simple-import-sort|perfectionist)|^@stylistic\/|eslint-config(?!-prettier)|^neostandard$/;
const ORDER =
  /^(simple-import-sort\/imports|sort-imports|perfectionist\/sort-(named-)?imports|import(-x)?\/(order|first|newline-after-import|no-duplicates|consistent-type-specifier-style))$/;
/** Only rules whose fixes move white space or punctuation. */
const LAYOUT =
  /^(@stylistic\/(\w+\/)?|@typescript-eslint\/)?(indent|quotes|semi|comma-dangle|max-statements-per-line|no-extra-parens|no-multiple-empty-lines|no-trailing-spaces|padded-blocks|padding-line-between-statements|arrow-parens|[\w-]+-(newline|spacing|linebreak)|space-[\w-]+)$/;

const isStyle = (rule: string): boolean => ORDER.test(rule) || LAYOUT.test(rule);

class Fixer {
  private readonly linters = new Map<string, Linter>();
  private readonly results = new Map<string, string | undefined>();
  private reader: Linter | undefined;
  /** The rules whose fixes the linters apply for now. */
  private fixing = new Set<string>();

  constructor(
    private readonly directory: string,
    private readonly Class: LinterClass,
  ) {}

  /** Nothing where there is nothing to fix, or where ESLint cannot run. */
  async fix(file: string, before: string, after: string): Promise<string | undefined> {
    const key = `${file}\0${after}`;
    if (!this.results.has(key)) this.results.set(key, await this.run(file, before, after).catch(() => undefined));
    return this.results.get(key);
  }

  private async run(file: string, before: string, after: string): Promise<string | undefined> {
    this.reader ??= new this.Class({ cwd: this.directory });
    const { rules = {} } = (await this.reader.calculateConfigForFile(file)) ?? {};
    const active = Object.keys(rules).filter((rule) => isOn(rules[rule]));
    const wanted = active.filter(isStyle);
    if (wanted.length === 0) return undefined;
    const linter = this.linterWithout(active.filter((rule) => !isStyle(rule)));
    const lint = async (text: string, fixing: string[]): Promise<{ output?: string; messages: Message[] }> => {
      this.fixing = new Set(fixing);
      return (await linter.lintText(text, { filePath: file }))[0] ?? { messages: [] };
    };
    const { output } = await lint(after, wanted);
    if (output === undefined) return undefined;
    // A rule that the file broke before would also change lines that are not ours.
    const broken = new Set((await lint(before, [])).messages.map(({ ruleId }) => ruleId));
    const kept = wanted.filter((rule) => !broken.has(rule));
    return kept.length === wanted.length ? output : (await lint(after, kept)).output;
  }

  private linterWithout(others: string[]): Linter {
    let linter = this.linters.get(others.join());
    if (linter) return linter;
    const rules = Object.fromEntries(others.map((rule) => [rule, 'off']));
    // None of the rules that are left reads types, which take long to load.
    const parserOptions = { project: null, projectService: false };
    const parsing = this.Class.configType === 'flat' ? { languageOptions: { parserOptions } } : { parserOptions };
    const fix = ({ ruleId }: Message): boolean => this.fixing.has(ruleId ?? '');
    linter = new this.Class({ cwd: this.directory, fix, overrideConfig: { rules, ...parsing } });
    this.linters.set(others.join(), linter);
    return linter;
  }
}

async function createFixer(tree: Tree, directory: string): Promise<Fixer | undefined> {
  const declared = projectFolders(directory).flatMap((each) => Object.keys(dependenciesOf(readManifest(tree, each))));
  const Class = declared.some((name) => BRINGS_STYLE.test(name)) ? await loadLinterClass(directory) : undefined;
  return Class && new Fixer(directory, Class);
}

const fixers = new WeakMap<Tree, Promise<Fixer | undefined>>();

/** Applies to rewritten files the fixes of those rules of style that they met before. */
export async function fixWithProjectEslint(tree: Tree, directory: string, files: string[]): Promise<void> {
  if (!fixers.has(tree))
    fixers.set(
      tree,
      createFixer(tree, directory).catch(() => undefined),
    );
  const fixer = await fixers.get(tree);
  for (const file of fixer ? files : []) {
    const [before, after] = [tree.original(file), tree.read(file)];
    const fixed = before && after && after !== before ? await fixer?.fix(file, before, after) : undefined;
    if (fixed !== undefined) tree.write(file, fixed);
  }
}
