import type { Declare } from '../lifecycle/index.js';

/** jest-each's `bind`: it makes the rows of `.each` and their titles. */
export type Bind = (declare: Declare, passesDone: boolean) => (table: unknown, ...cells: unknown[]) => Declare;
