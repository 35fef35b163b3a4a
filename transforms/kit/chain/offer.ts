import {
  endOf,
  forEachChild,
  hasEffects,
  isFunction,
  isMember,
  parentOf,
  startOf,
  stringValue,
  unwrap,
} from '../ast.js';
import type { Node, Range } from '../ast.js';
import { INSPECTED, isFailureInspected } from '../caught.js';
import { isImported, type Code } from '../code.js';
import { offerAssertion, type Candidate } from '../sites.js';
import type { SourceFile } from '../source-file.js';
import { exists } from './equality.js';
import {
  both,
  corner,
  freeName,
  isHanging,
  printCallback,
  stricter,
  withPresence,
  type Check,
  type Form,
} from './form.js';
import type { Matcher } from './matcher.js';
import { isUnused } from './position.js';
import { Value } from './value.js';

/** A link that asserts, as the library's reader found it. */
export interface Step {
  matcher: Matcher;
  args: Node[];
  negated: boolean;
  flags: ReadonlySet<string>;
  message?: Node;
}

export interface Chain {
  /** The whole expression. */
  node: Node;
  library: string;
  subject?: Node;
  steps: Step[];
  /** The subject came through the `should` getter, which throws on null and undefined and unwraps boxed values. */
  isGetter?: boolean;
  /** The steps are about what the subject resolves to. */
  isEventual?: boolean;
  /** Why it has to stay on its library. */
  obstacle?: string;
}

function formsOf(file: SourceFile, subject: Value, [step, ...rest]: Step[]): Form[] {
  if (!step) return [];
  const { matcher, negated, flags, message } = step;
  const args = step.args.map((node) => Value.of(file, node));
  const check: Check = { file, subject, args, negated, flags, message };
  if (![...flags].every((flag) => matcher.flags?.includes(flag))) return [];
  const missing = Value.written(file, 'undefined', 'undefined');
  const [first = missing, second = missing] = args;
  const forms = matcher.forms(check, first, second);
  if (rest.length === 0) return forms;
  if (!matcher.moves) {
    const kind = negated ? undefined : matcher.proves?.(check, first);
    const shown = negated ? undefined : matcher.provesIfStricter?.(check, first);
    if (shown) {
      const after = ({ isExact }: Form): Form[] => formsOf(file, isExact ? subject : subject.provenTo(shown), rest);
      return forms.flatMap((each) => both([each], after(each)));
    }
    return both(forms, formsOf(file, kind ? subject.provenTo(kind) : subject, rest));
  }
  const next = negated ? undefined : matcher.moves(check, first);
  const later = next ? formsOf(file, next, rest) : [];
  if (matcher.isPresence?.(check) && forms.every(({ corners }) => corners.length === 0)) {
    return withPresence(forms, later);
  }
  return both(forms, later).map((each) => ({ ...each, passesOn: undefined }));
}

/** `null.should` throws, so a form that would pass on a missing subject has to rule one out first. */
function throughGetter(file: SourceFile, subject: Value, forms: Form[]): Form[] {
  const isPlain = !subject.mayBe('instance', 'object');
  if (!subject.mayBe('null', 'undefined')) return isPlain ? forms : stricter(forms);
  const present = exists({ file, subject, args: [], negated: false, flags: new Set() });
  const guarded = forms.flatMap((each) => {
    const { passesOn } = each;
    if (!passesOn) return [each];
    const unguarded = typeof passesOn === 'string' ? [] : stricter([each], corner('nullish', passesOn));
    return [...unguarded, ...both(present, [each])];
  });
  return isPlain ? guarded : stricter(guarded);
}

export function nodesIn(part: Code): Node[] {
  if (typeof part === 'string' || isImported(part)) return [];
  return Array.isArray(part) ? part.flatMap(nodesIn) : 'type' in part ? [part] : [];
}

/** Whether it has the same value later, as far as assignments to names go. */
function isSettled(file: SourceFile, node: Node): boolean {
  if (node.type === 'Identifier') return !file.bindingOf(node)?.writes.length;
  let isAll = !hasEffects(node);
  if (!isFunction(node)) forEachChild(node, (child) => void (isAll &&= isSettled(file, child)));
  return isAll;
}

function rootName(node: Node): string | undefined {
  const bare = unwrap(node);
  return isMember(bare) ? rootName(bare.object) : bare.type === 'Identifier' ? bare.name : undefined;
}

/** Whether evaluating the operand may change what the subject holds: it waits, or hands the subject to a call. */
export function mayChange(operand: Node, subject: Node, isInCall: boolean = false): boolean {
  if (operand.type === 'AwaitExpression') return true;
  if (operand.type === 'Identifier') return isInCall && operand.name === rootName(subject);
  const isCall =
    operand.type === 'CallExpression' && !/^(Object|Array|JSON|Buffer)$/.test(rootName(operand.callee) ?? '');
  let found = false;
  if (isInCall || !isFunction(operand)) {
    forEachChild(
      operand,
      (child, key) => (found ||= key !== 'property' && mayChange(child, subject, isInCall || isCall)),
    );
  }
  return found;
}

/** A library looks into its subject once it has every operand. `subject.length` before one of them does so sooner. */
function readsEarly(statements: Code[], [subject, ...later]: Node[]): boolean {
  if (!subject || !later.some((each) => mayChange(each, subject))) return false;
  const print = (part: Code): string =>
    Array.isArray(part) ? part.map(print).join('') : part === subject ? '@' : typeof part === 'string' ? part : '_';
  return /@( as any)?\)*!?(\??\.[\w$]+(?![\w$(])|(\?\.)?\[)/.test(print(statements));
}

/** An operand with effects must be evaluated once, and in its old place among the others. */
export function keepsEffects({ statements, deferred }: Form, operands: Node[], messages: Node[]): boolean {
  if (deferred.some(({ root }) => root && hasEffects(root))) return false;
  const written = nodesIn(statements);
  const once = (node: Node): boolean => written.filter((each) => each === node).length === 1;
  if (![...operands, ...messages].filter(hasEffects).every(once)) return false;
  if (readsEarly(statements, operands)) return false;
  const used = operands.filter((node) => written.includes(node));
  const isOvertaken = (node: Node, at: number): boolean =>
    used
      .slice(at + 1)
      .some((later) => written.indexOf(later) < written.indexOf(node) && [node, later].some(hasEffects));
  return !used.some(isOvertaken);
}

export const isConstant = (node: Node): boolean =>
  stringValue(node) !== undefined || (node.type.endsWith('Literal') && node.type !== 'TemplateLiteral');

/** `promise.then((value) => …)`, which refuses what is not a promise as the libraries do. */
function eventually(file: SourceFile, promise: Node, chain: Chain, operands: Node[]): Form[] {
  const later = operands.filter((node) => node !== promise);
  if (!later.every((node) => isSettled(file, node)) || !/^[\w$]/.test(file.textOf(promise))) return [];
  const name = freeName(file, 'value', later);
  const any = file.isTypeScript ? { kinds: ['any' as const], isUnion: false } : undefined;
  const then = Value.of(file, promise).member('then').code;
  // Without semicolons, a leading bracket would continue the line above.
  if (!file.style.semicolon && [then].flat(9)[0] === '(') return [];
  const { indent, semicolon } = file.style;
  return stricter(formsOf(file, Value.written(file, name, undefined, any), chain.steps)).map((each) => {
    const lines = each.statements.map((statement) => [`\n${indent}`, statement, semicolon]);
    const body = lines.length === 1 ? each.statements : ['{', lines, '\n}'];
    return { ...each, statements: [[then, '(', printCallback(file, name, 'any', body), ')']] };
  });
}

/** `await promise` in the subject's place, where the assertion was awaited and the subject is known to be a promise. */
function awaited(file: SourceFile, promise: Node, chain: Chain, operands: Node[]): Form[] {
  const value = Value.of(file, promise);
  if (parentOf(chain.node)?.type !== 'AwaitExpression' || !value.is('promise')) return [];
  if (!operands.every((node) => node === promise || isSettled(file, node))) return [];
  const inner: Code = ['await ', value.operand];
  const wrapped: Code = ['(', inner, ')'];
  const forms = formsOf(file, Value.written(file, wrapped), chain.steps);
  // As an argument of its own it needs no parentheses.
  const bare = (part: Code): Code => {
    if (!Array.isArray(part) || part === wrapped) return part;
    const isArgument = part[0] === wrapped && (part.length === 1 || part[1] === ', ');
    return part.map((each, at) => (isArgument && at === 0 ? inner : bare(each)));
  };
  const isSingle = ({ statements }: Form): boolean =>
    statements.length === 1 && nodesIn(statements).filter((node) => node === promise).length === 1;
  return stricter(forms.filter(isSingle)).map((each) => ({
    ...each,
    statements: each.statements.map(bare),
  }));
}

export const asCandidate = ({ isExact, statements, corners }: Form): Candidate => ({
  fidelity: isExact ? 'exact' : 'stricter',
  statements,
  corners,
});

const inSourceOrder = (nodes: Node[]): Node[] =>
  [...new Set(nodes)].sort((a, b) => startOf(a) - startOf(b) || endOf(a) - endOf(b));

/** Moves a hanging subject one level in. A lone call that hung below joins the line above, and so keeps its depth. */
function moveIn(file: SourceFile, subject: Node): void {
  const gaps: Range[] = [];
  for (let link = subject; link.type === 'CallExpression' || isMember(link);) {
    const inner: Node = link.type === 'CallExpression' ? link.callee : link.object;
    const gap = isMember(link) ? /^\s*\n\s*(?=\??\.)/.exec(file.text.slice(endOf(inner), endOf(link))) : null;
    if (gap) gaps.push({ start: endOf(inner), end: endOf(inner) + gap[0].length });
    link = inner;
  }
  const joined = gaps.length === 1 ? gaps[0] : undefined;
  if (joined) file.replace(joined, '');
  for (const { index } of file.text
    .slice(startOf(subject), joined?.start ?? endOf(subject))
    .matchAll(/\n(?=[^\r\n])/g)) {
    file.insert(startOf(subject) + index + 1, file.style.indent);
  }
}

/** Rewrites the chain if it can, and counts it either way. Returns whether it has left its library. */
export function offerChain(file: SourceFile, chain: Chain): boolean {
  const { node, library, subject, steps, isEventual } = chain;
  const rule = `${library}/${steps.at(-1)?.matcher.names[0] ?? 'chain'}`;
  const stay = (reason: string): boolean => offerAssertion(file, { node, rule, candidates: [], reason });
  if (chain.obstacle || !subject) return stay(chain.obstacle ?? 'it has no subject');
  const messages = inSourceOrder(steps.flatMap(({ message }) => message ?? []));
  const values = [subject, ...steps.flatMap(({ args }) => args)].filter((each) => !isConstant(each));
  const operands = inSourceOrder([...values, ...messages.filter((each) => !isConstant(each))]);
  if (operands.some(({ type }) => type === 'SpreadElement')) return stay('its arguments are spread');
  if (!isUnused(file, node)) return stay('its result is used');
  if (isFailureInspected(file, node)) return stay(INSPECTED);
  const isAsync = isEventual || steps.some(({ matcher }) => matcher.isAsync);
  if (isAsync && parentOf(node)?.type === 'ExpressionStatement') {
    file.report('manual', node, rule, 'nothing waits for this assertion, so it cannot fail its test');
    return stay('nothing waits for it');
  }

  const inPlace = isEventual ? awaited(file, subject, chain, operands) : [];
  let forms = inPlace;
  if (!isEventual) forms = formsOf(file, Value.of(file, subject), steps);
  else if (inPlace.length === 0) forms = eventually(file, subject, chain, operands);
  if (chain.isGetter && !isAsync) forms = throughGetter(file, Value.of(file, subject), forms);
  if (forms.length === 0) return stay('every native form would pass on some value where it fails');
  const sound = forms.filter((each) => keepsEffects(each, values, messages));
  if (sound.length === 0) return stay('a native form would evaluate an operand with effects twice or out of turn');
  const isNative = offerAssertion(file, {
    node: inPlace.length > 0 ? (parentOf(node) ?? node) : node,
    rule,
    candidates: sound.map(asCandidate),
    operands,
    invoked: inSourceOrder(sound.flatMap(({ invoked }) => invoked ?? [])),
    isAsync,
  });
  if (isNative && !isEventual && isHanging(file, subject)) moveIn(file, subject);
  return isNative;
}
