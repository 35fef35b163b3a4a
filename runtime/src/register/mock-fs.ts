// The package mock-fs takes the place of the disk below Node's `fs`, where no function can be put back.
// Several parts bundle this file, so it holds no state.
const realProcess = process as NodeJS.Process & { binding(name: 'fs'): { _mockedBinding?: object } };
const realCwd = process.cwd;

/** Brings the real disk back, until the returned function is called. */
export function suspendMockFs(): () => void {
  // It replaces this function too, which is the cheaper thing to ask.
  const binding = realProcess.cwd === realCwd ? {} : realProcess.binding('fs');
  const mocked = binding._mockedBinding;
  delete binding._mockedBinding;
  return () => void (mocked && (binding._mockedBinding = mocked));
}

export function withoutMockFs<Result>(work: () => Result): Result {
  const resume = suspendMockFs();
  try {
    return work();
  } finally {
    resume();
  }
}
