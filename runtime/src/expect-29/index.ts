// The `expect` of Jest 29, also for 27 and 28. Jest 30 passes some values that it fails, and the reverse.
import { expect as jestExpect } from 'expect-29';
import { adaptExpect, type JestExpect } from '../expect/adapt.js';


export const expect = adaptExpect(jestExpect as unknown as JestExpect);
