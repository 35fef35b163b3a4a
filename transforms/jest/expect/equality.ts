import { propertyName, type Node } from '../../kit/ast.js';
import { looksLikeNode } from '../../kit/chain/dom.js';
import { deepCorners, exists, saySame } from '../../kit/chain/equality.js';
import { form, say, stricter, type Check, type Form } from '../../kit/chain/form.js';
import { hasTypeof, instanceOf, isArray } from '../../kit/chain/types.js';
import { Value } from '../../kit/chain/value.js';
import { PRIMITIVES } from '../../kit/kinds.js';
import type { SourceFile } from '../../kit/source-file.js';
import { holdsAsymmetric, readAsymmetric } from './asymmetric.js';
import { globalName, lastName, sourceOf } from './operands.js';
import { hasFields } from './properties.js';
import { matches } from './text.js';
import { isInert } from './timing.js';

/** What a deep comparison with this value needs checked; nothing at all if it is known to be unsound. */
export function cornersOfDeep(file: SourceFile, expected: Value): Form['corners'] | undefined {
  const source = sourceOf(file, expected);
  if (holdsAsymmetric(file, expected.node) || (source && !deepCorners(Value.of(file, source)))) return undefined;
  return deepCorners(expected);
}

/** What a comparison with this value says of a property that is missing. */
const missingIf = (expected: Value): Form['passesOn'] =>
  lastName(expected.bare) === 'undefined' ? 'undefined' : expected;

/** `Object.is`. */
export const isSame = (check: Check, expected: Value): Form[] => [
  form(true, saySame(check, expected), { passesOn: missingIf(expected) }),
];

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
    if (negated || !isInert(file, expected.node ?? null)) return [];
    const args = asymmetric.args.map((node) => Value.of(file, node));
    const forms = satisfies(check, asymmetric.name, args);
    // The trial run sees the matcher, not what it was made from.
    return stricter(forms.filter(({ corners }) => corners.length === 0));
  }
  if (holdsAsymmetric(file, expected.node)) return [];
  if (expected.is(...PRIMITIVES)) return isSame(check, expected);
  // Jest compares nodes by their markup. A ref holds other things as well, so the run decides about that.
  if ([subject, expected].some((each) => looksLikeNode(file, each) && lastName(each.bare) !== 'current')) return [];
  const corners = negated ? undefined : cornersOfDeep(file, expected);
  if (!corners) return [];
  return [
    form(false, say(check, 'deepStrictEqual', subject.code, expected.code), { corners, passesOn: missingIf(expected) }),
  ];
}

/** `toEqual` overlooks the class. Where the run shows an instance or a null prototype, a plain copy is compared. */
export function equalsInFields(check: Check, expected: Value): Form[] {
  const { file, subject } = check;
  const forms = equals(check, expected);
  const [plain] = forms;
  // A string or an array would spread into numbered keys, and null into none.
  const isNamed = (field: Node): boolean => /^[a-z_$]/i.test(propertyName(field) ?? '');
  if (!plain || expected.bare?.type !== 'ObjectExpression' || !expected.bare.properties.some(isNamed)) return forms;
  const { braceSpace } = file.style;
  // TypeScript refuses to spread `unknown`, and knowing that it is something else would take the type checker.
  const source = file.isTypeScript ? ['(', subject.operand, ' as object)'] : subject.code;
  const copy = [`{${braceSpace}...`, source, `${braceSpace}}`];
  return [plain, { ...plain, statements: [say(check, 'deepStrictEqual', copy, expected.code)] }];
}
