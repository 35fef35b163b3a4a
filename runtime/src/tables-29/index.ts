// `.each` as in Jest 27 to 29.
import * as jestEach from 'jest-each-29';
import type { Bind } from '../tables/bind.js';

export const bind = jestEach.bind as unknown as Bind;
