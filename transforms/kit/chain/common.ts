// The rows that mean the same in Chai and in Should.js, once each library has given them its names.
import type { Kind } from '../kinds.js';
import { isEmpty } from './collections.js';
import { exists, sameValue, truthy } from './equality.js';
import type { Matcher } from './matcher.js';
import { Value } from './value.js';

type Row = Omit<Matcher, 'names' | 'from'>;

export const isConstant = (text: string, kind: Kind): Row => ({
  to: `assert.strictEqual(x, ${text})`,
  fidelity: 'exact',
  forms: (check) => sameValue(check, Value.written(check.file, text, kind)),
});

export const OK: Row = { to: 'assert.ok(x)', fidelity: 'exact', forms: truthy };

export const EXIST: Row = {
  to: 'assert.notEqual(x, null)',
  fidelity: 'exact',
  note: 'Negated: `assert.equal(x, null)`, or `assert.ifError(err)`.',
  forms: exists,
};

export const EMPTY: Row = {
  to: 'assert.deepStrictEqual(x, [])',
  fidelity: 'stricter',
  note: "The run picks `[]`, `''` or `{}`; a known string or collection has its length compared. Negated, the keys are counted, so named properties count as content.",
  forms: isEmpty,
};
