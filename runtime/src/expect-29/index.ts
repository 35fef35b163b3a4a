// The `expect` of Jest 29, also for 27 and 28. Jest 30 passes some values that it fails, and prints some differently.
import { expect as jestExpect } from 'expect-29';
import * as prettyFormat from 'pretty-format-29';
import { adaptExpect, type JestExpect } from '../expect/adapt.js';
import type { PrettyFormat } from '../snapshots/serialize.js';

export const expect = adaptExpect(jestExpect as unknown as JestExpect, prettyFormat as unknown as PrettyFormat);
