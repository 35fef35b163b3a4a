import type { RuleDescription } from '../kit/transform.js';
import { isHook, NAMES } from './names.js';

const named: RuleDescription[] = NAMES.map(({ name, role, native, isSkip }) => ({
  rule: `mocha/${isHook(role) ? 'hook' : role}`,
  from: `${name}(…)`,
  to: `${native}${isSkip ? '.skip' : ''}(…)`,
  fidelity: 'exact',
  note: role === 'before' ? 'Outside a suite, on the adapter.' : undefined,
}));

const exact = (rule: string, from: string, to: string, note?: string): RuleDescription => ({
  rule: `mocha/${rule}`,
  from,
  to,
  fidelity: 'exact',
  note,
});
const adapted = (rule: string, from: string, note?: string): RuleDescription => ({
  rule: `mocha/${rule}`,
  from,
  fidelity: 'runtime',
  note,
});

export const rules: RuleDescription[] = [
  ...named,
  exact('test', "it('x', (done) => …)", "it('x', (t, done) => …)", 'Hooks too. `_t` in TypeScript.'),
  exact('test', "it('x')", "it.todo('x')", '`it.skip` where an each-hook would run around the todo.'),
  exact('hook', "before('name', fn)", 'before(fn)', 'The name becomes a comment.'),
  exact(
    'test',
    'this.timeout(n)',
    '{ timeout: n }',
    'First in a test or hook, or chained to it, with a known number. 0 is `Infinity`.',
  ),
  exact('test', 'this.slow(n)', '(removed)', 'node:test marks no test as slow.'),
  exact(
    'test',
    'this.skip()',
    'return t.skip()',
    "In the test's own function. Before Node 24, it takes the launcher to run `afterEach` then.",
  ),
  exact('test', 'this.test.title', 't.name', 'Also `this.currentTest.title` in an each-hook.'),
  exact(
    'suite',
    "suite('x'); test(…)",
    "suite('x', () => { test(…) })",
    'The qunit interface, where what follows can move into a function.',
  ),
  exact(
    'exports',
    "module.exports = { x: { 'y'() {} } }",
    "describe('x', () => { it('y', …) })",
    'The exports interface, for one object literal.',
  ),
  adapted('exports', 'exports.x = …', 'Any other exports go to `describeExports`.'),
  adapted('suite', 'this.timeout(n) in a suite', "node:test's would be for the whole suite."),
  adapted('test', 'this.retries(n)', 'Configured retries also reach plain node:test tests.'),
  adapted('test', 'this.name = value', 'State on `this`, and the rest of `this.test` and `this.currentTest`.'),
  adapted('hook', 'this.skip() in a hook'),
  adapted('test', 'it.only(…)', 'Also `describe.only`.'),
  adapted('test', "it('x', imported)", 'A function from elsewhere may use `this` or `done`.'),
  adapted(
    'import',
    'Mocha.Context, Done',
    "The types come from the adapter. A file that uses Mocha's classes stays on Mocha.",
  ),
];
