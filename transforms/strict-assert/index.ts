import { narrowingMatters } from '../kit/assert.js';
import { callOf, isMember, memberOf, propertyName, type Call, type Node } from '../kit/ast.js';
import { deepCorners } from '../kit/chain/equality.js';
import { loadsOf } from '../kit/chain/set-up.js';
import { Value } from '../kit/chain/value.js';
import type { Code } from '../kit/code.js';
import { asTransform } from '../kit/jscodeshift.js';
import { PRIMITIVES } from '../kit/kinds.js';
import { offerAssertion, type Candidate } from '../kit/sites.js';
import type { SourceFile } from '../kit/source-file.js';
import type { Pass, RuleDescription } from '../kit/transform.js';

const NEGATED =
  'Only where both sides are known to be strings, or booleans: on other values the strict form passes more often.';

const METHODS = [
  { loose: 'equal', strict: 'strictEqual', note: 'Exact where both sides are known to be strings, or booleans.' },
  { loose: 'deepEqual', strict: 'deepStrictEqual', note: 'Corner: the expected value is opaque.' },
  { loose: 'notEqual', strict: 'notStrictEqual', note: NEGATED },
  { loose: 'notDeepEqual', strict: 'notDeepStrictEqual', note: NEGATED },
];

export const rules: RuleDescription[] = METHODS.map(({ loose, strict, note }) => ({
  rule: `strict-assert/${loose}`,
  from: `assert.${loose}(x, y)`,
  to: `assert.${strict}(x, y)`,
  fidelity: loose.startsWith('not') ? 'exact' : 'stricter',
  note,
}));

/** Whether loose and strict equality agree on these two. */
function areAlike(actual: Value, expected: Value): boolean {
  const sides = [expected, actual];
  const isBoth = (kind: 'string' | 'boolean' | 'number'): boolean => sides.every((side) => side.is(kind));
  return isBoth('string') || isBoth('boolean') || (sides.some(({ number }) => number) && isBoth('number'));
}

function strictCall(file: SourceFile, call: Call, strict: string, actual: Value): Code {
  const { callee } = call;
  const narrows = !strict.startsWith('not') && actual.node !== undefined && narrowingMatters(file, actual.node);
  const typeArgument = !narrows ? '' : actual.declaredKinds.includes('any') ? '<any>' : '<unknown>';
  const name = isMember(callee) ? [callee.object, `.${strict}`] : file.use('node:assert', strict);
  return [name, typeArgument, { start: callee.end ?? 0, end: call.end ?? 0 }];
}

function offer(file: SourceFile, call: Call, { loose, strict }: (typeof METHODS)[number]): void {
  const [first, second] = call.arguments;
  const candidates: Candidate[] = [];
  if (first && second && !call.arguments.some(({ type }) => type === 'SpreadElement')) {
    const [actual, expected] = [Value.of(file, first), Value.of(file, second)];
    const statements = [strictCall(file, call, strict, actual)];
    const corners = loose === 'deepEqual' && !actual.is(...PRIMITIVES) ? deepCorners(expected) : [];
    if (areAlike(actual, expected)) candidates.push({ fidelity: 'exact', statements });
    // `equal(x, null)` is how node:assert says "null or undefined".
    else if (!loose.startsWith('not') && corners && !(loose === 'equal' && second.type === 'NullLiteral')) {
      candidates.push({ fidelity: 'stricter', statements, corners });
    }
  }
  const site = { node: call, rule: `strict-assert/${loose}`, operands: call.arguments };
  // The call as it is counts as native too, so it is what remains when every rewrite here has been taken back.
  if (file.prefersRuntime) return;
  offerAssertion(file, { ...site, candidates: [...candidates, { fidelity: 'exact', statements: [call] }] });
}

export const pass: Pass = (file) => {
  if (!/[eE]qual/.test(file.text)) return;
  const bindings = file.bindingsFrom('assert');
  const inline = loadsOf(file, /^(node:)?assert$/).map(({ node }): Node => node);
  for (const root of [...bindings.flatMap(({ references }) => references), ...inline]) {
    const member = memberOf(root);
    const callee = member && propertyName(member) !== undefined ? member : root;
    const call = callOf(callee);
    const name = call && file.originOf(callee)?.path.join('.');
    const method = METHODS.find(({ loose }) => loose === name);
    if (call && method && !file.claimed.has(call)) offer(file, call, method);
  }
  for (const binding of bindings) {
    const name = file.originOfBinding(binding)?.path.join('.');
    if (binding.references.length > 0 && METHODS.some(({ loose }) => loose === name)) file.release(binding);
  }
};

export default asTransform(pass);
