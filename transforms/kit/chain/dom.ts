// A failed comparison prints its operands in full. A rendered DOM node leads to the whole tree of its framework,
// which takes node:assert seconds or minutes, and Testing Library's waitFor fails its callback many times on the way.
import { isMember, propertyName, unwrap, type Node } from '../ast.js';
import { constantValue } from '../origin.js';
import { perFile } from '../per-file.js';
import type { SourceFile } from '../source-file.js';
import type { Value } from './value.js';

const FINDERS =
  /^((get|query|find)(All)?By[A-Z]\w*|querySelector(All)?|getElements?By\w+|closest|createElement|findDOMNode|getDOMNode)$/;
const HOLDERS =
  /^((first|last)(Element)?Child|(next|previous)(Element)?Sibling|parentNode|childNodes|children|container|current|el|\w*[eE]lement)$/;

const hasDom = perFile(
  ({ options: { config }, text }) =>
    /jsdom/.test(JSON.stringify(config)) ||
    /jsdom|@testing-library\/|react-dom|\bdocument\.(body|createElement|querySelector|getElement)/.test(text),
);

const lastName = (node: Node): string => (node.type === 'Identifier' ? node.name : propertyName(node)) ?? '';

function showsNode(file: SourceFile, given: Node | null | undefined, depth: number = 0): boolean {
  if (!given || depth > 9) return false;
  const node = unwrap(given);
  const shows = (inner: Node | null | undefined): boolean => showsNode(file, inner, depth + 1);
  switch (node.type) {
    case 'Identifier':
      return HOLDERS.test(node.name) || shows(constantValue(file.bindingOf(node)));
    case 'AwaitExpression':
      return shows(node.argument);
    case 'CallExpression':
    case 'OptionalCallExpression':
      return FINDERS.test(lastName(node.callee));
    default:
      if (!isMember(node)) return false;
      return node.property.type === 'NumericLiteral' ? shows(node.object) : HOLDERS.test(lastName(node));
  }
}

/** Whether the value is named or found as DOM nodes are. A wrong guess changes only how a failure reads. */
export const looksLikeNode = (file: SourceFile, { node }: Value): boolean =>
  node !== undefined && hasDom(file) && showsNode(file, node);

/** The same for an expression that may be an array or an object with a node in it. */
export function holdsNode(file: SourceFile, given: Node | null): boolean {
  if (!given || !hasDom(file)) return false;
  const node = unwrap(given);
  if (node.type === 'ObjectProperty') return holdsNode(file, node.value);
  if (node.type === 'ObjectExpression') return node.properties.some((each) => holdsNode(file, each));
  if (node.type === 'ArrayExpression') return node.elements.some((each) => holdsNode(file, each));
  return showsNode(file, node);
}

export const COMPARES_NODE = 'it compares a DOM node, which node:assert cannot look into and takes very long to print';
