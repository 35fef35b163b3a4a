import type { Behaviour } from '../../doubles/model.js';
import { returningThis, running, yielding, type Outcome } from '../../doubles/values.js';
import type { Link, Node } from '../../kit/ast.js';
import type { SourceFile } from '../../kit/source-file.js';

interface Setter {
  to: string;
  read(file: SourceFile, argument: Node | undefined): Omit<Behaviour, 'name' | 'turn'>;
}

const giving = (outcome: Outcome, to: string): Setter => ({
  to,
  read: (file, value) => yielding(file, outcome, value),
});

/** Each also has a `…Once` form. */
export const SETTERS = new Map<string, Setter>([
  ['mockImplementation', { to: 'x', read: running }],
  ['mockReturnValue', giving('return', '() => x')],
  ['mockResolvedValue', giving('resolve', '() => Promise.resolve(x)')],
  ['mockRejectedValue', giving('reject', '() => Promise.reject(x)')],
  ['mockReturnThis', { to: 'function () { return this; }', read: returningThis }],
]);

export const isSetter = (name: string | undefined): boolean => SETTERS.has(name?.replace(/Once$/, '') ?? '');

/** The behaviours with which a chain starts, and where they end. */
export function readBehaviours(file: SourceFile, head: Node, links: Link[]): { behaviours: Behaviour[]; node: Node } {
  const behaviours: Behaviour[] = [];
  let node = head;
  for (const { name = '', call } of links) {
    const setter = SETTERS.get(name.replace(/Once$/, ''));
    if (!setter || !call) break;
    behaviours.push({
      name,
      link: call,
      turn: name.endsWith('Once') ? 'next' : 'always',
      ...setter.read(file, call.arguments[0]),
    });
    node = call;
  }
  return { behaviours, node };
}
