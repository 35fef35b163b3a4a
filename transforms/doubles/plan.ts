import { callOf, contains, enclosingFunction, hasEffects, isMember, isParenthesized, parentOf } from '../kit/ast.js';
import { propertyName, startOf, statementOf, stringValue, unwrap, type Node } from '../kit/ast.js';
import { asObject, type Code } from '../kit/code.js';
import { offerDouble } from '../kit/sites.js';
import type { SourceFile } from '../kit/source-file.js';
import { Flow, pathOf, type Sources } from './flow.js';
import { firstReason, type Creation, type Group, type Library, type Use } from './model.js';
import { Queues } from './queues.js';
import { Tracer, type Reach } from './reach.js';
import { isBareSpy, nameSpy, outdentChain, printSteps, setupObstacle, writeCreation } from './setup.js';
import { remarkOn, standsAlone, writeStatements } from './statements.js';
import { TypedMocks } from './typed-mocks.js';
import { expectsTypeError, LibraryTypes, mayBeAbsent } from './typing.js';

function groupsOf(creations: Creation[], sources: Map<Use, Sources>): Group[] {
  const groups = new Map(
    creations.map((creation): [Creation, Group] => [creation, { creations: [creation], uses: [] }]),
  );
  const joined = new Set<Creation[]>();
  for (const [use, { creations: shared }] of sources) {
    const group = shared[0] && groups.get(shared[0]);
    if (!group) continue;
    group.uses.push(use);
    if (joined.has(shared)) continue;
    joined.add(shared);
    for (const other of new Set(shared.map((each) => groups.get(each)))) {
      if (!other || other === group) continue;
      for (const each of other.creations) groups.set(each, group);
      group.creations.push(...other.creations);
      group.uses.push(...other.uses);
    }
  }
  return [...new Set(groups.values())];
}

function useObstacle(file: SourceFile, { kind, node, subject, behaviours = [], obstacle }: Use): string | undefined {
  const reason = obstacle ?? firstReason(behaviours, (each) => each.obstacle);
  if (reason || kind === 'read' || kind === 'assert') return reason;
  if (!standsAlone(file, node)) return 'the value of one of its methods is used';
  const isRepeated = kind === 'reset' || behaviours.length > 1 || behaviours[0]?.turn === 'next';
  const isRepeatable = !hasEffects(subject) && !isParenthesized(subject) && file.text[startOf(subject)] !== '(';
  return isRepeated && !isRepeatable ? 'it is set up through an expression that cannot be repeated' : undefined;
}

const isGivenAway = (handover: Node): boolean => callOf(handover) === undefined;

/** Decides which of a file's mocks go native, and rewrites those with all their uses. */
export class MockPlan {
  readonly groups: Group[];
  readonly types: LibraryTypes;
  /** Whether some use is of a mock that the file did not make. */
  readonly hasForeignUse: boolean;
  private readonly sources: Map<Use, Sources>;
  private readonly groupOfUse = new Map<Use, Group>();
  private readonly reaches = new Map<Creation, Reach>();
  private readonly queues: Queues;
  private readonly typed: TypedMocks;
  private readonly hasLostUse: boolean;
  private readonly hasComputedUse: boolean;

  constructor(
    private readonly file: SourceFile,
    creations: Creation[],
    private readonly uses: Use[],
    private readonly library: Library,
  ) {
    const flow = new Flow(file, creations, library);
    this.sources = new Map(uses.map((use) => [use, flow.sourcesOf(use.subject)]));
    this.hasForeignUse = [...this.sources.values()].some(({ doubt }) => doubt);
    this.hasLostUse = [...this.sources.values()].some(({ doubt }) => doubt === 'lost');
    this.hasComputedUse = uses
      .map(({ subject }) => unwrap(subject))
      .some((node) => isMember(node) && !propertyName(node));
    this.groups = groupsOf(creations, this.sources);
    for (const group of this.groups) for (const use of group.uses) this.groupOfUse.set(use, group);
    this.types = new LibraryTypes(file, library);
    const tracer = new Tracer(file, library, this.types, new Set(uses.map(({ subject }) => subject)));
    for (const creation of creations) this.reaches.set(creation, tracer.reachOf(creation));
    this.queues = new Queues(file, creations, uses);
    this.typed = new TypedMocks(file, this.types, this.reaches);
  }

  /** The types of the library that were replaced. */
  get replacedTypes(): ReadonlySet<Node> {
    return this.typed.replaced;
  }

  groupOf(use: Use): Group | undefined {
    return this.sources.get(use)?.doubt ? undefined : this.groupOfUse.get(use);
  }

  /** Whether a use that has no native mock of its own may yet meet one, which code elsewhere was given. */
  mayMeetNative(use: Use): boolean {
    const isAway = (creation: Creation): boolean => this.reaches.get(creation)?.handovers.some(isGivenAway) ?? false;
    if (!this.sources.get(use)?.doubt) return false;
    return this.groups.some(({ double, creations }) => double && creations.some((each) => each.spied || isAway(each)));
  }

  /** The mock of a use, fit to have `.mock` follow it. */
  targetOf(use: Use): Code {
    const { subject } = use;
    return this.groupOf(use)?.name ?? [asObject(subject), mayBeAbsent(this.file, subject) ? '!' : ''];
  }

  rewrite(): void {
    const { file, library } = this;
    for (const group of this.groups) {
      const [first] = group.creations;
      if (!first) continue;
      // Types are asked for last, since loading them is slow.
      const isOpen = !file.options.exact && !file.prefersRuntime;
      const obstacle = this.obstacle(group) ?? (isOpen ? this.typeObstacle(group) : undefined);
      const double = offerDouble(file, { node: first.call, kind: 'mock', rule: first.rule, obstacle });
      if (!double) continue;
      group.double = library.watched?.(double) ?? double;
      if (this.typed.needsName(group)) group.name = nameSpy(file, first);
      this.write(group);
    }
  }

  private obstacle(group: Group): string | undefined {
    const { file, library } = this;
    const { creations, uses } = group;
    return (
      (file.options.role === 'helper' ? 'it is made in a helper, and other files may use it' : undefined) ??
      firstReason(creations, (each) => each.obstacle ?? setupObstacle(file, each)) ??
      firstReason(uses, (use) => useObstacle(file, use)) ??
      firstReason(creations, (each) => this.reaches.get(each)?.obstacle ?? this.enclosureObstacle(each)) ??
      (uses.some((use) => this.sources.get(use)?.doubt) ? 'it shares a use with mocks from elsewhere' : undefined) ??
      (this.mayBeLost(group) ? 'a use that cannot be traced may be of this mock' : undefined) ??
      firstReason(creations, (each) => this.unnamedObstacle(each)) ??
      this.queues.obstacle(group) ??
      library.obstacle(group)
    );
  }

  /** `list[0]` can only be a mock that was put somewhere; `object[name]` can be any spy too. */
  private mayBeLost({ creations }: Group): boolean {
    const { usesAreCertain, hasForeignMocks } = this.library;
    // The code under test may keep a mock under another name, or hand it back.
    const mayReturn = usesAreCertain && (this.hasLostUse || (!hasForeignMocks && this.hasForeignUse));
    return creations.some((each) => {
      const { isLoose, handovers = [] } = this.reaches.get(each) ?? {};
      if (mayReturn && handovers.some(isGivenAway)) return true;
      return this.hasLostUse && (isLoose || (each.spied && this.hasComputedUse));
    });
  }

  private enclosureObstacle({ call }: Creation): string | undefined {
    for (let fn = enclosingFunction(call); fn; fn = enclosingFunction(fn)) {
      const outer = parentOf(fn);
      const refusal = outer?.type === 'CallExpression' ? this.library.refuses(outer) : undefined;
      if (refusal) return refusal;
    }
    return undefined;
  }

  /** A spy on `object[name]` may be the one behind any `object.method`. */
  private unnamedObstacle({ spied }: Creation): string | undefined {
    if (!spied || stringValue(spied.key) !== undefined) return undefined;
    const path = pathOf(this.file, spied.object);
    const isOnObject = ({ subject }: Use): boolean => {
      const node = unwrap(subject);
      return isMember(node) && pathOf(this.file, node.object) === path;
    };
    return this.uses.some(isOnObject) ? 'the name of the method is computed' : undefined;
  }

  private typeObstacle(group: Group): string | undefined {
    const { file } = this;
    if (!file.isTypeScript) return undefined;
    const [first, second] = group.creations;
    if ([...group.creations, ...group.uses].some(({ node }) => expectsTypeError(file, node))) {
      return 'a type error is expected there';
    }
    const block = first && parentOf(statementOf(first.node) ?? first.node);
    const isBelow = ({ node }: Use): boolean => !!block && contains(block, node) && startOf(node) > startOf(first.node);
    const canBeNamed = first && !second && isBareSpy(file, first) && group.uses.every(isBelow);
    if (this.typed.needsName(group) && !canBeNamed) return 'it is used through a property that is not typed as a mock';
    return this.typed.obstacle(group);
  }

  private write(group: Group): void {
    const { file } = this;
    this.typed.replaceAnnotations(group);
    for (const creation of group.creations)
      writeCreation(file, group, creation, this.typed.argumentOf(group, creation));
    for (const use of group.uses) {
      const target = this.targetOf(use);
      if (use.behaviours) {
        outdentChain(file, use.node);
        const remarks = use.behaviours.map(({ link }) => remarkOn(file, link, use.node));
        writeStatements(
          file,
          use.node,
          printSteps(file, group, target, use.behaviours, this.queues.before(use)),
          remarks,
        );
      } else use.write?.(target, group);
    }
  }
}
