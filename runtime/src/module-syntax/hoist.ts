// Hoists `jest.mock` without moving a line, so that stack traces and source maps stay right: each call is wrapped,
// where it stands, in a function declaration, and the top of its block calls that function.
import { tokenizer, type AnyNode, type VariableDeclaration, type VariableDeclarator } from 'acorn';
import type { Compiler } from '../config/schema.js';
import { constantsUsedBy } from './constants.js';
import { findPreamble, isJestModule, type Preamble } from './preamble.js';
import { boundNames, childrenOf, isFunction, nameOf, parseCode, walk } from './tree.js';

const HOISTED = new Set(['mock', 'unmock', 'deepUnmock', 'enableAutomock', 'disableAutomock']);

interface Edit {
  start: number;
  end: number;
  text: string;
}

/** Such a statement cannot go into a function of its own. */
function suspends(statement: AnyNode): boolean {
  let found = false;
  walk(statement, (node) => {
    found ||= node.type === 'AwaitExpression' || node.type === 'YieldExpression';
    return !isFunction(node);
  });
  return found;
}

function declaredIn(node: AnyNode): string[] {
  if (node.type === 'BlockStatement') return node.body.flatMap(boundNames);
  return 'params' in node ? node.params.flatMap(boundNames) : [];
}

class Hoister {
  private readonly edits: Edit[] = [];
  private wrappers = 0;

  constructor(
    private readonly code: string,
    private readonly compiler: Compiler['compiler'],
    private readonly preamble: Preamble,
  ) {}

  visit(root: AnyNode): void {
    const pending: [AnyNode, string[]][] = [[root, []]];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [node, outer] = next;
      const shadowed = [...outer, ...declaredIn(node).filter((name) => this.preamble.jestNames.has(name))];
      if (node.type === 'Program') this.hoistIn(node.body, this.preamble.length, this.preamble.imports, shadowed);
      if (node.type === 'BlockStatement' && this.hoistsIn(node.body)) {
        const directives = node.body.filter((each) => each.type === 'ExpressionStatement' && each.directive).length;
        this.hoistIn(node.body, directives, [], shadowed);
      }
      for (const child of childrenOf(node)) pending.push([child, shadowed]);
    }
  }

  result(): string {
    let text = '';
    let at = 0;
    // The sort is stable: insertions at one place keep the order in which they were made.
    for (const edit of this.edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
      text += this.code.slice(at, edit.start) + edit.text;
      at = edit.end;
    }
    return text + this.code.slice(at);
  }

  /** ts-jest leaves alone a block that declares no variable. */
  private hoistsIn(statements: AnyNode[]): boolean {
    return this.compiler !== 'typescript' || statements.some((node) => node.type === 'VariableDeclaration');
  }

  private isJest(node: AnyNode, shadowed: string[]): boolean {
    if (node.type === 'Identifier') return this.preamble.jestNames.has(node.name) && !shadowed.includes(node.name);
    if (node.type !== 'MemberExpression' || nameOf(node.property) !== 'jest') return false;
    const { object } = node;
    return object.type === 'Identifier' ? this.preamble.namespaces.has(object.name) : isJestModule(object);
  }

  private isHoistable(node: AnyNode, shadowed: string[]): boolean {
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression' || node.callee.computed) return false;
    const { object, property } = node.callee;
    if (!HOISTED.has(nameOf(property) ?? '')) return false;
    // Babel leaves a call whose only argument is computed.
    const [only] = node.arguments.length === 1 ? node.arguments : [];
    if (this.compiler === 'babel' && only && !only.type.endsWith('Literal')) return false;
    return this.isJest(object, shadowed) || this.isHoistable(object, shadowed);
  }

  private hoistIn(body: AnyNode[], skipped: number, imports: VariableDeclaration[], shadowed: string[]): void {
    const statements = body.slice(skipped);
    const calls = statements.filter(
      (node) => node.type === 'ExpressionStatement' && this.isHoistable(node.expression, shadowed) && !suspends(node),
    );
    if (!statements[0] || calls.length === 0) return;

    const top: Edit = { start: statements[0].start, end: statements[0].start, text: ';' };
    this.edits.push(top);
    const imported = new Set(imports.flatMap((node) => node.declarations));
    const constants = new Set(this.compiler === 'babel' ? constantsUsedBy(calls, statements) : []);
    const hoisted: string[] = [];
    for (const node of statements) {
      if (node.type === 'VariableDeclaration') top.text += this.lift(node, imported, constants);
      if (!calls.includes(node)) continue;
      const name = this.wrapperName();
      this.replace(node.start, node.start, `;function ${name}(){`);
      this.replace(node.end, node.end, '}');
      hoisted.push(`${name}.call(this);`);
    }
    top.text += hoisted.join('');
  }

  /** Splits a declaration into one for each variable, and returns the text that declares the chosen ones at the top. */
  private lift(node: VariableDeclaration, imported: Set<AnyNode>, constants: Set<AnyNode>): string {
    if (!node.declarations.some((each) => imported.has(each) || constants.has(each))) return '';
    let top = '';
    let at = node.start;
    let closing = '';
    for (const each of node.declarations) {
      if (imported.has(each)) {
        top += `${node.kind} ${this.onOneLine(each)};`;
        this.replace(at, each.end, `${closing};`);
        closing = '';
      } else if (constants.has(each)) {
        // Under its own key, a function keeps its name.
        const [name, wrapper] = [nameOf(each.id), this.wrapperName()];
        top += `${node.kind} ${name}=${wrapper}.call(this);`;
        this.replace(at, this.valueStart(each), `${closing};function ${wrapper}(){return{${name}:`);
        closing = `}.${name}}`;
      } else {
        this.replace(at, each.start, `${closing};${node.kind} `);
        closing = '';
      }
      at = each.end;
    }
    this.replace(at, at, `${closing};`);
    return top;
  }

  /** Just after the `=`: the value's own node leaves out its parentheses. */
  private valueStart({ id, end }: VariableDeclarator): number {
    return id.end + tokenizer(this.code.slice(id.end, end), { ecmaVersion: 'latest' }).getToken().end;
  }

  private onOneLine({ start, end }: AnyNode): string {
    const text = this.code.slice(start, end);
    return [...tokenizer(text, { ecmaVersion: 'latest' })].map((token) => text.slice(token.start, token.end)).join(' ');
  }

  private wrapperName(): string {
    return `$hoisted$${this.wrappers++}`;
  }

  /** The line ends in the range stay. */
  private replace(start: number, end: number, text: string): void {
    this.edits.push({ start, end, text: text + this.code.slice(start, end).replace(/[^\r\n\u2028\u2029]/g, '') });
  }
}

/** Hoists what Jest's plugin for that compiler did. The code is JavaScript: the compiler's output, if there was one. */
export function hoistMocks(code: string, compiler: Compiler['compiler'], esm: boolean): string {
  const program = parseCode(code, esm);
  if (!program) return code;
  const hoister = new Hoister(code, compiler, findPreamble(program, code));
  hoister.visit(program);
  return hoister.result();
}
