/**
 * - `blocked`: the file cannot be carried over and stays whole on the old runner.
 * - `manual`: it is migrated, and a person should look.
 * - `runtime`: a call keeps its text and runs on the runtime package or on its library.
 * - `note`: something worth knowing, with nothing to do.
 */
export type FindingKind = 'blocked' | 'manual' | 'runtime' | 'note';

export interface Finding {
  kind: FindingKind;
  /** Absolute while planning; relative to the project, with forward slashes, in a report. */
  file: string;
  /** Counted from 1. */
  line: number;
  /** Such as `jest/toEqual` or `config/testRunner`. */
  rule: string;
  /** Free of names and values where possible, so that the summary can count equal reasons. */
  reason: string;
}
