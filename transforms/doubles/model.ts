import type { Call, Node } from '../kit/ast.js';
import type { Code } from '../kit/code.js';
import type { Double } from '../kit/sites.js';

/** One thing that a mock is told to do, such as `.mockReturnValue(1)`. */
export interface Behaviour {
  /** As the library calls it. */
  name: string;
  implementation: Code;
  /** The chain up to its end, after which a comment about it may stand. */
  link?: Node;
  /** The function, where the test gives one. */
  given?: Node;
  /** For every call, for the next that has nothing queued, or for the call with this index. */
  turn: 'always' | 'next' | number;
  /** It builds anew on each call a value that the original built once. */
  isRebuilt?: boolean;
  /** It returns nothing, whatever the types promise. */
  isEmpty?: boolean;
  obstacle?: string;
}

export interface Spied {
  kind: 'method' | 'getter' | 'setter';
  object: Node;
  key: Node;
}

/** A call that makes a mock, with the behaviours chained to it. */
export interface Creation {
  call: Call;
  /** The end of the chain. */
  node: Node;
  rule: string;
  spied?: Spied;
  /** What it does when no behaviour is chained. */
  initial?: Behaviour;
  behaviours: Behaviour[];
  /** The type of the function, where the test names one. */
  signature?: Node;
  obstacle?: string;
}

/** A place that uses the library's API on something. */
export interface Use {
  kind: 'read' | 'assert' | 'setup' | 'clear' | 'reset' | 'restore';
  subject: Node;
  node: Node;
  behaviours?: Behaviour[];
  /** It takes arguments or results out of the record, so their types matter. */
  readsValues?: boolean;
  obstacle?: string;
  /** Rewrites it for a native mock, which `target` names. */
  write?(target: Code, group: Group): void;
}

/** Mocks that share a use, and so go native together or not at all. */
export interface Group {
  creations: Creation[];
  uses: Use[];
  /** Set once it is native. */
  double?: Double;
  /** The constant that is introduced for a spy that had no name. */
  name?: string;
}

/** What the analysis needs to know of the library that made the mocks. */
export interface Library {
  /** Whether mocks can also come from outside the file. */
  hasForeignMocks: boolean;
  /** Whether each use is sure to be of some mock, so that one with no known source may be of any. */
  usesAreCertain?: boolean;
  /** The mock that a call returns as it is. */
  passesOn(call: Call): Node | undefined;
  /** Why a mock cannot be native if it is within what this call is given. */
  refuses(call: Call): string | undefined;
  /** The file's references to the library's types. */
  types: Node[];
  /** Whether such a reference is the type of one mock. */
  isMockType(reference: Node): boolean;
  obstacle(group: Group): string | undefined;
  /** Lets a trial run's watcher know whose behaviour to compare with. */
  watched?(double: Double): Double;
}

export const behavioursOf = ({ creations, uses }: Group): Behaviour[] => [
  ...creations.flatMap(({ initial, behaviours }) => (initial ? [initial, ...behaviours] : behaviours)),
  ...uses.flatMap(({ behaviours = [] }) => behaviours),
];

export const hasSpy = ({ creations }: Group): boolean => creations.some(({ spied }) => spied);

export const hasUse = ({ uses }: Group, ...kinds: Use['kind'][]): boolean =>
  uses.some(({ kind }) => kinds.includes(kind));

/** The first reason that any item gives. */
export function firstReason<Item>(items: Iterable<Item>, ask: (item: Item) => string | undefined): string | undefined {
  for (const item of items) {
    const reason = ask(item);
    if (reason) return reason;
  }
  return undefined;
}

export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
