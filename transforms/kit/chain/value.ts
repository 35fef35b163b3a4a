import { numberValue, stringValue, unwrap, type Node } from '../ast.js';
import { asObject, asOperand, type Code } from '../code.js';
import { syntacticKind, type Kind } from '../kinds.js';
import type { TypeFact } from '../options.js';
import { printString } from '../print.js';
import type { SourceFile } from '../source-file.js';

export const OBJECTS: Kind[] = [
  'array',
  'function',
  'regexp',
  'promise',
  'set',
  'map',
  'date',
  'error',
  'object',
  'instance',
];
const ANY: TypeFact = { kinds: ['any'], isUnion: false };
const isNullish = (kind: Kind): boolean => kind === 'null' || kind === 'undefined';
const isName = (key: string): boolean => /^[A-Za-z_$][\w$]*$/.test(key);

interface Source {
  code: Code;
  /** Absent for new code, which is then fit to have `.name` follow it. */
  node?: Node;
  /** The expression of the original that it is read from. */
  root?: Node;
  proven?: Kind;
  /** The value of a string that was written as new code. */
  text?: string;
  /** How it is read from the root, such as `.a.b`. */
  members?: string;
  /** New code with `?.` in it. */
  isChain?: boolean;
  fact(): TypeFact | undefined;
}

/** A subject or an argument of an assertion: its code, and what is known of it. */
export class Value {
  private known?: { fact: TypeFact | undefined };

  private constructor(
    private readonly file: SourceFile,
    private readonly source: Source,
  ) {}

  static of(file: SourceFile, node: Node): Value {
    return new Value(file, { code: node, node, root: node, fact: () => file.typeOf(node) });
  }

  static written(file: SourceFile, code: Code, proven?: Kind, fact: TypeFact | undefined = undefined): Value {
    return new Value(file, { code, proven, fact: () => fact ?? (proven && { kinds: [proven], isUnion: false }) });
  }

  static ofText(file: SourceFile, text: string): Value {
    return new Value(file, { code: printString(text, file.style), proven: 'string', text, fact: () => undefined });
  }

  get code(): Code {
    return this.source.code;
  }

  get node(): Node | undefined {
    return this.source.node;
  }

  get root(): Node | undefined {
    return this.source.root;
  }

  get members(): string {
    return this.source.members ?? '';
  }

  /** The node without its casts. */
  get bare(): Node | undefined {
    return this.node && unwrap(this.node);
  }

  get text(): string | undefined {
    return this.source.text ?? stringValue(this.bare);
  }

  get number(): number | undefined {
    return numberValue(this.bare);
  }

  get operand(): Code {
    return this.node ? asOperand(this.node) : this.code;
  }

  get fact(): TypeFact | undefined {
    return (this.known ??= { fact: this.source.fact() }).fact;
  }

  /** What TypeScript takes it for, whatever earlier links have shown. */
  get declaredKinds(): Kind[] {
    return this.fact?.kinds ?? [this.source.proven ?? 'unknown'];
  }

  get kinds(): Kind[] {
    const evident = this.source.proven ?? (this.node && syntacticKind(this.file, this.node));
    if (evident) return [evident];
    if (this.bare?.type === 'NewExpression') return ['instance'];
    const isComputed = this.bare?.type === 'BinaryExpression' && !this.file.isTypeScript;
    return isComputed ? ['string', 'number', 'bigint'] : this.uncastKinds;
  }

  /** A cast proves nothing. That matters for operators and `await`, which take any value without complaint. */
  private get uncastKinds(): Kind[] {
    const { file, node, declaredKinds } = this;
    if (!node || !declaredKinds.every((kind) => /^(number|bigint|promise)$/.test(kind))) return declaredKinds;
    const declarator = file.bindingOf(node)?.declaration;
    const given =
      declarator?.type === 'VariableDeclarator' && declarator.id.type === 'Identifier'
        ? (declarator.init ?? node)
        : node;
    const inner = unwrap(given) === given ? [] : (file.typeOf(unwrap(given))?.kinds ?? []);
    return [...new Set([...declaredKinds, ...inner])];
  }

  is(...kinds: Kind[]): boolean {
    return this.kinds.every((kind) => kinds.includes(kind));
  }

  mayBe(...kinds: Kind[]): boolean {
    return this.kinds.some((kind) => kind === 'any' || kind === 'unknown' || kinds.includes(kind));
  }

  /** The same value, after a link has shown its kind. */
  provenTo(proven: Kind): Value {
    return new Value(this.file, { ...this.source, proven, fact: () => this.fact });
  }

  private get object(): Code {
    return this.node ? asObject(this.node) : this.code;
  }

  private cast(accepts: (kinds: Kind[]) => boolean, plain: Code, isArgument: boolean = false): Code {
    if (!this.file.isTypeScript || this.declaredKinds.includes('any')) return plain;
    const present = this.declaredKinds.filter((kind) => !isNullish(kind));
    if (present.length === 0 || !accepts(present))
      return isArgument ? [this.operand, ' as any'] : ['(', this.operand, ' as any)'];
    return present.length < this.declaredKinds.length ? [this.object, '!'] : plain;
  }

  /** The code as an argument, with the cast that TypeScript needs to take it for one of these kinds. */
  codeAs(...kinds: Kind[]): Code {
    return this.cast((own) => own.every((kind) => kinds.includes(kind)), this.code, true);
  }

  operandAs(...kinds: Kind[]): Code {
    return this.cast((own) => own.every((kind) => kinds.includes(kind)), this.operand);
  }

  objectAs(...kinds: Kind[]): Code {
    return this.cast((own) => own.every((kind) => kinds.includes(kind)), this.object);
  }

  /** `value?.key` or `value?.[key]` where the value may be missing, for a check that fails on undefined. */
  optionalMember(key: string | Value): Value {
    const name = typeof key === 'string' ? key : key.text;
    const isChain = this.source.isChain ?? this.node?.type.startsWith('Optional') ?? false;
    const declared = name === undefined ? undefined : this.fact?.property?.(name);
    const isUntyped = !this.file.isTypeScript || this.declaredKinds.includes('any');
    const plain = this.member(key);
    if (isUntyped ? !isChain : !declared || !(isChain || this.declaredKinds.some(isNullish))) return plain;
    const [, access] = plain.code as [Code, Code];
    const code = [isChain ? this.code : this.object, typeof access === 'string' ? '?' : '?.', access];
    const fact = (): TypeFact | undefined =>
      declared ? { ...declared, kinds: [...declared.kinds, 'undefined'] } : plain.fact;
    return new Value(this.file, { code, root: this.root, members: plain.members, isChain: true, fact });
  }

  /** `value.key` or `value[key]`. */
  member(key: string | Value): Value {
    const name = typeof key === 'string' ? key : key.text;
    const declared = (): TypeFact | undefined => (name === undefined ? undefined : this.fact?.property?.(name));
    const quoted = typeof key === 'string' ? printString(key, this.file.style) : key.code;
    const index = name !== undefined && /^(0|[1-9]\d{0,8})$/.test(name) ? name : quoted;
    const isLength = name === 'length' && this.is('array', 'string');
    return new Value(this.file, {
      code: [
        this.cast(() => declared() !== undefined, this.object),
        name !== undefined && isName(name) ? `.${name}` : ['[', index, ']'],
      ],
      root: this.root,
      members: `${this.members}.${name ?? '[]'}`,
      proven: isLength ? 'number' : undefined,
      fact: () => (this.file.isTypeScript ? (declared() ?? ANY) : undefined),
    });
  }
}
