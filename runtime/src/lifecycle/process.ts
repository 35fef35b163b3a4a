// How this process came to load the runtime. To be read before the runtime itself loads node:test.
const builtIns = (process as { moduleLoadList?: string[] }).moduleLoadList ?? [];

/** Started by a plain `node --test`, not by the launcher. */
export const isChildOfNodeTest = !!process.env.NODE_TEST_CONTEXT;

/** A script that only borrows `expect` or `jest.fn` must not start a test run. */
export const runsTests = isChildOfNodeTest || builtIns.includes('NativeModule internal/test_runner/harness');
