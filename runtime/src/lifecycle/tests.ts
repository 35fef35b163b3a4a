// `describe`, `test` and their variants.
import { getConfig } from '../config/index.js';
import { errorAt, errorAtCaller, show } from './errors.js';
import { execute } from './execute.js';
import { currentFile } from './files.js';
import { isThenable, type Body } from './invoke.js';
import { lazily } from './originals.js';
import { currentRun, declarations } from './run.js';
import { selectSuite, selectTest, type Mode } from './selection.js';
import { addChild, currentSuite, NO_LIMIT } from './tree.js';
import { noteDeclaration } from './watch.js';

export type Declare = (title: unknown, body: Body, timeout?: number) => void;
type WithEach = Declare & { each: (table: unknown, ...cells: unknown[]) => Declare };
type WithFailing = WithEach & { failing: WithEach };

const tables = lazily((): typeof import('../tables/index.js') =>
  getConfig().fromVersion < 30 ? require('../tables-29/index.js') : require('../tables/index.js'),
);

function titleText(title: unknown, site: Error): string {
  if (typeof title === 'function' && title.name) return title.name;
  if (typeof title === 'string' || typeof title === 'number' || title === undefined) return String(title);
  throw errorAt(
    site,
    `Invalid first argument, ${show(title)}. It must be a named class or function, a number or a string.`,
  );
}

/** Checks a declaration, and gives its title if it can stand. */
function admit(title: unknown, body: unknown, site: Error): string | undefined {
  const text = titleText(title, site);
  if (typeof body !== 'function') {
    throw errorAt(site, `Invalid second argument, ${show(body)}. It must be a callback function.`);
  }
  const running = currentRun();
  running?.errors.push(errorAt(site, `Tests cannot be nested. "${text}" is declared within "${running.name}".`));
  if (running) return undefined;
  noteDeclaration();
  return text;
}

function withEach(declare: Declare, passesDone: boolean): WithEach {
  const each: WithEach['each'] = (table, ...cells) => tables().bind(declare, passesDone)(table, ...cells);
  return Object.assign(declare, { each });
}

function suiteFunction(mode: Mode): WithEach {
  const declare: Declare = (title, body) => {
    const site = errorAtCaller(declare);
    const text = admit(title, body, site);
    if (text === undefined) return;
    const thrown: unknown[] = [];
    const declareChildren = (): void => {
      const returned = (body as () => unknown)();
      if (returned === undefined) return;
      const what = isThenable(returned) ? 'a promise: tests must be defined synchronously' : 'a value';
      throw errorAt(site, `A "describe" callback must not return ${what}.`);
    };
    addChild('describe', text, NO_LIMIT, () => {
      const suite = currentSuite();
      suite.name = text;
      try {
        selectSuite(suite, mode, currentFile(), declareChildren);
      } catch (error) {
        thrown.push(error);
      }
    });
    // The whole file fails, as in Jest. node:test would fail the suite alone, and Node 22 then exits with 0.
    if (thrown.length > 0) throw thrown[0];
  };
  return withEach(declare, false);
}

function testFunction(mode: Mode, concurrent: boolean, failing: boolean): WithEach {
  const declare: Declare = (title, body, timeout) => {
    const site = errorAtCaller(declare);
    const text = admit(title, body, site);
    if (text === undefined) return;
    const file = currentFile();
    const node = addChild('it', text, { ...NO_LIMIT, todo: mode === 'todo' }, execute);
    if (mode !== 'todo') declarations.set(node, { kind: 'test', body, timeout, site, file, failing, concurrent });
    selectTest(node, mode, file);
  };
  return withEach(declare, !concurrent && !failing);
}

function withFailing(mode: Mode, concurrent: boolean): WithFailing {
  return Object.assign(testFunction(mode, concurrent, false), { failing: testFunction(mode, concurrent, true) });
}

const declareTodo = testFunction('todo', false, false);

function todo(title: unknown, ...rest: unknown[]): void {
  if (rest.length > 0 || typeof title !== 'string') {
    throw errorAtCaller(todo, 'Todo must be called with only a description.');
  }
  declareTodo(title, () => {});
}

const skip = withFailing('skip', false);

export const describe = Object.assign(suiteFunction(undefined), {
  only: suiteFunction('only'),
  skip: suiteFunction('skip'),
});

export const test = Object.assign(withFailing(undefined, false), {
  only: withFailing('only', false),
  skip,
  todo,
  concurrent: Object.assign(withFailing(undefined, true), { only: withFailing('only', true), skip }),
});
