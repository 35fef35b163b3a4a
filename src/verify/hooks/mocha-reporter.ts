import { onlyFiles, record } from './record.js';

interface Runnable {
  type?: string;
  file?: string;
  parent?: Runnable;
  fullTitle(): string;
}

interface MochaSuite extends Runnable {
  suites?: MochaSuite[];
  tests?: Runnable[];
  bail?(isOn: boolean): unknown;
}

interface MochaRunner {
  suite: MochaSuite;
  on(event: string, listener: (test: Runnable, error?: Error) => void): void;
}

const fileOf = (runnable?: Runnable): string | undefined => runnable && (runnable.file ?? fileOf(runnable.parent));

function neverBail(suite: MochaSuite): void {
  suite.bail?.(false);
  suite.suites?.forEach(neverBail);
}

module.exports = function report(runner: MochaRunner): void {
  const { suite } = runner;
  neverBail(suite);
  if (onlyFiles) {
    // Every file has loaded by now, so root hooks stay as they are in a whole run.
    suite.suites &&= suite.suites.filter(({ file }) => !file || onlyFiles?.has(file));
    suite.tests &&= suite.tests.filter(({ file }) => !file || onlyFiles?.has(file));
  }
  runner.on('pass', (test) => record({ file: fileOf(test), name: test.fullTitle(), verdict: 'pass' }));
  runner.on('pending', (test) => record({ file: fileOf(test), name: test.fullTitle(), verdict: 'skip' }));
  runner.on('fail', (test, error) => {
    const failure = { file: fileOf(test), error: error?.stack ?? String(error) };
    record(test.type === 'test' ? { ...failure, name: test.fullTitle(), verdict: 'fail' } : failure);
  });
};
