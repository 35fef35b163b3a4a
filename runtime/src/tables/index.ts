// `.each` as in Jest 30.
import * as jestEach from 'jest-each';
import type { Bind } from './bind.js';

export const bind = jestEach.bind as unknown as Bind;
