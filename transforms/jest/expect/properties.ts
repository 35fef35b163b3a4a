import { numberValue, propertyName, stringValue, unwrap, type Node } from '../../kit/ast.js';
import { itemsOf } from '../../kit/chain/collections.js';
import { all, corner, form, say, stricter, withPresence, type Check, type Form } from '../../kit/chain/form.js';
import { hasProperty } from '../../kit/chain/properties.js';
import { Value } from '../../kit/chain/value.js';
import { PRIMITIVES } from '../../kit/kinds.js';
import type { SourceFile } from '../../kit/source-file.js';
import { equals } from './equality.js';
import { reach } from './operands.js';
import { isInert } from './timing.js';

/** The keys of a path that is spelled out, such as `'a[0].b'` or `['a', 0]`. */
export function keysOf(file: SourceFile, path: Value): string[] | undefined {
  if (path.text !== undefined) {
    return /^[^.[\]]+(\.[^.[\]]+|\[\d+\])*$/.test(path.text) ? (path.text.match(/[^.[\]]+/g) ?? undefined) : undefined;
  }
  const keys = itemsOf(file, path)?.map(({ bare }) => stringValue(bare) ?? numberValue(bare)?.toString());
  return keys?.length && keys.every((key) => key !== undefined) ? keys : undefined;
}

const moveTo = (check: Check, key: string | Value): Check => ({ ...check, subject: reach(check, key) });

/** The forms about a property's value, after one that it is there if they would pass without it. */
function valueAt(check: Check, key: Value, compare: (check: Check) => Form[]): Form[] {
  const forms = compare(moveTo(check, key));
  return check.negated ? forms : withPresence(hasProperty(check, key), forms);
}

export function hasPath(check: Check, path: Value): Form[] {
  const { file, negated } = check;
  const expected = check.args[1];
  const about = (holder: Check, key: Value): Form[] =>
    expected ? valueAt(holder, key, (inner) => equals(inner, expected)) : hasProperty(holder, key);
  const keys = keysOf(file, path);
  if (keys) {
    const holder = keys.slice(0, -1).reduce(moveTo, check);
    const forms = about(holder, Value.ofText(file, keys.at(-1) ?? ''));
    return expected || keys.length > 1 ? stricter(forms) : forms;
  }
  if (negated || path.text !== undefined || !path.mayBe('string') || (expected && file.isTypeScript)) return [];
  return stricter(about(check, path), corner('path', path));
}

/** The fields of an object literal that can be taken apart. */
export function fieldsOf(file: SourceFile, node: Node | undefined): [string, Node][] | undefined {
  const literal = node && unwrap(node);
  if (literal?.type !== 'ObjectExpression' || literal.properties.length === 0) return undefined;
  const fields = new Map<string, Node>();
  for (const property of literal.properties) {
    const key = propertyName(property);
    if (property.type !== 'ObjectProperty' || key === undefined || key in Object.prototype) return undefined;
    if (fields.has(key) || !isInert(file, property.value)) return undefined;
    fields.set(key, property.value);
  }
  return [...fields];
}

/** Whether a nested object may have other fields than the expected ones. */
type Nesting = 'partial' | 'whole';

function formsOfFields(check: Check, expected: Node | undefined, nesting: Nesting): Form[] {
  const { file } = check;
  const fields = fieldsOf(file, expected);
  // A string has these too, and is no object.
  if (!fields || fields.every(([key]) => /^(length|\d+)$/.test(key))) return [];
  const steps = fields.map(([key, node]) =>
    valueAt(check, Value.ofText(file, key), (inner) =>
      nesting === 'partial' && unwrap(node).type === 'ObjectExpression'
        ? formsOfFields(inner, node, nesting)
        : equals(inner, Value.of(file, node)),
    ),
  );
  return all(steps);
}

const MOST_STATEMENTS = 6;

/** Each field of the expected literal, as a statement of its own. */
export function hasFields(check: Check, expected: Value, nesting: Nesting): Form[] {
  const forms = check.negated ? [] : formsOfFields(check, expected.node, nesting);
  // The trial run can hand over only the whole literal, since a shorthand field has no place for another value.
  const onWhole = ({ corners }: Form): Form['corners'] =>
    [...new Set(corners.map(({ corner: name }) => name))].flatMap((name) =>
      corner(name === 'undefined' ? 'undefinedField' : name, expected),
    );
  return forms
    .filter(({ statements }) => statements.length <= MOST_STATEMENTS)
    .map((each) => ({ ...each, isExact: false, corners: onWhole(each) }));
}

/** partialDeepStrictEqual takes a longer array or a larger collection for a match, so the literal must hold none. */
function holdsOnlyPrimitives(file: SourceFile, node: Node | undefined): boolean {
  const isPlain = ([, value]: [string, Node]): boolean =>
    unwrap(value).type === 'ObjectExpression' ? holdsOnlyPrimitives(file, value) : file.isKind(value, ...PRIMITIVES);
  return fieldsOf(file, node)?.every(isPlain) ?? false;
}

export function matchesObject(check: Check, expected: Value): Form[] {
  const { file, subject, negated } = check;
  // An array has to match item for item.
  if (expected.is('array')) return equals(check, expected);
  const fields = hasFields(check, expected, 'partial');
  // The @types/node of a TypeScript project may be too old to declare it.
  const hasPartial = file.targets(22, 17) && !file.isTypeScript;
  if (negated || !hasPartial || !holdsOnlyPrimitives(file, expected.node)) return fields;
  return [form(false, say(check, 'partialDeepStrictEqual', subject.code, expected.code)), ...fields];
}
