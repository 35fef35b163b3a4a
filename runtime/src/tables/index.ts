// `.each`: the rows and their titles come from jest-each.
import { bind } from 'jest-each';
import type { Declare } from '../lifecycle/index.js';

type Bind = (declare: Declare, passesDone: boolean) => (table: unknown, ...cells: unknown[]) => Declare;

export function bindTable(declare: Declare, passesDone: boolean, table: unknown, cells: unknown[]): Declare {
  return (bind as unknown as Bind)(declare, passesDone)(table, ...cells);
}
