import type { Comment, Program } from '@babel/types';
import { endOf, parentOf, rangeOf, startOf, type Node, type NodeOf, type Range } from './ast.js';
import type { Code, Imported } from './code.js';
import { rescueComments } from './comments.js';
import { Edits, type Rendering } from './edits.js';
import type { Finding, FindingKind } from './finding.js';
import { settleImports } from './imports.js';
import { syntacticKind, type Kind } from './kinds.js';
import type { Neighbours, TransformOptions, TypeFact } from './options.js';
import { Origins, type Origin } from './origin.js';
import { isTypeScriptPath, parseSource } from './parse.js';
import { doubledBlankLines, removeStatement } from './removal.js';
import { indexProgram, type Binding, type Index } from './scope.js';
import type { Site } from './sites.js';
import { detectStyle, type Style } from './style.js';

/** One parsed file, which every rule queries and edits. The tree always shows the original text. */
export class SourceFile {
  readonly program: Program;
  readonly comments: Comment[];
  readonly style: Style;
  readonly isTypeScript: boolean;
  /** The syntax in which new imports are written. */
  readonly moduleSyntax: 'esm' | 'cjs';
  readonly findings: Finding[] = [];
  readonly sites: Site[] = [];
  /** Facts about this file that rules in other files can ask for, such as `uses:chai`. */
  readonly traits = new Set<string>();
  /** Nodes that one transform has dealt with, for another to skip. */
  readonly claimed = new Set<Node>();

  private readonly index: Index;
  private readonly origins: Origins;
  private readonly edits: Edits;
  private readonly released = new Set<Binding>();

  constructor(
    readonly text: string,
    readonly options: TransformOptions,
  ) {
    const { program, comments } = parseSource(options.path, text);
    this.program = program;
    this.comments = comments ?? [];
    this.index = indexProgram(program);
    this.origins = new Origins(this.index);
    this.edits = new Edits(text);
    this.style = detectStyle(text, this.index);
    this.isTypeScript = isTypeScriptPath(options.path);
    const isModuleFile =
      /\.mjs$/.test(options.path) || (options.moduleType === 'module' && !/\.cjs$/.test(options.path));
    this.moduleSyntax = program.sourceType === 'module' || this.isTypeScript || isModuleFile ? 'esm' : 'cjs';
  }

  /** Every node of a type, outer before inner and in source order. */
  nodes<Type extends Node['type']>(type: Type): NodeOf<Type>[] {
    return (this.index.byType.get(type) ?? []) as NodeOf<Type>[];
  }

  get bindings(): Binding[] {
    return this.index.bindings;
  }

  bindingOf(identifier: Node): Binding | undefined {
    return this.index.bindingOf.get(identifier);
  }

  /** The uses of a name that the file does not declare. */
  globals(name: string): Node[] {
    return this.index.globals.get(name) ?? [];
  }

  /** Whether the file asks `typeof name`, as code does that also runs without the test runner. */
  probesGlobal(name: string): boolean {
    return this.globals(name).some((node) => {
      const parent = parentOf(node);
      return parent?.type === 'UnaryExpression' && parent.operator === 'typeof';
    });
  }

  originOf(expression: Node): Origin | undefined {
    return this.origins.ofExpression(expression);
  }

  originOfBinding(binding: Binding): Origin | undefined {
    return this.origins.ofBinding(binding);
  }

  /** The names that stand for a module or for something in it. */
  bindingsFrom(module: string): Binding[] {
    return this.bindings.filter((binding) => this.originOfBinding(binding)?.module === module);
  }

  textOf(node: Node | Range): string {
    return this.text.slice(startOf(node), endOf(node));
  }

  lineOf(node: Node): number {
    return node.loc?.start.line ?? 1;
  }

  /** Asking loads the type checker, so ask only when the answer decides something. */
  typeOf(node: Node): TypeFact | undefined {
    return this.isTypeScript ? this.options.types?.at(this.options.path, rangeOf(node)) : undefined;
  }

  /** Whether syntax, or else types, prove that the value is of one of these kinds. */
  isKind(node: Node, ...kinds: Kind[]): boolean {
    const evident = syntacticKind(this, node);
    const possible = evident ? [evident] : (this.typeOf(node)?.kinds ?? ['unknown']);
    return possible.every((kind) => kinds.includes(kind));
  }

  /** Whether the result may use what Node has from this version on. */
  targets(major: number, minor: number = 0): boolean {
    const [ownMajor = 0, ownMinor = 0] = this.options.node.split('.').map(Number);
    return ownMajor > major || (ownMajor === major && ownMinor >= minor);
  }

  /** True once verification has taken back every rewrite here: everything that can run on the runtime should. */
  get prefersRuntime(): boolean {
    return this.options.declined.has(this.options.path);
  }

  hasTrait(among: Neighbours, trait: string): boolean {
    return this.options.hasTrait(among, trait);
  }

  /** A name from a module, to put in new code. */
  use(module: string, name: string, local: string = name): Imported {
    return { module, name, local };
  }

  /** Of two replacements of one range, the later is the outer: it keeps the earlier only by holding the node. */
  replace(range: Node | Range, code: Code): void {
    this.edits.add(range, code);
  }

  insert(offset: number, code: Code): void {
    this.edits.add({ start: offset, end: offset }, code);
  }

  indent(range: Node | Range): void {
    this.edits.indent(range, this.style.indent);
  }

  remove(statement: Node): void {
    const { range, code } = removeStatement(this.text, statement);
    this.edits.add(range, code);
  }

  /** From now on this reference means an import, unless another edit replaces it. */
  adopt(reference: Node, imported: Imported): void {
    const parent = parentOf(reference);
    const isShorthand = parent?.type === 'ObjectProperty' && parent.shorthand;
    const keepsKey = isShorthand && this.textOf(reference) !== imported.local;
    this.edits.add(reference, keepsKey ? [`${this.textOf(reference)}: `, imported] : imported, -1);
  }

  /** Removes the declaration of an imported name if the output no longer refers to it. */
  release(binding: Binding): void {
    this.released.add(binding);
  }

  report(kind: FindingKind, node: Node, rule: string, reason: string): void {
    this.findings.push({ kind, file: this.options.path, line: this.lineOf(node), rule, reason });
  }

  /** Applies the edits, once all rules have run. */
  render(): Rendering {
    const draft = this.edits.render((token) => token.local);
    if (draft.applied.length === 0 && this.released.size === 0) return draft;
    const localName = settleImports(this, this.edits, this.released, draft);
    const settled = this.edits.render(localName);
    const blanks = doubledBlankLines(this.text, settled.applied).filter(({ start }) => !settled.dropped[start]);
    for (const range of blanks) this.edits.add(range, '');
    if (blanks.length === 0 && !this.comments.some((comment) => settled.dropped[comment.start ?? 0])) return settled;
    rescueComments(this.text, this.program, this.comments, this.edits, settled);
    return this.edits.render(localName);
  }
}
