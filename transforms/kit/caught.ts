// What the code around an assertion does with its failure.
import { closest, contains, forEachChild, isFunction, isMember, linksAfter, parentOf, propertyName } from './ast.js';
import { withWrappers, type Call, type Link, type Node } from './ast.js';
import { nameOfFunction } from './origin.js';
import type { SourceFile } from './source-file.js';

/** Code that gets the failure. */
interface Catcher {
  /** It reads the error's class, message or fields. */
  looks: boolean;
  /** The test can pass all the same, or because of it. */
  absorbs: boolean;
  /** Where it says what it expects. */
  node: Node;
}

const PASSES_ON = /^(done|rej(ect)?|fail|next|cb|callback|ifError)$/;
const THROWS = /^(toThrow\w*|[tT]hrow(s|Error)?|rejects|rejected(With)?|isRejected)$/;

const calleeName = ({ callee }: Call): string =>
  (callee.type === 'Identifier' ? callee.name : propertyName(callee)) ?? '';

/** `throw error`, `done(error)` and the like treat every error alike. */
const passesOn = (node: Node | undefined): boolean =>
  node?.type === 'ThrowStatement' ||
  (node?.type === 'CallExpression' && node.arguments.length > 0 && PASSES_ON.test(calleeName(node)));

function failsToo(node: Node): boolean {
  let found = passesOn(node);
  forEachChild(node, (child) => (found ||= failsToo(child)));
  return found;
}

function handledBy(file: SourceFile, parameter: Node | null | undefined, body: Node): Catcher {
  const isLogged = (node: Node): boolean =>
    node.type === 'CallExpression' && file.originOf(node.callee)?.path[0] === 'console';
  const isUnread = (use: Node): boolean =>
    !!closest(use, (node) => contains(body, node) && (passesOn(node) || isLogged(node)));
  const isAlike = !parameter || file.bindingOf(parameter)?.references.every(isUnread);
  return { looks: !isAlike, absorbs: !failsToo(body), node: body };
}

/** The later links of a promise chain that get what this part of it rejects with. */
const handlersAfter = (file: SourceFile, promise: Node): Catcher[] =>
  linksAfter(promise).flatMap(({ name, call }) => {
    const handler = name === 'catch' ? call?.arguments[0] : name === 'then' ? call?.arguments[1] : undefined;
    return isFunction(handler) ? [handledBy(file, handler.params[0], handler.body)] : [];
  });

/** `.toThrow()`, `.rejects.toEqual(…)`, `.to.throw(…)` and their kin. */
function expectedBy(links: Link[]): Catcher[] {
  const at = links.findIndex(({ name }) => THROWS.test(name ?? ''));
  const last = links.at(-1);
  if (at < 0 || !last) return [];
  const isBare = /^(toThrow(Error)?|[tT]hrow(s|Error)?|rejected)$/.test(last.name ?? '') && !last.call?.arguments[0];
  return [{ looks: !isBare, absorbs: !links.slice(0, at).some(({ name }) => name === 'not'), node: last.node }];
}

function catchersAt(file: SourceFile, outer: Node, inner: Node): Catcher[] {
  if (outer.type === 'TryStatement') {
    const { block, handler } = outer;
    return handler && contains(block, inner) ? [handledBy(file, handler.param, handler.body)] : [];
  }
  if (isMember(outer) && isFunction(inner) && propertyName(outer) === 'should') return expectedBy(linksAfter(outer));
  if (outer.type !== 'CallExpression' || outer.callee === inner) return [];
  const { module = '', path = [] } = file.originOf(outer.callee) ?? {};
  if (path.at(-1) === 'expect' || (module === 'should' && path.length === 0)) return expectedBy(linksAfter(outer));
  if (path.includes('failing')) return [{ looks: false, absorbs: true, node: outer.callee }];
  if ([module, ...path].some((name) => /^(assert|should)/.test(name)) && THROWS.test(path.at(-1) ?? '')) {
    return outer.arguments[0] === inner ? [{ looks: outer.arguments.length > 1, absorbs: true, node: outer }] : [];
  }
  return handlersAfter(file, outer);
}

const known = new WeakMap<Node, Catcher[]>();

/** Whatever may get a failure of this code: around it, and around each use of a function that holds it. */
function catchersOf(file: SourceFile, inner: Node): Catcher[] {
  const outer = parentOf(inner);
  if (!outer) return [];
  if (!known.has(inner)) {
    // Set first, so that recursion ends.
    known.set(inner, []);
    const uses = nameOfFunction(file, outer)?.references ?? [];
    const further = [outer, ...uses].flatMap((each) => catchersOf(file, each));
    known.set(inner, [...new Set([...catchersAt(file, outer, inner), ...further])]);
  }
  return known.get(inner) ?? [];
}

const allCatchers = (file: SourceFile, assertion: Node): Catcher[] => [
  ...handlersAfter(file, withWrappers(assertion)),
  ...catchersOf(file, assertion),
];

export const INSPECTED = 'the test looks at the error that it throws';

/** A library's failures and node:assert's differ in class, message and fields. */
export const isFailureInspected = (file: SourceFile, assertion: Node): boolean =>
  allCatchers(file, assertion).some(({ looks }) => looks);

const MARKS = /AssertionError|ERR_ASSERTION|\.code\)(?!\.(to|should)\.(be\.)?(eq|deep))|\(['"]code['"]\)/;

/** Whether the test looks for what only a failure of node:assert has: its class, a code or, by default, `Failed`. */
export const isTakenForAssertion = (file: SourceFile, assertion: Node, hasMessage: boolean): boolean =>
  allCatchers(file, assertion).some(({ looks, node }) => {
    const text = file.textOf(node);
    return looks && (MARKS.test(text) || (!hasMessage && /['"`/]\^?[Ff]ail(ed)?['"`/]/.test(text)));
  });

/** Where a failure lets the test pass, an assertion that fails more often makes the test weaker. */
export const isFailureAbsorbed = (file: SourceFile, assertion: Node): boolean =>
  allCatchers(file, assertion).some(({ absorbs }) => absorbs);
