import type { Pass, RuleDescription } from '../kit/transform.js';

/** Mocks, spies, the clock, module functions and their types. */
export const doublesPass: Pass = () => {};

export const doublesRules: RuleDescription[] = [];
