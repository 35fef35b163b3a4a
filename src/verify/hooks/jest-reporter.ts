import { record } from './record.js';

interface FileResult {
  testFilePath: string;
  testExecError?: { message?: string };
  failureMessage?: string | null;
  testResults: { fullName: string; status: string; failureMessages: string[] }[];
}

module.exports = class {
  onRunComplete(_contexts: unknown, { testResults }: { testResults: FileResult[] }): void {
    for (const { testFilePath: file, testExecError, failureMessage, testResults: tests } of testResults) {
      if (testExecError) record({ file, error: failureMessage ?? testExecError.message ?? 'it failed to run' });
      for (const { fullName: name, status, failureMessages } of tests) {
        const verdict = status === 'passed' ? 'pass' : status === 'failed' ? 'fail' : 'skip';
        record({ file, name, verdict, error: failureMessages[0] });
      }
    }
    // In band, Jest would exit with whatever code a test left behind, and sets its own only for a failure.
    process.exitCode = undefined;
  }
};
