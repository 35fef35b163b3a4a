import { closest, enclosingFunction, isFunction, isMember, parentOf, propertyName, startOf } from '../kit/ast.js';
import { callOf, statementOf, stringValue, unwrap, withWrappers, type Call, type Node } from '../kit/ast.js';
import type { SourceFile } from '../kit/source-file.js';
import { localFunction, nameOfFunction } from './flow.js';
import type { Creation, Library } from './model.js';
import type { LibraryTypes } from './typing.js';

/** Where a mock gets to. */
export interface Reach {
  obstacle?: string;
  /** It is put somewhere from which a use that cannot be traced might take it. */
  isLoose?: boolean;
  /** The places where the mock itself is handed to other code, or its result is used. */
  handovers: Node[];
}

/** The properties that lead from an expression to the mock; `undefined` is any. */
type Keys = (string | undefined)[];

const END: Reach = { handovers: [] };
const LOOSE: Reach = { isLoose: true, handovers: [] };
const MAX_KEYS = 4;
const FUNCTION_METHODS = new Set(['call', 'apply', 'bind']);
const COLLECTING_METHODS = new Set(['push', 'unshift', 'add', 'set']);
const LANGUAGE_GLOBALS = /^([A-Z]|expect$|assert$|process$|console$|require$|window$|document$|jest$|sinon$)/;

const blocked = (obstacle: string): Reach => ({ obstacle, handovers: [] });

const merge = (all: Reach[]): Reach => ({
  obstacle: all.find(({ obstacle }) => obstacle)?.obstacle,
  isLoose: all.some(({ isLoose }) => isLoose),
  handovers: all.flatMap(({ handovers }) => handovers),
});

/** Follows a mock forward, through variables and the objects that hold it. */
export class Tracer {
  private readonly known = new Map<string, Reach>();

  constructor(
    private readonly file: SourceFile,
    private readonly library: Library,
    private readonly types: LibraryTypes,
    /** The subjects of the uses that the library's rules know. */
    private readonly subjects: ReadonlySet<Node>,
  ) {}

  reachOf({ node, spied }: Creation): Reach {
    const own = this.follow(node, []);
    if (spied?.kind !== 'method') return own;
    const key = stringValue(spied.key);
    return merge([own, this.storedIn(spied.object, [key]), key === undefined ? LOOSE : END]);
  }

  private storedIn(target: Node, keys: Keys): Reach {
    const node = unwrap(target);
    if (isMember(node)) return merge([LOOSE, this.storedIn(node.object, [propertyName(node), ...keys])]);
    if (node.type === 'ObjectPattern') {
      const taken = node.properties.flatMap((each) => {
        if (each.type === 'RestElement') return [this.storedIn(each.argument, keys)];
        return keys.length > 0 && propertyName(each) === keys[0] ? [this.storedIn(each.value, keys.slice(1))] : [];
      });
      return merge([LOOSE, ...taken]);
    }
    if (node.type !== 'Identifier' || keys.length > MAX_KEYS) return LOOSE;
    const binding = this.file.bindingOf(node);
    const id = JSON.stringify([node.name, binding && startOf(binding.identifier), keys]);
    if (!this.known.has(id)) {
      this.known.set(id, END);
      const references = binding?.references ?? this.file.globals(node.name);
      const own = binding ? this.declared(binding.identifier, keys) : END;
      this.known.set(id, merge([own, ...references.map((each) => this.follow(each, keys))]));
    }
    return this.known.get(id) ?? END;
  }

  private declared(identifier: Node, keys: Keys): Reach {
    const statement = closest(identifier, ({ type }) => type === 'VariableDeclaration' || type === 'BlockStatement');
    if (statement && parentOf(statement)?.type === 'ExportNamedDeclaration') return blocked('the mock is exported');
    const isReplaceable = keys.length === 0 && this.types.annotationOf(identifier);
    return !isReplaceable && this.types.isIn(identifier) ? blocked(this.types.reason) : END;
  }

  private follow(inner: Node, keys: Keys): Reach {
    const node = withWrappers(inner);
    const parent = parentOf(node);
    if (this.types.isInCasts(inner)) return blocked(this.types.reason);
    if (!parent || (keys.length === 0 && this.subjects.has(node))) return END;
    const handover: Reach = { handovers: keys.length === 0 ? [node] : [] };
    if (isMember(parent)) return parent.object === node ? this.accessed(parent, keys) : END;
    switch (parent.type) {
      case 'VariableDeclarator': {
        const isTyped = 'typeAnnotation' in parent.id && parent.id.typeAnnotation && !this.types.isIn(parent.id);
        return merge([isTyped ? handover : END, this.storedIn(parent.id, keys)]);
      }
      case 'AssignmentExpression': {
        if (parent.right !== node) return END;
        const own = this.types.annotationOf(parent.left) ? END : handover;
        return merge([own, this.storedIn(parent.left, keys), this.follow(parent, keys)]);
      }
      case 'ObjectProperty':
      case 'ClassProperty': {
        const name = propertyName(parent);
        if (keys.length === 0 && this.types.isPropertyType(name)) return blocked(this.types.reason);
        return merge([LOOSE, handover, this.follow(parentOf(parent) ?? parent, [name, ...keys])]);
      }
      case 'ArrayExpression':
        return merge([LOOSE, handover, this.follow(parent, [undefined, ...keys])]);
      case 'SpreadElement':
        return merge([LOOSE, this.follow(parentOf(parent) ?? parent, keys)]);
      case 'ConditionalExpression':
      case 'LogicalExpression':
      case 'AwaitExpression':
        return merge([handover, this.follow(parent, keys)]);
      case 'ReturnStatement':
      case 'ArrowFunctionExpression':
        return merge([LOOSE, handover, this.returned(node, keys)]);
      case 'NewExpression':
        if (parent.callee !== node) return merge([handover, this.passed(parent.callee)]);
        return keys.length === 0 ? blocked('the mock is called with new') : END;
      case 'CallExpression':
        if (parent.callee === node) return statementOf(parent) ? END : handover;
        return merge([handover, this.given(parent, node, keys)]);
      case 'ExportSpecifier':
      case 'ExportDefaultDeclaration':
        return blocked('the mock is exported');
      case 'ClassDeclaration':
      case 'ClassExpression':
        return keys.length === 0 ? blocked('the mock is called with new') : END;
      case 'ExpressionStatement':
        return END;
      default:
        return merge([handover, parent.type === 'JSXExpressionContainer' ? END : LOOSE]);
    }
  }

  private accessed(member: Node, keys: Keys): Reach {
    const name = propertyName(member);
    if (keys.length === 0) {
      return FUNCTION_METHODS.has(name ?? '') ? END : blocked('a property of the mock has no native form');
    }
    const [key, ...rest] = keys;
    const mayMatch = name === key || name === undefined;
    return mayMatch ? this.follow(member, rest) : END;
  }

  private returned(value: Node, keys: Keys): Reach {
    const fn = enclosingFunction(value);
    if (!fn) return END;
    if (fn.returnType && this.types.isIn(fn.returnType)) return blocked(this.types.reason);
    const name = nameOfFunction(this.file, fn);
    const id = JSON.stringify([startOf(fn), keys]);
    if (!name || keys.length > MAX_KEYS) {
      const call = parentOf(fn);
      const refusal = call?.type === 'CallExpression' ? this.library.refuses(call) : undefined;
      return refusal ? blocked(refusal) : END;
    }
    if (!this.known.has(id)) {
      this.known.set(id, END);
      const calls = name.references.flatMap((reference) => callOf(reference) ?? []);
      this.known.set(id, merge(calls.map((call) => this.follow(call, keys))));
    }
    return this.known.get(id) ?? END;
  }

  private given(call: Call, argument: Node, keys: Keys): Reach {
    if (this.library.passesOn(call) === argument) return this.follow(call, keys);
    const refusal = this.library.refuses(call);
    if (refusal) return blocked(refusal);
    const fn = localFunction(this.file, call.callee);
    if (isFunction(fn)) {
      const parameter = fn.params[(call.arguments as Node[]).indexOf(argument)];
      const name = parameter?.type === 'AssignmentPattern' ? parameter.left : parameter;
      return merge([LOOSE, name ? this.storedIn(name, keys) : END]);
    }
    return merge([COLLECTING_METHODS.has(propertyName(call.callee) ?? '') ? LOOSE : END, this.passed(call.callee)]);
  }

  private passed(callee: Node): Reach {
    const origin = this.file.originOf(callee);
    if (!origin) return END;
    const { module, path } = origin;
    const name = path[0] ?? '';
    // A global that is not the language's was put there by a setup file.
    const isHelper = module
      ? this.file.options.isHelper(module)
      : !(name in globalThis) && !LANGUAGE_GLOBALS.test(name);
    return isHelper ? blocked('the mock reaches a test helper') : END;
  }
}
