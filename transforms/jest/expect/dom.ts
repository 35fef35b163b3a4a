// A failed comparison prints its operands in full. A rendered DOM node leads to the whole tree of its framework,
// which takes node:assert seconds or minutes, and Testing Library's waitFor fails its callback many times on the way.
import { isMember, unwrap, type Node } from '../../kit/ast.js';
import type { Value } from '../../kit/chain/value.js';
import type { SourceFile } from '../../kit/source-file.js';
import { perFile } from '../api.js';
import { valueOf } from '../functions.js';
import { lastName } from './operands.js';

const FINDERS =
  /^((get|query|find)(All)?By[A-Z]\w*|querySelector(All)?|getElements?By\w+|closest|createElement|findDOMNode|getDOMNode)$/;
const HOLDERS =
  /^((first|last)(Element)?Child|(next|previous)(Element)?Sibling|parentNode|childNodes|children|container|current|el|\w*[eE]lement)$/;

const hasDom = perFile(
  ({ options, text }) =>
    /jsdom/.test(String(options.config.testEnvironment)) || /jsdom|@testing-library\/|react-dom/.test(text),
);

function showsNode(file: SourceFile, given: Node, depth: number = 0): boolean {
  if (HOLDERS.test(lastName(unwrap(given)))) return true;
  const node = valueOf(file, given);
  if (depth > 9) return false;
  if (node.type === 'AwaitExpression') return showsNode(file, node.argument, depth + 1);
  if (node.type === 'CallExpression' || node.type === 'OptionalCallExpression')
    return FINDERS.test(lastName(node.callee));
  if (isMember(node) && node.property.type === 'NumericLiteral') return showsNode(file, node.object, depth + 1);
  return HOLDERS.test(lastName(node));
}

/** Whether the value is named or found as DOM nodes are. A wrong guess changes only how a failure reads. */
export const looksLikeNode = (file: SourceFile, { node }: Value): boolean =>
  node !== undefined && hasDom(file) && showsNode(file, node);
