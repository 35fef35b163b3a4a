import type { Node } from '../kit/ast.js';
import type { Code } from '../kit/code.js';
import type { SourceFile } from '../kit/source-file.js';
import { receiverOf } from './flow.js';
import { firstReason, hasUse, type Creation, type Group } from './model.js';
import type { Reach } from './reach.js';
import { partsOf } from './setup.js';
import { ANY_FUNCTION, demandOn, isTypedAsMock, shapeOfSpied, type LibraryTypes } from './typing.js';

/** Keeps TypeScript content with native mocks, whose types are narrower than those that they replace. */
export class TypedMocks {
  readonly replaced = new Set<Node>();

  constructor(
    private readonly file: SourceFile,
    private readonly types: LibraryTypes,
    private readonly reaches: ReadonlyMap<Creation, Reach>,
  ) {}

  private annotationOf({ node }: Creation): Node | undefined {
    const receiver = receiverOf(node);
    return receiver && this.types.annotationOf(receiver);
  }

  private demands(creation: Creation): string[] {
    return (this.reaches.get(creation)?.handovers ?? []).map((node) => demandOn(this.file, node));
  }

  /** `object.method.mock` does not type-check, so the spy needs a name of its own. */
  needsName({ uses }: Group): boolean {
    const { file } = this;
    return (
      file.isTypeScript &&
      uses.some(({ subject }) => !this.types.annotationOf(subject) && !isTypedAsMock(file, subject))
    );
  }

  obstacle(group: Group): string | undefined {
    return firstReason(group.creations, (creation) => {
      if (!creation.spied) return this.demands(creation).includes('class') ? 'it stands in for a class' : undefined;
      const shape = shapeOfSpied(this.file, creation.spied);
      if (!shape) return "the method's type does not suit mock.method";
      if (this.annotationOf(creation)) return undefined;
      const { lasting, steps } = partsOf(this.file, creation);
      const checked = [...steps, ...group.uses.flatMap(({ behaviours = [] }) => behaviours)];
      const isUnfit = checked.some(({ isEmpty }) => isEmpty) || (shape === 'complex' && checked.length > 0);
      // The arguments of a call would have the implementation's types too.
      const isBlurred = (lasting || shape === 'complex') && group.uses.some((use) => use.readsValues);
      return isUnfit || isBlurred || hasUse(group, 'reset')
        ? "node:test's types would refuse what it is told to do"
        : undefined;
    });
  }

  argumentOf(group: Group, creation: Creation): Code {
    const { initial, behaviours, signature, spied } = creation;
    if (!this.file.isTypeScript || spied) return '';
    if (signature) return ['<', signature, '>'];
    if (this.annotationOf(creation)) return '';
    const isChanged = behaviours.length > 0 || hasUse(group, 'setup') || (initial && hasUse(group, 'reset'));
    const isFit =
      !isChanged && (initial?.given || (!initial && this.demands(creation).every((each) => each === 'nothing')));
    return isFit ? '' : `<${ANY_FUNCTION}>`;
  }

  replaceAnnotations({ creations, uses }: Group): void {
    const annotations = [
      ...creations.map((creation) => this.annotationOf(creation)),
      ...uses.map(({ subject }) => this.types.annotationOf(subject)),
    ];
    for (const annotation of annotations) {
      if (!annotation || this.replaced.has(annotation)) continue;
      this.replaced.add(annotation);
      this.file.replace(annotation, [{ ...this.file.use('node:test', 'Mock'), isType: true }, `<${ANY_FUNCTION}>`]);
    }
  }
}
