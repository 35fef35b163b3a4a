import { hasEffects } from '../../kit/ast.js';
import { deepCorners, exists, sameValue } from '../../kit/chain/equality.js';
import { form, say, stricter, type Check, type Form } from '../../kit/chain/form.js';
import { hasTypeof, instanceOf, isArray } from '../../kit/chain/types.js';
import { Value } from '../../kit/chain/value.js';
import { PRIMITIVES } from '../../kit/kinds.js';
import type { SourceFile } from '../../kit/source-file.js';
import { holdsAsymmetric, readAsymmetric } from './asymmetric.js';
import { globalName, sourceOf } from './operands.js';
import { hasFields } from './properties.js';
import { matches } from './text.js';

/** What a deep comparison with this value needs checked; nothing at all if it is known to be unsound. */
export function cornersOfDeep(file: SourceFile, expected: Value): Form['corners'] | undefined {
  const source = sourceOf(file, expected);
  if (holdsAsymmetric(file, expected.node) || (source && !deepCorners(Value.of(file, source)))) return undefined;
  return deepCorners(expected);
}

function isOfType(check: Check, type: Value): Form[] {
  const name = globalName(check.file, type.node);
  if (/^(String|Number|Boolean|BigInt|Symbol|Function)$/.test(name)) {
    return hasTypeof(check, Value.ofText(check.file, name.toLowerCase()));
  }
  if (name === 'Array') return isArray(check);
  // Any function is an instance of Object, and `expect.any(Object)` refuses it.
  return name === 'Object' ? [] : instanceOf(check, type.operandAs('function'));
}

/** An asymmetric matcher that stands for the whole subject says what an ordinary matcher would. */
function satisfies(check: Check, name: string, [given, ...rest]: Value[]): Form[] {
  if (rest.length > 0) return [];
  if (!given) return name === 'anything' ? exists(check) : [];
  if (name === 'any') return isOfType(check, given);
  if (name === 'objectContaining') return hasFields(check, given, 'whole');
  const isTextual = name === 'stringContaining' ? given.is('string') : name === 'stringMatching' && given.is('regexp');
  return isTextual ? matches(check, given) : [];
}

/** `toEqual` and `toStrictEqual`. */
export function equals(check: Check, expected: Value): Form[] {
  const { file, subject, negated } = check;
  const asymmetric = readAsymmetric(file, expected.node);
  if (asymmetric) {
    if (negated || asymmetric.args.some(hasEffects)) return [];
    const args = asymmetric.args.map((node) => Value.of(file, node));
    const forms = satisfies(check, asymmetric.name, args);
    // The trial run sees the matcher, not what it was made from.
    return stricter(forms.filter(({ corners }) => corners.length === 0));
  }
  if (holdsAsymmetric(file, expected.node)) return [];
  if (expected.is(...PRIMITIVES)) return sameValue(check, expected);
  const corners = negated ? undefined : cornersOfDeep(file, expected);
  if (!corners) return [];
  const passesOn = expected.mayBe('undefined') ? expected : undefined;
  return [form(false, say(check, 'deepStrictEqual', subject.code, expected.code), { corners, passesOn })];
}
