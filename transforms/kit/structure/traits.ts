// What a file's tests and hooks ask of the command that runs them.

/** Plain node:test behaves like the old runner here only under the launcher. */
export const NEEDS_LAUNCHER = 'needs-launcher';
/** The old runner's names must be on the global object. */
export const NEEDS_GLOBALS = 'needs-globals';
/** A suite may fail while none of its tests does, and Node 22 then exits with 0. */
export const SUITE_MAY_FAIL = 'suite-after';
/** A test relies on the old runner's default timeout. */
export const DEFAULT_TIMEOUT = 'default-timeout';
/** The file's set-up would reach other files in the same process. */
export const LEAKS = 'leaks';
