/**
 * Under `node --test` a file sends its results through `process.stdout.write`. A test that stubs it would swallow
 * them, and find them among the stub's calls.
 */
export function protectReports(): void {
  const { stdout } = process;
  // The reporter is the first to pipe there, and does so a moment after the first hook or test is declared.
  if (stdout.listenerCount('unpipe') > 0) return;
  const { write } = stdout;
  stdout.once('pipe', (reports) => {
    let stub: PropertyDescriptor | undefined;
    reports.prependListener('data', () => {
      stub = Object.getOwnPropertyDescriptor(stdout, 'write');
      Object.defineProperty(stdout, 'write', { value: write, configurable: true });
    });
    reports.on('data', () =>
      stub ? Object.defineProperty(stdout, 'write', stub) : Reflect.deleteProperty(stdout, 'write'),
    );
  });
}
