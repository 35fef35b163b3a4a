import { receiverOf } from '../doubles/flow.js';
import type { Behaviour, Creation } from '../doubles/model.js';
import { DO_NOTHING, running, yielding } from '../doubles/values.js';
import { linksAfter, statementOf, type Node } from '../kit/ast.js';
import { join } from '../kit/code.js';
import type { SourceFile } from '../kit/source-file.js';
import { failing, overArguments, readBehaviours, type Action } from './behaviours.js';
import type { SinonCall, Usage } from './usage.js';

/** With the calls of Sinon that it replaces: the first says in which sandbox it is. */
export type SinonCreation = Creation & { accesses: [SinonCall, ...SinonCall[]] };

type Parts = Pick<Creation, 'initial' | 'spied' | 'obstacle'>;

const always = (name: string, action: Action): Behaviour => ({ name, turn: 'always', ...action });

function actionOfFake(file: SourceFile, path: string, args: Node[]): Action {
  const [given] = args;
  if (path === 'fake') return running(file, given);
  if (path === 'fake.returns') return yielding(file, 'return', given);
  if (path === 'fake.resolves') return yielding(file, 'resolve', given);
  if (path !== 'fake.yields') return failing(file, path === 'fake.throws' ? 'throw' : 'reject', args, 'fake');
  const { indent, semicolon } = file.style;
  return overArguments(file, args, (name) => [
    `{\n${indent}${name}[${name}.length - 1](`,
    join(args, ', '),
    `)${semicolon}\n}`,
  ]);
}

function partsOf(file: SourceFile, { path, call }: SinonCall): Parts {
  const [object, key, third] = call.arguments;
  if (path.startsWith('fake')) {
    return path === 'fake' && !object ? {} : { initial: always('fake', actionOfFake(file, path, call.arguments)) };
  }
  if (!object) return {};
  if (!key) {
    const isFunction =
      file.isKind(object, 'function') || (receiverOf(call) && !file.isKind(object, 'object', 'instance'));
    if (path === 'stub' || !isFunction) return { obstacle: 'it covers a whole object' };
    return { initial: always(path, running(file, object)) };
  }
  const spied = { kind: 'method' as const, object, key };
  if (path === 'spy') return { spied, obstacle: third && 'it is on an accessor' };
  return { spied, initial: always(path, running(file, third)) };
}

function read(file: SourceFile, access: SinonCall): SinonCreation {
  const { path, call } = access;
  const links = linksAfter(call);
  const parts = partsOf(file, access);
  const [signature, second] = (call.typeParameters ?? call.typeArguments)?.params ?? [];
  const creation = {
    call,
    rule: `sinon/${path.replace(/\..*/, '')}`,
    accesses: [access] as [SinonCall],
    signature,
    ...parts,
  };
  const isTypeOfFunction =
    path === 'spy' && !second && !parts.spied && /^TS(FunctionType|TypeQuery)$/.test(signature?.type ?? '');
  if (call.arguments.some(({ type }) => type === 'SpreadElement')) creation.obstacle = 'its arguments are spread';
  else if (signature && !isTypeOfFunction) creation.obstacle = "it has Sinon's type arguments";
  if (path !== 'stub') return { ...creation, node: call, behaviours: [] };
  const [only] = links;
  // A stub that calls through is a spy.
  if (parts.spied && parts.initial?.isEmpty && only?.name === 'callThrough' && only.call && links.length === 1) {
    return { ...creation, rule: 'sinon/spy', initial: undefined, node: only.call, behaviours: [] };
  }
  return { ...creation, ...readBehaviours(file, call, links) };
}

/** `replace(object, key, fake(…))`, with the fake written in place. */
function asReplacement(replace: SinonCall, fake: SinonCreation): SinonCreation | undefined {
  const [object, key] = replace.call.arguments;
  const isPlain = !fake.spied && fake.rule === 'sinon/fake' && (statementOf(replace.call) ?? receiverOf(replace.call));
  if (!object || !key || !isPlain) return undefined;
  const { call } = replace;
  const initial = fake.initial ?? always('fake', DO_NOTHING);
  return {
    ...fake,
    call,
    node: call,
    initial,
    spied: { kind: 'method', object, key },
    accesses: [replace, ...fake.accesses],
  };
}

export function creationsOf(file: SourceFile, usage: Usage): SinonCreation[] {
  const replacements = new Map(
    usage.calls(/^replace$/).map((each) => [each.call.arguments[2] as Node | undefined, each]),
  );
  return usage.calls(/^(spy|stub|fake(\.(returns|resolves|rejects|throws|yields))?)$/).map((access) => {
    const creation = read(file, access);
    const replace = replacements.get(creation.node);
    return (replace && asReplacement(replace, creation)) ?? creation;
  });
}
