import { enclosingFunction, hasEffects, parentOf, startOf, type Node } from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';
import { pathOf, receiverOf, spiedPath } from './flow.js';
import type { Behaviour, Creation, Group, Use } from './model.js';
import { placeOf } from './places.js';
import type { Queue } from './setup.js';
import { statementAround } from './statements.js';

const queued = (behaviours: Behaviour[] = []): number => behaviours.filter(({ turn }) => turn === 'next').length;

function isInert(statement: Node): boolean {
  if (statement.type !== 'VariableDeclaration') return statement.type === 'FunctionDeclaration';
  return statement.declarations.every(({ init }) => !hasEffects(init ?? null));
}

/** Reads, from the statements above a use, which one-time behaviours are still waiting. */
export class Queues {
  private readonly setups = new Map<Node | undefined, Creation | Use>();

  constructor(
    private readonly file: SourceFile,
    creations: Creation[],
    uses: Use[],
  ) {
    for (const each of [...creations, ...uses.filter(({ kind }) => kind === 'setup')]) {
      const statement = statementAround(each.node);
      const holder = receiverOf(each.node) ? parentOf(each.node) : each.node;
      if (holder && parentOf(holder) === statement) this.setups.set(statement, each);
    }
  }

  before(use: Use): Queue {
    const { file } = this;
    const queue = { length: 0, isUncalled: false };
    const statement = statementAround(use.node);
    const block = statement && parentOf(statement);
    const path = pathOf(file, use.subject);
    if (!path || !queued(use.behaviours) || (block?.type !== 'BlockStatement' && block?.type !== 'Program'))
      return queue;
    for (const above of block.body.filter((each) => startOf(each) < startOf(statement ?? each)).reverse()) {
      const setup = this.setups.get(above);
      if (!setup && !isInert(above)) break;
      if (!setup) continue;
      if ('subject' in setup) {
        if (pathOf(file, setup.subject) === path) queue.length += queued(setup.behaviours);
        continue;
      }
      const receiver = receiverOf(setup.node);
      const isOwn = spiedPath(file, setup) === path || (receiver && pathOf(file, receiver) === path);
      if (isOwn) return { length: queue.length + queued(setup.behaviours), isUncalled: true };
    }
    return queue;
  }

  /** Behaviours that are queued in a loop, or from two places that one test may both run, cannot be numbered. */
  obstacle({ creations, uses }: Group): string | undefined {
    const nodes = [...creations, ...uses].filter(({ behaviours }) => queued(behaviours)).map(({ node }) => node);
    const later = uses.filter(({ behaviours }) => queued(behaviours));
    const isStraight = ({ node }: Use): boolean => {
      const place = placeOf(this.file, node);
      return place.kind !== 'unknown' && parentOf(parentOf(statementAround(node) ?? node) ?? node) === place.body;
    };
    const isShared =
      later.length > 0 &&
      new Set(nodes.map(enclosingFunction)).size > 1 &&
      nodes.some((node) => placeOf(this.file, node).kind !== 'test');
    return isShared || !later.every(isStraight)
      ? 'its one-time behaviours queue up in an order that only a run shows'
      : undefined;
  }
}
