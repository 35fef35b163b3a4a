import { contains, endOf, isInBlock, isParenthesized, parentOf, startOf, statementOf, type Node } from './ast.js';
import { isFailureAbsorbed } from './caught.js';
import { join, substitute, type Code } from './code.js';
import type { CornerName } from './corners.js';
import { perFile } from './per-file.js';
import type { SourceFile } from './source-file.js';
import { startsLine } from './style.js';

export type Fidelity = 'exact' | 'stricter' | 'runtime';

/** One native form of an assertion. */
export interface Candidate {
  fidelity: 'exact' | 'stricter';
  /** One expression, or several that become a statement each. */
  statements: Code[];
  /** The trial run takes the candidate back if one of these operands is in that corner. */
  corners?: { corner: CornerName; operand: Node }[];
}

export interface Assertion {
  /** The whole expression that a candidate replaces. */
  node: Node;
  rule: string;
  /** Best first. None leaves the assertion as it is. */
  candidates: Candidate[];
  /** Why it stays as it is when there is no candidate. */
  reason?: string;
  /**
   * The expressions that the original evaluates, in order. The trial run evaluates each once and gives the value to
   * every form, so a candidate must hold them whole. Literals may be left out.
   */
  operands?: Node[];
  /** Operands that each form calls: the trial run calls them once and replays the outcome. */
  invoked?: Node[];
  /** The forms give a promise, or `node` is an `await`. */
  isAsync?: boolean;
  /** It cannot run on its library any more, so it stands or falls with this mock or clock. */
  partOf?: Double;
  /** What the trial run evaluates in the original's place, where that needs a mock which has left its library. */
  standIn?: Code;
}

/** A mock or a clock that went native. */
export interface Double {
  id: string;
  /** node:test's `mock`, for creating it. In a trial run, a stand-in that watches what the run does with it. */
  mock: Code;
}

/** A place where a rewrite was possible or was looked for. */
export interface Site {
  id: string;
  kind: 'assertion' | 'mock' | 'clock';
  rule: string;
  line: number;
  start: number;
  end: number;
  /** Of what was written. */
  fidelity: Fidelity;
  /** The candidates that are still open, by their number; the first was written. */
  candidates: number[];
  partOf?: string;
}

export const candidateKey = (id: string, candidate: number): string => `${id}/${candidate}`;

/** The arrow function whose whole body is this expression, or `void` and this expression. */
function arrowBody(node: Node): Node | undefined {
  const parent = parentOf(node);
  const body = parent?.type === 'UnaryExpression' && parent.operator === 'void' ? parent : node;
  const arrow = parentOf(body);
  return arrow?.type === 'ArrowFunctionExpression' && arrow.body === body && !isParenthesized(body) ? body : undefined;
}

function canHoldStatements(node: Node): boolean {
  const statement = statementOf(node);
  return statement ? isInBlock(statement) && !isParenthesized(node) : arrowBody(node) !== undefined;
}

function write(file: SourceFile, node: Node, statements: Code[]): void {
  const { semicolon, indent } = file.style;
  const body = statements.length > 1 ? arrowBody(node) : undefined;
  if (body) return file.replace(body, ['{', statements.map((each) => [`\n${indent}`, each, semicolon]), '\n}']);
  // The semicolon that guarded a leading bracket has no job once the line starts with a name.
  const start = startOf(node);
  const isGuarded = file.text[start - 1] === ';' && startsLine(file.text, start - 1) && !semicolon;
  file.replace({ start: isGuarded ? start - 1 : start, end: endOf(node) }, join(statements, `${semicolon}\n`));
}

function writeTrial(file: SourceFile, id: string, assertion: Assertion, open: [number, Candidate][]): void {
  const { node, invoked = [], isAsync } = assertion;
  const cornered = open.flatMap(([, { corners = [] }]) => corners.map(({ operand }) => operand));
  const operands = [...new Set([...(assertion.operands ?? []), ...invoked, ...cornered])];
  const form = (statements: Code[]): Code => {
    const steps = statements.map((each) => [isAsync ? 'await (' : '(', each, ');']);
    return [isAsync ? 'async ($$) => {' : '($$) => {', substitute(steps, operands, (at) => `$$[${at}]`), '}'];
  };
  const forms = open.map(([number, { statements, corners = [] }]) => {
    const checks = JSON.stringify(corners.map(({ corner, operand }) => [corner, operands.indexOf(operand)]));
    return [`[${number}, ${checks}, `, form(statements), ']'];
  });
  const quotedId = JSON.stringify(encodeURI(id));
  file.replace(node, [
    node.type === 'AwaitExpression' ? 'await ' : '',
    `__probe.${isAsync ? 'checkAsync' : 'check'}(${quotedId}, [`,
    join(operands, ', '),
    `], ${JSON.stringify(invoked.map((each) => operands.indexOf(each)))}, `,
    form([assertion.standIn ?? node]),
    ', [',
    join(forms, ', '),
    '])',
  ]);
}

function record(file: SourceFile, node: Node, site: Omit<Site, 'line' | 'start' | 'end'>): void {
  file.sites.push({ ...site, line: file.lineOf(node), start: startOf(node), end: endOf(node) });
}

const NOT_EXACT = 'the native form is stricter, and only exact rewrites were asked for';
const ABSORBED = 'the test expects or catches its failure, so a stricter form would make the test weaker';
const BUILT_INS = /^(Array|Boolean|Error|Math|NaN|Number|Object|Promise|RegExp|String|Symbol|undefined)$/;

const hidingNames = perFile((file) =>
  file.bindings.filter(({ name, kind }) => kind !== 'type' && BUILT_INS.test(name)),
);

const newText = (part: Code): string =>
  Array.isArray(part) ? part.map(newText).join('') : typeof part === 'string' ? part : ' ';

/** New code cannot use a built-in whose name means something else there. */
function hiddenBuiltIn(file: SourceFile, node: Node, statements: Code[]): string | undefined {
  const hiding = hidingNames(file).find(
    ({ name, scope }) => contains(scope, node) && new RegExp(`(?<![\\w.'"/])${name}\\b`).test(newText(statements)),
  );
  return hiding && `the native form needs the built-in ${hiding.name}, and the file has its own`;
}

/** The candidates that are allowed, by their number, and why the first is not. */
export function weigh(
  file: SourceFile,
  assertion: Assertion,
): { id: string; open: [number, Candidate][]; reason?: string } {
  const { node, partOf } = assertion;
  const { path, declined, exact } = file.options;
  const id = `${path}#${startOf(node)}-${endOf(node)}`;
  let reason = assertion.reason;
  const open = [...assertion.candidates.entries()].filter(([number, { fidelity, statements }]) => {
    const objection =
      (partOf ? undefined : (declined.get(candidateKey(id, number)) ?? declined.get(id) ?? declined.get(path))) ??
      (exact && fidelity === 'stricter' ? NOT_EXACT : undefined) ??
      (fidelity === 'stricter' && isFailureAbsorbed(file, node) ? ABSORBED : undefined) ??
      hiddenBuiltIn(file, node, statements) ??
      (statements.length > 1 && !canHoldStatements(node)
        ? 'it needs several statements where one expression stands'
        : undefined);
    if (objection && number === 0) reason = objection;
    return !objection;
  });
  return { id, open, reason };
}

/** Writes the best candidate that is allowed. Returns false, and reports why, if the assertion keeps its text. */
export function offerAssertion(file: SourceFile, assertion: Assertion): boolean {
  const { node, rule, partOf } = assertion;
  const { trial } = file.options;
  const { id, open, reason } = weigh(file, assertion);
  const best = open[0]?.[1];
  const candidates = open.map(([number]) => number);
  record(file, node, {
    id,
    kind: 'assertion',
    rule,
    fidelity: best?.fidelity ?? 'runtime',
    candidates,
    partOf: partOf?.id,
  });
  if (!best) {
    file.report('runtime', node, rule, reason ?? 'it has no native form');
    return false;
  }
  if (trial && best.fidelity === 'stricter' && !partOf) writeTrial(file, id, assertion, open);
  else write(file, node, best.statements);
  return true;
}

/**
 * Asks to make a mock or a clock native, which always ranks as stricter. Pass the `obstacle` when it cannot be.
 * Returns nothing, and reports why, if it has to stay.
 */
export function offerDouble(
  file: SourceFile,
  { node, kind, rule, obstacle }: { node: Node; kind: 'mock' | 'clock'; rule: string; obstacle?: string },
): Double | undefined {
  const { path, declined, exact, trial } = file.options;
  const id = `${path}#${kind}-${startOf(node)}`;
  const reason = obstacle ?? declined.get(id) ?? declined.get(path) ?? (exact ? NOT_EXACT : undefined);
  record(file, node, { id, kind, rule, fidelity: reason ? 'runtime' : 'stricter', candidates: reason ? [] : [0] });
  if (reason) {
    file.report('runtime', node, rule, reason);
    return undefined;
  }
  return { id, mock: trial ? `__probe.mock(${JSON.stringify(encodeURI(id))})` : file.use('node:test', 'mock') };
}
