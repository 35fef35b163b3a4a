import type { ChaiAssertion } from '../chai/assertions.js';
import { pluginOf } from '../chai/plugins.js';
import { pathOf } from '../doubles/flow.js';
import { firstReason, hasUse, type Group, type Use } from '../doubles/model.js';
import { operandsOf } from '../doubles/record.js';
import { contains, enclosingFunction, forEachChild, hasEffects, isFunction, startOf, type Node } from '../kit/ast.js';
import { isUnused } from '../kit/chain/position.js';
import { join, type Code } from '../kit/code.js';
import { constantValue } from '../kit/origin.js';
import { offerAssertion, weigh, type Assertion, type Candidate } from '../kit/sites.js';
import type { SourceFile } from '../kit/source-file.js';
import type { Claim } from './claims.js';
import { candidatesOf, COMPARISONS, questionObstacle, sayCondition, subjectOf } from './questions.js';
import type { Asking, Question, Subject } from './questions.js';
import type { SinonCall, Usage } from './usage.js';

const NO_FORM = 'one of its assertions has no native form';

/** The assertions about spies, which go native with their spy, and keep it on Sinon if they cannot. */
export class SpyAssertions {
  private readonly forms = new Map<Use, (target: Code, group: Group) => Assertion>();
  private readonly earlier = new Map<string, number>();

  constructor(
    private readonly file: SourceFile,
    private readonly usage: Usage,
  ) {}

  private holdsMatcher(node: Node, seen: Set<Node> = new Set()): boolean {
    if (seen.has(node) || isFunction(node)) return false;
    seen.add(node);
    if (this.usage.accesses.some((each) => /^match\b/.test(each.path) && contains(node, each.root))) return true;
    const value = constantValue(this.file.bindingOf(node));
    let found = value !== undefined && this.holdsMatcher(value, seen);
    forEachChild(node, (child) => (found ||= this.holdsMatcher(child, seen)));
    return found;
  }

  obstacleOf(question: Question): string | undefined {
    if (question.args.some((arg) => this.holdsMatcher(arg))) return "it is compared with one of Sinon's matchers";
    return hasEffects(question.mock)
      ? 'it is reached through an expression that cannot be repeated'
      : questionObstacle(this.file, question);
  }

  /** The second such question about a spy in one function is most likely about its second call. */
  private guess({ node }: Claim, { name, mock, at, negated }: Question): number {
    const key = [
      startOf(enclosingFunction(node) ?? this.file.program),
      name,
      at,
      negated,
      pathOf(this.file, mock),
    ].join();
    const guess = this.earlier.get(key) ?? 0;
    this.earlier.set(key, guess + 1);
    return guess;
  }

  /** `questions` are about one spy. All but the last only count its calls. */
  use(claim: Claim, questions: [Question, ...Question[]], access?: SinonCall): Use {
    const { file } = this;
    const { node, head, message } = claim;
    const last = questions.at(-1) ?? questions[0];
    const counts = questions.slice(0, -1);
    const guess = this.guess(claim, last);
    const form = (target: Code, group: Group): Assertion => {
      const typeArgument = file.isTypeScript && hasUse(group, 'read') ? '<any>' : '';
      const asking: Asking = { file, target, message, guess, typeArgument };
      const first = counts.flatMap((count) => candidatesOf(asking, count)[0]?.statements ?? []);
      const candidates = candidatesOf(asking, last).map((each): Candidate => ({
        ...each,
        statements: [...first, ...each.statements],
      }));
      return {
        node,
        rule: `sinon/${last.name}`,
        candidates,
        operands: operandsOf(last.args),
        standIn: join([...first, sayCondition(asking, last)], ', '),
        partOf: candidates[0]?.fidelity === 'exact' ? group.double : undefined,
      };
    };
    const isPlain = !counts.some(({ name }) => COMPARISONS.has(name)) && !(message && hasEffects(message));
    const use: Use = {
      kind: 'assert',
      subject: last.mock,
      node,
      obstacle:
        firstReason(questions, (each) => this.obstacleOf(each)) ??
        (isPlain && isUnused(file, node) ? undefined : NO_FORM),
      write: (target, group) => {
        offerAssertion(file, form(target, group));
        if (head) file.claimed.add(head);
        if (access) this.usage.drop(access);
      },
    };
    this.forms.set(use, form);
    return use;
  }

  /** `sinon.assert.name(spy, …)`. */
  ofSinon(): Use[] {
    return this.usage.calls(/^assert\.(?!(match|fail|pass|expose)$)/).flatMap((access) => {
      const { call, path } = access;
      const [given, ...args] = call.arguments;
      const name = path.slice('assert.'.length);
      const ask = (node: Node): Use =>
        this.use({ node: call, negated: false }, [{ ...subjectOf(node), name, args, negated: false }], access);
      return name === 'callOrder' ? call.arguments.map(ask) : given ? [ask(given)] : [];
    });
  }

  /** The chains that have a link of sinon-chai's. */
  ofSinonChai(assertions: ChaiAssertion[]): Use[] {
    return assertions.flatMap(({ chain, head, words }): Use[] => {
      const { node, steps, obstacle, isEventual } = chain;
      if (!chain.subject || !words.some((word) => pluginOf(word ?? '') === 'sinon-chai')) return [];
      const subject: Subject = subjectOf(chain.subject);
      const [first, ...rest] = steps.map(({ matcher: { names }, args, negated }) => ({
        ...subject,
        name: names[0] ?? '',
        args,
        negated,
      }));
      if (!first || obstacle || isEventual) return [{ kind: 'assert', subject: subject.mock, node, obstacle: NO_FORM }];
      return [this.use({ node, head, message: steps.at(-1)?.message, negated: false }, [first, ...rest])];
    });
  }

  /** Why an assertion about these mocks has no native form left, once verification has had its say. */
  obstacle(group: Group): string | undefined {
    return firstReason(group.uses, (use) => {
      const form = this.forms.get(use);
      const weighed = form && weigh(this.file, form('', group));
      return weighed?.open.length === 0 ? (weighed.reason ?? NO_FORM) : undefined;
    });
  }

  /** Counts those of `sinon.assert` that stay. */
  countRemaining(): void {
    for (const { path, call } of this.usage.remaining) {
      if (!call || !/^assert\.(?!(pass|expose)$)/.test(path)) continue;
      const reason = path === 'assert.match' ? undefined : 'its spy stays on Sinon';
      offerAssertion(this.file, { node: call, rule: `sinon/${path.slice('assert.'.length)}`, candidates: [], reason });
    }
  }
}
