// Where a file uses Sinon itself, or a sandbox that it made.
import { receiverOf } from '../doubles/flow.js';
import { standsAlone } from '../doubles/statements.js';
import { callOf, closest, contains, memberOf, parentOf, propertyName, withWrappers } from '../kit/ast.js';
import type { Call, Node } from '../kit/ast.js';
import { isAliased, isExported, isImportStatement, loadsOf } from '../kit/chain/set-up.js';
import type { Binding } from '../kit/scope.js';
import type { SourceFile } from '../kit/source-file.js';

/** An expression that stands for a part of Sinon, taken as far as it does. */
export interface Access {
  /** The name or the `require` that it starts from. */
  root: Node;
  node: Node;
  /** Such as `fake.returns`; empty for Sinon or the sandbox itself. */
  path: string;
  call?: Call;
  /** Absent for Sinon's default sandbox. */
  sandbox?: Binding;
}

export type SinonCall = Access & { call: Call };

const MAKES_SANDBOX = /^(createSandbox|sandbox\.create)$/;

function follow(root: Node, start: string[], sandbox?: Binding): Access {
  const path = [...start];
  let node = withWrappers(root);
  for (let member = memberOf(node); member; member = memberOf(node)) {
    path.push(propertyName(member) ?? '[]');
    node = withWrappers(member);
  }
  return { root, node, path: path.join('.').replace(/^default(\.|$)/, ''), call: callOf(node), sandbox };
}

function isInType(reference: Node): boolean {
  return /^TS(QualifiedName|TypeReference|TypeQuery|ExpressionWithTypeArguments)$/.test(
    parentOf(reference)?.type ?? '',
  );
}

/** The variable that holds nothing but what these calls give, each in a statement of its own. */
export function variableOf(file: SourceFile, call: Call, alike: Call[]): Binding | undefined {
  const receiver = receiverOf(call);
  const binding = receiver && file.bindingOf(receiver);
  if (binding?.declaration.type !== 'VariableDeclarator' || isExported(binding)) return undefined;
  const { id, init } = binding.declaration;
  const isGiven = (write: Node): boolean =>
    alike.some((each) => receiverOf(each) === write) && standsAlone(file, parentOf(write) ?? write);
  const isDeclared = !init || init.type === 'NullLiteral' || alike.some((each) => each === init);
  return id === binding.identifier && isDeclared && binding.writes.every(isGiven) ? binding : undefined;
}

export class Usage {
  readonly accesses: Access[] = [];
  readonly types: Node[] = [];
  /** The sandboxes whose every use is in sight, with the calls that make them. */
  readonly sandboxes = new Map<Binding, SinonCall[]>();
  private readonly gone = new Set<Node>();

  constructor(private readonly file: SourceFile) {
    const add = (root: Node, path: string[]): void => {
      const parent = parentOf(root);
      if (isInType(root)) return void this.types.push(parent?.type === 'TSQualifiedName' ? parent : root);
      const access = follow(root, path);
      if (!isAliased(file, access.node) && parent?.type !== 'ExpressionStatement') this.accesses.push(access);
    };
    for (const { node } of loadsOf(file, /^sinon$/)) if (!isImportStatement(node)) add(node, []);
    for (const root of file.globals('sinon')) add(root, []);
    for (const binding of file.bindingsFrom('sinon')) {
      for (const root of binding.references) add(root, file.originOfBinding(binding)?.path ?? []);
    }
    this.findSandboxes();
    this.accesses.sort((a, b) => (a.node.start ?? 0) - (b.node.start ?? 0));
  }

  private findSandboxes(): void {
    const makers = this.calls(MAKES_SANDBOX).filter(({ call }) => call.arguments.length === 0);
    const calls = makers.map(({ call }) => call);
    for (const binding of new Set(calls.flatMap((call) => variableOf(this.file, call, calls) ?? []))) {
      const accesses = binding.references.map((root) => follow(root, [], binding));
      if (accesses.some(({ path }) => path === '' || path.startsWith('['))) continue;
      this.accesses.push(...accesses);
      const own = makers.filter(({ call }) => variableOf(this.file, call, calls) === binding);
      this.sandboxes.set(binding, own);
    }
  }

  calls(path: RegExp): SinonCall[] {
    return this.accesses.filter((each): each is SinonCall => each.call !== undefined && path.test(each.path));
  }

  /** Whether Sinon itself is handed to code that may do anything with it. */
  get escapes(): boolean {
    return this.accesses.some(({ path, node }) => {
      const assignment = closest(node, ({ type }) => type === 'AssignmentExpression');
      const isGlobal =
        assignment?.type === 'AssignmentExpression' && this.file.originOf(assignment.left)?.path.join() === 'sinon';
      return (path === '' && !isGlobal) || path.startsWith('[');
    });
  }

  /** Whether the file makes mocks other than with the calls that are followed. */
  get makesUnseen(): boolean {
    const known = new Set<Access>([...this.sandboxes.values()].flat());
    const makes = ({ path, call }: Access): boolean =>
      /^(createStubInstance|mock|createSandbox|sandbox)\b/.test(path) ||
      (/^(spy|stub|fake)\b/.test(path) &&
        (!call || (path !== 'fake' && /^s/.test(path) && call.arguments.length === 1)));
    return this.escapes || this.accesses.some((each) => !known.has(each) && makes(each));
  }

  /** Notes that the output no longer has this access, or the types in this node. */
  drop(part: Access | Node): void {
    if ('root' in part) this.gone.add(part.root);
    else for (const type of this.types) if (contains(part, type)) this.gone.add(type);
  }

  get remaining(): Access[] {
    return this.accesses.filter(({ root }) => !this.gone.has(root));
  }

  get hasTypesLeft(): boolean {
    return this.types.some((type) => !this.gone.has(type));
  }
}
