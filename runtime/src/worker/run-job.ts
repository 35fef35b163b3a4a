import { findSourceMap } from 'node:module';
import path from 'node:path';
import { clearInterval, setInterval } from 'node:timers';
import { fileURLToPath } from 'node:url';
import { setConfig } from '../config/index.js';
import { setCurrentTestFile } from '../declare/index.js';
import { isSuite, type TestEvent, type TestNode } from '../register/harness.js';
import { afterLoad, loadFile, setUp } from '../register/setup.js';
import { installTimeouts } from '../register/timeouts.js';
import { startCounting } from './counts.js';
import { fileFailure, type Job } from './job.js';
import { Session } from './session.js';
import * as tree from './tree.js';

const LATE_ERROR = /^(Error: |Warning: .*asynchronous activity)/s;
const LONG_TIME = 2 ** 30;

/** node:test maps a location only under `--enable-source-maps`, not for a compiler that turns maps on itself. */
function mapToSource(data: TestEvent['data']): void {
  if (!data.file || process.execArgv.includes('--enable-source-maps')) return;
  const entry = findSourceMap(data.file)?.findEntry((data.line ?? 1) - 1, (data.column ?? 1) - 1);
  if (!entry || !('originalSource' in entry)) return;
  const source = entry.originalSource.startsWith('file:') ? fileURLToPath(entry.originalSource) : entry.originalSource;
  if (source === data.file) Object.assign(data, { line: entry.originalLine + 1, column: entry.originalColumn + 1 });
}

/** Under Jest, `require.main` is the test file. Node reads this as each module starts, when that file's is in the cache. */
function makeMain(file: string): void {
  let main: NodeJS.Module | undefined;
  Object.defineProperty(process, 'mainModule', {
    configurable: true,
    get: () => (main ??= require.cache[file]) ?? require.main,
    set: (value: NodeJS.Module) => (main = value),
  });
}

/** Runs the files of a job in this process. */
export class JobRun {
  readonly #job: Job;
  readonly #emit: (event: TestEvent) => void;
  readonly #session: Session;
  readonly #cwd = process.cwd();
  #file = '';
  #phase: 'tests' | 'last hooks' | 'closing' | 'closed' = 'tests';
  #failures = 0;

  constructor(job: Job, emit: (event: TestEvent) => void) {
    this.#job = job;
    this.#emit = emit;
    process.execArgv = process.execArgv.filter((flag) => !flag.startsWith('--test-'));
    this.#enter(job.files[0] ?? '');
    process.argv = [process.execPath, this.#file];
    setConfig(job.config);
    this.#session = new Session((event) => this.#report(event));
    installTimeouts(this.#session.root, job.config);
  }

  /** Calls back once, after the last event: also when a test ends the process, and then nothing asynchronous can follow. */
  async run(onEnd: () => void): Promise<void> {
    const end = (): void => {
      this.#phase = 'closing';
      this.#session.close();
      this.#phase = 'closed';
      onEnd();
    };
    const onExit = (code: number): void => {
      // A last `after` hook that calls process.exit(0) is an old way to force the exit.
      if (code !== 0 || this.#phase === 'tests') this.#fail(`The process exited with ${code} before its tests ended.`);
      end();
    };
    process.on('exit', onExit);
    // The timers of timeouts do not keep the process alive, and a test may wait for others that do not.
    const keepAlive = setInterval(() => {}, LONG_TIME);

    const { config, files } = this.#job;
    // Mocha loads every file before it runs a test; Jest takes one file after the other.
    const batches = config.from === 'mocha' ? [files] : files.map((file) => [file]);
    for (const batch of batches) {
      const isSetUp = await this.#runBatch(batch, batch === batches[0]);
      if (!isSetUp || batch === batches.at(-1) || this.#hasBailed()) break;
      await this.#session.endHooks((hook) => hook.loc?.file === this.#file);
    }
    this.#phase = 'last hooks';
    await this.#session.endHooks(() => true);
    clearInterval(keepAlive);
    process.off('exit', onExit);
    end();
  }

  /** Says whether the configuration could be applied. */
  async #runBatch(files: string[], isFirst: boolean): Promise<boolean> {
    const { config, counts } = this.#job;
    const { root } = this.#session;
    const gate = this.#session.hold();
    const start = root.subtests.length;
    let isSetUp = !isFirst;
    try {
      if (isFirst) await setUp(config, this.#file, () => counts && startCounting(this.#job, counts));
      isSetUp = true;
      for (const file of files) await this.#load(file);
      await afterLoad(config);
      this.#arrange(root.subtests.slice(start), gate);
    } catch (error) {
      root.subtests.slice(start).forEach(tree.hide);
      this.#dropRootHooks();
      this.#fail(error);
    }
    await this.#session.release();
    return isSetUp;
  }

  async #load(file: string): Promise<void> {
    const { root } = this.#session;
    const start = root.subtests.length;
    this.#enter(file);
    if (this.#job.config.from === 'jest') makeMain(file);
    await loadFile(this.#job.config, file);
    const declared = root.subtests.slice(start);
    await tree.built(declared);
    for (const node of declared) {
      const { run } = node;
      node.run = () => {
        this.#enter(file);
        return run.call(node);
      };
    }
  }

  #arrange(nodes: TestNode[], gate: TestNode): void {
    const { config } = this.#job;
    const { root, focused } = this.#session;
    const all = tree.flatten(nodes);
    // The body of a skipped suite is not run, so it may hold tests.
    if (config.from === 'jest' && all.every((node) => isSuite(node) && !node.skipped)) {
      throw 'A test file must declare at least one test.';
    }
    const only = all.find((node) => focused.has(node));
    if (only && config.forbidOnly) throw `.only is forbidden, and stands at ${only.loc?.file}:${only.loc?.line}.`;
    if (only) {
      const message = `.only at ${this.#relative(only.loc?.file ?? '')}:${only.loc?.line} leaves other tests out.`;
      this.#emit({ type: 'test:diagnostic', data: { nesting: 0, message } });
      tree.applyOnly(nodes, focused);
    }
    if (!tree.applyGrep(nodes, config)) this.#dropRootHooks();
    tree.inheritLaterHooks(nodes);
    if (config.from === 'mocha') tree.runTestsBeforeSuites(root, gate);
  }

  /** For files that have no test to run. The runtime's own hooks stay, and those that later files need. */
  #dropRootHooks(): void {
    const { config, files } = this.#job;
    const { hooks } = this.#session.root;
    const hasLaterFiles = config.from === 'jest' && files.length > 1;
    const stays = ({ loc }: TestNode): boolean =>
      hasLaterFiles ? loc?.file !== this.#file : !!loc?.file.startsWith(__dirname);
    hooks.before = hooks.before.filter(stays);
    hooks.after = hooks.after.filter(stays);
  }

  #enter(file: string): void {
    this.#file = file;
    setCurrentTestFile(file);
  }

  #relative(file: string): string {
    return path.relative(this.#cwd, file);
  }

  #fail(cause: unknown): void {
    this.#emit(fileFailure(this.#file, this.#relative(this.#file), cause));
  }

  #hasBailed(): boolean {
    const { bail } = this.#job.config;
    return !!bail && this.#failures >= bail;
  }

  #report(event: TestEvent): void {
    const { type, data } = event;
    const { config } = this.#job;
    // The launcher adds up the totals of all processes.
    if (type === 'test:summary' || (type === 'test:plan' && data.nesting === 0)) return;
    if (type === 'test:diagnostic' && this.#phase === 'closing') {
      if (LATE_ERROR.test(data.message ?? '')) this.#fail(data.message);
      return;
    }
    if (type === 'test:pass' && config.forbidPending && (data.skip !== undefined || data.todo !== undefined)) {
      const { error } = fileFailure('', '', 'Pending test forbidden').data.details ?? {};
      const details = { ...data.details, error };
      return this.#report({ type: 'test:fail', data: { ...data, skip: undefined, todo: undefined, details } });
    }
    if (type === 'test:fail') {
      mapToSource(data);
      // A root `after` hook that fails is reported as a test with the name of its file.
      if (data.nesting === 0 && data.details && data.name === data.file) {
        data.details.type = 'suite';
        data.name = this.#relative(data.name ?? '');
      }
      if (data.todo === undefined && data.details?.type !== 'suite') this.#failures++;
      // Jest finishes the file first.
      if (config.from === 'mocha' && this.#hasBailed()) tree.hideUnstarted(this.#session.root.subtests);
    }
    // As from Node 24's own runner. `file` is where a test was declared, which may be in a helper.
    data.entryFile = this.#file;
    this.#emit(event);
  }
}
